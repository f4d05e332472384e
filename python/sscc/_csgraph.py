"""SciPy's `connected_components`, and its sparse matrices as graphs."""

import sys
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import ArgumentError, TooLargeError, UnsupportedError, translate, within_memory

Csr = tuple[NDArray[np.uint32], NDArray[np.uint32]]
# SciPy takes a dense entry for zero up to this magnitude.
_TOLERANCE = 1e-8


def is_sparse(matrix: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(matrix))


def sparse_csr(matrix: Any) -> Csr:
    """The stored entries of a square matrix. Those of CSC are its transpose's, which has the same components."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ArgumentError("compressed-sparse graph must be shape (N, N)")
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsr()
    offsets = matrix.indptr
    if len(offsets) != matrix.shape[0] + 1:
        raise ArgumentError("the matrix's indptr does not fit its shape")
    return _words(offsets), _words(matrix.indices[: offsets[-1]])


def _words(indices: NDArray[Any]) -> NDArray[np.uint32]:
    """A negative index becomes one that is out of range, and is refused as such."""
    if indices.dtype == np.int32:
        return np.ascontiguousarray(indices).view(np.uint32)
    if indices.size and indices.min() < 0:
        raise ArgumentError("the matrix has a negative index")
    if indices.size and indices.max() >= 2**32:
        raise TooLargeError("the matrix has 2**32 or more rows or entries; pass its edges with stream=True")
    return indices.astype(np.uint32)


def _dense_csr(matrix: Any) -> Csr:
    values = np.asarray(np.ma.getdata(matrix))
    is_complex = np.iscomplexobj(values)
    values = np.abs(values) if is_complex else np.asarray(values, dtype=np.float64)
    if values.ndim != 2:
        raise ArgumentError("graph should have two dimensions")
    if values.shape[0] != values.shape[1]:
        raise ArgumentError("graph should be a square array")
    if np.ma.isMaskedArray(matrix):
        is_edge = ~np.ma.getmaskarray(matrix)
    else:
        is_edge = np.isfinite(values) & (np.abs(values) > (0 if is_complex else _TOLERANCE))
    offsets = np.concatenate([[0], np.cumsum(np.count_nonzero(is_edge, axis=1))])
    return _words(offsets), _words(np.nonzero(is_edge)[1])


@overload
def connected_components(
    csgraph: Any, directed: bool = ..., connection: str = ..., return_labels: Literal[True] = ...
) -> tuple[int, NDArray[np.int32]]: ...
@overload
def connected_components(
    csgraph: Any, directed: bool = ..., connection: str = ..., *, return_labels: Literal[False]
) -> int: ...
@overload
def connected_components(
    csgraph: Any, directed: bool = ..., connection: str = ..., return_labels: bool = ...
) -> int | tuple[int, NDArray[np.int32]]: ...
@within_memory
def connected_components(
    csgraph: Any, directed: bool = True, connection: str = "weak", return_labels: bool = True
) -> int | tuple[int, NDArray[np.int32]]:
    """As `scipy.sparse.csgraph.connected_components` for weak components, and proven.

    Every stored entry of a sparse matrix is an edge. In a dense one, 0, NaN, the infinities and
    magnitudes up to 1e-8 are none; in a masked one, exactly the masked entries are none.

    Returns the number of components and, if `return_labels`, each vertex's. They are numbered from 0
    in the order of their first vertices.

    >>> connected_components([[0, 1, 0], [0, 0, 0], [0, 0, 0]])
    (2, array([0, 0, 1], dtype=int32))
    """
    if connection.lower() not in ("weak", "strong"):
        raise ArgumentError("connection must be 'weak' or 'strong'")
    if directed and connection.lower() == "strong":
        raise UnsupportedError("sscc finds weak components only; SciPy finds the strong ones of a directed graph")
    if hasattr(csgraph, "to_scipy_sparse"):
        csgraph = csgraph.to_scipy_sparse()
    offsets, targets = sparse_csr(csgraph) if is_sparse(csgraph) else _dense_csr(csgraph)
    try:
        count, labels = _native.weak_components((offsets, targets), len(offsets) + len(targets))
    except _native.NativeError as error:
        raise translate(error) from None
    return (count, labels) if return_labels else count
