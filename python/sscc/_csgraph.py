"""SciPy's `connected_components`, and its sparse matrices as graphs."""

import sys
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import ArgumentError, TooLargeError, UnsupportedError, translate, within_memory

Csr = tuple[NDArray[np.uint32], NDArray[np.uint32]]
_Indices = tuple[NDArray[Any], NDArray[Any]]
# SciPy takes a dense entry for zero up to this magnitude.
_TOLERANCE = 1e-8
# The entries of a large matrix and of a long row, and those that are looked at to guess at symmetry.
_LARGE, _LONG_ROW, _SAMPLED = 100_000, 8, 16


def is_sparse(matrix: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(matrix))


def sparse_csr(matrix: Any) -> Csr:
    """The stored entries of a square matrix, as the arrays of a graph."""
    offsets, targets = _compressed(matrix)
    return _words(offsets), _words(targets)


def _require_square(matrix: Any) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ArgumentError("compressed-sparse graph must be shape (N, N)")


def _compressed(matrix: Any) -> _Indices:
    """The offsets of the rows, and the columns. Those of CSC are its transpose's, which has the same components."""
    _require_square(matrix)
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsr()
    offsets = matrix.indptr
    if len(offsets) != matrix.shape[0] + 1:
        raise ArgumentError("the matrix's indptr does not fit its shape")
    if offsets[0] != 0 or offsets[-1] > len(matrix.indices) or (offsets[1:] < offsets[:-1]).any():
        raise ArgumentError("the matrix's offsets must rise from 0 to the number of its entries")
    return offsets, matrix.indices[: offsets[-1]]


def _coordinates(matrix: Any) -> _Indices:
    _require_square(matrix)
    if len(matrix.row) != len(matrix.col):
        raise ArgumentError("the matrix has more row indices than column indices, or fewer")
    return matrix.row, matrix.col


def _words(indices: NDArray[Any]) -> NDArray[np.uint32]:
    """A negative index becomes one that is out of range, and is refused as such."""
    if indices.dtype == np.int32:
        return np.ascontiguousarray(indices).view(np.uint32)
    if indices.size and indices.min() < 0:
        raise ArgumentError("the matrix has a negative index")
    if indices.size and indices.max() >= 2**32:
        raise TooLargeError("the matrix has 2**32 or more rows or entries; pass its edges with stream=True")
    return indices.astype(np.uint32)


def _repays_a_graph(offsets: NDArray[Any], columns: NDArray[Any]) -> bool:
    """Whether a matrix is large, has long rows, and seems to be symmetric. A wrong guess costs only time.

    Such a matrix is a graph's CSR already, of which `forest` skips most entries. Others are read twice, as a list.
    """
    vertices = len(offsets) - 1
    if len(columns) < max(_LARGE, _LONG_ROW * vertices):
        return False
    positions = np.linspace(0, len(columns) - 1, _SAMPLED, dtype=offsets.dtype)
    for row, column in zip(np.searchsorted(offsets, positions, "right") - 1, columns[positions], strict=True):
        if not 0 <= column < vertices or row not in columns[offsets[column] : offsets[column + 1]]:
            return False
    return True


def _dense_coordinates(matrix: Any) -> _Indices:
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
    rows, columns = np.nonzero(is_edge)
    return rows, columns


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
    is_compressed = is_sparse(csgraph) and csgraph.format != "coo"
    if is_sparse(csgraph):
        rows, columns = _compressed(csgraph) if is_compressed else _coordinates(csgraph)
    else:
        rows, columns = _dense_coordinates(csgraph)
    vertices = np.shape(csgraph)[0]
    # Arrays of 32 or of 64 bits are read in place.
    index_type = np.int32 if rows.dtype == columns.dtype == np.int32 else np.int64
    arrays = np.require(rows, index_type, ["C", "A"]), np.require(columns, index_type, ["C", "A"])
    if is_compressed and index_type == np.int32 and _repays_a_graph(rows, columns):
        arrays = _words(rows), _words(columns)
    try:
        count, labels = _native.weak_components(arrays, vertices, is_compressed, vertices + len(columns))
    except _native.NativeError as error:
        raise translate(error) from None
    return (count, labels) if return_labels else count
