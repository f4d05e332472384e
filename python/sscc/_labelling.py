"""The ways to get a result's labels: as arrays, as tables, in a caller's order, and on a caller's frame."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._annotate import Clusters, in_memory, refuse_clash, with_marks
from ._cache import cached
from ._errors import ArgumentError, UnknownIdError, translate, within_memory
from ._id_forms import SIDES, IdForms
from ._keys import as_columns
from ._libraries import is_column, require_recent
from ._marks import NO_VERTEX, mark, preferences_of, with_ranks
from ._native import Output
from ._nested import with_nested_fields
from ._output import Table
from ._rows import Columns, of_columns
from ._tables import as_table, of_series

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

LabelKind = Literal["smallest", "rank"]


class Labelling:
    """The part of `Components` that hands labels out."""

    _native: _native.Components
    _ids: IdForms
    _on: list[Any] | None
    """The columns that held the records' ids, if that is known. There are none where the ids are positions."""

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._native.vertex_count

    @property
    def vertices(self) -> NDArray[Any]:
        """Every id, in ascending order."""
        return self._arrays[0]

    @property
    def labels(self) -> NDArray[Any]:
        """The label of each of `vertices`. For the order of your own rows, use `labels_of` or `annotate`."""
        return self._arrays[1]

    @within_memory
    def labels_of(self, ids: Iterable[Any]) -> NDArray[Any]:
        """The label of each of these ids, in their order. One that is no vertex raises `UnknownIdError`.

        >>> import sscc
        >>> sscc.components([(7, 3), (5, 6)]).labels_of([6, 7, 6])
        array([5, 3, 5])
        """
        return self.labels[self._vertices_of(ids)]

    def _vertices_of(self, ids: Iterable[Any]) -> NDArray[np.uint32]:
        ids = ids if is_column(ids) else list(ids)
        if self._ids.columns is not None:
            ids = [self._ids.spell(id) for id in ids]
        rows = of_series({"id": ids}) if self._ids.codes is None else of_columns({"id": ids})
        vertices = mark(self._native, self._ids.codes, rows, ["id"], side=None, preferences=[]).vertices
        if (vertices == NO_VERTEX).any():
            raise UnknownIdError(None)
        return vertices

    @within_memory
    def annotate(
        self,
        frame: Any,
        on: Columns = None,
        *,
        prefer: str | Sequence[str] | None = None,
        only: Literal["kept", "dropped"] | None = None,
        labels: LabelKind | NDArray[np.int64] = "smallest",
        side: Literal["source", "target"] = "source",
        component_column: str = "component",
        keep_column: str = "keep",
    ) -> Any:
        """The same kind of `frame`, in its order and with its index, and with a last column `component`.

        Args:
            frame: Records, in a frame of pandas, Polars, pyarrow or DuckDB, or in a dict of columns.
            on: The columns of their ids. By default, the `id` or `vertex_column` that was given. Records that were
                linked with no `id` are known by their positions, so `frame` must then have the same rows in order.
            prefer: Such as `["visits:max"]`. It adds a column `keep`, which is true for the best record of each
                cluster. Empty values lose, ties go to the smallest id, and a record is as good as its best row.
            only: `kept` or `dropped`, for just those rows.
            labels: With `rank`, components are numbered from 0, the largest first. An array gives each vertex its own.
            side: With two id spaces, the one that the records belong to.
            component_column, keep_column: Other names for the added columns.

        >>> import sscc
        >>> people = {"id": [1, 2, 3], "email": ["a@x.org", "b@x.org", "a@x.org"], "visits": [3, 1, 8]}
        >>> sscc.components(people, id="id", keys=["email"]).annotate(people, prefer="visits:max", only="kept")
        {'id': [2, 3], 'email': ['b@x.org', 'a@x.org'], 'visits': [1, 8], 'component': [2, 1], 'keep': [True, True]}
        """
        columns, preferences = self._on if on is None else as_columns(on), preferences_of(prefer)
        if columns is None:
            raise ArgumentError("give the column of the records' ids, as on=")
        if only not in (None, "kept", "dropped") or side not in SIDES:
            raise ArgumentError("only must be 'kept' or 'dropped', and side 'source' or 'target'")
        (frame, as_it_was), added = in_memory(frame), [component_column, keep_column][: 1 + bool(preferences)]
        refuse_clash(frame, added)

        flat, preferences = with_ranks(frame, preferences)
        wanted = [*columns, *(column for column, _ in preferences)]
        flat = with_nested_fields(flat, wanted)
        rows = of_series(flat) if isinstance(flat, dict) else as_table(flat, wanted)
        assert rows is not None
        if not columns and rows.count != self.vertex_count:
            raise ArgumentError(f"the ids are the positions of {self.vertex_count:,} rows, but this has {rows.count:,}")
        space = SIDES.index(side) if self._ids.has_sides else None
        marks = mark(self._native, self._ids.codes, rows, columns, side=space, preferences=preferences)
        return as_it_was(with_marks(frame, marks, self._clusters(labels), added, only))

    def _clusters(self, labels: LabelKind | NDArray[np.int64]) -> Clusters:
        if isinstance(labels, str) and not _is_rank(labels):
            return Clusters(
                lambda: self.labels, lambda: self.to_arrow()["component"], lambda: self.to_polars()["component"]
            )
        numbers = np.asarray(self._export(by_rank=True).column(1)) if isinstance(labels, str) else labels
        if len(numbers) != self.vertex_count:
            raise ArgumentError(f"there are {len(numbers):,} labels for {self.vertex_count:,} vertices")
        return Clusters(
            lambda: numbers,
            lambda: sys.modules["pyarrow"].array(numbers),
            lambda: sys.modules["polars"].Series(numbers),
        )

    @within_memory
    def to_dict(self) -> dict[Any, Any]:
        """The label of each id."""
        return dict(zip(self.vertices.tolist(), self.labels.tolist(), strict=True))

    @within_memory
    def to_arrow(self, *, min_size: int = 1, labels: LabelKind = "smallest", split: bool = False) -> pyarrow.Table:
        """A table of `vertex` and `component`, for the components of at least `min_size` vertices.

        With `labels="rank"`, components are numbered from 0, the largest first. With `split`, an id of several
        columns comes as those columns, in their types. With two id spaces, `side` then says whose are filled.
        """
        import pyarrow

        require_recent(pyarrow)
        table = pyarrow.table(self._stream(min_size, labels, split))
        for index, name in enumerate(self._decimal_columns(labels)):
            table = table.set_column(index, name, table[name].cast(pyarrow.decimal128(38, 0)))
        for index, name in enumerate(self._categorical_columns(labels)):
            table = table.set_column(index, name, table[name].dictionary_encode())
        return table

    @within_memory
    def to_polars(self, *, min_size: int = 1, labels: LabelKind = "smallest", split: bool = False) -> polars.DataFrame:
        """As `to_arrow`, for Polars."""
        import polars

        require_recent(polars)
        frame = polars.DataFrame(self._stream(min_size, labels, split))
        frame = frame.with_columns(polars.col(self._decimal_columns(labels)).cast(polars.Decimal(38, 0)))
        text = [name for name in self._categorical_columns(labels) if frame.schema[name] == polars.String]
        return frame.with_columns(polars.col(name).cast(polars.Categorical) for name in text)

    @within_memory
    def to_pandas(self, *, min_size: int = 1, labels: LabelKind = "smallest", split: bool = False) -> pandas.DataFrame:
        """As `to_arrow`, for pandas. It needs no pyarrow."""
        import pandas

        table = self._export(by_rank=_is_rank(labels), min_size=min_size, split=split)
        if split and self._ids.columns is not None:
            return Table(table, self._ids).to_pandas()
        components = table.column(1) if labels == "rank" else self._ids.column(table, 1)
        frame = pandas.DataFrame({"vertex": self._ids.column(table, 0), "component": components})
        if self._ids.is_categorical:
            frame = frame.astype(
                dict.fromkeys(self._categorical_columns(labels), pandas.CategoricalDtype(frame.vertex))
            )
        return frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The table of `to_arrow`, for any library that reads Arrow."""
        return self._stream(1, "smallest", split=False).__arrow_c_stream__(requested_schema)

    def _export(
        self,
        *,
        sizes: bool = False,
        by_rank: bool = False,
        min_size: int = 1,
        containing: int | None = None,
        split: bool = False,
    ) -> Output:
        try:
            return self._native.export(
                sizes, by_rank, max(min_size, 0), containing, self._ids.columns if split else None
            )
        except _native.NativeError as error:
            raise translate(error) from None

    def _stream(self, min_size: int, labels: LabelKind, split: bool) -> Any:
        if self._ids.codes is not None:
            raise ArgumentError("the ids are Python objects that Arrow cannot hold; use to_pandas or to_dict")
        return self._export(by_rank=_is_rank(labels), min_size=min_size, split=split).stream()

    def _categorical_columns(self, labels: LabelKind) -> list[str]:
        return _id_columns(labels) if self._ids.is_categorical else []

    def _decimal_columns(self, labels: LabelKind) -> list[str]:
        """The columns of integers that the library holds as text, if Arrow's decimals can hold them all."""
        if not self._ids.are_digits or not self.vertex_count:
            return []
        extremes = [self._native.spell(vertex) for vertex in (0, self.vertex_count - 1)]
        return _id_columns(labels) if all(len(each.lstrip("-")) <= 38 for each in extremes) else []

    @cached
    @within_memory
    def _arrays(self) -> list[NDArray[Any]]:
        table = self._export()
        arrays = [self._ids.column(table, index) for index in range(2)]
        for array in arrays:
            array.flags.writeable = False
        return arrays


def _id_columns(labels: LabelKind) -> list[str]:
    return ["vertex"] if labels == "rank" else ["vertex", "component"]


def _is_rank(labels: str) -> bool:
    if labels not in ("smallest", "rank"):
        raise ArgumentError(f"labels must be 'smallest' or 'rank', not {labels!r}")
    return labels == "rank"
