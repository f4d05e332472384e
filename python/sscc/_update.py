"""Clusters that keep their numbers from day to day."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import translate, within_memory
from ._output import Table
from ._request import Request
from ._result import Components
from ._rows import Columns

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow


@dataclass(frozen=True)
class UpdateOptions:
    replace: bool
    drop_most: bool
    new_rules: bool
    dry_run: bool


class Update:
    """The proven clusters of a whole state after `sscc.update`, with their lasting numbers."""

    components: Components
    """The same clusters, labelled with their smallest ids."""
    numbers: NDArray[np.int64]
    """The lasting number of each of `components.vertices`."""
    changes: Table
    """`event`, `previous`, `cluster` and `records`, for each two numbers that records have moved between."""
    counts: dict[str, int]
    """The clusters that are `new`, `merged`, `split` and `gone`, and the `added_records` and `removed_records`."""
    stored: bool
    """Whether the state has been replaced. It is not in a dry run, or if nothing has changed."""

    @within_memory
    def __init__(self, native: _native.Updated, request: Request) -> None:
        """Only `sscc.update` makes these. A warning that is raised as an error leaves the state as it was."""
        try:
            self.components = Components(native.components(), request)
            self.components._has_steps = False
            self.numbers, self.counts = native.numbers(), native.counts()
            self.numbers.flags.writeable = False
            self.changes = Table(native.changes(), self.components._ids)
            self.stored = native.finish(stored=True)
        except _native.NativeError as error:
            raise translate(error) from None
        finally:
            native.finish(stored=False)

    def cluster(self, id: Any) -> int:
        """The number of the cluster that has `id`."""
        return int(self.numbers[self.components._vertex(id)])

    def labels_of(self, ids: Iterable[Any]) -> NDArray[np.int64]:
        """The number of each of these ids, in their order."""
        return self.numbers[self.components._vertices_of(ids)]

    def annotate(self, frame: Any, on: Columns = None, **options: Any) -> Any:
        """As `Components.annotate`, with the lasting numbers in `component`.

        `prefer` and `only` choose among the rows of `frame`, so with those it should have all records of the state.
        """
        return self.components.annotate(frame, on, labels=self.numbers, **options)

    @within_memory
    def to_dict(self) -> dict[Any, int]:
        """The number of each id."""
        return dict(zip(self.components.vertices.tolist(), self.numbers.tolist(), strict=True))

    @within_memory
    def to_pandas(self) -> pandas.DataFrame:
        """A table of `vertex` and `cluster`."""
        return self.components.to_pandas()[["vertex"]].assign(cluster=self.numbers)

    @within_memory
    def to_arrow(self) -> pyarrow.Table:
        """As `to_pandas`, for pyarrow."""
        return self.components.to_arrow().select(["vertex"]).append_column("cluster", [self.numbers])

    @within_memory
    def to_polars(self) -> polars.DataFrame:
        """As `to_pandas`, for Polars."""
        import polars

        return self.components.to_polars().select("vertex", polars.Series("cluster", self.numbers))

    def __repr__(self) -> str:
        changes = ", ".join(f"{self.counts[what]:,} {what}" for what in ("new", "merged", "split", "gone"))
        return f"<Update: {self.components.count:,} clusters of {self.components.vertex_count:,} records; {changes}>"
