"""The functions that find, verify and question components."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, cast

from . import _native
from ._errors import ArgumentError, FileError, MissingFileError, translate, within_memory
from ._inputs import ReadOptions, request
from ._records import Audit
from ._request import Request
from ._result import Components
from ._rows import Columns

if TYPE_CHECKING:
    from typing_extensions import Unpack

Certificate = bytes | str | os.PathLike[str] | Components


class SolverOptions(TypedDict, total=False):
    """The options of a `Solver`, beside its device."""

    algorithm: str
    fault_rate: float
    fault_model: str
    fault_scope: str
    seed: int
    threads: int | None
    retries: int | None
    max_sweeps: int | None
    sync: bool
    period: int
    adapter: str | None
    gpu_memory: int | None


class Options(ReadOptions, SolverOptions, total=False):
    """The options of both kinds."""


@dataclass(frozen=True, kw_only=True)
class Solver:
    """Finds components, and keeps its GPU and its threads from call to call.

    >>> solver = Solver(algorithm="sslp", device="cpu", fault_rate=2**-10)
    >>> [solver.components([(0, 1), (last, 2)]).count for last in (1, 3)]
    [1, 2]
    """

    device: str = "auto"
    """`auto` takes a hardware GPU where that repays the wait, `gpu` any adapter, and `cpu` none."""
    algorithm: str = "forest"
    """`forest`, or the papers' `sslp`, `sslp-oc`, `sclp`, `tmr` or `lp`, or `sslp-pl`."""
    fault_rate: float = 0.0
    """The chance that an injected fault strikes a read."""
    fault_model: str = "read"
    """`read`, `burst`, `write`, `memory`, `stuck`, `lane` or `transfer`."""
    fault_scope: str = "sweeps"
    """`sweeps`, or `all` for the reliable passes too. Faults never strike the check."""
    seed: int = 0
    """The seed of the faults."""
    threads: int | None = None
    """CPU threads; all by default."""
    retries: int | None = None
    """The most further tries after a failed check. By default they go on until three in a row gain nothing."""
    max_sweeps: int | None = None
    """Gives up after so many sweeps."""
    sync: bool = False
    """Makes sweeps synchronous, and so the same on every device."""
    period: int = 4
    """Unreliable sweeps between the corrections of `sslp`."""
    adapter: str | None = None
    """Uses the adapter whose name contains this."""
    gpu_memory: int | None = None
    """The most bytes to hold on the GPU."""

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads not in range(1, 4097):
            raise ArgumentError(f"threads must be from 1 to 4096, not {self.threads!r}")
        try:
            self.__dict__["_native"] = _native.Solver(self)
        except _native.NativeError as error:
            raise translate(error) from None
        except TypeError as error:
            name = str(error).rpartition(".")[2]
            raise ArgumentError(f"{name}={getattr(self, name, None)!r} cannot be used: {error.__cause__}") from None

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    @within_memory
    def components(
        self,
        edges: Any,
        source: Columns = None,
        target: Columns = None,
        *,
        vertices: Any = None,
        resume: Certificate | None = None,
        **options: Unpack[ReadOptions],
    ) -> Components:
        """As `sscc.components`, with this solver's options."""
        earlier = None if resume is None else _certificate_bytes(resume)
        if earlier is not None and options.get("stream") is None:
            options["stream"] = False
        asked = request(edges, source, target, vertices, options, _solve_plainly)
        try:
            return Components(self.__dict__["_native"].solve(asked, earlier), asked)
        except _native.NativeError as error:
            raise asked.error(error) from None


def components(
    edges: Any,
    source: Columns = None,
    target: Columns = None,
    *,
    vertices: Any = None,
    device: str = "auto",
    resume: Certificate | None = None,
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
    given: dict[str, Any] = dict(options)
    solver = Solver(
        device=device, **{name: given.pop(name) for name in options if name in SolverOptions.__annotations__}
    )
    return solver.components(edges, source, target, vertices=vertices, resume=resume, **cast(ReadOptions, given))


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
    proof, asked = _certificate_bytes(certificate), request(edges, source, target, vertices, options, _solve_plainly)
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

    >>> path([("ann", "bob"), ("cy", "bob")], "ann", "cy")
    ['ann', 'bob', 'cy']
    """
    if options.get("stream"):
        raise ArgumentError("a shortest path needs all edges in memory, so stream must be false")
    options["stream"] = False
    return components(edges, source, target, vertices=vertices, **options).path(start, end)


def _solve_plainly(asked: Request) -> _native.Components:
    try:
        return _native.Solver(Solver(device="cpu")).solve(asked, None)
    except _native.NativeError as error:
        raise translate(error) from None


def _certificate_bytes(certificate: Certificate) -> bytes:
    if isinstance(certificate, Components):
        return certificate.certificate()
    if isinstance(certificate, bytes | bytearray | memoryview):
        return bytes(certificate)
    if not isinstance(certificate, str | os.PathLike):
        raise ArgumentError(f"a certificate is bytes, a path or a result, and not {certificate!r}")
    try:
        return Path(certificate).read_bytes()
    except OSError as error:
        raise (MissingFileError if isinstance(error, FileNotFoundError) else FileError)(str(error)) from None
