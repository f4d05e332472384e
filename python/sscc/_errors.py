"""The errors and the warnings."""

import functools
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from ._native import NativeError
from ._records import Report

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Error(Exception):
    """The base of all errors that sscc raises."""


class ArgumentError(Error, ValueError, TypeError):
    """An argument has a type or a value that cannot be used."""


class UnsupportedError(ArgumentError, NotImplementedError):
    """sscc does not answer this question."""


class InputError(Error, ValueError):
    """The data is damaged, or it is unclear which graph it means."""

    file: str = ""
    line: int | None = None
    cures: tuple[dict[str, Any], ...] = ()
    """Sets of keyword arguments, each of which settles it. The likeliest comes first."""


class FileError(Error, OSError):
    """A file cannot be opened."""


class MissingFileError(FileError, FileNotFoundError):
    """A file does not exist."""


class UnknownIdError(Error, KeyError):
    """No vertex has this id."""


class TooLargeError(Error, MemoryError):
    """The graph exceeds the memory or a limit."""


class DeviceError(Error, RuntimeError):
    """The GPU that was asked for is missing, or has failed."""


class UnprovenError(Error, RuntimeError):
    """No answer passed the check."""

    report: Report | None = None


class RefutedError(Error, ValueError):
    """A certificate does not hold for this graph."""


class DoubtWarning(UserWarning):
    """The answer is proven, but the data could mean another graph, or the device looks faulty."""


class AssumptionWarning(UserWarning):
    """The reading rests on a guess that could give another graph. Only `guess=False` refuses it."""


class DataWarning(UserWarning):
    """The reading is not in doubt, but the data looks like a mistake. `strict=True` lets it pass."""


_CLASSES: dict[str, type[Error]] = {
    "missing": MissingFileError,
    "file": FileError,
    "too large": TooLargeError,
    "device": DeviceError,
    "refuted": RefutedError,
}


def translate(error: NativeError) -> Error:
    """The public error for one from the native module. `Tables.error` adds the cures of a refusal."""
    kind, message, details = error.args
    if kind == "input":
        refusal = InputError(message)
        refusal.file, refusal.line = details["file"], details["line"]
        return refusal
    if kind == "unproven":
        unproven = UnprovenError(message)
        unproven.report = Report(**details)
        return unproven
    if kind == "too large to hold":
        return TooLargeError(f"{message}; if the edges take most of it, stream=True needs less")
    return _CLASSES.get(kind, ArgumentError)(message)


def within_memory(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Makes `function` raise `TooLargeError` where Python, NumPy or pyarrow runs out of memory."""

    @functools.wraps(function)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        try:
            return function(*args, **kwargs)
        except TooLargeError:
            raise
        except MemoryError as error:
            raise TooLargeError("the graph needs more memory than is available") from error

    return guarded


def warn(message: str, category: type[Warning] = DoubtWarning) -> None:
    """Warns at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__)):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def doubt(message: str, strict: bool) -> None:
    """Warns, or if `strict` refuses."""
    if strict:
        raise InputError(message)
    warn(message)
