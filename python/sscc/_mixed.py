"""Ids of several types: numbers beside text, and Python objects that no column type holds."""

import uuid
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from ._columns import Codes, Unfit, distinct, is_exact, is_null
from ._errors import ArgumentError, doubt
from ._rows import Rows
from ._spelling import as_text, check_faithful


@dataclass(frozen=True)
class Place:
    """A column that holds ids."""

    table: Rows
    position: int

    @property
    def kind(self) -> str:
        kinds = self.table.kinds()
        return kinds[self.position] if self.position < len(kinds) else "nothing"

    def objects(self) -> list[Any]:
        return self.table.columns[self.position].objects()


def need_codes(places: list[Place]) -> bool:
    """Whether these columns are Python's own, and have no one type."""
    kinds = {place.kind for place in places} - {"nothing"}
    return all(place.table.columns for place in places) and (len(kinds) > 1 or "objects" in kinds)


def encode(places: list[Place], *, are_nodes: bool, strict: bool) -> Codes:
    """Replaces the ids by numbers. Nothing is doubted of a graph's own nodes."""
    ids, met = [place.objects() for place in places], []
    for place, column in zip(places, ids, strict=True):
        with place.table.converting(place.position):
            met += distinct(column)
    codes = Codes(met)
    if not are_nodes:
        _question(codes, strict)
    for place, column in zip(places, ids, strict=True):
        place.table.columns[place.position] = codes.encode(column)
    return codes


def _question(codes: Codes, strict: bool) -> None:
    for each in codes.ids:
        if not is_exact(each):
            raise ArgumentError(f"the id {each!r} is a float that is not whole, or not exact")
        if _has_nan(each):
            raise ArgumentError(f"the id {each!r} holds a NaN, which equals nothing; give its parts as columns")
    for each in codes.ids:
        if isinstance(each, int | float) and str(int(each)) in codes.numbers:
            return doubt(f"{each!r} and '{int(each)}' were taken for two ids; give the ids one type", strict)


def _has_nan(id: Any) -> bool:
    return isinstance(id, tuple) and any(_has_nan(part) or (isinstance(part, float) and is_null(part)) for part in id)


def spell_ids(places: list[Place]) -> None:
    """Replaces objects by their text, in columns that share an id space. It is for ids that cannot have codes."""
    places, met = [place for place in places if place.kind == "objects"], []
    for place in places:
        with place.table.converting(place.position):
            met += place.objects()
            check_ids(met)
    for place in places:
        place.table.columns[place.position] = as_text(place.table.columns[place.position])


def check_ids(objects: list[Any]) -> None:
    """Raises `Unfit` unless the text of these objects can stand for them as ids."""
    for each in distinct(objects):
        if str(each) == object.__repr__(each):
            raise Unfit(f"holds objects of the type {type(each).__name__}, whose only name is their address")
        if not is_exact(each):
            raise Unfit(f"holds {each!r}, a float that is not whole, or not exact")
    check_faithful(objects)


def refuse_objects_beside_typed_ids(vertices: Place) -> None:
    """Objects can meet a typed column only as text, and few types have the same text in both."""
    if vertices.kind != "objects":
        return
    for each in vertices.objects():
        if isinstance(each, bool) or not isinstance(each, str | int | np.integer | uuid.UUID | Decimal | None):
            raise ArgumentError(f"vertices holds {each!r}, which the columns of the edges cannot hold")
