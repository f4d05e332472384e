"""Columns of NumPy values or Python objects, in the forms that the native module takes."""

import itertools
import math
import sys
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError
from ._libraries import is_instance

# The smallest float that may have been rounded from another integer.
_EXACT = 2**53
# These derive from types of integers.
_NO_NUMBERS = {bool, np.timedelta64}
# The extension types whose Python values are their own, and not those of their storage.
_KNOWN_EXTENSIONS = {"arrow.uuid", "arrow.json", "arrow.bool8"}


class Unfit(Exception):
    """A column's values would not survive the way to the library. The message follows the column's name."""


@dataclass
class Column:
    """Numbers are an array. Text and other objects are a list."""

    kind: Literal["numbers", "text", "objects", "nothing"]
    values: Any
    present: NDArray[np.bool_] | None = None

    @staticmethod
    def of_nulls(count: int) -> "Column":
        return Column("nothing", np.zeros(count, np.int64), np.zeros(count, np.bool_))

    def __len__(self) -> int:
        return len(self.values)

    def objects(self) -> list[Any]:
        """The values as Python objects, with None for those that are missing."""
        # `tolist` would widen short floats, and make integers of times.
        keeps_type = isinstance(self.values, list) or self.values.dtype.kind in "mM" or self.values.dtype == np.float32
        values = list(self.values) if keeps_type else self.values.tolist()
        present = [True] * len(values) if self.present is None else self.present.tolist()
        return [value if here and not is_null(value) else None for value, here in zip(values, present, strict=True)]


def to_column(values: Any) -> Column:
    """A column from an array, a series or any iterable, unless it is `Unfit`. No integer passes through a float."""
    if not isinstance(getattr(values, "dtype", None), np.dtype):
        # As arrays, the nullable and categorical types of pandas, and those of Polars, would become floats.
        return _of_objects(_as_list(values))
    array = np.asarray(values)
    if array.ndim != 1:
        raise ArgumentError(f"a column must have one dimension, not the shape {array.shape}")
    present = np.ascontiguousarray(~np.ma.getmaskarray(values)) if np.ma.isMaskedArray(values) else None
    if array.dtype.kind in "iu" or (array.dtype.kind == "f" and array.dtype.itemsize in (4, 8)):
        return Column("numbers", np.require(array, array.dtype.newbyteorder("="), ["C", "A"]), present)
    if array.dtype.kind == "f":
        raise Unfit(f"has the type {array.dtype}; store ids as integers, and scores as float32")
    return _of_objects(Column("objects", array, present).objects())


def _as_list(values: Any) -> list[Any]:
    """A series' values. Short floats keep their type, which says how exact they are."""
    if is_instance(values, "polars", "Series"):
        return _polars_as_list(values)
    if is_instance(values, "pyarrow", "Array", "ChunkedArray"):
        return _arrow_as_list(values)
    dtype = getattr(values, "dtype", None)
    if hasattr(dtype, "pyarrow_dtype"):
        return _arrow_as_list(sys.modules["pyarrow"].array(values))
    if is_instance(dtype, "pandas", "CategoricalDtype"):
        categorical = getattr(values, "array", values)
        # The code of a null is -1.
        categories = [*to_column(categorical.categories).objects(), None]
        return [categories[code] for code in categorical.codes.tolist()]
    objects = list(values.to_list() if hasattr(values, "to_list") else values)
    return _as_floats(objects, getattr(dtype, "type", None))


def _polars_as_list(series: Any) -> list[Any]:
    polars, dtype = sys.modules["polars"], series.dtype
    if isinstance(dtype, getattr(polars, "BaseExtension", ())):
        raise Unfit(f"has the type {dtype}; cast it to integers or text")
    objects: list[Any] = series.to_list()
    if dtype.is_temporal() and not polars.Series(objects, dtype=dtype).equals(series):
        raise Unfit(f"has the type {dtype}, with times too fine for Python's; cast it to integers")
    return _as_floats(objects, {"Float32": np.float32, "Float16": np.float16}.get(str(dtype)))


def _arrow_as_list(array: Any) -> list[Any]:
    pyarrow, value_type = sys.modules["pyarrow"], arrow_value_type(array.type)
    if not is_known_to_arrow(value_type):
        raise Unfit(f"has the type {array.type}; cast it to integers or text")
    objects: list[Any] = array.to_pylist()
    if value_type == pyarrow.time64("ns") and pyarrow.array(objects, value_type) != _as_one_array(array, value_type):
        raise Unfit(f"has the type {array.type}, with times too fine for Python's; cast it to integers")
    return _as_floats(objects, {"float": np.float32, "halffloat": np.float16}.get(str(value_type)))


def _as_one_array(array: Any, value_type: Any) -> Any:
    return (array.combine_chunks() if hasattr(array, "chunks") else array).cast(value_type)


