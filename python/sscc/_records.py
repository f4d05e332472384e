"""The plain records that results hold."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, fields
from typing import Any


@dataclass(frozen=True)
class Report:
    """What a solve did, and what it cost. `adapter` is the GPU's name, or None for the CPU."""

    adapter: str | None
    sweeps: int
    reliable_sweeps: int
    corrections: int
    vertices_repaired: int
    faults_injected: int
    retries: int
    unreliable_arcs_read: int
    reliable_arcs_read: int
    round_trips: int
    bytes_uploaded: int
    setup_seconds: float
    upload_seconds: float
    solve_seconds: float
    check_seconds: float
    notes: list[str]


@dataclass(frozen=True)
class SharedValue:
    """A value of a key, how many distinct records have it, and whether it links them."""

    key: str
    value: str
    records: int
    linked: bool


@dataclass(frozen=True)
class Step:
    """Two records, and the value that both have in a key."""

    start: Any
    end: Any
    key: str
    value: str


@dataclass(frozen=True)
class Finding:
    """How often an audit met one kind of error, and the ids of the first."""

    count: int
    example: tuple[Any, ...]


@dataclass(frozen=True)
class Audit:
    """How another tool's labels differ from the components. It is true if they do not."""

    false_merges: Finding
    """Labels that span several components."""
    false_splits: Finding
    """Components that have several labels."""
    missing: Finding
    """Vertices that have no label."""
    unknown: Finding
    """Ids that are not in the graph."""
    repeated: Finding
    """Ids that have several rows."""
    assumptions: InitVar[Sequence[str]] = ()

    def __post_init__(self, assumptions: Sequence[str]) -> None:
        # The fields are the findings alone, so that a program can loop over them.
        self.__dict__["_assumed"] = tuple(assumptions)

    @property
    def assumed(self) -> list[str]:
        """What was assumed in reading the graph, and then the labels."""
        return list(self.__dict__.get("_assumed", ()))

    @property
    def right(self) -> bool:
        """Whether the labels are exactly the components."""
        return not self._errors()

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        errors = [f"{found.count:,} {kind}, as {found.example}" for kind, found in self._errors().items()]
        return f"<Audit: {'; '.join(errors) or 'the labels are right'}>"

    def _errors(self) -> dict[str, Finding]:
        findings = {field.name: getattr(self, field.name) for field in fields(self)}
        return {kind: found for kind, found in findings.items() if found.count}
