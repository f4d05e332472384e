"""Telling what kind of table an argument is."""

import os
import sys
from collections.abc import Mapping
from typing import Any

from ._errors import ArgumentError
from ._frames import ARROW_TABLES, of_arrow, of_arrow_reader, of_duckdb, of_pandas, of_pandas_series, of_polars
from ._libraries import is_column, is_instance, require_recent, usable_pyarrow
from ._rows import Rows, of_columns


def as_table(value: Any, wanted: list[Any]) -> Rows | None:
    """The rows of files, a data frame or Arrow data. Of a frame, only any `wanted` columns are converted."""
    if isinstance(value, str | os.PathLike):
        return Rows(paths=[os.fsdecode(value)])
    if isinstance(value, list | tuple) and value and all(isinstance(each, os.PathLike) for each in value):
        return Rows(paths=[os.fsdecode(each) for each in value])
    if is_instance(value, "pandas", "DataFrame"):
        return of_pandas(value, wanted)
    if is_instance(value, "polars", "DataFrame", "LazyFrame"):
        return of_polars(value, wanted)
    if is_instance(value, "duckdb", "DuckDBPyRelation"):
        return of_duckdb(value)
    if is_instance(value, "pyspark.sql", "DataFrame"):
        raise ArgumentError("a Spark DataFrame goes to sscc.spark.components")
    if is_instance(value, "pyarrow", *ARROW_TABLES):
        require_recent(sys.modules["pyarrow"])
    if is_instance(value, "pyarrow", "RecordBatchReader"):
        return of_arrow_reader(value, wanted)
    if is_instance(value, "pyarrow", "RecordBatch"):
        value = sys.modules["pyarrow"].Table.from_batches([value])
    if hasattr(value, "__arrow_c_stream__") and not is_column(value):
        return of_arrow(value, len(value) if is_instance(value, "pyarrow", "Table") else None)
    return None


def of_series(named: Mapping[str, Any]) -> Rows:
    """As `of_columns`. Columns that all come from one library stay in its types."""
    series = list(named.values())
    if len(set(map(len, series))) == 1:
        if all(is_instance(each, "pyarrow", "Array", "ChunkedArray") for each in series) and usable_pyarrow():
            return of_arrow(sys.modules["pyarrow"].table(named), len(series[0]))
        if all(is_instance(each, "polars", "Series") for each in series):
            return of_polars(sys.modules["polars"].DataFrame(named), [])
        if all(is_instance(each, "pandas", "Series", "Index") for each in series):
            return of_pandas_series(list(named), series, 0)
    return of_columns(named)
