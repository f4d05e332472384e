"""Programs written against the package as commit 378ab09 released it, which every later release must run alike.

They pass against that release too, so they share no code with the other tests. If a change breaks them,
mend the change.
"""

import dataclasses
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
import scipy.sparse
import sscc

COLUMNS = {"id_l": [1, 3, 4, 5], "id_r": [2, 2, 5, 6], "score": [0.9, 0.95, 1.0, 0.2]}
PAIRS = pd.DataFrame(COLUMNS)
LABELS = {1: 1, 2: 1, 3: 1, 4: 4, 5: 4, 6: 6, 7: 7}
READING = {"where": "score>=0.9", "vertices": [7]}


@pytest.fixture
def found():
    return sscc.components(COLUMNS, "id_l", "id_r", **READING)


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("stream", [None, True, False])
def test_tables(table, stream):
    assert sscc.components(table(COLUMNS), stream=stream, strict=True, **READING).to_dict() == LABELS
    assert sscc.components(table(COLUMNS), source=0, target=1, where=["2>=0.9"], vertices=[7]).to_dict() == LABELS


def test_other_edges(tmp_path):
    pairs = [(0, 2), (3, 1)]
    (tmp_path / "edges.txt").write_text("!note\n0;2\n3;1\n")
    matrix = scipy.sparse.coo_array(([1, 1], ([0, 3], [2, 1])), shape=(4, 4))
    for edges in pairs, np.array(pairs), tuple(np.array(pairs).T), nx.Graph(pairs), matrix:
        assert sscc.components(edges).to_dict() == {0: 0, 1: 1, 2: 0, 3: 1}
    assert sscc.components(tmp_path / "edges.txt", format="edges", header=False, separator=";", comments="!").count == 2
    two_spaces = sscc.components([(1, 1)], bipartite=True, target_vertices=[2])
    assert two_spaces.to_dict() == {"source|1": "source|1", "target|1": "source|1", "target|2": "target|2"}
    count, labels = sscc.connected_components(matrix, directed=False, connection="weak", return_labels=True)
    assert (count, labels.tolist(), labels.dtype) == (2, [0, 1, 0, 1], np.int32)


def test_the_result(found):
    assert (found.count, found.vertex_count, found.largest, found.sizes(min_size=2)) == (4, 7, 3, {1: 3, 4: 2})
    assert (found.component(5), found.members(2), found.path(3, 1), found.path(3, 4)) == (4, [1, 2, 3], [3, 2, 1], None)
    assert (7 in found, 8 in found) == (True, False)
    assert (found.vertices.tolist(), found.labels.tolist()) == (list(LABELS), list(LABELS.values()))
    expected = {"vertex": [1, 2, 3, 4, 5], "component": [0, 0, 0, 1, 1]}
    assert found.to_pandas(min_size=2, labels="rank").to_dict("list") == expected
    assert found.to_polars(min_size=2, labels="rank").to_dict(as_series=False) == expected
    assert found.to_arrow(min_size=2, labels="rank").to_pydict() == expected


def test_certificates_paths_and_audits(found):
    assert sscc.verify(PAIRS, found.certificate(), **READING).to_dict() == LABELS
    assert sscc.components(PAIRS, resume=found).count == 2
    assert sscc.path(PAIRS, 4, 6) == [4, 5, 6]
    assert sscc.audit(PAIRS, LABELS, **READING).right
    audit = found.audit(pd.DataFrame({"group": list("xxyyyz"), "id": [1, 2, 3, 4, 5, 6]}), "id", "group")
    assert isinstance(audit, sscc.Audit)
    assert not audit
    assert [audit.false_merges.count, audit.false_splits.count, audit.unknown.count, audit.repeated.count] == [
        1,
        1,
        0,
        0,
    ]
    assert audit.missing == sscc.Finding(1, (7,))


def test_a_solver_and_its_report():
    solver = sscc.Solver(
        device="cpu", algorithm="sslp", threads=1, fault_rate=2**-4, fault_model="read", fault_scope="sweeps", seed=1
    )
    found = solver.components(PAIRS, **READING)
    assert (found.to_dict(), found.report.adapter, found.report.notes) == (LABELS, None, [])
    fields = """adapter sweeps reliable_sweeps corrections vertices_repaired faults_injected retries
        unreliable_arcs_read reliable_arcs_read round_trips bytes_uploaded
        setup_seconds upload_seconds solve_seconds check_seconds notes"""
    assert [field.name for field in dataclasses.fields(sscc.Report)][:16] == fields.split()


def test_errors_and_warnings(found):
    failures = [
        (sscc.ArgumentError, ValueError, lambda: sscc.components(PAIRS, device="abacus")),
        (sscc.InputError, ValueError, lambda: sscc.components({"src": [0.5], "dst": [1.5]})),
        (sscc.MissingFileError, FileNotFoundError, lambda: sscc.components("no such file.csv")),
        (sscc.UnknownIdError, KeyError, lambda: found.component(99)),
        (sscc.RefutedError, ValueError, lambda: sscc.verify(PAIRS, found.certificate())),
        (sscc.DeviceError, RuntimeError, lambda: sscc.components(PAIRS, device="gpu", adapter="no such adapter")),
        (sscc.UnprovenError, RuntimeError, lambda: sscc.components(nx.path_graph(9), algorithm="lp", max_sweeps=1)),
        (sscc.UnsupportedError, NotImplementedError, lambda: sscc.connected_components(np.eye(2), connection="strong")),
    ]
    for error, built_in, call in failures:
        with pytest.raises(error) as raised:
            call()
        assert isinstance(raised.value, sscc.Error)
        assert isinstance(raised.value, built_in)
    assert issubclass(sscc.TooLargeError, MemoryError)
    assert issubclass(sscc.FileError, OSError)
    with pytest.warns(sscc.DoubtWarning):
        assert sscc.components([(1, "1")]).vertex_count == 2


@pytest.mark.parametrize("name", ["labels", "sizes"])
def test_parquet_of_that_release_opens(name, found):
    path = Path(__file__).parents[2] / f"tests/fixtures/second-{name}.parquet"
    expected = {
        "labels": {"vertex": list(LABELS), "component": list(LABELS.values())},
        "sizes": {"component": [1, 4, 6, 7], "size": [3, 2, 1, 1]},
    }
    assert pyarrow.parquet.read_table(path).to_pydict() == expected[name]
    assert name == "sizes" or found.audit(path).right
