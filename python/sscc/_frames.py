"""The tables of pandas, Polars, DuckDB and pyarrow. Only the types that are listed here go to Arrow."""

import datetime
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from . import _native
from ._columns import Column, Unfit, is_known_to_arrow, is_null, to_column
from ._libraries import is_instance, require_recent, usable_pyarrow
from ._rows import HOLDS_OBJECTS, SAMPLE_ROWS, Rows
from ._spelling import as_evidence

ARROW_TABLES = ("Table", "RecordBatch", "RecordBatchReader")
_PANDAS_TYPES = ("StringDtype", "BooleanDtype", "DatetimeTZDtype")
_POLARS_TYPES = ("String", "Binary", "Categorical", "Enum", "Boolean")
# The Python objects that pyarrow converts unchanged, so long as a column has just one of these types.
_PLAIN_OBJECTS = [{bool}, {np.bool_}, {bool, np.bool_}, {Decimal}, {datetime.date}]
# DuckDB exports these as their storage, or wraps them into negative numbers. As text they stay themselves.
_DUCKDB_DIGITS = ("UHUGEINT", "BIGNUM", "VARINT")
_DUCKDB_AS_TEXT = (*_DUCKDB_DIGITS, "BIT")


def of_arrow(value: Any, count: int | None) -> Rows:
    batches = _native.Table.of_stream(value)
    rows = Rows(batches=batches, names=batches.names, count=count, categorical=batches.categorical)
    if is_instance(value, "pyarrow", *ARROW_TABLES):
        schema, types = value.schema, sys.modules["pyarrow"].types
        rows.wide = [position for position, each in enumerate(schema.types) if types.is_decimal(each)]
        for position, each in enumerate(schema):
            if not is_known_to_arrow(each.type, each.metadata):
                rows.withheld[position] = "has an extension type that sscc does not know; cast it to integers or text"
        if b"pandas" in (schema.metadata or {}):
            # The library, too, passes over metadata that is not pandas' own.
            with suppress(ValueError, TypeError, AttributeError):
                _find_levels(rows, json.loads(schema.metadata[b"pandas"]))
    return rows


def _find_levels(rows: Rows, metadata: dict[str, Any]) -> None:
    """Notes the levels of the index that pandas has recorded. The library adds a range as the last column."""
    for level in metadata.get("index_columns", []):
        if isinstance(level, dict):
            if level.get("name") is not None and str(level["name"]) not in rows.names:
                rows.levels.append(len(rows.names))
                rows.names.append(str(level["name"]))
        elif level in rows.names:
            rows.levels.append(rows.names.index(level))


def of_arrow_reader(reader: Any, wanted: list[Any]) -> Rows:
    """pyarrow lets a reader's batches stray from its schema, and once they are exported that cannot be seen."""
    pyarrow, schema = sys.modules["pyarrow"], reader.schema
    kept, kept_schema = list(range(len(schema))), schema
    if wanted and all(schema.names.count(name) == 1 for name in wanted):
        kept = [schema.names.index(name) for name in dict.fromkeys(wanted)]
        kept_schema = pyarrow.schema([schema.field(position) for position in kept])

    def batches() -> Iterator[Any]:
        for batch in reader:
            names, types = batch.schema.names, batch.schema.types
            if len(names) != len(schema) or (names != schema.names and set(names) == set(schema.names)):
                raise ValueError(f"a batch has the columns {names}, but the schema has {schema.names}")
            for position in kept:
                if types[position] != schema.field(position).type:
                    raise ValueError(
                        f"the column {schema.names[position]!r} has the type {schema.field(position).type}, but "
                        f"{types[position]} in a batch; give every batch the same types"
                    )
            yield batch.select(kept)

    return of_arrow(pyarrow.RecordBatchReader.from_batches(kept_schema, batches()), None)


def of_duckdb(relation: Any) -> Rows:
    types = [str(each) for each in relation.types]
    if any(each in _DUCKDB_AS_TEXT for each in types):
        expressions = []
        for number, (name, type_name) in enumerate(zip(relation.columns, types, strict=True), start=1):
            quoted = name.replace('"', '""')
            expressions.append(f'#{number}{"::VARCHAR" if type_name in _DUCKDB_AS_TEXT else ""} AS "{quoted}"')
        relation = relation.project(", ".join(expressions))
    rows = of_arrow(relation, None)
    rows.wide = [position for position, each in enumerate(types) if each in ("HUGEINT", *_DUCKDB_DIGITS)]
    for position, kind in enumerate(rows.batches.kinds if rows.batches else []):
        if types[position] == "HUGEINT" and kind != "numbers":
            rows.withheld[position] = "is a HUGEINT that DuckDB exports as bytes; unset arrow_lossless_conversion"
    return rows


def of_polars(frame: Any, wanted: list[Any]) -> Rows:
    polars = sys.modules["polars"]
    require_recent(polars)
    names = frame.collect_schema().names()
    if wanted and all(name in names for name in wanted):
        frame = frame.select(list(dict.fromkeys(wanted)))
    frame = frame.collect() if hasattr(frame, "collect") else frame
    series, exported, withheld = frame.get_columns(), [], {}
    for position, each in enumerate(series):
        portable = _portable(each, polars.String in frame.dtypes)
        if portable is None:
            withheld[position] = HOLDS_OBJECTS
            first = polars.Series(each.name, _evidence(each), dtype=polars.String)
            portable = first.extend_constant(None, len(each) - len(first))
        exported.append(portable)
    # The first versions to have this method gave its argument no default.
    stream = SimpleNamespace(__arrow_c_stream__=partial(polars.DataFrame(exported).__arrow_c_stream__, None))
    rows = of_arrow(stream, len(frame))
    rows.series, rows.withheld = series, withheld
    rows.wide = [position for position, each in enumerate(exported) if each.dtype.is_decimal()]
    return _unpacked_if_plain(rows)


