"""What runs on the executors: solving and proving a partition's edges, all at once or a stretch at a time."""

import itertools
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from .._errors import DoubtWarning
from .._result import Components
from .._solver import Solver

# The rows of a batch on its way back to Spark.
_BATCH_ROWS = 1 << 16


@dataclass(frozen=True)
class Merger:
    """A function for `mapInArrow`. It emits each vertex with its label, proven against the rows that it was given."""

    solver: Solver
    counts: bool = False
    """Whether to end with a row that has only `count`, the number of components."""

    def __call__(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        first = next(batches, None)
        if first is None:
            return
        found = _solve(self.solver, first.schema, itertools.chain([first], batches))
        pairs = found.to_arrow().rename_columns(["vertex", "root"])
        if self.counts:
            pairs = pairs.append_column("count", pa.nulls(len(pairs), pa.int64()))
        yield from pairs.to_batches(_BATCH_ROWS)
        if self.counts:
            yield pa.RecordBatch.from_pylist([{"count": found.count}], pairs.schema)


class Stretches:
    """Solves edges in stretches that each have at most so many vertices.

    Each stretch is given out as its components, and as their table of labels in the type of the edges.
    """

    def __init__(self, solver: Solver, most_vertices: int) -> None:
        self._solver, self._most_vertices = solver, most_vertices
        self._hold([], vertices=0)

    def add(self, edges: pa.Table) -> Iterator[tuple[Components, pa.Table]]:
        while edges.num_rows > 0:
            taken, edges = edges[: self._room], edges[self._room :]
            self._held.append(taken)
            self._room -= taken.num_rows
            if self._room > 0:
                return
            found, labels = self._solve_held()
            if 2 * found.vertex_count <= self._most_vertices:
                # The labels join what the edges did, and leave room for more.
                self._hold([labels], found.vertex_count)
            else:
                self._hold([], vertices=0)
                yield found, labels

    def finish(self) -> Iterator[tuple[Components, pa.Table]]:
        if self._held:
            yield self._solve_held()

    def _hold(self, tables: list[pa.Table], vertices: int) -> None:
        # A row brings at most two vertices.
        self._held, self._room = tables, (self._most_vertices - vertices) // 2

    def _solve_held(self) -> tuple[Components, pa.Table]:
        schema = self._held[0].schema
        found = _solve(self._solver, schema, (batch for table in self._held for batch in table.to_batches()))
        return found, found.to_arrow().rename_columns(schema.names).cast(_nullable(schema))


def _solve(solver: Solver, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> Components:
    schema = _nullable(schema)
    alike = (pa.RecordBatch.from_arrays(batch.columns, schema=schema) for batch in batches)
    with warnings.catch_warnings():
        # The ends are given and typed. An empty string is an id to Spark as well.
        warnings.filterwarnings("ignore", ".*(empty string|no edge)", DoubtWarning)
        return solver.components(pa.RecordBatchReader.from_batches(schema, alike), 0, 1)


def _nullable(schema: pa.Schema) -> pa.Schema:
    return pa.schema([(field.name, field.type) for field in schema])
