"""From the caller's edges and options to a request that the native module reads."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np

from . import _native
from ._columns import Codes, Column
from ._csgraph import Csr, is_sparse, sparse_csr
from ._errors import ArgumentError
from ._mixed import Place, encode, need_codes, refuse_objects_beside_typed_ids
from ._tables import Columns, Rows, as_list, as_table, is_column, is_instance, of_columns, of_series, tested_column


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
    kinds: list[str] = field(default_factory=list)
    """What each column of the edges holds."""
    vertex_kind: str = "nothing"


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

    vertex_column, is_networkx = options.get("vertex_column"), is_instance(edges, "networkx", "Graph")
    if is_sparse(edges) or is_networkx:
        if source is not None or any(side is not None for side in sides):
            raise ArgumentError("a matrix or a NetworkX graph has its own ends and vertices")
        if is_sparse(edges) and not settings.bipartite and not settings.tests:
            offsets, targets = sparse_csr(edges)
            return Request((offsets, targets), len(offsets) + len(targets))
        rows, sides = _of_matrix(edges, settings.bipartite) if is_sparse(edges) else _of_networkx(edges, settings)
        source, target = 0, 1
    else:
        sides = [_held_if_stream(side) for side in sides]
        wanted = [*as_list(source), *as_list(target), *map(tested_column, settings.tests)]
        rows = _of_edges(edges, [] if source is None else wanted)
    own_kinds = {column.kind for column in rows.columns}
    as_objects = len(own_kinds) > 1 or "objects" in own_kinds
    tables = [_of_vertices(side, vertex_column, as_objects) for side in sides]

    settings.source, settings.target = rows.references(source, "source"), rows.references(target, "target")
    settings.tests = [rows.reference_in(test) for test in settings.tests]
    if tables[0] or tables[1]:
        settings.vertex_column = _vertex_references(tables, vertex_column)
    listed = _place_of_vertices(tables[0], settings)
    codes = None if settings.bipartite else _encode_objects(rows, settings, listed, is_networkx)
    if codes is not None and tables[0] and not tables[0].columns:
        raise ArgumentError("the ids are Python objects of several types, so vertices must be a list of them too")

    stream = options.get("stream")
    counts = [table.count for table in (rows, *tables) if table]
    origins = [table.origin() if table else None for table in tables]
    return Request(
        edges=rows.origin(),
        size=None if None in counts else sum(count or 0 for count in counts),
        settings=settings,
        vertices=origins[0],
        target_vertices=origins[1],
        stream=rows.batches is not None and rows.count is None if stream is None else bool(stream),
        codes=codes,
        categorical=rows.categorical,
        kinds=rows.kinds(),
        vertex_kind=listed.kind if listed else "nothing",
    )


def _settings(options: ReadOptions) -> ReaderSettings:
    where, separator = options.get("where"), options.get("separator")
    tests = [] if where is None else [where] if isinstance(where, str) else where
    if not isinstance(tests, Sequence) or not all(isinstance(test, str) for test in tests):
        raise ArgumentError("where must be a test such as 'score>=0.9', or a list of tests")
    if separator is not None and not (len(separator) == 1 and separator.isascii()):
        raise ArgumentError(f"separator must be one ASCII character, not {separator!r}")
    return ReaderSettings(
        vertex_header=options.get("vertex_header"),
        bipartite=bool(options.get("bipartite")),
        tests=list(tests),
        strict=bool(options.get("strict")),
        format=options.get("format"),
        header=options.get("header"),
        separator=None if separator is None else ord(separator),
        comments=options.get("comments"),
        member=options.get("member"),
    )


def _of_edges(edges: Any, wanted: list[Any]) -> Rows:
    table = as_table(edges, wanted)
    if table is not None:
        return table
    # NetworkX's views of edges are mappings, and sets of pairs.
    if isinstance(edges, Mapping) and not isinstance(edges, Set):
        return _of_dict(edges, has_named_ends=bool(wanted))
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
        raise ArgumentError(f"edges cannot be of type {type(edges).__name__}; see help(sscc.components)")
    return _of_pairs(list(edges), has_named_ends=bool(wanted))


def _could_be_column(values: object) -> bool:
    return is_column(values) or isinstance(values, list | tuple | range)


def _of_dict(edges: Mapping[Any, Any], has_named_ends: bool) -> Rows:
    for name, values in edges.items():
        if not _could_be_column(values):
            raise ArgumentError(f"a dict is taken for columns, but {name!r} is a {type(values).__name__}")
    if not has_named_ends:
        if len(edges) != 2:
            raise ArgumentError("a dict is taken for columns, so it needs two of them, or source and target")
        lists = [values for values in edges.values() if not is_column(values)]
        if lists and any(not isinstance(name, str) or any(name in each for each in lists) for name in edges):
            raise ArgumentError("a dict is taken for columns, and not for lists of neighbours; give source and target")
    return of_series(edges)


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
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    values = entries.data.astype(np.int8) if entries.data.dtype == np.bool_ else entries.data
    rows = of_columns({"source": entries.row.astype(np.int64), "target": entries.col.astype(np.int64), "value": values})
    return rows, [np.arange(matrix.shape[0]), np.arange(matrix.shape[1]) if bipartite else None]


def _of_networkx(graph: Any, settings: ReaderSettings) -> tuple[Rows, list[Any]]:
    if settings.bipartite:
        raise ArgumentError("the nodes of a NetworkX graph are one id space, so bipartite does not apply")
    edges = list(graph.edges(data=True))
    columns: dict[Any, Any] = {end: [edge[end] for edge in edges] for end in (0, 1)}
    for name in map(tested_column, settings.tests):
        if edges and not any(name in edge[2] for edge in edges):
            raise ArgumentError(f"where tests {name!r}, but no edge has that attribute")
        columns[name] = [edge[2].get(name) for edge in edges]
    rows, nodes = of_columns(columns), of_columns({"id": list(graph.nodes)})
    if any(isinstance(node, float) for node in graph.nodes):
        rows.columns[:2] = [Column("objects", columns[end]) for end in (0, 1)]
        nodes.columns[0] = Column("objects", list(graph.nodes))
    return rows, [nodes, None]


def _held_if_stream(vertices: Any) -> Any:
    """A database's connection may have only one query open, so the vertices are read before the edges begin."""
    is_frame = is_instance(vertices, "pandas", "DataFrame") or is_instance(vertices, "polars", "DataFrame")
    if is_frame or is_column(vertices) or not hasattr(vertices, "__arrow_c_stream__"):
        return vertices
    batches = _native.Table.of_stream(vertices).held()
    return Rows(batches=batches, names=batches.names)