def _portable(series: Any, is_beside_text: bool) -> Any:
    """A Polars series in a type that it exports as Arrow defines it, or else None."""
    polars, dtype = sys.modules["polars"], series.dtype
    name = type(dtype).__name__
    if name == "Null":
        return series.cast(polars.String if is_beside_text else polars.Int64)
    if name in ("Int128", "UInt128"):
        decimals = series.cast(polars.Decimal(38, 0), strict=False)
        return decimals if decimals.null_count() == series.null_count() else None
    if dtype.is_nested():
        # The library refuses these by their type, but Arrow would refuse the whole frame for 128-bit items.
        return None if "Int128" in str(dtype) else series
    return series if dtype.is_numeric() or dtype.is_temporal() or name in _POLARS_TYPES else None


def of_pandas(frame: Any, wanted: list[Any]) -> Rows:
    """The ordinary columns, and after them the named levels of the index."""
    names, series = list(frame.columns), [frame.iloc[:, position] for position in range(frame.shape[1])]
    ordinary = len(names)
    for level, name in enumerate(frame.index.names):
        if name is None:
            continue
        values = frame.index.get_level_values(level)
        if name in names and values.equals(sys.modules["pandas"].Index(series[names.index(name)])):
            continue
        # pyarrow gives this name to a level whose own is taken.
        names.append(f"__index_level_{level}__" if name in names else name)
        series.append(values)

    if wanted and all(names.count(name) == 1 for name in wanted):
        chosen = [names.index(name) for name in dict.fromkeys(wanted)]
        # A number is a position before it is the name of a level.
        if all(position < ordinary or isinstance(names[position], str) for position in chosen):
            return of_pandas_series([names[each] for each in chosen], [series[each] for each in chosen], 0)
    return of_pandas_series(names, series, len(names) - ordinary)


def of_pandas_series(names: list[Any], series: list[Any], level_count: int) -> Rows:
    """The last `level_count` of the `series` are the levels of an index."""
    rows = Rows(names=names, series=series, count=len(series[0]) if series else 0)
    rows.levels = list(range(len(names) - level_count, len(names)))
    rows.categorical = [each.dtype.name == "category" for each in series]
    if level_count == 1 and len(names) > 1 and is_instance(series[-1], "pandas", "RangeIndex"):
        rows.range_index = range(series[-1].start, series[-1].stop, series[-1].step)
    pyarrow = usable_pyarrow()
    if pyarrow is None:
        rows.unpack()
        return rows

    arrays, stored_names = [], rows.stored_names()
    for position, each in enumerate(series[: len(stored_names)]):
        array = _as_arrow(each, is_among_many=len(rows.ordinary()) > 2)
        if array is None:
            rows.withheld[position] = HOLDS_OBJECTS
            first = pyarrow.array(_evidence(each), pyarrow.string())
            array = pyarrow.concat_arrays([first, pyarrow.nulls(len(each) - len(first), first.type)])
        arrays.append(array)
    table = pyarrow.Table.from_arrays(arrays, names=stored_names, metadata=rows.index_metadata())
    rows.batches = _native.Table.of_stream(table)
    return _unpacked_if_plain(rows)


def _as_arrow(series: Any, is_among_many: bool) -> Any:
    """A pandas series or index as an Arrow array, if that holds it as it is, or else None."""
    pyarrow = usable_pyarrow()
    if not _survives(series, is_among_many):
        return None
    try:
        return pyarrow.array(series, from_pandas=True)
    except (pyarrow.ArrowException, UnicodeError, TypeError):
        return None


def _survives(series: Any, is_among_many: bool) -> bool:
    pandas, dtype = sys.modules["pandas"], series.dtype
    if isinstance(dtype, pandas.CategoricalDtype):
        categories = dtype.categories
        return _survives(categories, is_among_many=True) or pandas.api.types.infer_dtype(categories) == "bytes"
    if isinstance(dtype, pandas.ArrowDtype):
        return is_known_to_arrow(dtype.pyarrow_dtype)
    if not isinstance(dtype, np.dtype):
        is_nullable_number = isinstance(series.array, pandas.arrays.IntegerArray | pandas.arrays.FloatingArray)
        return is_nullable_number or is_instance(dtype, "pandas", *_PANDAS_TYPES)
    if dtype.kind != "O":
        return dtype.kind in "iufbmM"
    inferred = pandas.api.types.infer_dtype(series, skipna=True)
    if inferred in ("string", "empty"):
        return True
    # Beside the two ends there may be columns of any plain type.
    if not is_among_many or inferred not in ("boolean", "decimal", "date"):
        return False
    return {type(each) for each in series.tolist() if not is_null(each)} in _PLAIN_OBJECTS


def _unpacked_if_plain(rows: Rows) -> Rows:
    """Plain numbers or text can be the ends without being given, whatever type of column holds them."""
    for position in rows.withheld:
        first = _first_rows(rows.series[position])
        if first is not None and first.kind != "objects":
            rows.unpack()
            break
    return rows


def _first_rows(series: Any) -> Column | None:
    try:
        return to_column(getattr(series, "iloc", series)[:SAMPLE_ROWS])
    except Unfit:
        return None


def _evidence(series: Any) -> list[str | None]:
    first = _first_rows(series)
    return [] if first is None else as_evidence(first.objects())
