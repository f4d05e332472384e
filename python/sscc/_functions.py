"""The functions that find, verify and question components."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import ArgumentError, within_memory
from ._inputs import ReadOptions, request
from ._records import Audit
from ._result import Components
from ._rows import Columns
from ._solver import Certificate, Options, Solver, SolverOptions, certificate_bytes, solve_plainly
from ._thresholds import Thresholds
from ._update import Update

if TYPE_CHECKING:
    from typing_extensions import Unpack


def components(
    edges: Any,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    device: str = "auto",
    resume: Certificate | None = None,
    max_size: int | None = None,
    **options: Unpack[Options],
) -> Components:
    """Finds the connected components of a graph, and proves them. Edges have no direction.

    Args:
        edges: A pandas or Polars frame, anything with `__arrow_c_stream__`, an array of shape (m, 2),
            a tuple of two arrays, a list of pairs, a SciPy sparse matrix, a NetworkX graph, or the
            path of a file or a folder, or a list of paths. A row with a null end links nothing.
            The named levels of pandas' index are columns, after the ordinary ones.
        source, target: The columns of the two ends, by name or by position from 0, or lists of
            columns where an id spans several. By default they are found from the names and the
            values, and the table is refused if that is unclear.
        keys: Makes each row a record, which is linked to all that share a value with it in any one key. A key is a
            column, or a tuple of columns that make one value. Nulls and empty strings link nothing, and a list
            links by each item. A field of a struct is named as `start.id`, here and for ends.
        pools: Further keys, each a tuple of columns in any of which the value may stand.
        id: The column of the records' ids, or a list of them. By default, an id is its row's position from 0.
        ignore: Values that link nothing, in any key or as an end.
        max_share: A key's value that more records have links nothing.
        vertices: Ids that are vertices even if no edge has them, or a table of such ids.
        device: `auto`, `gpu` or `cpu`. The other options of a `Solver` are taken here too.
        score, distance: The column of each edge's strength. A row with none links nothing.
        max_size: With one of those, splits each cluster of more vertices at its weakest links.
        resume: An earlier result or certificate to start from.
        where: Tests such as `"score>=0.9"`. A row that fails one links nothing. A column is a name, or
            a position from 0.
        bipartite: Makes the two ends separate id spaces, whose ids become `source|ID` and `target|ID`.
        target_vertices: With `bipartite`, the vertices of the second end.
        vertex_column: The column of the ids in a table of vertices; by default the first, or a named index.
        stream: Keeps only the vertices in memory. By default, Arrow streams are read so.
        strict: Raises for whatever would be a `DoubtWarning` about the reading.
        guess: If false, refuses whatever the result's `assumed` would list, and implies `strict`.
            Giving `source`, `target` and any `vertex_column` is enough for a frame.
        format, header, separator, comments, member, vertex_header, vertex_separator: For files, as in
            the command.

    Raises:
        InputError: The data is damaged, or unclear. Its `cures` are arguments that settle it.
        UnprovenError: No answer passed the check.

    >>> pairs = {"id_l": [1, 2, 4], "id_r": [2, 3, 5], "score": [0.95, 0.4, 0.99]}
    >>> components(pairs, "id_l", "id_r", where="score>=0.9").to_dict()
    {1: 1, 2: 1, 3: 3, 4: 4, 5: 4}
    """
    solver, rest = _solver_and_rest(device, options)
    return solver.components(edges, source, target, vertices=vertices, resume=resume, max_size=max_size, **rest)


def thresholds(
    edges: Any,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    device: str = "auto",
    **options: Unpack[Options],
) -> Thresholds:
    """Finds the components of scored pairs at every threshold, and proves them.

    `score` names the column where higher is stronger, or `distance` the one where lower is. For a NetworkX graph it
    is an attribute of the edges. A sparse matrix's scores are its stored values, unless `distance="value"` is given.
    The other arguments are those of `sscc.components`.
    """
    solver, rest = _solver_and_rest(device, options)
    return solver.thresholds(edges, source, target, vertices=vertices, **rest)


def update(
    state: str | os.PathLike[str],
    edges: Any = None,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    device: str = "auto",
    replace: bool = False,
    drop_most: bool = False,
    new_rules: bool = False,
    dry_run: bool = False,
    **options: Unpack[Options],
) -> Update:
    """Adds a day's pairs or records to the file `state`, whose clusters keep their numbers. It makes one if need be.

    Args:
        edges: Today's rows. These, and the arguments that are not listed here, are as for `sscc.components`.
            With none, the stored clusters are returned.
        replace: The rows are the whole of today's data, so records can go and clusters can split.
        drop_most: Allows `replace` to drop over half of the records.
        new_rules: Allows ids of another type and, with `replace`, other keys, `ignore` or `max_share`.
        dry_run: Leaves the state as it is.
    """
    solver, rest = _solver_and_rest(device, options)
    rest.update(replace=replace, drop_most=drop_most, new_rules=new_rules, dry_run=dry_run)
    return solver.update(state, edges, source, target, vertices=vertices, **rest)


def _solver_and_rest(device: str, options: Options) -> tuple[Solver, dict[str, Any]]:
    rest: dict[str, Any] = dict(options)
    return Solver(
        device=device, **{name: rest.pop(name) for name in options if name in SolverOptions.__annotations__}
    ), rest


@within_memory
def verify(
    edges: Any,
    certificate: Certificate,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    **options: Unpack[ReadOptions],
) -> Components:
    """Proves a saved result again, with no GPU, or raises `RefutedError`.

    >>> certificate = components([(1, 2), (3, 4)]).certificate()
    >>> verify([(2, 1), (4, 3)], certificate).count
    2
    """
    proof, asked = certificate_bytes(certificate), request(edges, source, target, vertices, options, solve_plainly)
    try:
        return Components(_native.verify(asked, proof), asked)
    except _native.NativeError as error:
        raise asked.error(error) from None


def audit(
    edges: Any,
    labels: Any,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    id_column: Columns = None,
    label_column: Columns = None,
    label_header: bool | None = None,
    label_separator: str | None = None,
    **options: Unpack[Options],
) -> Audit:
    """Checks the labels that another tool made. It compares partitions, and not names.

    `labels` is a table or a file of ids and labels, a dict or a pandas Series by id, an array with a
    label for each vertex in the order of the ids, or sets of ids. `id_column`, `label_column`,
    `label_header` and `label_separator` say how to read the labels, and the other options the edges.
    `guess` applies to both.

    >>> audit([(1, 2), (3, 4)], {1: "a", 2: "a", 3: "b", 4: "c"})
    <Audit: 1 false_splits, as (3, 4)>
    """
    found = components(edges, source, target, vertices=vertices, **options)
    return found.audit(labels, id_column, label_column, label_header=label_header, label_separator=label_separator)


def path(
    edges: Any,
    start: Any,
    end: Any,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    **options: Unpack[Options],
) -> list[Any] | None:
    """A shortest chain of edges between two ids, or None if they lie in different components.

    With `score` or `distance`, it is the chain of `Thresholds.path`, whose weakest link is as strong as can be.

    >>> path([("ann", "bob"), ("cy", "bob")], "ann", "cy")
    ['ann', 'bob', 'cy']
    """
    if options.get("score") is not None or options.get("distance") is not None:
        return thresholds(edges, source, target, vertices=vertices, **options).path(start, end)
    if options.get("stream"):
        raise ArgumentError("a shortest path needs all edges in memory, so stream must be false")
    options["stream"] = False
    return components(edges, source, target, vertices=vertices, **options).path(start, end)
