"""Telling what kind of table an argument is, and finding its columns."""

import os
import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._columns import Column, to_column
from ._errors import ArgumentError

Columns = Hashable | Sequence[Hashable] | None
"""A column by its name or its position from 0, or a list of them for an id that spans several."""


@dataclass
class Rows:
    """A table: files, Arrow batches, or columns that are yet to be converted."""

    paths: list[str] | None = None
    batches: _native.Table | None = None
    columns: list[Column] = field(default_factory=list)
    names: list[Any] = field(default_factory=list)
    count: int | None = None
    """The number of rows, if they are in memory."""
    categorical: list[bool] = field(default_factory=list)

    def positions(self, columns: Columns, argument: str) -> list[int]:
        def position(column: Any) -> int:
            if self.names.count(column) == 1:
                return self.names.index(column)
            if isinstance(column, int | np.integer) and 0 <= column < len(self.names):
                return int(column)
            many = "several columns" if column in self.names else "no column"
            raise ArgumentError(f"{argument}={column!r} names {many}; the columns are {self.names}")

        return [position(column) for column in as_list(columns)]

    def references(self, columns: Columns, argument: str) -> list[str]:
        """The columns as the library takes them: by name, or by number from 1."""
        if self.paths is None:
            return [str(position + 1) for position in self.positions(columns, argument)]
        for each in as_list(columns):
            if isinstance(each, str) and _is_number(each):
                raise ArgumentError(f"{argument}={each!r} could be a name or a position; give the position as an int")
        return [str(each + 1) if isinstance(each, int | np.integer) else str(each) for each in as_list(columns)]

    def reference_in(self, test: str) -> str:
        """`test`, as the library takes it. A number in it is a column's name, or else its position from 0."""
        column = tested_column(test)
        if not _is_number(column):
            return test
        [reference] = self.references(column if column in self.names else int(column), "where")
        return test.replace(column, reference, 1)

    def kinds(self) -> list[str]:
        """What each column holds, unless they are in files."""
        return self.batches.kinds if self.batches else [column.kind for column in self.columns]

    def origin(self) -> _native.Table | list[str]:
        if self.paths is not None:
            return self.paths
        if self.batches is not None:
            return self.batches
        named = zip(self.names, self.columns, strict=True)
        return _native.Table.of_columns([column.native(str(name)) for name, column in named])


def tested_column(test: str) -> str:
    return re.split("[<>=!]", test)[0].strip()


def _is_number(text: str) -> bool:
    return re.fullmatch(r"\+?[0-9]+", text) is not None


def as_list(columns: Any) -> list[Any]:
    return [] if columns is None else list(columns) if isinstance(columns, list) else [columns]


def is_instance(value: object, module: str, *classes: str) -> bool:
    """As `isinstance`, with no import: an instance's module has been imported already."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in classes))


def of_columns(named: Mapping[Any, Any]) -> Rows:
    return _of_converted(list(named), [to_column(values) for values in named.values()])


def _of_converted(names: list[Any], columns: list[Column]) -> Rows:
    lengths = [len(column) for column in columns]
    if len(set(lengths)) != 1:
        raise ArgumentError(f"the columns must have one length, not {lengths}")
    return Rows(columns=columns, names=names, count=lengths[0])


def as_table(value: Any, wanted: list[Any]) -> Rows | None:
    """The rows of files, a data frame or Arrow data. Of a frame, only any `wanted` columns are converted."""
    if isinstance(value, str | os.PathLike):
        return Rows(paths=[os.fsdecode(value)])
    if isinstance(value, list | tuple) and value and all(isinstance(each, os.PathLike) for each in value):
        return Rows(paths=[os.fsdecode(each) for each in value])
    if is_instance(value, "pandas", "DataFrame"):
        return _of_pandas(value, wanted)
    if is_instance(value, "polars", "DataFrame", "LazyFrame"):
        return _of_polars(value, wanted)
    if is_instance(value, "pyspark.sql", "DataFrame"):
        raise ArgumentError("a Spark DataFrame goes to sscc.spark.components")
    if hasattr(value, "__arrow_c_stream__") and not is_column(value):
        return _of_arrow(value, len(value) if is_instance(value, "pyarrow", "Table", "RecordBatch") else None)
    return None


def is_column(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return (
        is_instance(value, "pandas", "Series", "Index")
        or is_instance(value, "pandas.api.extensions", "ExtensionArray")
        or is_instance(value, "polars", "Series")
        or is_instance(value, "pyarrow", "Array", "ChunkedArray")
    )


def of_series(named: Mapping[str, Any]) -> Rows:
    """As `of_columns`. Columns that all come from one library stay in its types."""
    series = list(named.values())
    if len(set(map(len, series))) == 1:
        if all(is_instance(each, "pyarrow", "Array", "ChunkedArray") for each in series):
            return _of_arrow(sys.modules["pyarrow"].table(named), len(series[0]))
        if all(is_instance(each, "polars", "Series") for each in series):
            return _of_polars(sys.modules["polars"].DataFrame(named), [])
        if all(is_instance(each, "pandas", "Series", "Index") for each in series):
            return _of_pandas(sys.modules["pandas"].DataFrame({name: each.array for name, each in named.items()}), [])
    return of_columns(named)


def _of_arrow(value: Any, count: int | None) -> Rows:
    batches = _native.Table.of_stream(value)
    return Rows(batches=batches, names=batches.names, count=count, categorical=batches.categorical)


def _of_polars(frame: Any, wanted: list[Any]) -> Rows:
    polars, names = sys.modules["polars"], frame.collect_schema().names()
    if wanted and all(name in names for name in wanted):
        frame = frame.select(list(dict.fromkeys(wanted)))
    frame = frame.collect() if hasattr(frame, "collect") else frame
    # Polars exports these types in forms of its own, which Arrow refuses.
    portable = {"Null": polars.String if polars.String in frame.dtypes else polars.Int64}
    portable.update(dict.fromkeys(["Int128", "UInt128"], polars.Decimal(38, 0)))
    casts = {name: portable[str(dtype)] for name, dtype in frame.schema.items() if str(dtype) in portable}
    return _of_arrow(frame.cast(casts) if casts else frame, len(frame))


def _of_pandas(frame: Any, wanted: list[Any]) -> Rows:
    if wanted and all(name in frame.columns for name in wanted):
        frame = frame[list(dict.fromkeys(wanted))]
    names, series = list(frame.columns), [frame.iloc[:, index] for index in range(frame.shape[1])]
    arrays = _as_arrow(series)
    if arrays is not None:
        table = sys.modules["pyarrow"].Table.from_arrays(arrays, names=list(map(str, names)))
        rows = _of_arrow(table, len(frame))
    else:
        rows = _of_converted(names, [to_column(each) for each in series])
    rows.names, rows.categorical = names, [each.dtype.name == "category" for each in series]
    return rows


def _as_arrow(series: list[Any]) -> list[Any] | None:
    """The series as Arrow arrays, if pyarrow is there and can hold each as it is."""
    try:
        import pyarrow
    except ImportError:
        return None
    infer = sys.modules["pandas"].api.types.infer_dtype
    # Beside the two ends there may be columns of any plain type.
    plain = ["string", "empty"] + (["date", "time", "decimal", "boolean"] if len(series) > 2 else [])
    if any(each.dtype == object and infer(each, skipna=True) not in plain for each in series):
        return None
    try:
        return [pyarrow.array(each, from_pandas=True) for each in series]
    except (pyarrow.ArrowException, UnicodeError):
        return None
