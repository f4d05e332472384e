"""From pinned edges to labels: rounds that shrink the graph, a tree of merges, and the way back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .._errors import UnprovenError
from .._solver import Solver
from . import _bundles
from ._bundles import Kind, is_kind
from ._contraction import Contraction
from ._joins import Shuffles, look_up_in_copies
from ._order import smallest
from ._pins import Pins
from ._size import Counts, Size, measure_pairs, sample_step
from ._tasks import Merger

# The partitions that one task of the tree merges.
_FAN_IN = 16
# How much of the bound an estimate of the vertices may fill.
_FILL = 0.9
# A round shrinks any graph by a constant factor on average, so this is never reached.
_MOST_ROUNDS = 200
# The buckets for each partition of edges. An edge yields at most two pairs, so a bucket then has at most half as many
# pairs as a task may hold vertices, on average. And a hash has enough buckets to deal them evenly.
_BUCKETS_A_PARTITION = 16

Task = Callable[[Iterator[pa.RecordBatch]], Iterator[pa.RecordBatch]]


@dataclass
class Rounds:
    pins: Pins
    solver: Solver
    shuffles: Shuffles
    id_type: str

    def labels(self, edges: DataFrame, size: Size) -> tuple[DataFrame, Counts]:
        """The pairs of a vertex and its label, and the counts that the tasks have proven."""
        if self.fits_a_task(size):
            labels, counts = self.merge(edges, size)
            return labels.repartition(self.shuffles.partitions(size.vertices), "vertex"), counts

        bundles = self.reduce(edges, self.contraction(size, 0).of_edges, _bundles.schema(self.id_type))
        # From here on the graph's edges are the pairs in the bundles. The first are at most two for each edge.
        size = replace(size, rows=2 * size.rows)
        levels: list[tuple[DataFrame, Size]] = []
        while not self.fits_a_task(size):
            if len(levels) == _MOST_ROUNDS:
                raise UnprovenError(f"no proven answer: {size.vertices:,} vertices are left after {len(levels)} rounds")
            with self.pins.step(f"round {len(levels) + 1}: about {size.vertices:,} vertices"):
                bundles, smaller = self.contract(bundles, size, len(levels))
            levels.append((_bundles.unpack(bundles, Kind.CHOICES), size))
            size = smaller
        roots, counts = self.merge(_bundles.unpack(bundles, Kind.PAIRS), size)
        with self.pins.step(f"carrying the labels back through {len(levels)} rounds"):
            return self.expand(levels, roots, counts.vertices, size.all_spell_integers)

    def fits_a_task(self, size: Size) -> bool:
        return size.vertices <= _FILL * self.shuffles.task_vertices

    def reduce(self, rows: DataFrame, task: Task, schema: str) -> DataFrame:
        """Every task runs through here, where the tests can make its output go missing."""
        return rows.mapInArrow(task, schema)

    def contraction(self, size: Size, number: int) -> Contraction:
        """The tasks for up to `size.rows` edges. Each `number` has its own order of roots, and its own faults."""
        bound, solver = self.shuffles.task_vertices, replace(self.solver, seed=(self.solver.seed + number + 1) % 2**64)
        buckets = _BUCKETS_A_PARTITION * self.shuffles.partitions(size.rows)
        return Contraction(solver, bound, order=number, buckets=buckets, sample_step=sample_step(size.rows, bound))

    def contract(self, bundles: DataFrame, size: Size, number: int) -> tuple[DataFrame, Size]:
        """One round. Its bundles have each vertex's choice, and the pairs of the smaller graph between roots.

        A vertex has one root from each stretch of edges in which a task met it, however many edges
        it has. It chooses one, and links the others to that.
        """
        partitions, contraction = self.shuffles.partitions(size.rows), self.contraction(size, number + 1)
        pairs = bundles.where(is_kind(Kind.PAIRS)).repartition(partitions, "bucket").sortWithinPartitions("bucket")
        bundles = self.pins.pin(self.reduce(pairs, contraction.of_pairs, _bundles.schema(self.id_type)))
        rows, vertices = measure_pairs(bundles, contraction.sample_step)
        return bundles, replace(size, rows=rows, vertices=vertices, partitions=partitions)

    def merge(self, edges: DataFrame, size: Size) -> tuple[DataFrame, Counts]:
        """The labels of a graph whose vertices fit one task, and its counts."""
        partitions, schema = size.partitions, f"vertex {self.id_type}, root {self.id_type}"
        while partitions > 1 and size.rows > 2 * size.vertices:
            partitions = math.ceil(partitions / _FAN_IN)
            edges = self.reduce(edges, Merger(self.solver), schema)
            edges = edges.repartition(partitions) if partitions > 1 else edges
        merged = self.reduce(edges.repartition(1), Merger(self.solver, counts=True), f"{schema}, count long")
        with self.pins.step(f"merging {size.rows:,} edges on about {size.vertices:,} vertices"):
            merged = self.pins.pin(merged)
            vertices, components = merged.agg(F.count("vertex"), F.sum("count")).collect()[0]
        labels = merged.where(F.col("count").isNull()).select("vertex", F.col("root").alias("component"))
        return labels, Counts(vertices, components or 0)

    def expand(
        self, levels: list[tuple[DataFrame, Size]], roots: DataFrame, label_rows: int, by_value: bool
    ) -> tuple[DataFrame, Counts]:
        """Gives each vertex its root's label, level by level. A root with none had no edge left, and is its own.

        `label_rows` is about the length of `roots`. It only decides how they are looked up.
        """
        for chosen, size in reversed(levels):
            found = self.look_up_roots(chosen, size.vertices, roots, label_rows)
            roots, label_rows = found.select("vertex", F.coalesce("component", "root").alias("root")), size.vertices
        roots = self.pins.pin(roots)

        # So far any member names a component.
        name = smallest(F.col("vertex"), by_value).alias("component")
        names = self.pins.pin(roots.groupBy("root").agg(name, F.count("*").alias("members")))
        vertices, components = names.agg(F.sum("members"), F.count("*")).collect()[0]
        labels = self.look_up_roots(roots, label_rows, names.drop("members"), components)
        return labels.select("vertex", "component"), Counts(vertices or 0, components)

    def look_up_roots(self, pairs: DataFrame, rows: int, table: DataFrame, table_rows: int) -> DataFrame:
        if self.shuffles.may_broadcast(table_rows):
            return look_up_in_copies(pairs, "root", table, "component")
        heavy = self.shuffles.heavy_keys(pairs.select("root"), rows)
        return self.shuffles.look_up(pairs, "root", table, "component", rows=rows, heavy=heavy, spread=F.col("vertex"))
