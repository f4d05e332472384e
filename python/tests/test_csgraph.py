"""`connected_components` does what SciPy's does."""

import numpy as np
import pytest
import scipy.sparse as sparse
import sscc
from scipy.sparse import csgraph
from scipy.sparse.csgraph.tests import test_connected_components as scipys_tests

FORMATS = ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"]


def assert_as_scipy(matrix, **arguments):
    count, labels = sscc.connected_components(matrix, **arguments)
    right_count, right = csgraph.connected_components(matrix, **arguments)
    assert type(count) is type(right_count) and count == right_count
    np.testing.assert_array_equal(labels, right, strict=True)


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("seed", range(40))
def test_every_sparse_form(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 60))
    rows, columns = rng.integers(0, size, (2, rng.integers(0, size + 1)))
    values = rng.integers(-1, 2, len(rows)).astype(rng.choice(["float64", "float32", "int8", "bool"]))
    for kind in (sparse.coo_array, sparse.coo_matrix):
        entries = kind((values, (rows, columns)), shape=(size, size))
        for matrix in (entries.asformat(name) for name in FORMATS):
            assert_as_scipy(matrix, directed=bool(seed % 2))
    wide = entries.tocsr()
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    wide.indices.flags.writeable = False
    assert sscc.connected_components(wide)[1].tolist() == csgraph.connected_components(entries)[1].tolist()


@pytest.mark.parametrize("seed", range(40))
def test_every_dense_form(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 25))
    odd = rng.choice([np.nan, np.inf, -np.inf, 1e-8, -1e-9, 1.1e-8, -2.0, 1.0], (size, size))
    dense = np.where(rng.random((size, size)) < 1.5 / size, odd, 0)
    masked = np.ma.masked_array(np.nan_to_num(dense), rng.random((size, size)) > 1 / size)
    for matrix in (dense, dense.T, dense.astype(np.float32), dense == 1, dense[::2, ::2], masked):
        assert_as_scipy(matrix)
    assert sscc.connected_components(dense.tolist())[1].tolist() == csgraph.connected_components(dense)[1].tolist()


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
def test_long_rows_and_runs_of_empty_ones_in_each_form(index_type):
    rng = np.random.default_rng(3)
    rows = np.concatenate([rng.integers(0, 40_000, 9000), np.full(5000, 70_001), np.full(1024, 99_999)])
    entries = sparse.coo_array((np.ones(len(rows)), (rows, rng.integers(0, 100_000, len(rows)))), (100_000, 100_000))
    expected = csgraph.connected_components(entries, directed=False)[1]
    compressed = entries.tocsr()
    compressed.indices, compressed.indptr = compressed.indices.astype(index_type), compressed.indptr.astype(index_type)
    indices = entries.row.astype(index_type), entries.col.astype(index_type)
    for matrix in (compressed, sparse.coo_array((entries.data, indices), entries.shape)):
        np.testing.assert_array_equal(sscc.connected_components(matrix)[1], expected)


def test_a_wide_index_is_not_cut_to_32_bits_and_offsets_must_rise():
    matrix = sparse.csr_array(np.eye(3))
    matrix.indices = np.array([0, 2**32, 2])
    with pytest.raises(ValueError, match="outside"):
        sscc.connected_components(matrix)
    matrix.indptr = np.array([0, 2, 1, 3])
    with pytest.raises(ValueError, match="must rise"):
        sscc.connected_components(matrix)


@pytest.mark.parametrize("one_way", [False, True])
def test_long_rows_that_are_symmetric_or_only_seem_so(one_way):
    block = np.ones((200, 200))
    matrix = sparse.block_diag([block, block, np.zeros((5, 5)), block], format="lil")
    matrix[450, 3] = one_way
    matrix = matrix.tocsr()
    matrix.eliminate_zeros()
    assert sscc._csgraph._repays_a_graph(matrix.indptr, matrix.indices)
    assert sscc.connected_components(matrix, directed=False)[0] == 8 - one_way
    assert_as_scipy(matrix, directed=False)


def test_a_large_matrix_and_an_empty_one():
    matrix = sparse.random_array((200_000, 200_000), density=3e-6, rng=1, format="csr")
    for each in (matrix, matrix + matrix.T, sparse.csr_array((0, 0)), np.zeros((0, 0))):
        assert_as_scipy(each)
    assert sscc.connected_components(matrix, return_labels=False) == csgraph.connected_components(matrix)[0]


@pytest.mark.parametrize(
    "arguments", [(np.ones((2, 3)),), (np.ones(3),), (sparse.csr_array((2, 3)),), (np.eye(2), True, "loose")]
)
def test_the_same_errors(arguments):
    with pytest.raises(ValueError) as theirs:
        csgraph.connected_components(*arguments)
    with pytest.raises(ValueError) as ours:
        sscc.connected_components(*arguments)
    assert str(ours.value) == str(theirs.value)


def test_strong_components_are_refused_only_where_they_differ():
    with pytest.raises(NotImplementedError, match="weak components only"):
        sscc.connected_components(np.eye(2), connection="strong")
    assert_as_scipy(np.eye(2), directed=False, connection="STRONG")


@pytest.mark.parametrize("index", [-1, 3])
def test_an_index_out_of_range_is_an_error(index):
    matrix = sparse.csr_array(np.eye(3))
    matrix.indices[1] = index
    with pytest.raises(ValueError, match="outside"):
        sscc.connected_components(matrix)


@pytest.mark.parametrize("name", ["weak_connections", "fully_connected_graph", "int64_indices_undirected"])
def test_scipys_own_tests(name, monkeypatch):
    theirs, calls = csgraph.connected_components, []

    def ours_where_weak(matrix, directed=True, connection="weak"):
        if directed and connection == "strong":
            return theirs(matrix, directed, connection)
        calls.append(matrix)
        return sscc.connected_components(matrix, directed, connection)

    monkeypatch.setattr(csgraph, "connected_components", ours_where_weak)
    getattr(scipys_tests, f"test_{name}")()
    assert calls
