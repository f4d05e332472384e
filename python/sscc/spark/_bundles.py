"""The rows that a round's tasks emit.

Spark takes far longer to convert, shuffle, sort and pin a row than a task takes to solve an edge. So each
row here is a bundle: a list of vertices, and a list of their roots.
"""

import itertools
from collections.abc import Iterator
from enum import IntEnum

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

# Spark hands a task 10,000 rows at a time, whatever their size, so a bundle must stay small.
_BUNDLE_PAIRS = 64
_BATCH_BUNDLES = 1024


class Kind(IntEnum):
    PAIRS = 0
    """The edges of the next graph. All pairs of one vertex are in one bucket."""
    CHOICES = 1
    """The root that each vertex of the last graph has chosen."""
    SAMPLE = 2
    """The pairs of a few vertices once more, by which the vertices are counted."""


def schema(id_type: str) -> str:
    return f"kind byte, bucket int, vertex array<{id_type}>, root array<{id_type}>"


def is_kind(kind: Kind) -> Column:
    return F.col("kind") == kind.value


def unpack(bundles: DataFrame, kind: Kind) -> DataFrame:
    """A row for each pair of this `kind`."""
    return bundles.where(is_kind(kind)).select(F.inline(F.arrays_zip("vertex", "root")))


def pack(kind: Kind, pairs: pa.Table, buckets: NDArray[np.int32] | None = None) -> Iterator[pa.RecordBatch]:
    """Bundles of the `pairs`. Each holds pairs of just one of their `buckets`, which must ascend."""
    if pairs.num_rows == 0:
        return
    if buckets is None:
        buckets = np.zeros(pairs.num_rows, np.int32)
    starts = np.union1d(np.arange(0, pairs.num_rows, _BUNDLE_PAIRS), _starts_of_runs(buckets))
    offsets = pa.array(np.append(starts, pairs.num_rows), pa.int32())
    vertex, root = (pa.ListArray.from_arrays(offsets, ids.combine_chunks()) for ids in pairs.columns)
    kinds = np.full(len(starts), kind.value, np.int8)
    bundles = pa.table({"kind": kinds, "bucket": buckets[starts], "vertex": vertex, "root": root})
    yield from bundles.to_batches(_BATCH_BUNDLES)


def by_bucket(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.Table]:
    """The pairs of each bucket, from bundles that come sorted by it."""
    for _, parts in itertools.groupby(_parts_of_buckets(batches), key=lambda part: part[0]):
        yield pa.concat_tables(pairs for _, pairs in parts)


def _parts_of_buckets(batches: Iterator[pa.RecordBatch]) -> Iterator[tuple[int, pa.Table]]:
    for batch in batches:
        buckets = batch["bucket"].to_numpy()
        for start, end in itertools.pairwise([*_starts_of_runs(buckets), len(buckets)]):
            bundles = batch.slice(start, end - start)
            yield buckets[start], pa.table({name: bundles[name].flatten() for name in ("vertex", "root")})


def _starts_of_runs(buckets: NDArray[np.int32]) -> NDArray[np.intp]:
    return np.flatnonzero(np.diff(buckets, prepend=-1))
