"""Pinning DataFrames, so that each is computed once, and releasing them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.sql import DataFrame, SparkSession

from .._errors import UnsupportedError

log = logging.getLogger("sscc.spark")


class Pins:
    """The data that one call holds in the cluster.

    A classic session has no public way to release a checkpoint, so this reaches for its RDD. Under
    Spark Connect the server releases it once the DataFrame is dropped.
    """

    def __init__(self, session: SparkSession) -> None:
        self._context = getattr(session, "_sc", None) if type(session) is SparkSession else None
        if self._context is None and int(session.version.partition(".")[0]) < 4:
            raise UnsupportedError(f"Spark Connect needs Spark 4.0 or later to pin data, but this is {session.version}")
        self._may_have_directory = self._context is None or self._context.getCheckpointDir() is not None
        self._held: list[DataFrame] = []

    def pin(self, frame: DataFrame) -> DataFrame:
        """Computes `frame` and cuts its lineage. If its data is lost, what reads it fails."""
        pinned = None
        if self._may_have_directory:
            try:
                pinned = frame.checkpoint()
            except Exception as error:
                # Spark Connect has no way to ask but this.
                if "checkpoint directory has not been set" not in str(error).lower():
                    raise
                self._may_have_directory = False
        self._held.append(frame.localCheckpoint() if pinned is None else pinned)
        return self._held[-1]

    def release(self, *frames: DataFrame) -> None:
        self._held = [held for held in self._held if all(held is not frame for frame in frames)]
        if self._context is None:
            return
        for frame in frames:
            rdd = frame._jdf.queryExecution().analyzed().rdd()
            file = rdd.getCheckpointFile()
            rdd.unpersist(False)
            if file.isDefined():
                path = self._context._jvm.org.apache.hadoop.fs.Path(file.get())
                path.getFileSystem(self._context._jsc.hadoopConfiguration()).delete(path, True)

    def release_all(self, but: DataFrame | None) -> None:
        try:
            self.release(*(frame for frame in self._held if frame is not but))
        except Exception:
            log.warning("some intermediate data could not be released", exc_info=True)

    @contextmanager
    def step(self, description: str) -> Iterator[None]:
        """Names the jobs within, in the log and in Spark's UI."""
        log.info(description)
        if self._context is None:
            yield
            return
        before = self._context.getLocalProperty("spark.job.description")
        self._context.setJobDescription(f"sscc: {description}")
        try:
            yield
        finally:
            self._context.setJobDescription(before)
