"""What runs on the executors: reducing a partition's edges to pairs of a vertex and its root."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pyarrow as pa

from .._errors import DoubtWarning
from .._result import Components
from .._solver import Solver

# The rows of a batch on its way back to Spark.
_BATCH_ROWS = 1 << 16


@dataclass(frozen=True)
class Reducer:
    """A function for `mapInArrow`. Each pair that it emits is proven against the rows that it was given."""

    solver: Solver
    most_vertices: int | None = None
    """Before it would hold more vertices, it emits its pairs and starts afresh."""
    shuffle: int | None = None
    """The seed of an order whose first member is each root. By default that is the smallest id."""
    counts: bool = False
    """Whether to end with a row that has only `count`, the number of components."""

    def __call__(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        rows = _Rows(batches)
        while rows.has_more():
            found = self._fill(rows)
            pairs = self._pairs(found)
            if self.counts:
                pairs = pairs.append_column("count", pa.nulls(len(pairs), pa.int64()))
            yield from pairs.to_batches(_BATCH_ROWS)
            if self.counts:
                yield pa.RecordBatch.from_pylist([{"count": found.count}], pairs.schema)

    def _fill(self, rows: "_Rows") -> Components:
        """The components of as many rows as the bound allows. A row brings at most two vertices."""
        if self.most_vertices is None:
            return self._solve(rows, [], None)
        found = self._solve(rows, [], self.most_vertices // 2)
        while rows.has_more() and 2 * found.vertex_count <= self.most_vertices:
            so_far = found.to_arrow().rename_columns(rows.schema.names).cast(rows.schema)
            found = self._solve(rows, so_far.to_batches(), (self.most_vertices - found.vertex_count) // 2)
        return found

    def _solve(self, rows: "_Rows", earlier: list[pa.RecordBatch], most_rows: int | None) -> Components:
        def batches() -> Iterator[pa.RecordBatch]:
            yield from earlier
            yield from rows.take(most_rows)

        with warnings.catch_warnings():
            # The ends are given and typed. An empty string is an id to Spark as well.
            warnings.filterwarnings("ignore", ".*(empty string|no edge)", DoubtWarning)
            return self.solver.components(pa.RecordBatchReader.from_batches(rows.schema, batches()), 0, 1)

    def _pairs(self, found: Components) -> pa.Table:
        table = found.to_arrow()
        if self.shuffle is None:
            return table.rename_columns(["vertex", "root"])
        roots = table["vertex"].take(found._native.representatives(self.shuffle))
        return pa.table({"vertex": table["vertex"], "root": roots})

    def with_own_faults(self, salt: int) -> "Reducer":
        return replace(self, solver=replace(self.solver, seed=(self.solver.seed + salt) % 2**64))


class _Rows:
    """A partition's batches, from which any number of rows can be taken."""

    def __init__(self, batches: Iterator[pa.RecordBatch]) -> None:
        self._batches = (batch for batch in batches if batch.num_rows)
        self._next = next(self._batches, None)
        self.schema: pa.Schema = pa.schema([]) if self._next is None else _nullable(self._next.schema)

    def has_more(self) -> bool:
        return self._next is not None

    def take(self, count: int | None) -> Iterator[pa.RecordBatch]:
        while self._next is not None and count != 0:
            batch = self._next.slice(0, count)
            rest = self._next.slice(batch.num_rows)
            self._next = rest if rest.num_rows else next(self._batches, None)
            count = None if count is None else count - batch.num_rows
            yield pa.RecordBatch.from_arrays(batch.columns, schema=self.schema)


def _nullable(schema: pa.Schema) -> pa.Schema:
    return pa.schema([(field.name, field.type) for field in schema])
