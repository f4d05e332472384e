"""`sscc.spark.components`, with its check, beside GraphX, on a local cluster of two executors.

    python benches/spark.py [--scale 10] [--no-graphx]

It needs the package with its extra `spark`, and Java. Start-up and making the edges are not timed.
"""

import argparse
import json
import logging
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sscc.spark
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F


class RoundCounter(logging.Handler):
    rounds = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.rounds += record.getMessage().startswith("round")


def start_cluster(events: Path, megabytes: int) -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_SCALA_VERSION="2.13", PYSPARK_PYTHON=sys.executable)
    settings: dict[str, Any] = {
        "spark.driver.host": "127.0.0.1",
        "spark.executor.memory": f"{megabytes}m",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.eventLog.enabled": "true",
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
        "spark.eventLog.dir": str(events),
    }
    spark = SparkSession.builder.master(f"local-cluster[2,1,{megabytes}]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    return spark


def write_edges(spark: SparkSession, vertices: int, folder: Path) -> Path:
    """Two random edges for each vertex, as text, which both contenders can read."""
    ends = [(F.rand(seed) * vertices).cast("long") for seed in (1, 1000)]
    spark.range(2 * vertices, numPartitions=2).select(*ends).write.csv(str(folder / str(vertices)), sep=" ")
    return folder / str(vertices)


def read_edges(spark: SparkSession, path: Path) -> DataFrame:
    return spark.read.csv(str(path), schema="src long, dst long", sep=" ")


def by_graphx(spark: SparkSession, path: Path) -> Any:
    """The graph whose vertices hold their labels, computed in full."""
    java: Any = spark.sparkContext._jvm
    context, in_memory = spark.sparkContext._jsc.sc(), java.org.apache.spark.storage.StorageLevel.MEMORY_ONLY()
    graph = java.org.apache.spark.graphx.GraphLoader.edgeListFile(context, str(path), False, 2, in_memory, in_memory)
    labelled = graph.ops().connectedComponents()
    labelled.vertices().count()
    return labelled


def shuffled_bytes(events: Path) -> int:
    """All that the tasks have written to shuffles so far."""
    total = 0
    for line in next(events.glob("app-*")).read_text().splitlines():
        if line.startswith('{"Event":"SparkListenerTaskEnd"') and line.endswith("}"):
            total += json.loads(line)["Task Metrics"]["Shuffle Write Metrics"]["Shuffle Bytes Written"]
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, nargs="+", default=[1], help="millions of vertices")
    parser.add_argument("--no-graphx", action="store_true")
    parser.add_argument("--executor-megabytes", type=int, default=6000)
    arguments = parser.parse_args()
    counter = RoundCounter()
    logging.getLogger("sscc.spark").addHandler(counter)
    logging.getLogger("sscc.spark").setLevel(logging.INFO)

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        spark = start_cluster(folder, arguments.executor_megabytes)

        def contenders(vertices: int) -> dict[str, Callable[[], Any]]:
            path = write_edges(spark, vertices, folder)
            calls: dict[str, Callable[[], Any]] = {
                "sscc": lambda: sscc.spark.components(read_edges(spark, path), task_vertices=2 * vertices),
                "sscc, bound to a tenth": lambda: sscc.spark.components(
                    read_edges(spark, path), task_vertices=vertices // 10
                ),
            }
            return calls if arguments.no_graphx else {**calls, "GraphX": lambda: by_graphx(spark, path)}

        # A small run of each starts the executors and their Python workers, and warms the JVMs.
        for call in contenders(50_000).values():
            call()
        print("| vertices | contender | seconds | rounds | shuffled MB |\n| --- | --- | --- | --- | --- |")
        for vertices in (int(1e6 * scale) for scale in arguments.scale):
            for name, call in contenders(vertices).items():
                counter.rounds, before, start = 0, shuffled_bytes(folder), time.perf_counter()
                call()
                seconds = time.perf_counter() - start
                # The event log lags a little.
                time.sleep(1)
                shuffled = (shuffled_bytes(folder) - before) / 1e6
                print(f"| {vertices:,} | {name} | {seconds:.1f} | {counter.rounds} | {shuffled:.0f} |", flush=True)
        spark.stop()


if __name__ == "__main__":
    main()
