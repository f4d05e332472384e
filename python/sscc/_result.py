"""Proven components, in the caller's own ids."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _native
from ._cache import cached
from ._columns import Codes
from ._cures import Tables
from ._errors import ArgumentError, DataWarning, UnknownIdError, UnsupportedError, doubt, translate, warn, within_memory
from ._id_forms import IdForms
from ._labelling import Labelling
from ._objects import convert_labels
from ._records import Audit, Finding, Report, SharedValue, Step
from ._request import ReaderSettings, Request, separator_byte
from ._rows import Columns, refuse_withheld
from ._their_labels import rows_of_labels

# What a pickle holds beside the proof. Later versions must go on reading these.
_PICKLED = ("_on", "_guesses", "_assumed", "_skipped", "_is_capped")


class Components(Labelling):
    """The proven components of a graph. Each is labelled with its smallest id.

    >>> import sscc
    >>> found = sscc.components([(7, 3), (3, 9), (5, 6)], vertices=[1, 3, 5])
    >>> found
    <Components: 3 of 6 vertices, proven; the largest have 3, 2, 1; 1 singleton>
    >>> found.component(9), found.members(9), found.sizes()
    (3, [3, 7, 9], {3: 3, 5: 2, 1: 1})
    >>> found.vertices, found.labels
    (array([1, 3, 5, 6, 7, 9]), array([1, 3, 5, 5, 3, 3]))
    """

    @within_memory
    def __init__(self, native: _native.Components, request: Request) -> None:
        """Only `sscc.components` and `sscc.verify` make these."""
        reading, settings = native.reading() or {}, request.settings
        self._native, self._on, self._has_steps, self._is_capped = native, request.on, bool(settings.keys), False
        self._ids = IdForms("", request.codes, columns=reading.get("id_columns"))
        self._ids.kind = self._export(min_size=self.vertex_count + 1).kind(0)
        ends = reading.get("end_columns", [])
        refuse_withheld(request.withheld, ends)
        self._guesses, self._assumed = settings.guess, []
        self._skipped: dict[str, int] = reading.get("skipped", {})
        self._shared = [SharedValue(*each) for each in reading.get("shared", [])]
        if reading:
            request.tables.warn_of(reading)
            self._assumed = request.tables.tell_assumed(reading)
        if len(ends) == (1 if settings.keys else 2):
            self._weigh_types(request, ends)
        self._warn_of_chaining_value()
        for note in self.report.notes:
            warn(note)

    def _weigh_types(self, request: Request, ends: list[int]) -> None:
        """For ids of one column."""
        ids = self._ids
        ids.is_categorical = all(request.categorical[end : end + 1] == [True] for end in ends)
        if request.settings.bipartite:
            return
        kinds = {request.vertex_kind, *(request.kinds[end] for end in ends if request.kinds)}
        if "numbers" in kinds and "text" not in kinds and any(end in request.wide for end in ends):
            ids.are_digits = ids.kind == "text" and not isinstance(request.vertices, list)
        if "numbers" in kinds and ("text" in kinds or ids.kind == "text") and not ids.are_digits:
            doubt("the ids have several types, so they were compared as text; give them one", request.settings.strict)

    def _warn_of_chaining_value(self) -> None:
        if found := self._native.chaining_value():
            (key, value, records, _), largest_piece = found
            warn(
                f"one value holds the largest cluster together: {records:,} of its {self.largest:,} records have "
                f"{key} {value!r}, and without that its largest piece would have {largest_piece:,}; "
                f"if the value is a placeholder, give ignore=[{value!r}] or max_share",
                DataWarning,
            )

    @property
    def count(self) -> int:
        """The number of components."""
        return self._native.count

    @property
    def largest(self) -> int:
        """The number of vertices in the largest component."""
        return self._native.largest()

    @property
    def assumed(self) -> list[str]:
        """Each decision of the reading that was neither given nor fixed. With `guess=False` there is none."""
        return list(self._assumed)

    @property
    def skipped(self) -> dict[str, int]:
        """How many lines of a file were not rows, for each kind that there was."""
        return {kind: count for kind, count in self._skipped.items() if count}

    @property
    def shared(self) -> list[SharedValue]:
        """The ten values of keys that the most records have, of those that several have."""
        return list(self._shared)

    @cached
    def report(self) -> Report:
        """What the solve did, and what it cost."""
        return Report(**self._native.report())

    def component(self, id: Any) -> Any:
        """The label of the component that holds `id`."""
        return self._id(self._native.label(self._vertex(id)))

    @within_memory
    def members(self, id: Any) -> list[Any]:
        """The ids in the component that holds `id`, in ascending order."""
        return list(self._ids.column(self._export(containing=self._vertex(id)), 0).tolist())

    @within_memory
    def sizes(self, *, min_size: int = 1) -> dict[Any, int]:
        """The size of each component by its label, largest first."""
        table = self._export(sizes=True, min_size=min_size)
        return dict(zip(self._ids.column(table, 0).tolist(), np.asarray(table.column(1)).tolist(), strict=True))

    @within_memory
    def path(self, start: Any, end: Any) -> list[Any] | None:
        """A chain of edges from `start` to `end`, or None if there is none.

        It is a shortest one, unless pairs were streamed or the result was pickled, as the edges are not all kept then.
        """
        if self._has_steps:
            steps = self.steps(start, end)
            return None if steps is None else [self._id(self._vertex(start)), *(step.end for step in steps)]
        chain = self._native.path(self._vertex(start), self._vertex(end))
        return None if chain is None else [self._id(vertex) for vertex in chain]

    @within_memory
    def steps(self, start: Any, end: Any) -> list[Step] | None:
        """For records that keys link: each step of `path`, with the key and the value that it goes by."""
        if not self._has_steps:
            raise UnsupportedError(
                "only records that keys link have steps, and neither a pickle nor an update keeps them"
            )
        steps, parse = self._native.steps(self._vertex(start), self._vertex(end)), self._ids.parse
        return None if steps is None else [Step(parse(a), parse(b), key, value) for a, b, key, value in steps]

    @within_memory
    def certificate(self) -> bytes:
        """The proof, for `sscc.verify`, for `resume=`, and for the command `sscc verify`."""
        if self._is_capped:
            raise UnsupportedError("clusters under a max_size are no components, so no certificate can prove them")
        return self._native.certificate()

    @within_memory
    def audit(
        self,
        labels: Any,
        id_column: Columns = None,
        label_column: Columns = None,
        *,
        label_header: bool | None = None,
        label_separator: str | None = None,
        guess: bool | None = None,
    ) -> Audit:
        """Holds another tool's `labels` against these components. See `sscc.audit`.

        By default, `guess` is what it was for the edges.
        """
        findings, codes, assumed = self._read_labels(
            self._native.audit, labels, id_column, label_column, label_header, label_separator, guess
        )

        def example(spelled: str) -> Any:
            if codes is not None:
                return codes.ids[int(spelled)] if spelled else None
            try:
                return self._ids.parse(spelled)
            except (ValueError, ArithmeticError):
                return spelled

        found = {kind: Finding(count, tuple(map(example, ids))) for kind, (count, ids) in findings.items()}
        return Audit(**found, assumptions=assumed)

    @within_memory
    def __getstate__(self) -> dict[str, Any]:
        """A pickle has the proof's forest, and not the graph."""
        ids = {**vars(self._ids), "codes": self._ids.codes and self._ids.codes.ids}
        plain = {"ids": ids, "report": vars(self.report), "shared": [vars(each) for each in self._shared]}
        return {"proof": self._native.snapshot(), **plain, **{name: getattr(self, name) for name in _PICKLED}}

    @within_memory
    def __setstate__(self, state: dict[str, Any]) -> None:
        try:
            self._native = _native.Components.from_snapshot(*state["proof"])
        except _native.NativeError as error:
            raise translate(error) from None
        objects = state["ids"]["codes"]
        self._ids = IdForms(**{**state["ids"], "codes": None if objects is None else Codes([]).extended(objects)})
        self._shared, self._has_steps = [SharedValue(**each) for each in state["shared"]], False
        vars(self).update({name: state[name] for name in _PICKLED}, report=Report(**state["report"]))

    def __contains__(self, id: object) -> bool:
        return self._find(id) is not None

    def __repr__(self) -> str:
        counts = self._native.size_counts()
        largest = [f"{size:,}" for size, count in reversed(counts[-5:]) for _ in range(min(count, 5))][:5]
        singletons = dict(counts[:1]).get(1, 0)
        sizes = f"; the largest have {', '.join(largest)}; {singletons:,} singleton{'s' * (singletons != 1)}"
        return f"<Components: {self.count:,} of {self.vertex_count:,} vertices, proven{sizes if counts else ''}>"

    def _repr_html_(self) -> str:
        counts = self._native.size_counts()[::-1]
        rows = [f"<tr><td>{size:,}</td><td>{count:,}</td></tr>" for size, count in counts]
        if len(rows) > 10:
            rows[5:-5] = ["<tr><td>…</td><td>…</td></tr>"]
        device = html.escape(self.report.adapter or "the CPU")
        return (
            f"<p><b>{self.count:,} components</b> of {self.vertex_count:,} vertices, found on {device} and proven</p>"
            f"<table><thead><tr><th>size</th><th>components</th></tr></thead><tbody>{''.join(rows)}</tbody></table>"
        )

    def _read_labels(
        self,
        read: Callable[[Any, ReaderSettings], Any],
        labels: Any,
        id_column: Columns = None,
        label_column: Columns = None,
        label_header: bool | None = None,
        label_separator: str | None = None,
        guess: bool | None = None,
    ) -> tuple[Any, Codes | None, list[str]]:
        """What `read` makes of the `labels`, the codes of their ids, and all that was assumed."""
        labels = labels.to_dict() if isinstance(labels, Components) else labels
        rows = rows_of_labels(labels, self.vertex_count, lambda: self.vertices)
        if rows.is_pairs and id_column is None and label_column is None:
            id_column, label_column = 0, 1
        settings = ReaderSettings(
            rows.references(id_column, "id_column"),
            rows.references(label_column, "label_column"),
            header=label_header,
            separator=separator_byte(label_separator, "label_separator"),
            guess=self._guesses if guess is None else bool(guess),
        )
        tables = Tables(rows, are_labels=True)
        if not settings.guess:
            tables.refuse_own_assumptions()
        codes, encoded = convert_labels(rows, settings, self._ids.codes)
        try:
            found, reading = read(rows.origin(), settings)
        except _native.NativeError as error:
            raise tables.error(error) from None
        refuse_withheld(rows.refusals(), reading["end_columns"])
        if encoded is not None and reading["end_columns"][:1] != [encoded]:
            raise ArgumentError("the ids are Python objects of several types, so give id_column")
        tables.warn_of(reading)
        return found, codes, self._assumed + tables.tell_assumed(reading)

    def _like(self, native: _native.Components, is_capped: bool = False) -> Components:
        """Other components of the same ids."""
        other = Components.__new__(Components)
        vars(other).update({name: value for name, value in vars(self).items() if name != "_arrays"})
        other._native, other._is_capped = native, is_capped
        return other

    def _id(self, vertex: int) -> Any:
        return self._ids.parse(self._native.spell(vertex))

    def _find(self, id: Any) -> int | None:
        spelled = self._ids.spell(id)
        return None if spelled is None else self._native.find(spelled)

    def _vertex(self, id: Any) -> int:
        vertex = self._find(id)
        if vertex is None:
            raise UnknownIdError(id)
        return vertex
