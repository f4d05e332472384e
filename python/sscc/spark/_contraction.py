"""What runs on the executors in a round: each vertex chooses a root, and the links between roots are reduced."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._result import Components
from .._solver import Solver
from ._bundles import Kind, by_bucket, pack
from ._tasks import Stretches


@dataclass(frozen=True)
class Contraction:
    """Two functions for `mapInArrow`, which emit bundles.

    Each pair is proven against its stretch of edges or links. The choices and links only chain proven pairs, and are
    trusted, as is the packing.
    """

    solver: Solver
    most_vertices: int
    order: int
    """The seed of an order of all ids. Each root is the first of its component in that order."""
    buckets: int
    sample_step: int
    """One vertex in so many is sampled."""

    def of_edges(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        stretches = Stretches(self.solver, self.most_vertices)
        for batch in batches:
            yield from self._bundles(stretches.add(pa.Table.from_batches([batch])))
        yield from self._bundles(stretches.finish())

    def of_pairs(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        """The bundles of pairs must come sorted by bucket."""
        stretches = Stretches(self.solver, self.most_vertices)
        for pairs in by_bucket(batches):
            choices, links = choose(pairs)
            yield from pack(Kind.CHOICES, choices)
            yield from self._bundles(stretches.add(links))
        yield from self._bundles(stretches.finish())

    def _bundles(self, solved: Iterator[tuple[Components, pa.Table]]) -> Iterator[pa.RecordBatch]:
        for found, labels in solved:
            places, firsts = found._native.shuffled(self.order)
            vertices = labels.column(0)
            pairs = pa.table({"vertex": vertices, "root": vertices.take(firsts)})
            buckets = (places % np.uint64(self.buckets)).astype(np.int32)
            by_buckets = np.argsort(buckets)
            yield from pack(Kind.PAIRS, pairs.take(by_buckets), buckets[by_buckets])
            yield from pack(Kind.SAMPLE, pairs.filter(places <= np.uint64((2**64 - 1) // self.sample_step)))


def choose(pairs: pa.Table) -> tuple[pa.Table, pa.Table]:
    """Each vertex with its first root, and the edges from its other roots to that one."""
    pairs = pairs.sort_by("vertex")
    vertex, root = (ids.combine_chunks() for ids in pairs.columns)
    is_first = np.append(True, pc.not_equal(vertex[1:], vertex[:-1]).to_numpy(zero_copy_only=False))
    choices = pairs.filter(is_first)
    chosen = choices["root"].take(np.cumsum(is_first) - 1)
    return choices, pa.table({"other": root, "chosen": chosen}).filter(pc.not_equal(root, chosen))
