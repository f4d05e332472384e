"""Columns of NumPy values or Python objects, in the forms that the native module takes."""

import math
import re
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

# The smallest float that may have been rounded from another integer.
_EXACT = 2**53
# These derive from types of integers.
_NO_NUMBERS = {bool, np.timedelta64}


@dataclass
class Column:
    """Numbers are an array. Text and other objects are a list."""

    kind: Literal["numbers", "text", "objects", "nothing"]
    values: Any
    present: NDArray[np.bool_] | None = None

    def __len__(self) -> int:
        return len(self.values)

    def objects(self) -> list[Any]:
        """The values as Python objects, with None for those that are missing."""
        # `tolist` would widen short floats, and make integers of times.
        keeps_type = isinstance(self.values, list) or self.values.dtype.kind in "mM" or self.values.dtype == np.float32
        values = list(self.values) if keeps_type else self.values.tolist()
        present = [True] * len(values) if self.present is None else self.present.tolist()
        return [value if here and not _is_null(value) else None for value, here in zip(values, present, strict=True)]

    def native(self, name: str) -> tuple[str, Any, NDArray[np.bool_] | None]:
        """Objects that have no codes go as text, which must tell them apart as Python does."""
        if self.kind != "objects":
            return name, self.values, self.present
        # What cannot be hashed is no id and no label.
        hashable = [each for each in self.objects() if each is not None and _is_hashable(each)]
        first_by_text: dict[str, Any] = {}
        first_by_value: dict[Any, Any] = {}
        for value in hashable:
            for other in (first_by_text.setdefault(str(value), value), first_by_value.setdefault(value, value)):
                if other is not value and (other != value or str(other) != str(value)):
                    raise ArgumentError(f"the column {name} holds both {other!r} and {value!r}; give it one type")
        return name, list(map(str, self.values)), self.present


def to_column(values: Any) -> Column:
    """A column from an array, a series or any iterable. No integer passes through a float."""
    if not isinstance(getattr(values, "dtype", None), np.dtype):
        # As arrays, the nullable and categorical types of pandas, and those of Polars, would become floats.
        return _of_objects(_as_list(values))
    array = np.asarray(np.ma.getdata(values))
    if array.ndim != 1:
        raise ArgumentError(f"a column must have one dimension, not the shape {array.shape}")
    present = np.ascontiguousarray(~np.ma.getmaskarray(values)) if np.ma.isMaskedArray(values) else None
    if array.dtype.kind in "iu" or (array.dtype.kind == "f" and array.dtype.itemsize in (4, 8)):
        return Column("numbers", np.require(array, array.dtype.newbyteorder("="), ["C", "A"]), present)
    if array.dtype.kind == "f":
        raise ArgumentError(f"a column has the type {array.dtype}; store ids as integers, and scores as float32")
    return _of_objects(Column("objects", array, present).objects())


def _as_list(values: Any) -> list[Any]:
    """Floats of 32 bits keep their type, which says how exact they are."""
    convert = getattr(values, "to_pylist", None) or getattr(values, "to_list", None)
    objects = list(convert() if convert else values)
    if re.fullmatch(r"Float32|float(\[pyarrow])?", str(getattr(values, "dtype", getattr(values, "type", "")))):
        return [None if _is_null(each) else np.float32(each) for each in objects]
    return objects


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def is_exact(value: Any) -> bool:
    """False for a float that is not whole, or that may have been rounded from another integer."""
    if not isinstance(value, float | np.floating):
        return True
    limit: int = 2 ** (np.finfo(type(value)).nmant + 1) if isinstance(value, np.floating) else _EXACT
    return abs(float(value)) < limit and float(value).is_integer()


def _is_null(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _of_objects(values: list[Any]) -> Column:
    types, present = set(map(type, values)), None
    if not types <= {str, int}:
        present = np.array([not _is_null(value) for value in values], dtype=np.bool_)
        types = {type(value) for value, here in zip(values, present, strict=True) if here}
    if not types:
        return Column("nothing", np.zeros(len(values), np.int64), present)
    if all(issubclass(kind, str) for kind in types):
        return Column("text", values, present)
    if all(issubclass(kind, int | float | np.integer | np.floating) for kind in types) and not types & _NO_NUMBERS:
        filled = values if present is None else [v if here else 0 for v, here in zip(values, present, strict=True)]
        numbers = _numbers(filled, has_floats=any(issubclass(kind, float | np.floating) for kind in types))
        if numbers is not None:
            return Column("numbers", numbers, present)
    return Column("objects", values, present)


def _numbers(values: list[Any], has_floats: bool) -> NDArray[Any] | None:
    if has_floats and not all(map(is_exact, values)):
        # These are scores. As ids they are refused, for the very value that is not exact.
        is_single = all(isinstance(value, np.float32) for value in values if not is_exact(value))
        return np.array(values, dtype=np.float32 if is_single else np.float64)
    integers = list(map(int, values))
    with suppress(OverflowError):
        return np.array(integers, dtype=np.int64)
    return np.array(integers, dtype=np.uint64) if min(integers) >= 0 and max(integers) < 2**64 else None


class Codes:
    """Numbers for ids that no one column type holds, such as tuples, or integers beside strings.

    They follow the ids' order if those have one, and otherwise that of their types' names and their `repr`.
    So a certificate does not depend on the order of the rows.
    """

    def __init__(self, ids: Iterable[Any]) -> None:
        try:
            self.ids: list[Any] = [each for each in dict.fromkeys(ids) if each is not None]
        except TypeError as error:
            raise ArgumentError(f"ids must be hashable: {error}") from None
        try:
            self.ids = sorted(self.ids)
        except TypeError:
            self.ids.sort(key=lambda each: (type(each).__name__, repr(each)))
        self.numbers: dict[Hashable, int] = {each: number for number, each in enumerate(self.ids)}

    def extended(self, ids: Iterable[Any]) -> "Codes":
        """These codes, and then new ones for any other `ids`."""
        codes = Codes([])
        codes.ids = [each for each in dict.fromkeys([*self.ids, *ids]) if each is not None]
        codes.numbers = {each: number for number, each in enumerate(codes.ids)}
        return codes

    def encode(self, ids: list[Any]) -> Column:
        numbers = np.array([self.numbers.get(each, -1) for each in ids], dtype=np.int64)
        return Column("numbers", numbers, numbers >= 0)
