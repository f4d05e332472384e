"""Wording the library's doubts, with cures that are Python's arguments and that name the caller's own columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import ArgumentError, AssumptionWarning, DataWarning, Error, InputError, translate, warn
from ._rows import Rows, is_number

Doubt = Mapping[str, Any]
"""As the native module has it. Its cures give columns by name, or by number from 1."""
Cure = tuple[dict[str, Any], str]
"""Keyword arguments, and what they do."""

_MOST_COLUMNS = 30
_COLUMN_ARGUMENTS = {"source", "target", "id", "keys", "id_column", "label_column"}
# The library has the same settings for a table of labels as for one of edges.
_FOR_LABELS = {
    "source": "id_column",
    "target": "label_column",
    "id_column": "id_column",
    "label_column": "label_column",
    "header": "label_header",
    "separator": "label_separator",
    "guess": "guess",
}


class _NoArgument(Exception):
    """No argument picks the columns of a cure. The message says what the caller can do instead."""


@dataclass(frozen=True)
class Tables:
    """The tables of one reading."""

    rows: Rows
    """The edges, or else the labels."""
    vertices: Sequence[Rows | None] = (None, None)
    are_labels: bool = False

    def error(self, native: _native.NativeError) -> Error:
        kind, _, details = native.args
        return self.refusal(details) if kind == "input" else translate(native)

    def refusal(self, doubt: Doubt) -> InputError:
        message, cures = self._word(doubt)
        error = InputError(message)
        error.file, error.line, error.cures = doubt["file"], doubt["line"], tuple(cure for cure, _ in cures)
        return error

    def warn_of(self, reading: Mapping[str, Any]) -> None:
        for doubt in reading["doubts"]:
            warn(self._word(doubt)[0])
        for doubt in reading["warnings"]:
            warn(self._word(doubt)[0], DataWarning)

    def refuse_own_assumptions(self) -> None:
        """Under `guess=False` the library refuses its own, but it cannot see the package's."""
        for assumption in self._own_assumptions():
            raise self.refusal({**assumption, "message": f"{assumption['message']}, which guess=False does not allow"})

    def tell_assumed(self, reading: Mapping[str, Any]) -> list[str]:
        """Warns of the assumptions that are dangerous, and returns them all."""
        assumed = [*reading["assumed"], *self._own_assumptions()]
        for assumption in assumed:
            if assumption["is_told"]:
                warn(self._word(assumption)[0], AssumptionWarning)
        return [assumption["message"] for assumption in assumed]

    def _own_assumptions(self) -> list[Doubt]:
        assumed: list[Doubt] = []
        for name, table in self._by_name().items():
            for each in table.assumed:
                cures = [(each.pinned_by, "keeps this reading")] if each.pinned_by else []
                doubt: Doubt = {"message": f"{name}: {each.cause}", "file": name, "line": None, "columns": []}
                assumed.append({**doubt, "cures": cures, "is_told": each.is_told})
        return assumed

    def _word(self, doubt: Doubt) -> tuple[str, list[Cure]]:
        lines, names = [doubt["message"]], self._subject(doubt).names or doubt["columns"]
        if any(name != "" for name in names) and doubt["columns"]:
            lines.append(f"  the columns are {names[:_MOST_COLUMNS]}")
        try:
            cures = self._cures(doubt)
        except _NoArgument as advice:
            # Were only some cures left, the first might not be the likeliest.
            return "\n".join([*lines, f"  {advice}"]), []
        for arguments, effect in cures:
            listed = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
            lines.append(f"  {listed} {effect}")
        return "\n".join(lines), cures

    def _subject(self, doubt: Doubt) -> Rows:
        """The table that a doubt concerns, or one with no names if that is a file."""
        return self._by_name().get(doubt["file"], Rows(paths=[]))

    def _by_name(self) -> dict[str, Rows]:
        """The tables by the names that they have in messages, unless they are files."""
        tables = {"labels" if self.are_labels else "edges": self.rows}
        for name, table in zip(("vertices", "target_vertices"), self.vertices, strict=True):
            if table:
                tables[name] = table
        return tables

    def _cures(self, doubt: Doubt) -> list[Cure]:
        cures = []
        for settings, effect in doubt["cures"]:
            if self.are_labels:
                if not settings.keys() <= _FOR_LABELS.keys():
                    continue
                settings = {_FOR_LABELS[name]: value for name, value in settings.items()}
            arguments = dict(settings)
            for name in settings.keys() & _COLUMN_ARGUMENTS:
                arguments[name] = _for_each(settings[name], lambda reference: _argument(self.rows, reference))
            if "vertex_column" in settings:
                arguments["vertex_column"] = [self._vertex_argument(doubt, each) for each in settings["vertex_column"]]
            cures.append((arguments, effect))
        return cures

    def _vertex_argument(self, doubt: Doubt, reference: str) -> Any:
        """One `vertex_column` serves both tables of vertices, so it must name the same column in each."""
        argument, tables = _argument(self._subject(doubt), reference), [table for table in self.vertices if table]
        if len(tables) == 2 and any(table.paths is None for table in tables):
            positions = [_positions(table, argument) if argument in table.names else None for table in tables]
            if None in positions or positions[0] != positions[1]:
                raise _NoArgument("vertices and target_vertices have other columns; pass just the ids of each")
        return argument


def _for_each(columns: str | list[str], convert: Callable[[str], Any]) -> Any:
    return [convert(each) for each in columns] if isinstance(columns, list) else convert(columns)


def _argument(table: Rows, reference: str) -> Any:
    """What picks the library's column as an argument. In a frame, a number is a name before it is a position."""
    if table.paths is not None:
        return int(reference) - 1 if is_number(reference) else reference
    position = table.position_of(reference)
    if position is not None:
        name = table.names[position]
        # A name of another type, such as a time, may not be printed as it is typed.
        for candidate in [name, position] if type(name) in (str, int, tuple) else [position, name]:
            if _positions(table, candidate) == [position]:
                return candidate
    raise _NoArgument("no argument can pick these columns; give each column, and each level of an index, a text name")


def _positions(table: Rows, argument: Any) -> list[int] | None:
    try:
        return table.positions(argument, "")
    except ArgumentError:
        return None
