"""Measuring a graph in the cluster."""

from dataclasses import dataclass

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from ._bundles import Kind, is_kind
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

    step = sample_step(rows, bound)
    picked = [F.xxhash64(end, F.lit(0)) % step == 0 for end in ends]
    picked_ends = [F.when(is_picked, end) for is_picked, end in zip(picked, ends, strict=True)]
    ids = edges.where(picked[0] | picked[1]).select(F.explode(F.array(*picked_ends)).alias("id"))
    vertices = step * ids.agg(F.count_distinct("id")).collect()[0][0]
    return Size(rows, vertices, (last_partition or 0) + 1, others == 0, empties > 0)


def measure_pairs(bundles: DataFrame, step: int) -> tuple[int, int]:
    """The number of pairs in a round's `bundles`, and an estimate of their vertices from its sample."""
    # A bundle that is no sample stays one row, so one query can count both.
    rows = bundles.select(
        F.when(is_kind(Kind.PAIRS), F.size("vertex")).alias("pairs"),
        F.explode_outer(F.when(is_kind(Kind.SAMPLE), F.col("vertex"))).alias("id"),
    )
    pairs, sampled = rows.agg(F.sum("pairs"), F.count_distinct("id")).collect()[0]
    return pairs or 0, step * sampled


def sample_step(rows: int, bound: int) -> int:
    """Counting distinct ids is slow, so only one in so many is counted, which a hash picks."""
    return max(1, min(bound, rows) // _SAMPLED)
