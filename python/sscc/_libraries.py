"""The optional libraries, which are never imported just to recognise their objects."""

import sys
from typing import Any

from ._errors import ArgumentError

# The first version of each that has Arrow's PyCapsule interface.
_LOWEST = {"pyarrow": "14", "polars": "1.3"}


def is_instance(value: object, module: str, *classes: str) -> bool:
    """As `isinstance`, with no import: an instance's module has been imported already."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in classes))


def is_column(value: object) -> bool:
    if is_instance(value, "numpy", "ndarray"):
        return getattr(value, "ndim", 0) == 1
    return (
        is_instance(value, "pandas", "Series", "Index")
        or is_instance(value, "pandas.api.extensions", "ExtensionArray")
        or is_instance(value, "polars", "Series")
        or is_instance(value, "pyarrow", "Array", "ChunkedArray")
    )


def usable_pyarrow() -> Any:
    """The module, or None if it is missing or too old."""
    try:
        import pyarrow
    except ImportError:
        return None
    return pyarrow if _is_recent(pyarrow) else None


def require_recent(library: Any) -> None:
    if not _is_recent(library):
        name = library.__name__
        raise ArgumentError(f"sscc needs {name} {_LOWEST[name]} or later, but this is {library.__version__}")


def _is_recent(library: Any) -> bool:
    table = library.Table if library.__name__ == "pyarrow" else library.DataFrame
    return hasattr(table, "__arrow_c_stream__")
