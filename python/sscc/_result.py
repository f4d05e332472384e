"""Proven components, in the caller's own ids."""

from __future__ import annotations

import html
import uuid
from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._cache import cached
from ._cures import Tables
from ._errors import (
    ArgumentError,
    UnknownIdError,
    UnsupportedError,
    doubt,
    translate,
    warn,
    within_memory,
)
from ._libraries import is_column, is_instance, require_recent
from ._objects import convert_labels
from ._records import Audit, Finding, Report
from ._request import ReaderSettings, Request, separator_byte
from ._rows import Assumption, Columns, Rows, as_pairs, of_columns, refuse_withheld
from ._spelling import spell
from ._tables import as_table, of_series

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

LabelKind = Literal["smallest", "rank"]


class Components:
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
        self._native, self._codes = native, request.codes
        reading = native.reading()
        ends = reading["end_columns"] if reading else []
        refuse_withheld(request.withheld, ends)
        self._is_categorical = len(ends) == 2 and all(request.categorical[end : end + 1] == [True] for end in ends)
        self._guesses, self._assumed = request.settings.guess, []
        self._skipped: dict[str, int] = reading["skipped"] if reading else {}
        if reading:
            request.tables.warn_of(reading)
            self._assumed = request.tables.tell_assumed(reading)
        self._are_digits = False
        if len(ends) == 2 and not request.settings.bipartite:
            kinds = {request.vertex_kind, *(request.kinds[end] for end in ends if request.kinds)}
            if "numbers" in kinds and "text" not in kinds and any(end in request.wide for end in ends):
                self._are_digits = self._kind == "text" and not isinstance(request.vertices, list)
            if "numbers" in kinds and ("text" in kinds or self._kind == "text") and not self._are_digits:
                doubt(
                    "the ids have several types, so they were compared as text; give them one", request.settings.strict
                )
        for note in self.report.notes:
            warn(note)

    @property
    def count(self) -> int:
        """The number of components."""
        return self._native.count

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._native.vertex_count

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

    @cached
    def report(self) -> Report:
        """What the solve did, and what it cost."""
        return Report(**self._native.report())

    @property
    def vertices(self) -> NDArray[Any]:
        """Every id, in ascending order."""
        return self._arrays[0]

    @property
    def labels(self) -> NDArray[Any]:
        """The label of each of `vertices`."""
        return self._arrays[1]

    def component(self, id: Any) -> Any:
        """The label of the component that holds `id`."""
        return self._id(self._native.label(self._vertex(id)))

    @within_memory
    def members(self, id: Any) -> list[Any]:
        """The ids in the component that holds `id`, in ascending order."""
        return list(self._column(self._export(containing=self._vertex(id)), 0).tolist())

    @within_memory
    def sizes(self, *, min_size: int = 1) -> dict[Any, int]:
        """The size of each component by its label, largest first."""
        table = self._export(sizes=True, min_size=min_size)
        return dict(zip(self._column(table, 0).tolist(), np.asarray(table.column(1)).tolist(), strict=True))

    @within_memory
    def path(self, start: Any, end: Any) -> list[Any] | None:
        """A chain of edges from `start` to `end`, or None if there is none.

        It is a shortest one, unless the edges were streamed and so are not all kept.
        """
        chain = self._native.path(self._vertex(start), self._vertex(end))
        return None if chain is None else [self._id(vertex) for vertex in chain]

    @within_memory
    def certificate(self) -> bytes:
        """The proof, for `sscc.verify`, for `resume=`, and for the command `sscc verify`."""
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
        rows = self._rows_of_labels(labels)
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
        codes, encoded = convert_labels(rows, settings, self._codes)
        try:
            findings, reading = self._native.audit(rows.origin(), settings)
        except _native.NativeError as error:
            raise tables.error(error) from None
        refuse_withheld(rows.refusals(), reading["end_columns"])
        if encoded is not None and reading["end_columns"][:1] != [encoded]:
            raise ArgumentError("the ids are Python objects of several types, so give id_column")
        tables.warn_of(reading)
        assumed = self._assumed + tables.tell_assumed(reading)

        def example(spelled: str) -> Any:
            if codes is not None:
                return codes.ids[int(spelled)] if spelled else None
            try:
                return self._parse(spelled)
            except (ValueError, ArithmeticError):
                return spelled

        found = {kind: Finding(count, tuple(map(example, ids))) for kind, (count, ids) in findings.items()}
        return Audit(**found, assumptions=assumed)

    @within_memory
    def to_dict(self) -> dict[Any, Any]:
        """The label of each id."""
        return dict(zip(self.vertices.tolist(), self.labels.tolist(), strict=True))

    @within_memory
    def to_arrow(self, *, min_size: int = 1, labels: LabelKind = "smallest") -> pyarrow.Table:
        """A table of `vertex` and `component`, for the components of at least `min_size` vertices.

        With `labels="rank"`, components are numbered from 0, the largest first.
        """
        import pyarrow

        require_recent(pyarrow)
        table = pyarrow.table(self._stream(min_size, labels))
        for index, name in enumerate(self._decimal_columns(labels)):
            table = table.set_column(index, name, table[name].cast(pyarrow.decimal128(38, 0)))
        for index, name in enumerate(self._categorical_columns(labels)):
            table = table.set_column(index, name, table[name].dictionary_encode())
        return table

    @within_memory
    def to_polars(self, *, min_size: int = 1, labels: LabelKind = "smallest") -> polars.DataFrame:
        """As `to_arrow`, for Polars."""
        import polars

        require_recent(polars)
        frame = polars.DataFrame(self._stream(min_size, labels))
        frame = frame.with_columns(polars.col(self._decimal_columns(labels)).cast(polars.Decimal(38, 0)))
        text = [name for name in self._categorical_columns(labels) if frame.schema[name] == polars.String]
        return frame.with_columns(polars.col(name).cast(polars.Categorical) for name in text)

    @within_memory
    def to_pandas(self, *, min_size: int = 1, labels: LabelKind = "smallest") -> pandas.DataFrame:
        """As `to_arrow`, for pandas. It needs no pyarrow."""
        import pandas

        table = self._export(by_rank=_is_rank(labels), min_size=min_size)
        components = table.column(1) if labels == "rank" else self._column(table, 1)
        frame = pandas.DataFrame({"vertex": self._column(table, 0), "component": components})
        if self._is_categorical:
            frame = frame.astype(
                dict.fromkeys(self._categorical_columns(labels), pandas.CategoricalDtype(frame.vertex))
            )
        return frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The table of `to_arrow`, for any library that reads Arrow."""
        return self._stream(1, "smallest").__arrow_c_stream__(requested_schema)

    def __reduce__(self) -> NoReturn:
        raise UnsupportedError("a result cannot be pickled; use its to_pandas(), to_dict() or certificate()")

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

    def _export(
        self, *, sizes: bool = False, by_rank: bool = False, min_size: int = 1, containing: int | None = None
    ) -> _native.Output:
        try:
            return self._native.export(sizes, by_rank, max(min_size, 0), containing)
        except _native.NativeError as error:
            raise translate(error) from None

    def _stream(self, min_size: int, labels: LabelKind) -> Any:
        if self._codes is not None:
            raise ArgumentError("the ids are Python objects that Arrow cannot hold; use to_pandas or to_dict")
        return self._export(by_rank=_is_rank(labels), min_size=min_size).stream()

    def _categorical_columns(self, labels: LabelKind) -> list[str]:
        return _id_columns(labels) if self._is_categorical else []

    def _decimal_columns(self, labels: LabelKind) -> list[str]:
        """The columns of integers that the library holds as text, if Arrow's decimals can hold them all."""
        if not self._are_digits or not self.vertex_count:
            return []
        extremes = [self._native.spell(vertex) for vertex in (0, self.vertex_count - 1)]
        return _id_columns(labels) if all(len(each.lstrip("-")) <= 38 for each in extremes) else []

    def _column(self, table: _native.Output, index: int) -> NDArray[Any]:
        """A column of ids."""
        values = table.column(index)
        if self._codes is not None:
            values = [self._codes.ids[code] for code in values]
        elif table.kind(index) == "uuid":
            values = [uuid.UUID(bytes=value) for value in values]
        elif table.kind(index) == "decimal" or self._are_digits:
            values = list(map(Decimal, values))
        return np.fromiter(values, dtype=object, count=len(values)) if isinstance(values, list) else values

    @cached
    @within_memory
    def _arrays(self) -> list[NDArray[Any]]:
        table = self._export()
        arrays = [self._column(table, index) for index in range(2)]
        for array in arrays:
            array.flags.writeable = False
        return arrays

    @cached
    def _kind(self) -> str:
        return self._export(min_size=self.vertex_count + 1).kind(0)

    def _id(self, vertex: int) -> Any:
        spelled = self._native.spell(vertex)
        return self._parse(spelled) if self._codes is None else self._codes.ids[int(spelled)]

    def _parse(self, spelled: str) -> Any:
        """An id from the text that the library knows it by."""
        if self._kind == "bytes":
            return _native.unescape_bytes(spelled)
        if self._are_digits:
            return Decimal(spelled)
        return {"integer": int, "decimal": Decimal, "uuid": uuid.UUID}.get(self._kind, str)(spelled)

    def _find(self, id: Any) -> int | None:
        if self._codes is not None:
            id = self._codes.numbers.get(id)
        return None if id is None else self._native.find(spell(id))

    def _vertex(self, id: Any) -> int:
        vertex = self._find(id)
        if vertex is None:
            raise UnknownIdError(id)
        return vertex

    def _rows_of_labels(self, labels: Any) -> Rows:
        if isinstance(labels, Components):
            labels = labels.to_dict()
        if is_instance(labels, "pandas", "Series"):
            return as_pairs(of_series({"id": labels.index, "label": labels}))
        if isinstance(labels, Mapping):
            return as_pairs(of_columns({"id": list(labels), "label": list(labels.values())}))
        is_list = isinstance(labels, list) and all(isinstance(each, int | str) for each in labels)
        if is_column(labels) or is_list:
            return self._rows_of_array(labels)
        table = as_table(labels, [])
        if table is not None:
            return table
        groups = list(labels)
        if not all(isinstance(group, set | frozenset) for group in groups):
            raise ArgumentError("labels must be a table, a dict, an array with a label for each vertex, or sets of ids")
        numbers = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        return as_pairs(of_columns({"id": [member for group in groups for member in group], "label": numbers}))

    def _rows_of_array(self, labels: Any) -> Rows:
        if len(labels) == self.vertex_count:
            return as_pairs(of_columns({"id": self.vertices, "label": labels}))
        rows = as_pairs(of_columns({"id": np.arange(len(labels)), "label": labels}))
        cause = (
            f"there are {len(labels):,} labels for {self.vertex_count:,} vertices, "
            "so each one's position was taken for its id (a dict gives the ids)"
        )
        rows.assumed.append(Assumption(cause, {}))
        return rows


def _id_columns(labels: LabelKind) -> list[str]:
    return ["vertex"] if labels == "rank" else ["vertex", "component"]


def _is_rank(labels: str) -> bool:
    if labels not in ("smallest", "rank"):
        raise ArgumentError(f"labels must be 'smallest' or 'rank', not {labels!r}")
    return labels == "rank"
