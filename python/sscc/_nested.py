"""Fields within structs, which are named as `start.id`. Each becomes a column of that name."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import ArgumentError
from ._libraries import is_instance


def with_nested_fields(table: Any, wanted: Iterable[Any]) -> Any:
    """The `table` with a column for each of the `wanted` names that picks a field. Files are left to the library."""
    for name in dict.fromkeys(name for name in wanted if isinstance(name, str) and "." in name):
        names = _names(table)
        roots = [root for root in names if isinstance(root, str) and name.startswith(f"{root}.")]
        if roots and name not in names:
            root = max(roots, key=len)
            table = _with_field(table, name, root, name[len(root) + 1 :].split("."))
    return table


def _names(table: Any) -> list[Any]:
    if is_instance(table, "polars", "DataFrame", "LazyFrame"):
        return list(table.collect_schema().names())
    if is_instance(table, "pyarrow", "Table", "RecordBatch", "RecordBatchReader"):
        return list(table.schema.names)
    if is_instance(table, "pandas", "DataFrame") or is_instance(table, "duckdb", "DuckDBPyRelation"):
        return list(table.columns)
    return list(table) if isinstance(table, dict) else []


def _with_field(table: Any, name: str, root: str, path: list[str]) -> Any:
    try:
        if is_instance(table, "polars", "DataFrame", "LazyFrame"):
            return _of_polars(table, name, root, path)
        if is_instance(table, "duckdb", "DuckDBPyRelation"):
            quoted = ['"{}"'.format(each.replace('"', '""')) for each in (name, root, *path)]
            return table.project(f"*, {'.'.join(quoted[1:])} AS {quoted[0]}")
        if is_instance(table, "pyarrow", "Table", "RecordBatch", "RecordBatchReader"):
            return _of_arrow(table, name, root, path)
        values = _of_objects(table[root].tolist() if hasattr(table[root], "tolist") else table[root], path)
    except MemoryError:
        raise
    except Exception as error:
        raise ArgumentError(f"{name!r} names no field of the column {root!r}: {error}") from None
    if isinstance(table, dict):
        return {**table, name: values}
    return table.assign(**{name: sys.modules["pandas"].Series(values, index=table.index, dtype=object).array})


def _of_polars(frame: Any, name: str, root: str, path: list[str]) -> Any:
    field = sys.modules["polars"].col(root)
    for step in path:
        field = field.struct.field(step)
    frame = frame.with_columns(field.alias(name))
    frame.collect_schema()
    return frame


def _of_arrow(table: Any, name: str, root: str, path: list[str]) -> Any:
    import pyarrow
    import pyarrow.compute

    def extended(rows: Any) -> Any:
        return rows.append_column(name, pyarrow.compute.struct_field(rows[root], path))

    if isinstance(table, pyarrow.RecordBatchReader):
        batches = (each for batch in table for each in extended(pyarrow.Table.from_batches([batch])).to_batches())
        return pyarrow.RecordBatchReader.from_batches(extended(table.schema.empty_table()).schema, batches)
    return extended(pyarrow.Table.from_batches([table]) if isinstance(table, pyarrow.RecordBatch) else table)


def _of_objects(values: Iterable[Any], path: list[str]) -> list[Any]:
    """A key that a dict lacks is a null, as in JSON, so long as some dict has it."""
    found = list(values)
    for step in path:
        if found and not any(isinstance(each, Mapping) and step in each for each in found):
            raise LookupError(f"no row has {step!r}")
        found = [each.get(step) if isinstance(each, Mapping) else None for each in found]
    return found
