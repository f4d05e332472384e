"""From the caller's edges and options to a request that the native module reads."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, TypedDict

import numpy as np

from ._columns import Codes, Column
from ._csgraph import is_sparse, sparse_csr
from ._cures import Tables
from ._errors import ArgumentError
from ._keys import Key, as_columns, give_keys, ignored_of, keys_of, with_arrow_lists
from ._libraries import is_column, is_instance
from ._nested import with_nested_fields
from ._objects import convert_objects, known_ends
from ._request import ReaderSettings, Request, separator_byte
from ._rows import Assumption, Columns, Rows, as_list, as_pairs, of_columns, tested_column
from ._spelling import join_parts, spell, spell_value
from ._tables import as_table, of_series
from ._vertices import Solve, candidates, places_of_vertices


class ReadOptions(TypedDict, total=False):
    """The options for reading edges. `sscc.components` describes them."""

    id: Columns
    keys: Any
    pools: Any
    ignore: Any
    max_share: int | None
    score: Columns
    distance: Columns
    target_vertices: Any
    vertex_column: Columns
    vertex_header: bool | None
    vertex_separator: str | None
    bipartite: bool
    where: str | Sequence[str] | None
    stream: bool | None
    strict: bool
    guess: bool
    format: str | None
    header: bool | None
    separator: str | None
    comments: str | None
    member: str | None


def request(
    edges: Any,
    source: Columns,
    target: Columns,
    vertices: Any,
    options: ReadOptions,
    solve: Solve,
    *,
    needs_rows: bool = False,
) -> Request:
    """`solve` serves to ask the library how it reads a tiny table. With `needs_rows`, a matrix becomes rows too."""
    settings, keys = _settings(options), keys_of(options.get("keys"), options.get("pools"))
    ignored, sides = ignored_of(options.get("ignore")), [vertices, options.get("target_vertices")]
    measure = {name: column for name in ("score", "distance") if (column := options.get(name)) is not None}
    _check_arguments(source, target, options, measure)
    _check_keys(keys, source, options)

    compared, is_networkx = (
        [*map(tested_column, settings.tests), *measure.values()],
        is_instance(edges, "networkx", "Graph"),
    )
    if is_sparse(edges) or is_networkx:
        if source is not None or keys or any(side is not None for side in sides):
            raise ArgumentError("a matrix or a NetworkX graph has its own ends and vertices")
        if is_sparse(edges) and not (settings.bipartite or compared or ignored or needs_rows):
            offsets, targets = sparse_csr(edges)
            return Request((offsets, targets), len(offsets) + len(targets))
        rows, sides = _of_networkx(edges, settings, compared) if is_networkx else _of_matrix(edges, settings.bipartite)
        source, target = 0, 1
    else:
        sides = [_held_if_stream(side) for side in sides]
        source = as_columns(options.get("id")) if keys else source
        wanted = [*as_list(source), *as_list(target), *(column for key in keys for column in key.columns), *compared]
        rows = _of_edges(with_arrow_lists(with_nested_fields(edges, wanted), keys), [] if source is None else wanted)
        if source is None and rows.is_pairs:
            source, target = 0, 1

    settings.source = rows.references(source, "id" if keys else "source")
    settings.target = rows.references(target, "target")
    settings.tests = [rows.reference_in(test) for test in settings.tests]
    for name, column in measure.items():
        setattr(settings, name, rows.references(column, name)[0])
    if rows.paths is None:
        ends = rows.positions(source, "id") if keys else known_ends(rows, settings)
        rows.need([*ends, *rows.known_positions(settings.compared())])
    give_keys(rows, keys, settings)

    asked = _with_vertices(rows, sides, settings, options, solve, are_nodes=is_networkx)
    settings.ignore = _spell_ignored(ignored, None if keys else asked.codes)
    asked.on = as_list(source) if keys else as_list(options.get("vertex_column")) or None
    return asked


def request_of_nothing() -> Request:
    """For an update that adds no rows."""
    return Request([], 0)


def _with_vertices(
    rows: Rows, sides: list[Any], settings: ReaderSettings, options: ReadOptions, solve: Solve, *, are_nodes: bool
) -> Request:
    """The request for these `rows` and the vertices of the two `sides`, whose ids are converted together."""
    of_ids = known_ends(rows, settings) if settings.keys and rows.columns else rows.ordinary()
    own_kinds = {rows.columns[position].kind for position in of_ids if rows.columns}
    as_objects, vertex_column = len(own_kinds) > 1 or "objects" in own_kinds, options.get("vertex_column")
    tables = [_of_vertices(side, vertex_column, as_objects) for side in sides]
    if tables[0] or tables[1]:
        settings.vertex_column = _vertex_references(tables, vertex_column)
    listed = places_of_vertices(tables, rows, settings, solve)
    outlines = Tables(rows.outline(), [table.outline() if table else None for table in tables])
    if not settings.guess:
        outlines.refuse_own_assumptions()
    kinds = {place.kind for place in listed[0] or candidates(tables[0])}
    vertex_kind = kinds.pop() if len(kinds) == 1 and len(settings.vertex_column) < 2 else "nothing"
    codes = convert_objects(rows, listed, settings, are_nodes=are_nodes)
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
        tables=outlines,
        codes=codes,
        categorical=rows.categorical,
        kinds=rows.kinds(),
        vertex_kind=vertex_kind if codes is None else "numbers",
        wide=rows.wide,
        withheld=rows.refusals(),
    )


def _check_arguments(source: Columns, target: Columns, options: ReadOptions, measure: dict[str, Any]) -> None:
    unknown = options.keys() - ReadOptions.__annotations__.keys()
    if unknown:
        raise ArgumentError(f"unexpected keyword argument {min(unknown)!r}")
    if (source is None) != (target is None):
        raise ArgumentError("give both source and target, or neither")
    if options.get("target_vertices") is not None and not options.get("bipartite"):
        raise ArgumentError("target_vertices needs bipartite=True")
    if len(measure) > 1 or any(isinstance(column, list) for column in measure.values()):
        raise ArgumentError("give one column as the score or as the distance, not both")


def _check_keys(keys: list[Key], source: Columns, options: ReadOptions) -> None:
    max_share = options.get("max_share")
    if keys and source is not None:
        raise ArgumentError("rows are either pairs with a source and a target, or records with an id and keys")
    if not keys and (options.get("id") is not None or max_share is not None):
        raise ArgumentError("id and max_share apply to records that keys or pools link, but none is given")
    if max_share is not None and not (isinstance(max_share, int | np.integer) and 0 <= max_share < 2**64):
        raise ArgumentError(f"max_share must be a number of records, not {max_share!r}")


def _spell_ignored(ignored: list[Any], codes: Codes | None) -> list[str]:
    """Ends that have `codes` are known to the library by those."""
    if codes is not None:
        return [str(codes.numbers[value]) for value in ignored if value in codes.numbers]
    texts = []
    for value in ignored:
        # A column of text has the value as Python prints it, and a typed one as the library does.
        for spelling in (spell, spell_value):
            texts.append(join_parts(map(spelling, value)) if isinstance(value, tuple) else spelling(value))
    return list(dict.fromkeys(texts))


def _settings(options: ReadOptions) -> ReaderSettings:
    where, guess = options.get("where"), bool(options.get("guess", True))
    tests = [] if where is None else [where] if isinstance(where, str) else where
    if not isinstance(tests, Sequence) or not all(isinstance(test, str) for test in tests):
        raise ArgumentError("where must be a test such as 'score>=0.9', or a list of tests")
    return ReaderSettings(
        vertex_header=options.get("vertex_header"),
        vertex_separator=separator_byte(options.get("vertex_separator"), "vertex_separator"),
        bipartite=bool(options.get("bipartite")),
        tests=list(tests),
        max_share=options.get("max_share"),
        strict=bool(options.get("strict")) or not guess,
        guess=guess,
        format=options.get("format"),
        header=options.get("header"),
        separator=separator_byte(options.get("separator"), "separator"),
        comments=options.get("comments"),
        member=options.get("member"),
    )


def _of_edges(edges: Any, wanted: list[Any]) -> Rows:
    table = as_table(edges, wanted)
    if table is not None:
        return table
    if _are_paths(edges):
        return Rows(paths=[os.fsdecode(each) for each in edges])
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
        return as_pairs(of_columns({index: array[:, index] for index in range(array.shape[1])}))
    if _is_pair_of_arrays(edges):
        return _of_pair_of_arrays(edges, wanted[:2])
    if not isinstance(edges, Iterable) or isinstance(edges, bytes):
        raise ArgumentError(f"edges cannot be of type {type(edges).__name__}; see help(sscc.components)")
    return _of_pairs(list(edges), has_named_ends=bool(wanted))


def _are_paths(edges: Any) -> bool:
    """A string is never an edge. A list with no file among its strings is more likely a slip than paths."""
    is_listed = isinstance(edges, list | tuple) and all(isinstance(each, str | os.PathLike) for each in edges)
    return is_listed and any(map(os.path.lexists, edges))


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


def _of_pair_of_arrays(edges: Sequence[Any], ends: list[Any]) -> Rows:
    """Where the `ends` are given by position, any other number of lists would be rows of any length."""
    rows = as_pairs(of_series({"source": edges[0], "target": edges[1]}))
    is_tuple_of_arrays = isinstance(edges, tuple) and all(map(is_column, edges))
    if not is_tuple_of_arrays and len(edges[0]) > 2 and not all(isinstance(end, str) for end in ends):
        source, target = rows.references(ends[0], "source") + rows.references(ends[1], "target")
        cause = "the two sequences were taken for columns, and not for two rows (give those as tuples)"
        rows.assumed.append(Assumption(cause, {"source": source, "target": target}, is_told=True))
    return rows


def _of_pairs(pairs: list[Any], has_named_ends: bool) -> Rows:
    for index, pair in enumerate(pairs):
        is_row = isinstance(pair, tuple | list | np.ndarray)
        if not is_row or len(pair) != (len(pairs[0]) if has_named_ends else 2):
            hint = "; for longer rows, give source and target" if is_row and not has_named_ends else ""
            hint = ", nor the path of a file" if isinstance(pair, str) and index == 0 else hint
            raise ArgumentError(f"edges[{index}] is {pair!r}, and not a pair of ids{hint}")
    width = len(pairs[0]) if pairs else 2
    return as_pairs(of_columns({index: [pair[index] for pair in pairs] for index in range(width)}))


def _of_matrix(matrix: Any, bipartite: bool) -> tuple[Rows, list[Any]]:
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not bipartite):
        raise ArgumentError(f"the matrix has the shape {matrix.shape}; one that is not square needs bipartite=True")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    values = entries.data.astype(np.int8) if entries.data.dtype == np.bool_ else entries.data
    rows = of_columns({"source": entries.row.astype(np.int64), "target": entries.col.astype(np.int64), "value": values})
    return rows, [np.arange(matrix.shape[0]), np.arange(matrix.shape[1]) if bipartite else None]


def _of_networkx(graph: Any, settings: ReaderSettings, attributes: list[Any]) -> tuple[Rows, list[Any]]:
    if settings.bipartite:
        raise ArgumentError("the nodes of a NetworkX graph are one id space, so bipartite does not apply")
    edges = list(graph.edges(data=True))
    columns: dict[Any, Any] = {end: [edge[end] for edge in edges] for end in (0, 1)}
    for name in attributes:
        if edges and not any(name in edge[2] for edge in edges):
            raise ArgumentError(f"{name!r} is to be compared, but no edge has that attribute")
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
    rows = as_table(vertices, [])
    if rows and rows.batches:
        rows.batches = rows.batches.held()
    return rows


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
