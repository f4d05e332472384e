"""From records with keys to edges: each record is linked to the smallest that shares a value with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from .._errors import ArgumentError
from .._keys import Key
from .._spelling import spell
from ._ids import column_named
from ._joins import Shuffles
from ._pins import Pins

# Each type of float holds every integer below its limit.
_EXACT: dict[T.DataType, int] = {T.FloatType(): 2**24, T.DoubleType(): 2**53}


@dataclass(frozen=True)
class Linking:
    keys: Sequence[Key]
    ignored: Sequence[Any]
    max_share: int | None

    def holdings(self, records: DataFrame, id: Column) -> DataFrame:
        """A row of `value` and `source` for each value of each record. A value starts with its key's number."""
        values = [self._values(records, key, number) for number, key in enumerate(self.keys)]
        return records.select(F.explode(F.concat(*values)).alias("value"), id.alias("source"))

    def edges(self, holdings: DataFrame, pins: Pins, shuffles: Shuffles) -> tuple[DataFrame, int]:
        """The pinned edges, and how many there must be.

        Tasks count and take minima over their own rows first, and the rows of a common value are dealt to all
        tasks for the join. So no task gets all the records of one value.
        """
        holdings = pins.pin(holdings.distinct())
        rows, count = holdings.count(), F.col("records")
        shared = holdings.groupBy("value").agg(F.min("source").alias("smallest"), F.count("*").alias("records"))
        shared = pins.pin(shared.where(count.between(2, rows if self.max_share is None else self.max_share)))
        heavy = shuffles.heavy_keys(holdings.select("value"), rows)
        linked = shuffles.look_up(
            holdings, "value", shared.drop("records"), "target", rows=rows, heavy=heavy, spread=F.col("source")
        )
        edges = pins.pin(linked.where(F.col("source") != F.col("target")).select("source", "target"))
        expected = shared.agg(F.sum(count - 1)).collect()[0][0] or 0
        pins.release(holdings, shared)
        return edges, expected

    def _values(self, records: DataFrame, key: Key, number: int) -> Column:
        """The array of a record's values in one key."""
        columns = [self._items(records, name) for name in key.columns]
        if key.is_pool or len(columns) == 1:
            values = F.concat(*(items for items, _ in columns))
        elif sum(is_list for _, is_list in columns) > 1:
            raise ArgumentError(f"the key {key.name} has two lists, and may have only one")
        else:
            values = self._without_ignored(reduce(_joined, [F.transform(items, _escaped) for items, _ in columns]))
        return F.transform(values, lambda value: F.concat(F.lit(f"{number}|"), value))

    def _items(self, records: DataFrame, name: Any) -> tuple[Column, bool]:
        """What a column holds as an array of text, but for what links nothing, and whether it is a list."""
        column, data_type = _resolve(records, name)
        is_list = isinstance(data_type, T.ArrayType)
        item_type = data_type.elementType if isinstance(data_type, T.ArrayType) else data_type
        if isinstance(item_type, T.ArrayType | T.MapType | T.StructType):
            raise ArgumentError(f"the column {name!r} has the type {data_type.simpleString()}, which no key can have")
        items = F.transform(column if is_list else F.array(column), lambda item: _spelled(item, item_type))
        items = F.coalesce(items, F.array().cast("array<string>"))
        return self._without_ignored(F.filter(items, lambda item: item != "")), is_list

    def _without_ignored(self, values: Column) -> Column:
        texts = [each.hex().upper() if isinstance(each, bytes) else spell(each) for each in self.ignored]
        return F.filter(values, lambda value: ~value.isin(texts)) if texts else values


def _resolve(records: DataFrame, name: Any) -> tuple[Column, T.DataType]:
    """A column of this very name, or else a field within a struct."""
    for column in (column_named(str(name)), F.col(str(name))):
        try:
            return column, records.select(column).schema[0].dataType
        except AnalysisException:
            continue
    raise ArgumentError(f"no column is named {name!r}; the columns are {records.columns}")


def _spelled(item: Column, data_type: T.DataType) -> Column:
    """Text that is equal just where the values are. A whole number is spelled alike in every type."""
    if data_type in _EXACT:
        inexact = F.raise_error("a key has a float that is too large to be exact; store the values as integers")
        whole = F.when(F.abs(item) < _EXACT[data_type], item.cast("long").cast("string")).otherwise(inexact)
        return F.when(F.isnan(item), None).when(item % 1 == 0, whole).otherwise(item.cast("string"))
    if isinstance(data_type, T.DecimalType):
        return F.regexp_replace(item.cast("string"), r"\.0*\z|(\.[0-9]*[1-9])0+\z", "$1")
    if isinstance(data_type, T.TimestampType):
        # Its text is in the session's zone, where one hour a year comes twice.
        return F.unix_micros(item).cast("string")
    return F.hex(item) if isinstance(data_type, T.BinaryType) else item.cast("string")


def _escaped(part: Column) -> Column:
    return F.regexp_replace(part, r"([\\|])", r"\\$1")


def _joined(firsts: Column, seconds: Column) -> Column:
    return F.flatten(F.transform(firsts, lambda a: F.transform(seconds, lambda b: F.concat(a, F.lit("|"), b))))
