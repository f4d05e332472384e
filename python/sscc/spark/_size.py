"""Measuring a graph in the cluster."""

from dataclasses import dataclass

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from ._order import spells_integer

# The ids that a sample has of a graph at the bound.
_SAMPLED = 4000


@dataclass(frozen=True)
class Size:
    rows: int
    vertices: int
    """An estimate."""
    partitions: int
    all_spell_integers: bool
    has_empty_id: bool


@dataclass(frozen=True)
class Counts:
    """What the tasks' proven pairs add up to."""

    vertices: int
    components: int


def measure(edges: DataFrame, bound: int) -> Size:
    """The estimate is within a few percent where the vertices are near the `bound` or above it."""
    ends = [F.col(name) for name in edges.columns]
    is_text = edges.dtypes[0][1] == "string"
    other_text = F.count_if(~spells_integer(ends[0]) | ~spells_integer(ends[1])) if is_text else F.lit(1)
    empty = F.count_if((ends[0] == "") | (ends[1] == "")) if is_text else F.lit(0)
    placed = edges.withColumn("partition", F.spark_partition_id())
    rows, last_partition, others, empties = placed.agg(F.count("*"), F.max("partition"), other_text, empty).collect()[0]

    # Counting distinct ids is slow, so only those are counted that a hash picks.
    step = max(1, min(bound, rows) // _SAMPLED)
    picked = [F.xxhash64(end, F.lit(0)) % step == 0 for end in ends]
    picked_ends = [F.when(is_picked, end) for is_picked, end in zip(picked, ends, strict=True)]
    ids = edges.where(picked[0] | picked[1]).select(F.explode(F.array(*picked_ends)).alias("id"))
    vertices = step * ids.agg(F.count_distinct("id")).collect()[0][0]
    return Size(rows, vertices, (last_partition or 0) + 1, others == 0, empties > 0)
