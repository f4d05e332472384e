"""A table on its way to the library, and finding its columns."""

import json
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._columns import Column, Unfit, to_column
from ._errors import ArgumentError, translate
from ._spelling import as_evidence

Columns = Hashable | Sequence[Hashable] | None
"""A column by its name or its position from 0, or a list of them for an id that spans several."""

# The library looks for the ends in fewer rows than this.
SAMPLE_ROWS = 4096
HOLDS_OBJECTS = "holds Python objects; give source and target"


@dataclass(frozen=True)
class Assumption:
    """A decision about a table that the package took from its shape or its values, before the library saw it."""

    cause: str
    pinned_by: dict[str, Any]
    """The arguments that give the same reading, with columns as the library takes them."""
    is_told: bool = False


@dataclass
class Rows:
    """A table: files, Arrow batches, or columns that are yet to be converted."""

    paths: list[str] | None = None
    batches: _native.Table | None = None
    columns: list[Column] = field(default_factory=list)
    names: list[Any] = field(default_factory=list)
    count: int | None = None
    """The number of rows, if they are in memory."""
    categorical: list[bool] = field(default_factory=list)
    levels: list[int] = field(default_factory=list)
    """The positions of the levels of pandas' index."""
    range_index: range | None = None
    """The values of the last column, if that is a `RangeIndex`."""
    withheld: dict[int, str] = field(default_factory=dict)
    """The columns of which the library gets only a stand-in, each with the cause. It must not read them."""
    series: list[Any] = field(default_factory=list)
    """The columns of the frame that `batches` was made from."""
    wide: list[int] = field(default_factory=list)
    """The positions of numbers that may exceed 64 bits. The library may hold them as text."""
    is_pairs: bool = False
    """Whether the kind of input fixes what its two columns are: the two ends, or an id and its label."""
    assumed: list[Assumption] = field(default_factory=list)

    def positions(self, columns: Columns, argument: str) -> list[int]:
        return [self._position(column, argument) for column in as_list(columns)]

    def _position(self, column: Any, argument: str) -> int:
        is_integer = isinstance(column, int | np.integer)
        if self.names.count(column) == 1:
            position = self.names.index(column)
            if is_integer and position in self.levels and column in self.ordinary():
                raise ArgumentError(f"{argument}={column!r} could be a position or a level of the index; reset that")
            return position
        if is_integer and 0 <= column < len(self.names):
            return int(column)
        many = "several columns" if column in self.names else "no column"
        raise ArgumentError(f"{argument}={column!r} names {many}; the columns are {self.names}")

    def outline(self) -> "Rows":
        """What messages need of this table. It keeps none of the values alive."""
        return Rows(paths=self.paths, names=self.names, levels=self.levels, assumed=self.assumed)

    def ordinary(self) -> list[int]:
        """The positions of the columns that are no levels of an index."""
        return [position for position in range(len(self.names)) if position not in self.levels]

    def references(self, columns: Columns, argument: str) -> list[str]:
        """The columns as the library takes them: by name, or by number from 1."""
        if self.paths is None:
            return [str(position + 1) for position in self.positions(columns, argument)]
        for each in as_list(columns):
            if isinstance(each, str) and is_number(each):
                raise ArgumentError(f"{argument}={each!r} could be a name or a position; give the position as an int")
        return [str(each + 1) if isinstance(each, int | np.integer) else str(each) for each in as_list(columns)]

    def reference_in(self, test: str) -> str:
        """`test`, as the library takes it.

        A number in it is a column's name, or else its position from 0. In quotes it is always a name.
        """
        column = tested_column(test)
        if not is_number(column):
            return test
        is_name = column in self.names or not test.lstrip().startswith(column)
        [reference] = self.references(column if is_name else int(column), "where")
        return test.replace(column, reference, 1)

    def position_of(self, reference: str) -> int | None:
        """The column that the library finds for one of the `references`, or for a name in a test."""
        return _native.column_position(list(map(str, self.names)), reference)

    def known_positions(self, references: list[str]) -> list[int]:
        positions = [self.position_of(reference) for reference in references]
        return [position for position in positions if position is not None]

    def kinds(self) -> list[str]:
        """What each column holds, unless they are in files."""
        if not self.batches:
            return [column.kind for column in self.columns]
        # A range index is in the metadata alone.
        kinds = self.batches.kinds + ["numbers"] * (len(self.names) - len(self.batches.names))
        return ["numbers" if position in self.wide else kind for position, kind in enumerate(kinds)]

    def unpack(self) -> None:
        """Takes a frame's columns as Python's own values, in place of Arrow's."""
        if self.series:
            unpacked = of_named(self.names, self.series)
            self.batches, self.series, self.columns, self.withheld = None, [], unpacked.columns, unpacked.withheld

    def need(self, positions: Iterable[int]) -> None:
        """Makes sure that these columns have their real values."""
        positions = list(positions)
        if any(position in self.withheld for position in positions):
            self.unpack()
        refuse_withheld(self.refusals(), positions)

    def refusals(self) -> dict[int, str]:
        return {position: f"the column {self.names[position]!r} {cause}" for position, cause in self.withheld.items()}

    @contextmanager
    def converting(self, position: int) -> Iterator[None]:
        """Refuses the column by its name, if it turns out `Unfit`."""
        try:
            yield
        except Unfit as cause:
            raise ArgumentError(f"the column {self.names[position]!r} {cause}") from None

    def evidence(self, position: int) -> list[str | None]:
        """The first rows of one of `columns`, as text."""
        column = self.columns[position]
        present = None if column.present is None else column.present[:SAMPLE_ROWS]
        return as_evidence(Column(column.kind, column.values[:SAMPLE_ROWS], present).objects())

    def withhold(self, position: int, cause: str) -> None:
        column, texts = self.columns[position], self.evidence(position)
        present = np.zeros(len(column), np.bool_)
        present[: len(texts)] = [text is not None for text in texts]
        self.columns[position] = Column("text", texts + [None] * (len(column) - len(texts)), present)
        self.withheld[position] = cause

    def origin(self) -> _native.Table | list[str]:
        """What the library reads. Python objects that have not been converted by now are withheld."""
        if self.paths is not None:
            return self.paths
        if self.batches is not None:
            return self.batches
        for position, column in enumerate(self.columns):
            if column.kind == "objects":
                self.withhold(position, HOLDS_OBJECTS)
        if self.range_index is not None and not np.array_equal(self.columns[-1].values, self.range_index):
            # Its values have been replaced by codes.
            self.range_index = None
        stored = zip(self.stored_names(), self.columns, strict=False)
        columns = [(name, column.values, column.present) for name, column in stored]
        return _native.Table.of_columns(columns, self.index_metadata())

    def stored_names(self) -> list[str]:
        """The names of the columns whose values the library gets. A range index is in the metadata alone."""
        return list(map(str, self.names if self.range_index is None else self.names[:-1]))

    def index_metadata(self) -> dict[str, str] | None:
        """The metadata by which pandas tells its index in a file, so that a frame is read as its file is."""
        levels: list[Any] = [str(self.names[position]) for position in self.levels]
        if self.range_index is not None:
            bounds = {bound: getattr(self.range_index, bound) for bound in ("start", "stop", "step")}
            levels = [{"kind": "range", "name": levels[0], **bounds}]
        return {"pandas": json.dumps({"index_columns": levels})} if levels else None


