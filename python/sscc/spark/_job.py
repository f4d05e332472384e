"""The one public call: pin the input, label it, check the labels, and return them."""

from dataclasses import replace
from typing import Any

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from .._errors import ArgumentError, InputError
from .._keys import ignored_of, keys_of
from .._solver import Solver, SolverOptions
from .._spelling import spell
from ._check import check_labels, check_links, check_rows
from ._ids import id_columns
from ._joins import Shuffles
from ._keys import Linking
from ._pins import Pins
from ._rounds import Rounds
from ._size import measure


def components(
    edges: DataFrame,
    source: str = "src",
    target: str = "dst",
    *,
    id: str | None = None,
    keys: Any = None,
    pools: Any = None,
    ignore: Any = None,
    max_share: int | None = None,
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
        id, keys, pools, ignore, max_share: As in `sscc.components`. With keys or pools, `edges` holds records, and
            `id` must name their one column of ids, as Spark's rows have no positions.
        vertices: Records that are to be labelled, whether an edge has them or not.
        vertex_column: The column of their ids.
        guess: If false, an empty string is refused as an id, as on one machine. The columns are
            always those that are named, so nothing else is ever assumed.
        task_vertices: The most vertices that one task solves at once. Each takes about 150 bytes beside its id.
        partitions: The fewest partitions of a shuffle. By default, as many as `edges` has.
        options: Those of `sscc.Solver`, for the tasks. Each has one thread unless `threads` is given.

    Returns:
        The columns `vertex` and `component`, or those of the records or of `vertices` and then `component`. A
        component's label is its smallest id. The rows are pinned, and are the very ones checked.

    Raises:
        InputError: A record has no id, or `guess` is false and an id is the empty string.
        UnprovenError: The closing check has failed. A task's own errors arrive as Spark's.
    """
    if task_vertices < 100 or (partitions is not None and partitions < 1):
        raise ArgumentError("task_vertices must be at least 100, and partitions at least 1")
    linking = Linking(keys_of(keys, pools), ignored_of(ignore), max_share)
    if bool(linking.keys) != (id is not None) or (vertices if linking.keys else max_share) is not None:
        raise ArgumentError("give id with keys or pools for records, which take max_share and no vertices")
    if id is not None:
        vertices, source, target, vertex_column = edges, id, id, id
    if vertices is not None and "component" in map(str.lower, vertices.columns):
        raise ArgumentError(
            f"{'the table' if id else 'vertices'} has a column `component` already; drop it or rename it"
        )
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
            vertices = None if vertices is None else pins.pin(vertices)
            if vertices is not None and linking.keys:
                pinned = _link_records(vertices, ends[0], linking, pins, Shuffles(task_vertices, partitions or 1))
            else:
                pinned = pins.pin(
                    edges.select(*(_unless_ignored(end, linking) for end in ends)).toDF("source", "target")
                )
            if vertices is not None:
                pinned = pinned.union(vertices.select(ids[2].cast(inner_type), F.lit(None)))
            size = measure(pinned, task_vertices)
        if size.has_empty_id and not guess:
            raise InputError("an id is the empty string, which may mean a missing value; make it a null, or rename it")
        shuffles = Shuffles(task_vertices, partitions or size.partitions)
        labels, proven = Rounds(pins, solver, shuffles, inner_type).labels(pinned, size)

        with pins.step("the closing check"):
            labels = pins.pin(labels.select(*(F.col(name).cast(id_type) for name in ("vertex", "component"))))
            wide_labels = labels.select(*(F.col(name).cast(inner_type) for name in labels.columns))
            check_labels(pinned, size, wide_labels, proven, shuffles)
            if vertices is not None:
                labels = _label_records(vertices, ids[2], labels, proven.vertices, pins, shuffles)
            result = labels
            return result
    finally:
        pins.release_all(but=result)


def _unless_ignored(end: Column, linking: Linking) -> Column:
    return F.when(~end.cast("string").isin(list(map(spell, linking.ignored))), end) if linking.ignored else end


def _link_records(records: DataFrame, id: Column, linking: Linking, pins: Pins, shuffles: Shuffles) -> DataFrame:
    """The pinned edges between the pinned `records`."""
    lacks_id = F.count_if(F.coalesce(id.cast("string"), F.lit("")) == "")
    placed = records.select("*", F.spark_partition_id().alias("_sscc_partition"))
    lacking, last_partition = placed.agg(lacks_id, F.max("_sscc_partition")).collect()[0]
    if lacking:
        raise InputError(f"{lacking:,} of the records have no id")
    shuffles = replace(shuffles, least_partitions=max(shuffles.least_partitions, (last_partition or 0) + 1))
    edges, expected = linking.edges(linking.holdings(records, id), pins, shuffles)
    check_links(edges, expected)
    return edges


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
