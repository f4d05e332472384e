"""The records that the native module reads."""

from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._columns import Codes
from ._csgraph import Csr
from ._cures import Tables
from ._errors import ArgumentError, Error, InputError, RefutedError
from ._rows import Rows, tested_column


@dataclass
class ReaderSettings:
    source: list[str] = field(default_factory=list)
    target: list[str] = field(default_factory=list)
    vertex_column: list[str] = field(default_factory=list)
    vertex_header: bool | None = None
    vertex_separator: int | None = None
    bipartite: bool = False
    tests: list[str] = field(default_factory=list)
    keys: list[tuple[list[str], bool, list[str]]] = field(default_factory=list)
    """Each key's columns, whether it is a pool, and the columns' names. With any, `source` is the records' id."""
    ignore: list[str] = field(default_factory=list)
    max_share: int | None = None
    score: str | None = None
    distance: str | None = None
    strict: bool = False
    guess: bool = True
    format: str | None = None
    header: bool | None = None
    separator: int | None = None
    comments: str | None = None
    member: str | None = None

    def compared(self) -> list[str]:
        """The columns of the tests and of the scores."""
        return [*map(tested_column, self.tests), *(each for each in (self.score, self.distance) if each is not None)]


def separator_byte(separator: str | None, argument: str) -> int | None:
    if separator is not None and not (len(separator) == 1 and separator.isascii()):
        raise ArgumentError(f"{argument} must be one ASCII character, not {separator!r}")
    return None if separator is None else ord(separator)


@dataclass
class Request:
    edges: _native.Table | list[str] | Csr
    size: int | None
    settings: ReaderSettings = field(default_factory=ReaderSettings)
    vertices: _native.Table | list[str] | None = None
    target_vertices: _native.Table | list[str] | None = None
    stream: bool = False
    tables: Tables = field(default_factory=lambda: Tables(Rows()))
    """The outlines of the caller's tables, for the wording of doubts."""
    codes: Codes | None = None
    """What the ids stand for, if they are numbers in the place of Python objects."""
    categorical: list[bool] = field(default_factory=list)
    kinds: list[str] = field(default_factory=list)
    """What each column of the edges holds."""
    vertex_kind: str = "nothing"
    wide: list[int] = field(default_factory=list)
    """The edges' columns of numbers that may exceed 64 bits."""
    withheld: dict[int, str] = field(default_factory=dict)
    """The edges' columns that the library must not take for the ends, each with the refusal if it does."""
    on: list[Any] | None = None
    """The columns that hold the records' ids, if any were given. There are none where the ids are positions."""

    def error(self, native: _native.NativeError) -> Error:
        """The public error. Where the library was left to find the ends, a stand-in may be its true cause."""
        error = self.tables.error(native)
        if isinstance(error, InputError | RefutedError) and not self.settings.source and not self.settings.keys:
            error.args = ("\n  ".join([error.args[0], *self.withheld.values()]),)
        return error
