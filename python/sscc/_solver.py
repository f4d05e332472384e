"""A solver, which keeps its device and its threads from call to call."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from . import _native
from ._csgraph import is_sparse
from ._errors import ArgumentError, DataWarning, FileError, MissingFileError, translate, warn, within_memory
from ._inputs import ReadOptions, request, request_of_nothing
from ._request import Request
from ._result import Components
from ._rows import Columns
from ._thresholds import Thresholds
from ._update import Update, UpdateOptions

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
    """`auto` takes a hardware GPU if that is expected to be faster, `gpu` any adapter, and `cpu` none."""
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
        max_size: int | None = None,
        **options: Unpack[ReadOptions],
    ) -> Components:
        """As `sscc.components`, with this solver's options."""
        if max_size is not None:
            if resume is not None:
                raise ArgumentError("clusters under a max_size cannot resume from a certificate")
            return self.thresholds(edges, source, target, vertices=vertices, **options).capped(max_size)
        earlier = None if resume is None else certificate_bytes(resume)
        if earlier is not None and options.get("stream") is None:
            options["stream"] = False
        asked = request(edges, source, target, vertices, options, solve_plainly)
        try:
            native, (before, missing) = self.__dict__["_native"].solve(asked, earlier)
        except _native.NativeError as error:
            raise asked.error(error) from None
        advice = "to add rows to earlier clusters, use sscc.update"
        if earlier is not None and asked.stream:
            warn(f"resume is not used with stream=True; {advice}", DataWarning)
        elif 2 * missing > before:
            warn(f"{missing} of the certificate's {before} vertices are not in the graph; {advice}", DataWarning)
        return Components(native, asked)

    @within_memory
    def thresholds(
        self,
        edges: Any,
        source: Columns = None,
        target: Columns = None,
        *,
        vertices: Any = None,
        **options: Unpack[ReadOptions],
    ) -> Thresholds:
        """As `sscc.thresholds`, with this solver's options."""
        if self.algorithm != "forest":
            raise ArgumentError(f"{self.algorithm} finds components, and no thresholds")
        if is_sparse(edges) and options.get("distance") is None:
            options.setdefault("score", "value")
        asked = request(edges, source, target, vertices, options, solve_plainly, needs_rows=True)
        try:
            return Thresholds(self.__dict__["_native"].thresholds(asked), asked)
        except _native.NativeError as error:
            raise asked.error(error) from None

    @within_memory
    def update(
        self,
        state: str | os.PathLike[str],
        edges: Any = None,
        source: Columns = None,
        target: Columns = None,
        *,
        vertices: Any = None,
        replace: bool = False,
        drop_most: bool = False,
        new_rules: bool = False,
        dry_run: bool = False,
        **options: Unpack[ReadOptions],
    ) -> Update:
        """As `sscc.update`, with this solver's options."""
        if not isinstance(state, str | os.PathLike) or (edges is None and vertices is not None):
            raise ArgumentError("give the path of the state, and then today's rows")
        if edges is None:
            asked = request_of_nothing()
        else:
            asked = request(edges, source, target, vertices, options, solve_plainly, needs_rows=True)
        if asked.codes is not None:
            raise ArgumentError("a state cannot keep ids that are Python objects; give them as integers or as text")
        flags = UpdateOptions(bool(replace), bool(drop_most), bool(new_rules), bool(dry_run))
        try:
            return Update(self.__dict__["_native"].update(state, asked, flags), asked)
        except _native.NativeError as error:
            raise asked.error(error) from None


def solve_plainly(asked: Request) -> _native.Components:
    try:
        return _native.Solver(Solver(device="cpu")).solve(asked, None)[0]
    except _native.NativeError as error:
        raise translate(error) from None


def certificate_bytes(certificate: Certificate) -> bytes:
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
