"""Finding the vertex of each row of a caller's table, and the record to keep of each cluster."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import Codes
from ._errors import ArgumentError, UnknownIdError, translate
from ._libraries import is_instance
from ._mixed import Place, spell_ids
from ._rows import Rows
from ._spelling import as_tested_text

NO_VERTEX = 2**32 - 1


@dataclass(frozen=True)
class Marks:
    vertices: NDArray[np.uint32]
    """For each row, or `NO_VERTEX` if it has no id."""
    kept: NDArray[np.bool_]


def preferences_of(prefer: Any) -> list[tuple[str, str]]:
    """Each column, and `max` or `min`."""
    found = []
    for each in [] if prefer is None else [prefer] if isinstance(prefer, str) else prefer:
        column, _, direction = each.rpartition(":") if isinstance(each, str) else ("", "", "")
        if not column or direction not in ("max", "min"):
            raise ArgumentError(f"{each!r} is no preference; write one as 'visits:max' or 'age:min'")
        found.append((column, direction))
    return found


def with_ranks(frame: Any, preferences: list[tuple[str, str]]) -> tuple[Any, list[tuple[str, str]]]:
    """The `frame` with ranks for each preferred column whose categories have an order, and the new preferences."""
    ranked = []
    for column, direction in preferences:
        ranks = f"the rank of {column}"
        if is_instance(frame, "pandas", "DataFrame") and getattr(frame.dtypes.get(column), "ordered", False):
            frame, column = frame.assign(**{ranks: frame[column].cat.codes.where(frame[column].notna())}), ranks
        elif is_instance(frame, "polars", "DataFrame") and is_instance(frame.schema.get(column), "polars", "Enum"):
            frame, column = frame.with_columns(frame[column].to_physical().alias(ranks)), ranks
        ranked.append((column, direction))
    return frame, ranked


def mark(
    native: _native.Components,
    codes: Codes | None,
    rows: Rows,
    on: list[Any],
    *,
    side: int | None,
    preferences: list[tuple[str, str]],
) -> Marks:
    """The ids are in the columns `on`. With none, they are the rows' positions."""
    ids, preferred = rows.positions(on, "on"), rows.positions([column for column, _ in preferences], "prefer")
    if codes is not None:
        rows.unpack()
    rows.need([*ids, *preferred])
    if rows.columns:
        preferred = [_comparable_copy(rows, position) for position in preferred]
        _convert_ids(rows, ids, codes)
    elif codes is not None:
        raise ArgumentError("the ids are Python objects of several types, which this table cannot hold")
    spelled = [f"{position + 1}:{direction}" for position, (_, direction) in zip(preferred, preferences, strict=True)]
    try:
        return Marks(*native.mark(rows.origin(), [str(position + 1) for position in ids], side, spelled))
    except _native.NativeError as error:
        raise _worded(error, rows) from None


def _comparable_copy(rows: Rows, position: int) -> int:
    column = rows.columns[position]
    with rows.converting(position):
        rows.columns.append(as_tested_text(column) if column.kind == "objects" else column)
    rows.names, rows.range_index = [*rows.names, rows.names[position]], None
    return len(rows.names) - 1


def _convert_ids(rows: Rows, positions: list[int], codes: Codes | None) -> None:
    if codes is None:
        for position in positions:
            spell_ids([Place(rows, position)])
        return
    [position] = positions
    ids = rows.columns[position].objects()
    for id in ids:
        if id is not None and id not in codes.numbers:
            raise UnknownIdError(id)
    rows.columns[position] = codes.encode(ids)


def _worded(error: _native.NativeError, rows: Rows) -> Exception:
    """The library knows the columns by their numbers."""
    message = str(error.args[1]).removeprefix("records: ")
    if message.endswith("is no vertex of the graph"):
        return UnknownIdError(f"{message}; to label records that no pair has, give them as vertices")
    if error.args[0] != "input":
        return translate(error)
    return ArgumentError(re.sub(r"column `(\d+)`", lambda match: f"column {rows.names[int(match[1]) - 1]!r}", message))