def arrow_value_type(arrow_type: Any) -> Any:
    """The type of the values, if they are encoded by a dictionary or in runs."""
    types = sys.modules["pyarrow"].types
    while types.is_dictionary(arrow_type) or types.is_run_end_encoded(arrow_type):
        arrow_type = arrow_type.value_type
    return arrow_type


def is_known_to_arrow(arrow_type: Any, metadata: dict[bytes, bytes] | None = None) -> bool:
    """False for an extension type whose storage may not mean what its values do.

    One that is not registered with pyarrow is named only in its field's `metadata`.
    """
    unregistered = (metadata or {}).get(b"ARROW:extension:name", b"").decode()
    name = getattr(arrow_value_type(arrow_type), "extension_name", unregistered)
    return not name or name in _KNOWN_EXTENSIONS


def _as_floats(objects: list[Any], own_type: Any) -> list[Any]:
    if own_type is np.float16:
        raise Unfit("has the type float16; store ids as integers, and scores as float32")
    if own_type is np.float32:
        return [None if is_null(each) else np.float32(each) for each in objects]
    return objects


def is_exact(value: Any) -> bool:
    """False for a float that is not whole, or that may have been rounded from another integer."""
    if not isinstance(value, float | np.floating):
        return True
    limit: int = 2 ** (np.finfo(type(value)).nmant + 1) if isinstance(value, np.floating) else _EXACT
    return abs(float(value)) < limit and bool(value == int(value))


def is_null(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    if isinstance(value, Decimal):
        return value.is_nan()
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _of_objects(values: list[Any]) -> Column:
    types, present = set(map(type, values)), None
    if not types <= {str, int}:
        present = np.array([not is_null(value) for value in values], dtype=np.bool_)
        types = {type(value) for value, here in zip(values, present, strict=True) if here}
    if not types:
        return Column.of_nulls(len(values))
    if all(issubclass(kind, str) for kind in types):
        return Column("text", values, present)
    if all(issubclass(kind, int | float | np.integer | np.floating) for kind in types) and not types & _NO_NUMBERS:
        filled = values if present is None else [v if here else 0 for v, here in zip(values, present, strict=True)]
        numbers = _numbers(filled, has_floats=any(issubclass(kind, float | np.floating) for kind in types))
        if numbers is not None:
            return Column("numbers", numbers, present)
    return Column("objects", values, present)


def _numbers(values: list[Any], has_floats: bool) -> NDArray[Any] | None:
    """The values in one array, if some type of array holds them all unchanged."""
    if has_floats and not all(map(is_exact, values)):
        # These are scores. As ids they are refused, for the very value that is not exact.
        is_single = all(isinstance(value, np.float32) for value in values if not is_exact(value))
        with suppress(OverflowError):
            floats = np.array(values, dtype=np.float32 if is_single else np.float64)
            if floats.tolist() == [int(value) if isinstance(value, np.integer) else value for value in values]:
                return floats
        return None
    integers = list(map(int, values))
    with suppress(OverflowError):
        return np.array(integers, dtype=np.int64)
    return np.array(integers, dtype=np.uint64) if min(integers) >= 0 and max(integers) < 2**64 else None


def distinct(values: Iterable[Any]) -> list[Any]:
    """Each value once, less the nulls, in the order of their first rows."""
    try:
        return [each for each in dict.fromkeys(values) if each is not None]
    except (TypeError, ValueError) as error:
        raise Unfit(f"holds values that cannot be hashed ({error}), so it is unclear which are equal") from None


class Codes:
    """Numbers for ids that no one column type holds, such as tuples, or integers beside strings.

    They follow the ids' order if those have one, and otherwise that of their types' names and their `repr`.
    So a certificate does not depend on the order of the rows.
    """

    def __init__(self, ids: Iterable[Any]) -> None:
        self.ids: list[Any] = distinct(ids)
        try:
            self.ids = sorted(self.ids)
        except TypeError:
            self.ids.sort(key=lambda each: (type(each).__name__, repr(each)))
        else:
            _refuse_equal_ids(self.ids)
        self.numbers: dict[Hashable, int] = {each: number for number, each in enumerate(self.ids)}

    def extended(self, ids: Iterable[Any]) -> "Codes":
        """These codes, and then new ones for any other `ids`."""
        codes = Codes([])
        codes.ids = distinct([*self.ids, *ids])
        codes.numbers = {each: number for number, each in enumerate(codes.ids)}
        return codes

    def encode(self, ids: list[Any]) -> Column:
        numbers = np.array([self.numbers.get(each, -1) for each in ids], dtype=np.int64)
        return Column("numbers", numbers, numbers >= 0)


def _refuse_equal_ids(ascending: list[Any]) -> None:
    """NumPy's times may be equal to those of another unit or library, and yet have another hash."""
    for first, second in itertools.pairwise(ascending):
        has_time = isinstance(first, np.datetime64 | np.timedelta64) or isinstance(
            second, np.datetime64 | np.timedelta64
        )
        if has_time and first == second:
            raise ArgumentError(f"the ids hold both {first!r} and {second!r}; give them one type")
