"""Ids of several types: numbers beside text, and Python objects that no column type holds."""

import uuid
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ._columns import Codes, is_exact
from ._errors import ArgumentError, doubt
from ._tables import Rows


@dataclass(frozen=True)
class Place:
    """A column that holds ids."""

    table: Rows
    position: int

    @property
    def kind(self) -> str:
        kinds = self.table.kinds()
        return kinds[self.position] if self.position < len(kinds) else "nothing"


def need_codes(places: list[Place]) -> bool:
    """Whether these columns are Python's own, and have no one type."""
    kinds = {place.kind for place in places} - {"nothing"}
    return all(place.table.columns for place in places) and (len(kinds) > 1 or "objects" in kinds)


def encode(places: list[Place], *, are_nodes: bool, strict: bool) -> Codes:
    """Replaces the ids by numbers. Nothing is doubted of a graph's own nodes."""
    ids = [place.table.columns[place.position].objects() for place in places]
    codes = Codes(each for column in ids for each in column)
    if not are_nodes:
        _question(codes, strict)
    for place, column in zip(places, ids, strict=True):
        place.table.columns[place.position] = codes.encode(column)
    return codes


def _question(codes: Codes, strict: bool) -> None:
    for each in codes.ids:
        if not is_exact(each):
            raise ArgumentError(f"the id {each!r} is a float that is not whole, or not exact")
    for each in codes.ids:
        if isinstance(each, int | float) and str(int(each)) in codes.numbers:
            return doubt(f"{each!r} and '{int(each)}' were taken for two ids; give the ids one type", strict)


def refuse_objects_beside_typed_ids(vertices: Place) -> None:
    """Objects can meet a typed column only as text, and few types have the same text in both."""
    if vertices.kind != "objects":
        return
    objects: list[Any] = vertices.table.columns[vertices.position].objects()
    for each in objects:
        if not isinstance(each, str | int | uuid.UUID | Decimal | None):
            raise ArgumentError(f"vertices holds {each!r}, which the columns of the edges cannot hold")
