"""The one public call: pin the input, label it, check the labels, and return them."""

from typing import Any

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from .._errors import ArgumentError, InputError
from .._solver import Solver, SolverOptions
from ._check import check_labels, check_rows
from ._ids import id_columns
from ._joins import Shuffles
from ._pins import Pins
from ._rounds import Rounds
from ._size import measure


def components(
    edges: DataFrame,
    source: str = "src",
    target: str = "dst",
    *,
    vertices: DataFrame | None = None,
    vertex_column: str = "id",
    guess: bool = True,
    task_vertices: int = 5_000_000,
    partitions: int | None = None,
    **options: Any,
) -> DataFrame:
    """Finds the connected components of a Spark DataFrame of edges, and proves them before it returns.

    Args:
        edges: A row for each edge. Ids are integers or strings, and a null end links nothing.
        source, target: The columns of the two ends.
        vertices: Records that are to be labelled, whether an edge has them or not.
        vertex_column: The column of their ids.
        guess: If false, an empty string is refused as an id, as on one machine. The columns are
            always those that are named, so nothing else is ever assumed.
        task_vertices: The most vertices that one task holds. Each takes about 150 bytes beside its id.
        partitions: The fewest partitions of a shuffle. By default, as many as `edges` has.
        options: Those of `sscc.Solver`, for the tasks. Each has one thread unless `threads` is given.

    Returns:
        The columns `vertex` and `component`, or those of `vertices` and then `component`. A
        component's label is its smallest id. The rows are pinned, and are the very ones checked.

    Raises:
        InputError: `guess` is false, and an id is the empty string.
        UnprovenError: The closing check has failed. A task's own errors arrive as Spark's.
    """
    if task_vertices < 100 or (partitions is not None and partitions < 1):
        raise ArgumentError("task_vertices must be at least 100, and partitions at least 1")
    if vertices is not None and "component" in map(str.lower, vertices.columns):
        raise ArgumentError("vertices has a column `component` already; drop it or rename it")
    unknown = options.keys() - {"device", *SolverOptions.__annotations__}
    if unknown:
        raise ArgumentError(f"unexpected keyword argument {min(unknown)!r}")
    solver = Solver(**{"threads": 1, **options})
    pins, result = Pins(edges.sparkSession), None
    named = [(edges, source), (edges, target)] + ([] if vertices is None else [(vertices, vertex_column)])
    id_type, ids = id_columns(named)
    inner_type = "string" if id_type == StringType() else "long"

    try:
        with pins.step("pinning the input"):
            ends = [end.cast(inner_type) for end in ids[:2]]
            pinned = pins.pin(edges.select(*ends).toDF("source", "target"))
            if vertices is not None:
                vertices = pins.pin(vertices)
                pinned = pinned.union(vertices.select(ids[2].cast(inner_type), F.lit(None)))
            size = measure(pinned, task_vertices)
        if size.has_empty_id and not guess:
            raise InputError("an id is the empty string, which may mean a missing value; make it a null, or rename it")
        shuffles = Shuffles(task_vertices, partitions or size.partitions)
        labels, proven = Rounds(pins, solver, shuffles, inner_type).labels(pinned, size)

        with pins.step("the closing check"):
            labels = labels.select(*(F.col(name).cast(id_type) for name in ("vertex", "component")))
            labels = pins.pin(labels.repartition(shuffles.partitions(size.vertices), "vertex"))
            wide_labels = labels.select(*(F.col(name).cast(inner_type) for name in labels.columns))
            check_labels(pinned, size, wide_labels, proven, shuffles)
            if vertices is not None:
                labels = _label_records(vertices, ids[2], labels, proven.vertices, pins, shuffles)
            result = labels
            return result
    finally:
        pins.release_all(but=result)


def _label_records(
    records: DataFrame, id: Column, labels: DataFrame, label_count: int, pins: Pins, shuffles: Shuffles
) -> DataFrame:
    count, key = records.count(), id.cast(labels.schema[0].dataType).alias("_sscc_id")
    heavy, rows = shuffles.heavy_keys(records.select(key), count), max(count, label_count)

    def with_labels(frame: DataFrame, name: str) -> DataFrame:
        spread = F.monotonically_increasing_id()
        return shuffles.look_up(frame, "_sscc_id", labels, name, rows=rows, heavy=heavy, spread=spread)

    result = pins.pin(with_labels(records.select("*", key), "component").drop("_sscc_id"))
    check_rows(with_labels(result.select(key, F.col("component").alias("given")), "proven"), count)
    return result
