"""From pinned edges to labels: rounds that shrink the graph, a tree of merges, and the way back."""

import math
from dataclasses import dataclass

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .._errors import UnprovenError
from .._solver import Solver
from ._choices import choices, choose_roots, links
from ._joins import Shuffles
from ._order import smallest
from ._pins import Pins
from ._size import Counts, Size, measure
from ._tasks import Reducer

# The partitions that one task of the tree merges.
_FAN_IN = 16
# How much of the bound an estimate of the vertices may fill.
_FILL = 0.9
# A round shrinks any graph by a constant factor on average, so this is never reached.
_MOST_ROUNDS = 200


@dataclass
class Rounds:
    pins: Pins
    solver: Solver
    shuffles: Shuffles
    id_type: str

    def labels(self, edges: DataFrame, size: Size) -> tuple[DataFrame, Counts]:
        """The pairs of a vertex and its label, and the counts that the tasks have proven."""
        levels: list[tuple[DataFrame, Size]] = []
        by_value = size.all_spell_integers
        while size.vertices > _FILL * self.shuffles.task_vertices:
            if len(levels) == _MOST_ROUNDS:
                raise UnprovenError(f"no proven answer: {size.vertices:,} vertices are left after {len(levels)} rounds")
            with self.pins.step(f"round {len(levels) + 1}: {size.rows:,} edges on about {size.vertices:,} vertices"):
                chosen, edges = self.contract(edges, size, len(levels))
                levels.append((chosen, size))
                size = measure(edges, self.shuffles.task_vertices)
        with self.pins.step(f"merging {size.rows:,} edges on about {size.vertices:,} vertices"):
            roots, counts = self.merge(edges, size)
        if not levels:
            return roots, counts
        with self.pins.step(f"carrying the labels back through {len(levels)} rounds"):
            return self.expand(levels, roots, by_value)

    def reduce(self, edges: DataFrame, reducer: Reducer) -> DataFrame:
        schema = f"vertex {self.id_type}, root {self.id_type}" + (", count long" if reducer.counts else "")
        return edges.mapInArrow(reducer, schema)

    def contract(self, edges: DataFrame, size: Size, number: int) -> tuple[DataFrame, DataFrame]:
        """One round. Returns the root that each vertex has chosen, and the smaller graph between roots.

        A vertex has one root from each stretch of edges in which a task met it, however many edges
        it has. It chooses one, and links the others to that.
        """
        reducer = Reducer(self.solver, self.shuffles.task_vertices, shuffle=number).with_own_faults(number + 1)
        pairs = self.reduce(edges, reducer).repartition(self.shuffles.partitions(2 * size.rows), "vertex")
        chosen = self.pins.pin(choose_roots(pairs))
        return choices(chosen), links(chosen)

    def merge(self, edges: DataFrame, size: Size) -> tuple[DataFrame, Counts]:
        """The labels of a graph whose vertices fit one task, and its counts."""
        partitions = size.partitions
        while partitions > 1 and size.rows > 2 * size.vertices:
            partitions = math.ceil(partitions / _FAN_IN)
            edges = self.reduce(edges, Reducer(self.solver))
            edges = edges.repartition(partitions) if partitions > 1 else edges
        merged = self.pins.pin(self.reduce(edges.repartition(1), Reducer(self.solver, counts=True)))
        vertices, components = merged.agg(F.count("vertex"), F.sum("count")).collect()[0]
        labels = merged.where(F.col("count").isNull()).select("vertex", F.col("root").alias("component"))
        return labels, Counts(vertices, components or 0)

    def expand(
        self, levels: list[tuple[DataFrame, Size]], roots: DataFrame, by_value: bool
    ) -> tuple[DataFrame, Counts]:
        """Gives each vertex its root's label, level by level. A root with none had no edge left, and is its own."""
        for chosen, size in reversed(levels):
            found = self.look_up_roots(chosen, roots, size)
            roots = found.select("vertex", F.coalesce("component", "root").alias("root"))
        roots = self.pins.pin(roots)

        # So far any member names a component.
        name = smallest(F.col("vertex"), by_value).alias("component")
        names = self.pins.pin(roots.groupBy("root").agg(name, F.count("*").alias("members")))
        vertices, components = names.agg(F.sum("members"), F.count("*")).collect()[0]
        labels = self.look_up_roots(roots, names.drop("members"), levels[0][1]).select("vertex", "component")
        return labels, Counts(vertices or 0, components)

    def look_up_roots(self, pairs: DataFrame, table: DataFrame, size: Size) -> DataFrame:
        heavy, spread = self.shuffles.heavy_keys(pairs.select("root"), size.vertices), F.col("vertex")
        return self.shuffles.look_up(pairs, "root", table, "component", rows=size.vertices, heavy=heavy, spread=spread)
