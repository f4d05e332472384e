"""Connected components, with every answer proven.

>>> import sscc
>>> found = sscc.components([("ann", "bob"), ("bob", "cy"), ("dee", "eve")])
>>> found.count, found.members("cy")
(2, ['ann', 'bob', 'cy'])
"""

from ._csgraph import connected_components
from ._errors import (
    ArgumentError,
    AssumptionWarning,
    DataWarning,
    DeviceError,
    DoubtWarning,
    Error,
    FileError,
    InputError,
    MissingFileError,
    RefutedError,
    TooLargeError,
    UnknownIdError,
    UnprovenError,
    UnsupportedError,
)
from ._functions import audit, components, path, thresholds, update, verify
from ._native import VERSION
from ._output import Table
from ._records import Audit, Finding, Report, SharedValue, Step
from ._result import Components
from ._solver import Solver
from ._thresholds import Level, ScoredPath, Thresholds
from ._update import Update

__version__ = VERSION
__all__ = [
    "ArgumentError",
    "AssumptionWarning",
    "Audit",
    "Components",
    "DataWarning",
    "DeviceError",
    "DoubtWarning",
    "Error",
    "FileError",
    "Finding",
    "InputError",
    "Level",
    "MissingFileError",
    "RefutedError",
    "Report",
    "ScoredPath",
    "SharedValue",
    "Solver",
    "Step",
    "Table",
    "Thresholds",
    "TooLargeError",
    "UnknownIdError",
    "UnprovenError",
    "UnsupportedError",
    "Update",
    "audit",
    "components",
    "connected_components",
    "path",
    "thresholds",
    "update",
    "verify",
]
