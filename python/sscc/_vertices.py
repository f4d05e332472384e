"""Which column of a table of vertices holds the ids, so that Python converts the very one that the library reads."""

from collections.abc import Callable

from . import _native
from ._errors import ArgumentError
from ._mixed import Place, need_codes
from ._objects import known_ends
from ._request import ReaderSettings, Request
from ._rows import Assumption, Rows, of_columns, of_named

Solve = Callable[[Request], _native.Components]


def candidates(vertices: Rows | None) -> list[Place]:
    """The columns that the library may take for the ids, if none is given."""
    if vertices is None or vertices.paths is not None:
        return []
    return [Place(vertices, position) for position in dict.fromkeys([0, *vertices.levels])]


def places_of_vertices(
    tables: list[Rows | None], edges: Rows, settings: ReaderSettings, solve: Solve
) -> list[list[Place]]:
    """For each table, the columns of its ids. There are none if it is in files, or if the library is left to choose."""
    if not settings.vertex_column:
        _settle_column(tables, edges, settings, solve)
    listed = []
    for table in tables:
        places = candidates(table)
        if table and places and settings.vertex_column:
            places = [Place(table, int(reference) - 1) for reference in settings.vertex_column]
        elif len(places) > 1:
            places = []
        for place in places:
            place.table.need([place.position])
        listed.append(places)
    return listed


def _settle_column(tables: list[Rows | None], edges: Rows, settings: ReaderSettings, solve: Solve) -> None:
    """Gives the column in `settings`, if the library has a choice and the ids may need converting."""
    ends = [Place(edges, position) for position in known_ends(edges, settings)] if edges.columns else []
    present = [table for table in tables if table]
    widths = [len(settings.source) or 1, len(settings.target) or 1]
    if max(widths) > 1:
        if any(_holds_objects(table, range(len(table.names))) for table in present):
            sides = zip(tables, widths, strict=True)
            _give([_assume_first_columns(table, width) for table, width in sides if table], settings)
        return

    def may_need_converting(table: Rows) -> bool:
        places = candidates(table)
        if len(places) < 2:
            return False
        if _holds_objects(table, [place.position for place in places]):
            return True
        return bool(ends) and not settings.bipartite and (need_codes(ends) or need_codes(ends + places))

    if any(map(may_need_converting, present)):
        _give([_ask_library(table, ends, solve) for table in present], settings)


def _give(chosen: list[list[int]], settings: ReaderSettings) -> None:
    if chosen[0] != chosen[-1]:
        raise ArgumentError("vertices and target_vertices have their ids in different places; pass just the ids")
    settings.vertex_column = [str(position + 1) for position in chosen[0]]


def _assume(vertices: Rows, positions: list[int]) -> list[int]:
    """The library is given these columns, so it cannot know that they were assumed."""
    if len(vertices.names) != 1:
        which = [vertices.names[position] for position in positions] if vertices.names else positions
        references = [str(position + 1) for position in positions]
        vertices.assumed.append(Assumption(f"the ids were taken from {which}", {"vertex_column": references}))
    return positions


def _assume_first_columns(vertices: Rows, width: int) -> list[int]:
    """The columns of an id that spans several: an index of as many named levels, or else the first ones."""
    named = [level for level in vertices.levels if not str(vertices.names[level]).startswith("__index_level_")]
    return _assume(vertices, named if len(named) == width else list(range(width)))


def _holds_objects(table: Rows, positions: range | list[int]) -> bool:
    return any(position in table.withheld or Place(table, position).kind == "objects" for position in positions)


def _ask_library(vertices: Rows, ends: list[Place], solve: Solve) -> list[int]:
    """The column that the library takes in the first rows as text. A row of markers shows which it was."""
    if len(candidates(vertices)) < 2:
        return _assume(vertices, [0])
    vertices.unpack()
    if not vertices.columns:
        raise ArgumentError("it is unclear whether the ids of vertices are its index; give vertex_column")
    markers = [f"sscc's marker of column {position}" for position in range(len(vertices.names))]
    sample = of_named(vertices.names, [[each, *vertices.evidence(position)] for position, each in enumerate(markers)])
    sample.levels = vertices.levels
    ids = ["sscc's own id", *(id for end in ends for id in end.table.evidence(end.position))]
    edges = of_columns({"source": ids, "target": ids})
    found = solve(Request(edges.origin(), len(ids), ReaderSettings(["1"], ["2"]), vertices=sample.origin()))
    taken = [position for position, marker in enumerate(markers) if found.find(marker) is not None]
    return _assume(vertices, taken)
