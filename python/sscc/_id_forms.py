"""Between the caller's ids and the text by which the library knows them."""

import json
import uuid
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import Codes
from ._spelling import join_parts, spell

SIDES = ("source", "target")


@dataclass
class IdForms:
    kind: str
    """What the library's columns of ids hold, as `Output.kind` says."""
    codes: Codes | None = None
    """What the ids stand for, if they are numbers in the place of Python objects."""
    are_digits: bool = False
    """Whether they are integers that the library holds as text."""
    is_categorical: bool = False
    columns: str | None = None
    """The library's account of the columns, as JSON, if an id spans several or there are two id spaces."""

    @property
    def has_sides(self) -> bool:
        return self.columns is not None and bool(json.loads(self.columns)["has_sides"])

    def spell(self, id: Any) -> str | None:
        """There is no text for an object that has no code."""
        if self.codes is not None:
            id = self.codes.numbers.get(id)
        elif isinstance(id, tuple) and len(id) > 1:
            return join_parts(map(spell, id))
        return None if id is None else spell(id)

    def parse(self, spelled: str) -> Any:
        if self.codes is not None:
            return self.codes.ids[int(spelled)]
        if self.kind == "bytes":
            return _native.unescape_bytes(spelled)
        if self.are_digits:
            return Decimal(spelled)
        return {"integer": int, "decimal": Decimal, "uuid": uuid.UUID}.get(self.kind, str)(spelled)

    def column(self, table: _native.Output, index: int) -> NDArray[Any]:
        """A column of whole ids."""
        if self.codes is not None:
            return _as_array([self.codes.ids[code] for code in table.column(index)])
        return _as_array(list(map(Decimal, table.column(index)))) if self.are_digits else own_column(table, index)


def own_column(table: _native.Output, index: int) -> NDArray[Any]:
    """A column in its own type. Where one of integers is null, it has a zero."""
    values, kind = table.column(index), table.kind(index)
    if kind == "uuid":
        values = [None if value is None else uuid.UUID(bytes=value) for value in values]
    elif kind == "decimal":
        values = [None if value is None else Decimal(value) for value in values]
    return _as_array(values) if isinstance(values, list) else values


def _as_array(values: list[Any]) -> NDArray[Any]:
    return np.fromiter(values, dtype=object, count=len(values))
