"""The components at every threshold."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from . import _native
from ._errors import ArgumentError, translate, within_memory
from ._output import Table
from ._records import Report
from ._request import Request
from ._result import Components

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Level:
    """The clusters at one threshold. With a truth, it has the precision, the recall and the F1 of their pairs."""

    threshold: float
    components: int
    largest: int
    singletons: int
    precision: float | None = None
    recall: float | None = None
    f1: float | None = None


class ScoredPath(list[Any]):
    """The ids of a chain. `scores` has the score between each two."""

    scores: list[float]


class Thresholds:
    """The proven components of scored pairs at every threshold. In a notebook it shows their charts.

    >>> import sscc
    >>> tree = sscc.thresholds([("a", "b", 0.9), ("b", "c", 0.6), ("a", "c", 0.2)], 0, 1, score=2)
    >>> tree.at(0.8).to_dict()
    {'a': 'a', 'b': 'a', 'c': 'c'}
    >>> [(level.threshold, level.components) for level in tree.levels()]
    [(0.9, 2), (0.6, 1)]
    >>> tree.path("a", "c"), tree.path("a", "c").scores
    (['a', 'b', 'c'], [0.9, 0.6])
    """

    @within_memory
    def __init__(self, native: _native.Thresholds, request: Request) -> None:
        """Only `sscc.thresholds` makes these."""
        self._native = native
        # These know the ids and how they were read.
        self._singletons = Components(_translated(native.singletons), request)

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._singletons.vertex_count

    @property
    def assumed(self) -> list[str]:
        """As for `Components`."""
        return self._singletons.assumed

    @property
    def report(self) -> Report:
        """What the solve did, and what it cost."""
        return self._singletons.report

    @within_memory
    def at(self, threshold: float) -> Components:
        """The components of the pairs whose score is at least `threshold`, or whose distance is at most that."""
        return self._singletons._like(_translated(lambda: self._native.at(_number(threshold))))

    @within_memory
    def capped(self, max_size: int) -> Components:
        """Each vertex in its component at the weakest threshold at which that has at most `max_size` vertices."""
        if not hasattr(max_size, "__index__") or max_size < 1:
            raise ArgumentError(f"max_size must be a number of vertices, not {max_size!r}")
        found = _translated(lambda: self._native.capped(min(int(max_size), 2**32)))
        return self._singletons._like(found, is_capped=True)

    @within_memory
    def levels(self, at: float | Iterable[float] | None = None, *, truth: Any = None, **how: Any) -> list[Level]:
        """The clusters `at` these thresholds, or at about a dozen that show where they change most.

        `truth` has the true labels, in any form that `Components.audit` takes, and `how` may have its options.
        """
        return [Level(*level) for level in _translated(lambda: self._with_truth(truth, how).levels(_numbers(at)))]

    @within_memory
    def links(self) -> Table:
        """The pairs that decide the clusters, strongest first, each with its score and the sizes that it joins."""
        return Table(_translated(self._native.links), self._singletons._ids, id_columns=(0, 1))

    @within_memory
    def path(self, start: Any, end: Any) -> ScoredPath | None:
        """The chain whose weakest link is as strong as can be, or None if no threshold joins the two."""
        ends = [self._singletons._vertex(id) for id in (start, end)]
        found = _translated(lambda: self._native.path(*ends))
        if found is None:
            return None
        path = ScoredPath(map(self._singletons._id, found[0]))
        path.scores = found[1]
        return path

    @within_memory
    def to_html(
        self,
        path: str | os.PathLike[str] | None = None,
        at: float | Iterable[float] | None = None,
        *,
        truth: Any = None,
        **how: Any,
    ) -> str:
        """The report as one page, which is also written to any `path`. The other arguments are as for `levels`."""
        page = self._html(self._with_truth(truth, how), _numbers(at), is_page=True)
        if path is not None:
            Path(path).write_text(page, encoding="utf-8")
        return page

    def __repr__(self) -> str:
        return f"<Thresholds: {self._native.link_count:,} links between {self.vertex_count:,} vertices, proven>"

    def _repr_html_(self) -> str:
        return self._html(self._native, None, is_page=False)

    def _html(self, native: _native.Thresholds, at: list[float] | None, is_page: bool) -> str:
        codes = self._singletons._ids.codes
        names = None if codes is None else [str(id).encode(errors="replace").decode() for id in codes.ids]
        return _translated(lambda: native.html("Thresholds", at, is_page, names))

    def _with_truth(self, truth: Any, how: dict[str, Any]) -> _native.Thresholds:
        if truth is None and how:
            raise ArgumentError(f"{min(how)} says how to read a truth, but none is given")
        return (
            self._native if truth is None else self._singletons._read_labels(self._native.with_truth, truth, **how)[0]
        )


def _translated(call: Callable[[], _Result]) -> _Result:
    try:
        return call()
    except _native.NativeError as error:
        raise translate(error) from None


def _number(threshold: Any) -> float:
    if isinstance(threshold, str | bytes) or not hasattr(threshold, "__float__"):
        raise ArgumentError(f"a threshold must be a number, not {threshold!r}")
    # A score of 32 bits is read as the decimal that it prints as, and so is such a threshold.
    is_single = isinstance(threshold, np.float32) and not float(threshold).is_integer()
    return float(str(threshold)) if is_single else float(threshold)


def _numbers(at: float | Iterable[float] | None) -> list[float] | None:
    # A Series would hand out its items as Python's floats.
    at = at.to_numpy() if at is not None and hasattr(at, "to_numpy") else at
    return None if at is None else list(map(_number, at if isinstance(at, Iterable) else [at]))
