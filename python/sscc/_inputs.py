"""From the caller's edges and options to a request that the native module reads."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np

from . import _native
from ._columns import Codes
from ._csgraph import Csr, is_sparse, sparse_csr
from ._errors import ArgumentError
from ._tables import Columns, Rows, as_list, as_table, is_column, is_instance, of_columns, of_series


class ReadOptions(TypedDict, total=False):
    """The options for reading edges. `sscc.components` describes them."""

    target_vertices: Any
    vertex_column: Columns
    vertex_header: bool | None
    bipartite: bool
    where: str | Sequence[str] | None
    stream: bool | None
    strict: bool
    format: str | None
    header: bool | None
    separator: str | None
    comments: str | None
    member: str | None


@dataclass
class ReaderSettings:
    source: list[str] = field(default_factory=list)
    target: list[str] = field(default_factory=list)
    vertex_column: list[str] = field(default_factory=list)
    vertex_header: bool | None = None
    bipartite: bool = False
    tests: list[str] = field(default_factory=list)
    strict: bool = False
    format: str | None = None
    header: bool | None = None
    separator: int | None = None
    comments: str | None = None
    member: str | None = None


@dataclass
class Request:
    edges: _native.Table | list[str] | Csr
    size: int | None
    settings: ReaderSettings = field(default_factory=ReaderSettings)
    vertices: _native.Table | list[str] | None = None
    target_vertices: _native.Table | list[str] | None = None
    stream: bool = False
    codes: Codes | None = None
    """What the ids stand for, if they are numbers in the place of Python objects."""
    categorical: list[bool] = field(default_factory=list)


def request(edges: Any, source: Columns, target: Columns, vertices: Any, options: ReadOptions) -> Request:
    unknown = options.keys() - ReadOptions.__annotations__.keys()
    if unknown:
        raise ArgumentError(f"unexpected keyword argument {min(unknown)!r}")
    if (source is None) != (target is None):
        raise ArgumentError("give both source and target, or neither")
    settings = _settings(options)
    sides = [vertices, options.get("target_vertices")]
    if sides[1] is not None and not settings.bipartite:
        raise ArgumentError("target_vertices needs bipartite=True")

    if is_sparse(edges) or is_instance(edges, "networkx", "Graph"):
        if source is not None or any(side is not None for side in sides):
            raise ArgumentError("a matrix or a NetworkX graph has its own ends and vertices")
        if is_sparse(edges) and not settings.bipartite and not settings.tests:
            offsets, targets = sparse_csr(edges)
            return Request((offsets, targets), len(offsets) + len(targets))
        rows, sides = _of_matrix(edges, settings.bipartite) if is_sparse(edges) else _of_networkx(edges, settings)
        source, target = "source", "target"
    else:
        wanted = [*as_list(source), *as_list(target), *map(_tested_column, settings.tests)]
        rows = _of_edges(edges, [] if source is None else wanted)
    tables = [_of_vertices(side, options.get("vertex_column")) for side in sides]

    settings.source, settings.target = rows.references(source, "source"), rows.references(target, "target")
    if tables[0] or tables[1]:
        settings.vertex_column = _vertex_references(tables, options.get("vertex_column"))
    codes = None if settings.bipartite else _encode_objects(rows, settings, tables[0])

    stream = options.get("stream")
    counts = [table.count for table in (rows, *tables) if table]
    origins = [table.origin() if table else None for table in tables]
    return Request(
        edges=rows.origin(),
        size=None if None in counts else sum(count or 0 for count in counts),
        settings=settings,
        vertices=origins[0],
        target_vertices=origins[1],
        stream=rows.batches is not None and rows.count is None if stream is None else stream,
        codes=codes,
        categorical=rows.categorical,
    )


def _settings(options: ReadOptions) -> ReaderSettings:
    where, separator = options.get("where") or [], options.get("separator")
    if separator is not None and not (len(separator) == 1 and separator.isascii()):
        raise ArgumentError(f"separator must be one ASCII character, not {separator!r}")
    return ReaderSettings(
        vertex_header=options.get("vertex_header"),
        bipartite=options.get("bipartite", False),
        tests=[where] if isinstance(where, str) else list(where),
        strict=options.get("strict", False),
        format=options.get("format"),
        header=options.get("header"),
        separator=None if separator is None else ord(separator),
        comments=options.get("comments"),
        member=options.get("member"),
    )


def _tested_column(test: str) -> str:
    return re.split("[<>=!]", test)[0].strip()


def _of_edges(edges: Any, wanted: list[Any]) -> Rows:
    table = as_table(edges, wanted)
    if table is not None:
        return table
    if isinstance(edges, Mapping):
        if not wanted and len(edges) != 2:
            raise ArgumentError("a dict is taken for columns, so it needs two of them, or source and target")
        if not wanted and not all(map(is_column, edges.values())) and not all(isinstance(key, str) for key in edges):
            raise ArgumentError("a dict is taken for named columns, and not for lists of neighbours")
        return of_series(edges)
    if isinstance(edges, np.ndarray) and edges.dtype.names:
        return of_columns({name: edges[name] for name in edges.dtype.names})
    if isinstance(edges, np.ndarray) and edges.size:
        if edges.ndim != 2 or (edges.shape[1] != 2 and not wanted):
            raise ArgumentError(
                f"an array of edges must have the shape (m, 2), not {edges.shape}; "
                "transpose one of shape (2, m), and give an adjacency matrix to connected_components"
            )
        array = np.asarray(edges) if isinstance(edges, np.matrix) else edges
        return of_columns({index: array[:, index] for index in range(array.shape[1])})
    if _is_pair_of_arrays(edges):
        return of_series({"source": edges[0], "target": edges[1]})
    if not isinstance(edges, Iterable) or isinstance(edges, bytes):
        raise ArgumentError(f"edges cannot be a {type(edges).__name__}; see help(sscc.components)")
    return _of_pairs(list(edges), has_named_ends=bool(wanted))


def _is_pair_of_arrays(edges: Any) -> bool:
    if not isinstance(edges, tuple | list) or len(edges) != 2:
        return False
    if isinstance(edges, tuple) and all(map(is_column, edges)):
        return True
    if not all(is_column(each) or (isinstance(edges, tuple) and isinstance(each, list | range)) for each in edges):
        return False
    if all(len(each) == 2 for each in edges):
        raise ArgumentError("these could be two edges or two columns; give a list of tuples, or a tuple of arrays")
    return True


def _of_pairs(pairs: list[Any], has_named_ends: bool) -> Rows:
    for index, pair in enumerate(pairs):
        is_row = isinstance(pair, tuple | list | np.ndarray)
        if not is_row or len(pair) != (len(pairs[0]) if has_named_ends else 2):
            hint = "; for longer rows, give source and target" if is_row and not has_named_ends else ""
            raise ArgumentError(f"edges[{index}] is {pair!r}, and not a pair of ids{hint}")
    width = len(pairs[0]) if pairs else 2
    return of_columns({index: [pair[index] for pair in pairs] for index in range(width)})


def _of_matrix(matrix: Any, bipartite: bool) -> tuple[Rows, list[Any]]:
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not bipartite):
        raise ArgumentError(f"the matrix has the shape {matrix.shape}; one that is not square needs bipartite=True")
    entries = matrix.tocsr().tocoo()
    values = entries.data.astype(np.int8) if entries.data.dtype == np.bool_ else entries.data
    rows = of_columns({"source": entries.row.astype(np.int64), "target": entries.col.astype(np.int64), "value": values})
    return rows, [np.arange(matrix.shape[0]), np.arange(matrix.shape[1]) if bipartite else None]


def _of_networkx(graph: Any, settings: ReaderSettings) -> tuple[Rows, list[Any]]:
    if settings.bipartite:
        raise ArgumentError("the nodes of a NetworkX graph are one id space, so bipartite does not apply")
    edges = list(graph.edges(data=True))
    columns = {name: [edge[2].get(name) for edge in edges] for name in map(_tested_column, settings.tests)}
    columns.update(source=[edge[0] for edge in edges], target=[edge[1] for edge in edges])
    return of_columns(columns), [of_columns({"id": list(graph.nodes)}), None]


def _of_vertices(vertices: Any, columns: Columns) -> Rows | None:
    if vertices is None or isinstance(vertices, Rows):
        return vertices
    table = as_table(vertices, as_list(columns))
    if table is not None:
        return table
    if not isinstance(vertices, Iterable):
        raise ArgumentError(f"vertices must be ids or a table of them, not a {type(vertices).__name__}")
    return of_series({"id": vertices if is_column(vertices) else list(vertices)})


def _vertex_references(tables: list[Rows | None], columns: Columns) -> list[str]:
    references = [table.references(columns, "vertex_column") for table in tables if table]
    if references[0] != references[-1]:
        raise ArgumentError("vertex_column must have the same place in vertices and in target_vertices")
    return references[0]


def _encode_objects(rows: Rows, settings: ReaderSettings, vertices: Rows | None) -> Codes | None:
    """Replaces ids by numbers, if they are Python objects that no one column type holds."""
    if not rows.columns:
        return None
    ends = [int(reference) - 1 for reference in settings.source + settings.target] or range(len(rows.columns))
    places = [(rows, position) for position in ends]
    if vertices and vertices.columns:
        places.append((vertices, int((settings.vertex_column or ["1"])[0]) - 1))
    kinds = {table.columns[position].kind for table, position in places} - {"nothing"}
    if len(ends) != 2:
        if not settings.source and "objects" in kinds:
            raise ArgumentError("some columns hold Python objects of several types; give source and target")
        return None
    if len(kinds) < 2 and "objects" not in kinds:
        return None
    if vertices and not vertices.columns:
        raise ArgumentError("the ids are Python objects of several types, so vertices must be a list of them too")
    ids = [table.columns[position].objects() for table, position in places]
    for each in (each for column in ids for each in column if isinstance(each, float)):
        if not (each.is_integer() and abs(each) < 2**53):
            raise ArgumentError(f"the id {each!r} is a float that is not whole, or not exact")
    codes = Codes(each for column in ids for each in column)
    for (table, position), column in zip(places, ids, strict=True):
        table.columns[position] = codes.encode(column)
    return codes
