"""Handing a frame back with further columns, as the kind of frame that it was."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError
from ._libraries import is_instance
from ._marks import NO_VERTEX, Marks


@dataclass(frozen=True)
class Clusters:
    """The cluster of each vertex, in the form of each library. Only the one that is needed is made."""

    numpy: Callable[[], NDArray[Any]]
    arrow: Callable[[], Any]
    polars: Callable[[], Any]


def in_memory(frame: Any) -> tuple[Any, Callable[[Any], Any]]:
    """The `frame` in a form that can be read twice, and the way back to its own kind."""
    if is_instance(frame, "polars", "LazyFrame"):
        return frame.collect(), lambda held: held.lazy()
    if is_instance(frame, "pyarrow", "RecordBatchReader"):
        return frame.read_all(), lambda held: held.to_reader()
    if is_instance(frame, "pyarrow", "RecordBatch"):
        return sys.modules["pyarrow"].Table.from_batches([frame]), _as_one_batch
    if is_instance(frame, "duckdb", "DuckDBPyRelation"):
        import pyarrow

        return pyarrow.table(frame), sys.modules["duckdb"].from_arrow
    is_frame = is_instance(frame, "pandas", "DataFrame") or is_instance(frame, "polars", "DataFrame")
    if is_frame or is_instance(frame, "pyarrow", "Table") or isinstance(frame, dict):
        return frame, lambda held: held
    raise ArgumentError(
        f"a {type(frame).__name__} cannot be annotated; give a frame of pandas, Polars, pyarrow or DuckDB, or a dict "
        "of columns. For files, the command has --annotate"
    )


def _as_one_batch(table: Any) -> Any:
    pyarrow = sys.modules["pyarrow"]
    return pyarrow.RecordBatch.from_arrays([each.combine_chunks() for each in table.columns], schema=table.schema)


def refuse_clash(frame: Any, added: list[str]) -> None:
    names = list(frame) if isinstance(frame, dict) else list(getattr(frame, "column_names", None) or frame.columns)
    if is_instance(frame, "pandas", "DataFrame"):
        names += frame.index.names
    for index, argument in enumerate(["component_column", "keep_column"][: len(added)]):
        if added[index].lower() in (str(name).lower() for name in [*names, *added[:index]]):
            raise ArgumentError(f"the table has a column {added[index]!r} already; {argument}= renames the added one")


def with_marks(frame: Any, marks: Marks, clusters: Clusters, added: list[str], only: str | None) -> Any:
    """`added` names the column of the clusters, and then any for `keep`."""
    has_no_id = marks.vertices == NO_VERTEX
    vertices = np.where(has_no_id, 0, marks.vertices)
    # Not by `==`: NumPy 1.24.0 compares booleans to bytes other than 0 and 1, which Polars misreads.
    written = None if only is None else marks.kept if only == "kept" else ~marks.kept
    if is_instance(frame, "pyarrow", "Table"):
        pyarrow = sys.modules["pyarrow"]
        columns = [clusters.arrow().take(pyarrow.array(vertices, mask=has_no_id)), pyarrow.array(marks.kept)]
        for name, column in zip(added, columns, strict=False):
            frame = frame.append_column(name, column)
        return frame if written is None else frame.filter(written)
    if is_instance(frame, "polars", "DataFrame"):
        polars = sys.modules["polars"]
        places = polars.Series(vertices).scatter(np.flatnonzero(has_no_id), None)
        columns = [clusters.polars().gather(places), polars.Series(marks.kept)]
        frame = frame.with_columns(column.alias(name) for name, column in zip(added, columns, strict=False))
        return frame if written is None else frame.filter(polars.Series(written))

    labels = clusters.numpy()
    labels = labels[vertices] if len(labels) else np.full(len(vertices), None)
    if isinstance(frame, dict):
        columns = [np.where(has_no_id, np.array(None), labels).tolist(), marks.kept.tolist()]
        frame = {**frame, **dict(zip(added, columns, strict=False))}
        return frame if written is None else {name: _filtered(values, written) for name, values in frame.items()}
    frame = frame.copy(deep=False)
    for name, column in zip(added, [_with_nulls(labels, has_no_id), marks.kept], strict=False):
        frame[name] = column
    return frame if written is None else frame[written]


def _with_nulls(values: NDArray[Any], is_null: NDArray[np.bool_]) -> Any:
    """For pandas. Integers stay integers."""
    if not is_null.any():
        return values
    if values.dtype.kind in "iu":
        return sys.modules["pandas"].arrays.IntegerArray(values, is_null)
    return np.where(is_null, np.array(None), values)


def _filtered(values: Any, written: NDArray[np.bool_]) -> Any:
    if isinstance(values, np.ndarray) or is_instance(values, "pandas", "Series", "Index"):
        return values[written]
    return [value for value, is_written in zip(values, written, strict=True) if is_written]
