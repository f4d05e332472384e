"""The closing check, which finds whatever was lost on the way, and any wrong label.

The tasks have proven that each pair which they emitted is connected, so the `count` of their roots
is at least that of the components. If no edge joins two labels, there are at most as many labels as
components. So where the labels are `count` many, they are exactly the components.
"""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from .._errors import UnprovenError
from ._joins import Shuffles
from ._order import smallest
from ._size import Size


def check_labels(edges: DataFrame, size: Size, labels: DataFrame, count: int, shuffles: Shuffles) -> None:
    """Raises unless `labels` gives every end of `edges` the smallest id of its component."""
    source, target = F.col("source"), F.col("target")
    heavy = shuffles.heavy_keys(edges.select(F.explode(F.array(source, target))), 2 * size.rows)
    labelled, spread = edges, F.xxhash64(source, target)
    for end in ("source", "target"):
        labelled = shuffles.look_up(labelled, end, labels, f"{end}_label", rows=size.rows, heavy=heavy, spread=spread)
    source_label, target_label = F.col("source_label"), F.col("target_label")
    lacks_label = (source.isNotNull() & source_label.isNull()) | (target.isNotNull() & target_label.isNull())
    of_edges = {
        "edges have an end with no label": lacks_label,
        "edges join two labels": source_label != target_label,
        "rows": F.lit(True),
    }

    groups = labels.groupBy("component").agg(smallest(F.col("vertex"), size.all_spell_integers).alias("smallest"))
    of_groups = {
        "labels are not their smallest id": ~F.col("component").eqNullSafe(F.col("smallest")),
        "groups": F.lit(True),
    }

    counts = _collect(_count(labelled, of_edges).union(_count(groups, of_groups)))
    # A second label for an id would repeat its edges in the join.
    counts["edges are lost, or have an end with several labels"] = abs(counts.pop("rows") - size.rows)
    counts["components are more or fewer than the tasks have proven"] = abs(counts.pop("groups") - count)
    _conclude(counts)


def check_rows(returned: DataFrame, records: int, labels: DataFrame, heavy: list[int], shuffles: Shuffles) -> None:
    """Raises unless the `returned` pairs of an id and a label are so many, and agree with proven `labels`."""
    returned, spread = returned.toDF("id", "given"), F.monotonically_increasing_id()
    both = shuffles.look_up(returned, "id", labels, "proven", rows=records, heavy=heavy, spread=spread)
    tests = {"records have a wrong label": ~F.col("given").eqNullSafe(F.col("proven")), "rows": F.lit(True)}
    counts = _collect(_count(both, tests))
    counts["records are lost or repeated"] = abs(counts.pop("rows") - records)
    _conclude(counts)


def _count(frame: DataFrame, tests: dict[str, Column]) -> DataFrame:
    """For each test, its name and the number of rows that it holds for."""
    counts = [F.struct(F.lit(what).alias("what"), F.count_if(test).alias("count")) for what, test in tests.items()]
    return frame.agg(F.array(*counts).alias("counts")).select(F.inline("counts"))


def _collect(counts: DataFrame) -> dict[str, int]:
    return {row["what"]: row["count"] for row in counts.collect()}


def _conclude(flaws: dict[str, int]) -> None:
    found = [f"{count:,} {what}" for what, count in flaws.items() if count]
    if found:
        raise UnprovenError(f"no proven answer: the closing check found that {', and '.join(found)}")
