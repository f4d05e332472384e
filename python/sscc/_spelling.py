"""Python objects as the text that a typed column of the same values has in the library."""

import datetime
import uuid
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from . import _native
from ._columns import Column, Unfit, distinct, is_exact

# The types whose text compares in a test as their values do.
_NUMBERS = (int, float, Decimal, np.integer, np.floating, np.bool_)
_TESTABLE = (*_NUMBERS, str, bytes, uuid.UUID, datetime.date, datetime.time, np.datetime64)


def spell(value: Any) -> str:
    """The text of an id or a label. It may stand for an object only once `check_faithful` has passed it."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bytes):
        return _native.escape_bytes(value)
    is_whole_float = isinstance(value, float | np.floating) and is_exact(value)
    is_whole_decimal = isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value()
    if is_whole_float or is_whole_decimal or (isinstance(value, int) and not isinstance(value, bool)):
        return str(int(value))
    return str(value)


def spell_value(value: Any) -> str:
    """The text of a key's value, which is that of the same value in a typed column."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Decimal) and value.is_finite() and value != value.to_integral_value():
        return format(value, "f").rstrip("0")
    if isinstance(value, datetime.datetime | np.datetime64):
        time, _, fraction = _spell_for_test(value).replace("T", " ").partition(".")
        time += ":00" * (len(time) == len("2000-01-01 00:00"))
        while fraction.endswith("000"):
            fraction = fraction.removesuffix("000")
        return f"{time}.{fraction}" if fraction else time.removesuffix(" 00:00:00")
    return spell(value)


def join_parts(parts: Iterable[str]) -> str:
    """The text of an id, or of a key's value, that spans several columns."""
    return "|".join(part.replace("\\", "\\\\").replace("|", "\\|") for part in parts)


def as_text(column: Column) -> Column:
    return Column("text", [None if each is None else spell(each) for each in column.objects()], column.present)


def check_faithful(objects: list[Any]) -> None:
    """Raises unless equal values have the same text, and different ones another."""
    distinct(objects)
    first_by_text: dict[str, Any] = {}
    first_by_value: dict[Any, Any] = {}
    for value in objects:
        if value is None:
            continue
        text = spell(value)
        for other in (first_by_text.setdefault(text, value), first_by_value.setdefault(value, value)):
            if other is not value and (other != value or spell(other) != text):
                raise Unfit(f"holds both {other!r} and {value!r}; give it one type")


def as_tested_text(column: Column) -> Column:
    """The values that `where` compares."""
    objects = column.objects()
    for each in objects:
        is_zoned_time = isinstance(each, datetime.time) and each.tzinfo is not None
        if each is not None and (not isinstance(each, _TESTABLE) or isinstance(each, np.timedelta64) or is_zoned_time):
            raise Unfit(f"holds values of the type {type(each).__name__}, which `where` cannot compare")
    return Column("text", [None if each is None else _spell_for_test(each) for each in objects], column.present)


def _spell_for_test(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.tzinfo is not None:
        # Arrow holds such a time in UTC.
        return str(value.astimezone(datetime.timezone.utc).replace(tzinfo=None))
    if isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "h"):
        return str(value.astype("datetime64[s]"))
    return spell(value)


def as_evidence(values: list[Any]) -> list[str | None]:
    """Text from which the library can judge whether a withheld column looks like ids. It is never read as ids."""
    try:
        distinct(values)
    except Unfit:
        return [None] * len(values)
    return [None if each is None else spell(each).encode(errors="replace").decode() for each in values]
