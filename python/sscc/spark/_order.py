"""The order of ids, as the library has it."""

from pyspark.sql import Column
from pyspark.sql import functions as F

_DIGITS = "0123456789"


def spells_integer(id: Column) -> Column:
    return id.rlike(r"\A[-+]?[0-9]+\z")


def rank(id: Column, by_value: bool) -> Column:
    """A value that sorts as `id` does. Strings go `by_value` if all spell integers, and else by their bytes."""
    if not by_value:
        return id
    digits = F.regexp_replace(id, r"\A[-+]?0*", "")
    is_negative = id.startswith("-")
    length = F.when(is_negative, -F.length(digits)).otherwise(F.length(digits))
    digits = F.when(is_negative, F.translate(digits, _DIGITS, _DIGITS[::-1])).otherwise(digits)
    return F.struct(length.alias("length"), digits.alias("digits"), id.alias("id"))


def smallest(id: Column, by_value: bool) -> Column:
    """The aggregate."""
    return F.min(rank(id, by_value)).getField("id") if by_value else F.min(id)
