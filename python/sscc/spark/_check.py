"""The closing check, which trusts no task and no round.

The tasks have proven that each pair which they emitted is connected, so their `count` of components
is at least the true one. If no edge joins two labels, the number of labels is at most the true one.
So where the two numbers agree, the labels are exactly the components.
"""

from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from .._errors import UnprovenError
from ._joins import heavy_keys, look_up
from ._order import rank


@dataclass(frozen=True)
class Facts:
    """What is known of the pinned input."""

    rows: int
    partitions: int
    by_value: bool


def check_labels(edges: DataFrame, labels: DataFrame, count: int, facts: Facts) -> None:
    """Raises unless `labels` gives every end of `edges` the smallest id of its component."""
    source, target, vertex, label = map(F.col, ["source", "target", "vertex", "component"])
    heavy = heavy_keys(edges.select(F.explode(F.array(source, target))), 2 * facts.rows, 2 * facts.partitions)
    ends = edges
    for end in ("source", "target"):
        spread = F.xxhash64(source, target)
        ends = look_up(ends, end, labels, f"{end}_label", heavy=heavy, spread=spread, partitions=facts.partitions)
    source_label, target_label = F.col("source_label"), F.col("target_label")
    lacks_label = (source.isNotNull() & source_label.isNull()) | (target.isNotNull() & target_label.isNull())
    in_edges = _count(
        ends, {"edges have an end with no label": lacks_label, "edges join two labels": source_label != target_label}
    )

    # For each id: its rows among the labels, whether it labels itself, is used as a label, or is an end.
    def marks(frame: DataFrame, id: Column, **marked: Column) -> DataFrame:
        flags = [marked.get(name, F.lit(0)).alias(name) for name in ("rows", "is_root", "is_label", "is_end")]
        return frame.select(id.alias("id"), *flags)

    one = F.lit(1)
    every_mark = (
        marks(labels, vertex, rows=one, is_root=(vertex == label).cast("int"))
        .union(marks(labels, label, is_label=one))
        .union(marks(edges, F.explode(F.array_compact(F.array(source, target))), is_end=one))
    )
    ids = every_mark.groupBy("id").agg(*(F.sum(name).alias(name) for name in every_mark.columns[1:]))
    in_ids = _count(
        ids,
        {
            "ids have several labels": F.col("rows") > 1,
            "labelled ids are no vertices": (F.col("rows") > 0) & (F.col("is_end") == 0),
            "labels are not labelled with themselves": (F.col("is_label") > 0) & (F.col("is_root") == 0),
            "roots": F.col("is_root") > 0,
        },
    )
    in_labels = _count(
        labels, {"labels exceed their vertex": rank(label, facts.by_value) > rank(vertex, facts.by_value)}
    )

    found = in_edges.union(in_ids).union(in_labels).collect()
    counts = {row["what"]: row["count"] for row in found}
    roots = counts.pop("roots")
    _conclude({**counts, "components are more or fewer than the tasks have proven": abs(roots - count)})


def check_rows(returned: DataFrame, labels: DataFrame, records: int, partitions: int) -> None:
    """Raises unless the `returned` pairs of an id and a label are so many, and agree with proven `labels`."""
    returned = returned.toDF("id", "given")
    heavy = heavy_keys(returned.select("id"), records, partitions)
    spread = F.monotonically_increasing_id()
    both = look_up(returned, "id", labels, "proven", heavy=heavy, spread=spread, partitions=partitions)
    tests = {"records have a wrong label": ~F.col("given").eqNullSafe(F.col("proven")), "rows": F.lit(True)}
    counts = {row["what"]: row["count"] for row in _count(both, tests).collect()}
    rows = counts.pop("rows")
    _conclude({**counts, "records are lost or repeated": abs(rows - records)})


def _count(frame: DataFrame, tests: dict[str, Column]) -> DataFrame:
    """For each test, its name and the number of rows that it holds for."""
    counts = [F.struct(F.lit(what).alias("what"), F.count_if(test).alias("count")) for what, test in tests.items()]
    return frame.agg(F.array(*counts).alias("counts")).select(F.inline("counts"))


def _conclude(flaws: dict[str, int]) -> None:
    found = [f"{count:,} {what}" for what, count in flaws.items() if count]
    if found:
        raise UnprovenError(f"no proven answer: the closing check found that {', and '.join(found)}")