def _of_vertices(vertices: Any, columns: Columns, as_objects: bool) -> Rows | None:
    if vertices is None or isinstance(vertices, Rows):
        return vertices
    table = as_table(vertices, as_list(columns))
    if table is not None:
        return table
    if isinstance(vertices, Mapping) and not isinstance(vertices, Set):
        if columns is not None:
            return _of_dict(vertices, has_named_ends=True)
        if any(map(_could_be_column, vertices.values())):
            raise ArgumentError("vertices is a dict: give vertex_column if it holds columns, or else its keys")
    if not isinstance(vertices, Iterable):
        raise ArgumentError(f"vertices must be ids or a table of them, not a {type(vertices).__name__}")
    named = {"id": vertices if is_column(vertices) else list(vertices)}
    return of_columns(named) if as_objects else of_series(named)


def _vertex_references(tables: list[Rows | None], columns: Columns) -> list[str]:
    references = [table.references(columns, "vertex_column") for table in tables if table]
    if references[0] != references[-1]:
        raise ArgumentError("vertex_column must have the same place in vertices and in target_vertices")
    return references[0]


def _place_of_vertices(vertices: Rows | None, settings: ReaderSettings) -> Place | None:
    if vertices is None or vertices.paths is not None or len(settings.vertex_column) > 1:
        return None
    return Place(vertices, int(settings.vertex_column[0]) - 1 if settings.vertex_column else 0)


def _encode_objects(rows: Rows, settings: ReaderSettings, listed: Place | None, are_nodes: bool) -> Codes | None:
    """Replaces ids by numbers, if they are Python objects that no one column type holds."""
    if not rows.columns:
        if listed:
            refuse_objects_beside_typed_ids(listed)
        return None
    positions = [int(reference) - 1 for reference in settings.source + settings.target] or range(len(rows.columns))
    ends = [Place(rows, position) for position in positions]
    if len(ends) != 2:
        if not settings.source and "objects" in rows.kinds():
            name = rows.names[rows.kinds().index("objects")]
            raise ArgumentError(f"the column {name!r} holds Python objects; give source and target")
        return None
    if listed and listed.table.columns:
        ends.append(listed)
    return encode(ends, are_nodes=are_nodes, strict=settings.strict) if need_codes(ends) else None
