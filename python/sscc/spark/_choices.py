"""What runs on the executors after a round's shuffle: each vertex chooses one of its roots.

The result is pinned. Spark keeps each pinned row as objects of its own, which is slow for
millions of rows. So a row here holds a whole batch, as lists.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

# A vertex and its choice; then another root of some vertex, and that vertex's choice.
_LISTS = ["vertex", "root", "other", "chosen"]


def choose_roots(pairs: DataFrame) -> DataFrame:
    """All `pairs` of one vertex must be in one partition. `choices` and `links` read the result."""
    id_type = pairs.dtypes[0][1]
    schema = ", ".join(f"{name} array<{id_type}>" for name in _LISTS)
    return pairs.sortWithinPartitions("vertex").mapInArrow(_choose, schema)


def choices(chosen: DataFrame) -> DataFrame:
    """A row for each vertex, with the root that it has chosen."""
    return _unpack(chosen, "vertex", "root")


def links(chosen: DataFrame) -> DataFrame:
    """The edges from the other roots of each vertex to its choice."""
    return _unpack(chosen, "other", "chosen")


def _unpack(frame: DataFrame, first: str, second: str) -> DataFrame:
    return frame.select(F.inline(F.arrays_zip(first, second)))


def _choose(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The pairs come sorted by vertex, and each vertex chooses its first root."""
    last_choice: pa.RecordBatch | None = None
    for batch in batches:
        if batch.num_rows == 0:
            continue
        # The last vertex of the batch before may have more roots in this one, so its choice stands in front.
        earlier = [] if last_choice is None else [last_choice]
        pairs = pa.Table.from_batches([*earlier, batch]).combine_chunks().to_batches()[0]
        vertex, root = pairs.columns
        is_first = np.append(True, pc.not_equal(vertex[1:], vertex[:-1]).to_numpy(zero_copy_only=False))
        firsts = pairs.filter(is_first)
        chosen = firsts["root"].take(np.cumsum(is_first) - 1)
        is_link = pc.not_equal(root, chosen)

        lists = [*firsts[len(earlier) :].columns, root.filter(is_link), chosen.filter(is_link)]
        yield pa.RecordBatch.from_arrays([pa.ListArray.from_arrays([0, len(ids)], ids) for ids in lists], _LISTS)
        last_choice = firsts[-1:]