def refuse_withheld(refusals: Mapping[int, str], positions: Iterable[int]) -> None:
    for position in positions:
        if position in refusals:
            raise ArgumentError(refusals[position])


def tested_column(test: str) -> str:
    try:
        return _native.tested_column(test)
    except _native.NativeError as error:
        raise translate(error) from None


def is_number(text: str) -> bool:
    return re.fullmatch(r"\+?[0-9]+", text) is not None


def as_list(columns: Any) -> list[Any]:
    return [] if columns is None else list(columns) if isinstance(columns, list) else [columns]


def as_pairs(rows: Rows) -> Rows:
    rows.is_pairs = len(rows.names) == 2
    return rows


def of_columns(named: Mapping[Any, Any]) -> Rows:
    return of_named(list(named), list(named.values()))


def of_named(names: list[Any], series: list[Any]) -> Rows:
    rows = Rows(names=names)
    for position, values in enumerate(series):
        try:
            rows.columns.append(to_column(values))
        except Unfit as cause:
            rows.columns.append(Column.of_nulls(len(values)))
            rows.withheld[position] = str(cause)
    lengths = [len(column) for column in rows.columns]
    if len(set(lengths)) != 1:
        raise ArgumentError(f"the columns must have one length, not {lengths}")
    rows.count = lengths[0]
    return rows
