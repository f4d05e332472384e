"""The closing check, which finds whatever was lost on the way, and any wrong label.

The tasks have proven that each pair which they emitted is connected, so the number of their roots
is at least that of the components. If no edge joins two labels, there are at most as many labels as
components. So where there are as many labels as roots, they are exactly the components.
"""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from .._errors import UnprovenError
from ._joins import Shuffles
from ._order import smallest
from ._size import Counts, Size


def check_labels(edges: DataFrame, size: Size, labels: DataFrame, proven: Counts, shuffles: Shuffles) -> None:
    """Raises unless `labels` gives every end of `edges` the smallest id of its component."""
    source, target = F.col("source"), F.col("target")
    heavy = shuffles.heavy_keys(edges.select(F.explode(F.array(source, target))), 2 * size.rows)
    labelled, spread, rows = edges, F.xxhash64(source, target), max(size.rows, proven.vertices)
    for end in ("source", "target"):
        labelled = shuffles.look_up(labelled, end, labels, f"{end}_label", rows=rows, heavy=heavy, spread=spread)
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

    of_labels = _count(labels, {"labelled": F.lit(True)})
    counts = _collect(_count(labelled, of_edges).union(_count(groups, of_groups)).union(of_labels))
    # A second label for an id would repeat its edges in the join.
    counts["edges are lost, or have an end with several labels"] = abs(counts.pop("rows") - size.rows)
    counts["components are more or fewer than the tasks have proven"] = abs(counts.pop("groups") - proven.components)
    counts["vertices are more or fewer than the tasks have met"] = abs(counts.pop("labelled") - proven.vertices)
    _conclude(counts)


def check_links(edges: DataFrame, expected: int) -> None:
    """Raises unless there is an edge for each record of each linking value, but its smallest."""
    _conclude({"links between records are lost or repeated": abs(edges.count() - expected)})


def check_rows(both: DataFrame, records: int) -> None:
    """Raises unless there are so many `records`, each with the label `given` that is `proven` for its id."""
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
