"""Another tool's labels, in any of their forms, as a table for an audit."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError
from ._libraries import is_column, is_instance
from ._rows import Assumption, Rows, as_pairs, of_columns
from ._tables import as_table, of_series


def rows_of_labels(labels: Any, vertex_count: int, vertices: Callable[[], NDArray[Any]]) -> Rows:
    """An array of labels goes with the `vertices`, if it has one for each."""
    if is_instance(labels, "pandas", "Series"):
        return as_pairs(of_series({"id": labels.index, "label": labels}))
    if isinstance(labels, Mapping):
        return as_pairs(of_columns({"id": list(labels), "label": list(labels.values())}))
    if is_column(labels) or (isinstance(labels, list) and all(isinstance(each, int | str) for each in labels)):
        if len(labels) == vertex_count:
            return as_pairs(of_columns({"id": vertices(), "label": labels}))
        return _by_position(labels, vertex_count)
    table = as_table(labels, [])
    if table is not None:
        return table
    groups = list(labels)
    if not all(isinstance(group, set | frozenset) for group in groups):
        raise ArgumentError("labels must be a table, a dict, an array with a label for each vertex, or sets of ids")
    numbers = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return as_pairs(of_columns({"id": [member for group in groups for member in group], "label": numbers}))


def _by_position(labels: Any, vertex_count: int) -> Rows:
    rows = as_pairs(of_columns({"id": np.arange(len(labels)), "label": labels}))
    cause = (
        f"there are {len(labels):,} labels for {vertex_count:,} vertices, "
        "so each one's position was taken for its id (a dict gives the ids)"
    )
    rows.assumed.append(Assumption(cause, {}))
    return rows
