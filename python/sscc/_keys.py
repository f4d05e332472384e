"""The keys by which records are linked: their columns, and the values in those that are Python objects."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._columns import Column, Unfit, is_null
from ._errors import ArgumentError
from ._libraries import is_instance, usable_pyarrow
from ._request import ReaderSettings
from ._rows import Rows
from ._spelling import check_faithful, spell_value


@dataclass(frozen=True)
class Key:
    columns: list[Any]
    is_pool: bool

    @property
    def name(self) -> str:
        return ",".join(map(str, self.columns))


def as_columns(columns: Any) -> list[Any]:
    """One column, or a tuple or list of them."""
    return [] if columns is None else list(columns) if isinstance(columns, tuple | list) else [columns]


def keys_of(keys: Any, pools: Any) -> list[Key]:
    """A tuple could be one key of several columns or several keys, so only a list holds several."""
    for argument, given in (("keys", keys), ("pools", pools)):
        if isinstance(given, tuple) and len(given) > 1:
            raise ArgumentError(f"{argument} must be a list: {list(given)} for several, or [{given}] for one")
    found = [Key(as_columns(key), is_pool=False) for key in as_columns(keys)]
    found += [Key(as_columns(pool), is_pool=True) for pool in as_columns(pools)]
    if any(len(key.columns) < 2 for key in found if key.is_pool):
        raise ArgumentError("a pool is two columns or more, as in pools=[('home', 'work')]")
    return found


def ignored_of(ignore: Any) -> list[Any]:
    """One value, or any collection of them."""
    is_many = isinstance(ignore, Iterable) and not isinstance(ignore, str | bytes)
    values = [each.as_py() if hasattr(each, "as_py") else each for each in (ignore if is_many else [ignore])]
    return [each for each in values if not is_null(each)]


def with_arrow_lists(frame: Any, keys: Sequence[Key]) -> Any:
    """A pandas frame whose columns of lists are Arrow's, where that keeps their items. Those need no Python loop."""
    pyarrow = usable_pyarrow()
    if not is_instance(frame, "pandas", "DataFrame") or pyarrow is None:
        return frame
    for name in [name for key in keys for name in key.columns if list(frame.columns).count(name) == 1]:
        if frame[name].dtype != object or not set(map(type, frame[name].dropna())) <= {list, np.ndarray}:
            continue
        try:
            lists = pyarrow.array(frame[name], from_pandas=True)
        except (pyarrow.ArrowException, OverflowError, UnicodeError):
            continue
        item = getattr(lists.type, "value_type", pyarrow.null())
        if pyarrow.types.is_integer(item) or pyarrow.types.is_string(item):
            frame = frame.copy(deep=False)
            frame[name] = sys.modules["pandas"].arrays.ArrowExtensionArray(lists)
    return frame


def give_keys(rows: Rows, keys: Sequence[Key], settings: ReaderSettings) -> None:
    """Puts the `keys` into the `settings`, once the library can read their columns."""
    for key in keys:
        references = rows.references(key.columns, "pools" if key.is_pool else "keys")
        if rows.paths is None:
            rows.need(int(reference) - 1 for reference in references)
        names = [rows.names[int(each) - 1] for each in references] if rows.paths is None and rows.names else references
        settings.keys.append((references, key.is_pool, list(map(str, names))))
    if rows.columns:
        for references, _, _ in settings.keys:
            references[:] = [_own_copy(rows, each) for each in references]


def _own_copy(rows: Rows, reference: str) -> str:
    """Adds a column again, for a key alone. The original may be converted as an id, or for a test."""
    position = int(reference) - 1
    with rows.converting(position):
        column = rows.columns[position]
        rows.columns.append(_as_values(column.objects()) if column.kind == "objects" else column)
    rows.names, rows.range_index = [*rows.names, f"{rows.names[position]} as a key"], None
    return str(len(rows.names))


def _as_values(cells: list[Any]) -> Column:
    """Each cell as a list of texts."""
    lists = [_items(cell) for cell in cells]
    items = [item for each in lists for item in each]
    for item in items:
        if isinstance(item, tuple):
            raise Unfit("holds tuples, which could be one value or several; give lists, or the parts as columns")
        if isinstance(item, list | set | frozenset | dict | np.ndarray) or str(item) == object.__repr__(item):
            raise Unfit(f"holds values of the type {type(item).__name__}, which cannot be those of a key")
        if isinstance(item, float) and 2**53 <= abs(item) < float("inf"):
            raise Unfit(f"holds {item!r}, which is too large for a float to be exact; store the values as integers")
    check_faithful(items)
    return Column("text", [[spell_value(item) for item in each] for each in lists])


def _items(cell: Any) -> list[Any]:
    return [
        item
        for item in (cell if isinstance(cell, list | set | frozenset | np.ndarray) else [cell])
        if not is_null(item)
    ]
