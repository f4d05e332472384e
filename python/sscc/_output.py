"""A table that a result hands out, such as its links or its changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import ArgumentError, within_memory
from ._id_forms import IdForms, own_column
from ._libraries import require_recent

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow


class Table:
    """Rows for any frame library, or for a loop, which gets each as a dict."""

    def __init__(self, output: _native.Output, ids: IdForms, id_columns: Sequence[int] = ()) -> None:
        self._output, self._ids, self._id_columns = output, ids, id_columns

    @property
    def columns(self) -> list[str]:
        """The names of its columns."""
        return self._output.names

    @within_memory
    def to_pandas(self) -> pandas.DataFrame:
        """It needs no pyarrow."""
        import pandas

        def nullable(index: int) -> Any:
            values, nulls = self._column(index), self._output.nulls(index)
            return pandas.arrays.IntegerArray(values, nulls) if values.dtype != object and nulls.any() else values

        return pandas.DataFrame({name: nullable(index) for index, name in enumerate(self.columns)})

    @within_memory
    def to_arrow(self) -> pyarrow.Table:
        """As a table of pyarrow."""
        import pyarrow

        require_recent(pyarrow)
        return pyarrow.table(self)

    @within_memory
    def to_polars(self) -> polars.DataFrame:
        """As a frame of Polars."""
        import polars

        require_recent(polars)
        return polars.DataFrame(self._stream())

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._stream().__arrow_c_stream__(requested_schema)

    def __len__(self) -> int:
        return len(self._output.nulls(0))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        def cells(index: int) -> list[Any]:
            pairs = zip(self._column(index).tolist(), self._output.nulls(index).tolist(), strict=True)
            return [None if is_null else cell for cell, is_null in pairs]

        rows = zip(*map(cells, range(len(self.columns))), strict=True)
        return (dict(zip(self.columns, row, strict=True)) for row in rows)

    def __repr__(self) -> str:
        return f"<Table: {len(self):,} rows of {', '.join(self.columns)}>"

    def _column(self, index: int) -> Any:
        return self._ids.column(self._output, index) if index in self._id_columns else own_column(self._output, index)

    def _stream(self) -> Any:
        if self._id_columns and self._ids.codes is not None:
            raise ArgumentError("the ids are Python objects that Arrow cannot hold; use to_pandas")
        return self._output.stream()
