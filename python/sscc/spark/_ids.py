"""The columns of ids, made to compare as they do in Spark's own joins."""

import re

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import (
    ByteType,
    DataType,
    IntegerType,
    LongType,
    NullType,
    ShortType,
    StringType,
    StructField,
)

from .._errors import ArgumentError

_INTEGERS: list[DataType] = [ByteType(), ShortType(), IntegerType(), LongType()]
# Spark shows a CHAR or VARCHAR column as a string, and keeps its declared type under this key.
_DECLARED = "__CHAR_VARCHAR_TYPE_STRING"


def id_columns(named: list[tuple[DataFrame, str]]) -> tuple[DataType, list[Column]]:
    """The type of the ids, which is strings or the widest of the integer types, and an expression for each column."""
    fields = [_field(frame, name) for frame, name in named]
    columns = [column_named(name) for _, name in named]
    known = [field for field in fields if field.dataType != NullType()]
    if all(field.dataType in _INTEGERS for field in known):
        return max((field.dataType for field in known), key=_INTEGERS.index, default=LongType()), columns

    found = ", ".join(f"{field.name} is {_declared_type(field)}" for field in fields)
    if not all(field.dataType == StringType() for field in known):
        raise ArgumentError(f"ids must be all integers or all plain strings, but {found}; cast them")
    widths = [_char_width(field) for field in known]
    if len(set(widths) - {0}) < 2:
        return StringType(), columns
    if 0 in widths:
        raise ArgumentError(f"Spark pads CHAR ids to match each other, but not other strings, and {found}; trim them")
    return StringType(), [_padded(column.cast("string"), max(widths)) for column in columns]


def column_named(name: str) -> Column:
    """The column of this very name, even if it has a dot."""
    return F.col(f"`{name.replace('`', '``')}`")


def _field(frame: DataFrame, name: str) -> StructField:
    if name.lower() not in map(str.lower, frame.columns):
        raise ArgumentError(f"no column is named {name!r}; the columns are {frame.columns}")
    return frame.select(column_named(name)).schema[0]


def _declared_type(field: StructField) -> str:
    return str(field.metadata.get(_DECLARED, field.dataType.simpleString()))


def _char_width(field: StructField) -> int:
    """The n of CHAR(n), or else 0."""
    match = re.match(r"char\((\d+)\)", _declared_type(field), re.IGNORECASE)
    return int(match[1]) if match else 0


def _padded(column: Column, width: int) -> Column:
    """A file may hold a value that is longer than its column allows, which `rpad` alone would cut."""
    return F.when(F.length(column) < width, F.rpad(column, width, " ")).otherwise(column)
