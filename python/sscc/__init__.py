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
from ._native import VERSION
from ._records import Audit, Finding, Report, SharedValue, Step
from ._result import Components
from ._solver import Solver, audit, components, path, verify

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
    "MissingFileError",
    "RefutedError",
    "Report",
    "SharedValue",
    "Solver",
    "Step",
    "TooLargeError",
    "UnknownIdError",
    "UnprovenError",
    "UnsupportedError",
    "audit",
    "components",
    "connected_components",
    "path",
    "verify",
]
