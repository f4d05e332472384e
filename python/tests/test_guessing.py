"""Every decision of a reading is given, fixed, or listed as assumed and refused under `guess=False`."""

import dataclasses
import itertools
import uuid

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sparse
import sscc
from conftest import right_labels

pytestmark = pytest.mark.filterwarnings("error::sscc.AssumptionWarning")

PAIRS = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]
SOURCES, TARGETS = (list(end) for end in zip(*PAIRS, strict=True))
RIGHT = right_labels(PAIRS)
FIXED_PAIRS = [
    ("source", "target"),
    ("src", "dst"),
    ("id_l", "id_r"),
    ("unique_id_l", "unique_id_r"),
    ("node1", "node2"),
    ("source_vertex", "target_vertex"),
]


@pytest.fixture(params=["pandas", "Polars", "Arrow", "DuckDB", "Parquet", "CSV"])
def door(request, tmp_path):
    numbers = itertools.count()

    def as_file(columns):
        path = tmp_path / f"{next(numbers)}.{request.param.lower()}"
        getattr(pl.DataFrame(columns), f"write_{request.param.lower()}")(path)
        return path

    def as_query(columns):
        return duckdb.connect().from_arrow(pa.table(columns))

    doors = {"pandas": pd.DataFrame, "Polars": pl.DataFrame, "Arrow": pa.table, "DuckDB": as_query}
    return doors.get(request.param, as_file)


def refusal_of(call, *arguments, **options):
    with pytest.raises(sscc.InputError) as refusal:
        call(*arguments, guess=False, **options)
    return refusal.value


@pytest.mark.parametrize(
    "edges",
    [
        PAIRS,
        [list(pair) for pair in PAIRS],
        np.array(PAIRS),
        (np.array(SOURCES), np.array(TARGETS)),
        (pd.Series(SOURCES), pd.Series(TARGETS)),
        (SOURCES, TARGETS),
        sparse.coo_array(([1] * 6, (SOURCES, TARGETS))),
        nx.Graph(PAIRS),
        nx.Graph(PAIRS).edges,
    ],
    ids=lambda edges: type(edges).__name__,
)
def test_a_shape_that_fixes_the_ends_assumes_nothing(edges):
    for guess in (True, False):
        found = sscc.components(edges, guess=guess)
        assert (found.to_dict(), found.assumed, found.skipped) == (RIGHT, [], {})
    assert sscc.verify(edges, found, guess=False).assumed == []
    assert sscc.path(edges, 0, 2, guess=False) == [0, 2]


@pytest.mark.parametrize("make", [list, set, np.array, pd.Series, pl.Series, lambda ids: pd.DataFrame({"who": ids})])
def test_a_plain_sequence_of_vertices_assumes_nothing(make):
    assert sscc.components(PAIRS, vertices=make([0, 9]), guess=False).to_dict() == {**RIGHT, 9: 9}
    assert sscc.components(PAIRS, vertices=make([0, 9])).assumed == []


def test_python_objects_assume_nothing_either():
    a, b, c = (uuid.UUID(int=n) for n in range(3))
    assert sscc.components([(a, b)], vertices=[a, c], guess=False).to_dict() == {a: a, b: a, c: c}


@pytest.mark.parametrize(("source", "target"), FIXED_PAIRS)
def test_a_fixed_pair_of_names_needs_no_guess(door, source, target):
    columns = {"store": [7, 7, 7, 8, 8, 8], source: SOURCES, target: TARGETS}
    assert sscc.components(door(columns), guess=False).to_dict() == RIGHT


@pytest.mark.parametrize("names", ["a b", "source target", "source target weight"])
def test_plain_tables_warn_of_nothing(door, names):
    columns = dict(zip(names.split(), [SOURCES, TARGETS, [3, 1, 4, 1, 5, 9]], strict=False))
    assert sscc.components(door(columns), strict=True).to_dict() == RIGHT


def test_ends_by_position_are_listed_and_refused(door):
    columns = {"a": SOURCES, "b": TARGETS}
    assert sscc.components(door(columns)).assumed
    cure = refusal_of(sscc.components, door(columns)).cures[0]
    found = sscc.components(door(columns), guess=False, **cure)
    assert (found.to_dict(), found.assumed) == (RIGHT, [])
    refusal_of(sscc.verify, door(columns), found)
    refusal_of(sscc.path, door(columns), 0, 1)
    refusal_of(sscc.audit, door(columns), RIGHT)


def test_ends_beside_an_unused_column_of_ids_are_told_and_pass_strict(door):
    columns = {"doc": [1, 2, 3, 1, 2, 3], "band": [0, 0, 0, 1, 1, 1], "bucket": [70, 70, 81, 92, 53, 64]}
    with pytest.warns(sscc.AssumptionWarning, match="source='doc', target='band'") as caught:
        found = sscc.components(door(columns), strict=True)
    assert [each.filename for each in caught] == [__file__]
    assert str(caught[0].message).splitlines()[0] in found.assumed
    assert sscc.components(door(columns), "doc", "bucket", guess=False).count == 2


def test_a_dict_of_two_lists_is_a_table_and_not_a_pair():
    columns = {"ann": ["bob"], "cy": ["dee"]}
    assert sscc.components(columns).assumed
    assert refusal_of(sscc.components, columns).cures[0] == {"source": "ann", "target": "cy"}


def test_two_lists_that_could_be_rows_are_told():
    rows = ([1, 2, 9], [3, 4, 8])
    with pytest.warns(sscc.AssumptionWarning, match="not for two rows"):
        assert len(sscc.components(rows, 0, 1).assumed) == 1
    cure = refusal_of(sscc.components, rows, 0, 1).cures[0]
    assert sscc.components(rows, guess=False, **cure).to_dict() == right_labels([(1, 3), (2, 4), (9, 8)])
    assert sscc.components(list(map(tuple, rows)), 0, 1, guess=False).to_dict() == right_labels([(1, 2), (3, 4)])


def test_a_table_of_vertices_needs_its_column(door):
    people = {"person": [0, 9], "age": [30, 40]}
    cure = refusal_of(sscc.components, PAIRS, vertices=door(people)).cures[0]
    assert sscc.components(PAIRS, vertices=door(people), guess=False, **cure).to_dict() == {**RIGHT, 9: 9}


@pytest.mark.filterwarnings("ignore::sscc.AssumptionWarning")
def test_a_column_of_vertices_that_python_converts_is_assumed_too():
    a, b, c = (uuid.UUID(int=n) for n in range(3))
    by_index = ([(a, b)], None, None), pd.DataFrame({"age": [30, 40]}, pd.Index([c, a], name="id")), ["id"]
    edges = pd.DataFrame({"p": [a], "q": [1], "r": [b], "s": [1]})
    people = pd.DataFrame({"site": [a, c], "number": [1, 2], "age": [30, 40]})
    for arguments, vertices, columns in (by_index, ((edges, ["p", "q"], ["r", "s"]), people, ["site", "number"])):
        [assumption] = sscc.components(*arguments, vertices=vertices).assumed
        assert str(columns) in assumption
        assert refusal_of(sscc.components, *arguments, vertices=vertices).cures == ({"vertex_column": columns},)
        assert sscc.components(*arguments, vertices=vertices, vertex_column=columns, guess=False).count == 2


def test_the_doubts_of_the_package_are_refused_too():
    assert "two ids" in str(refusal_of(sscc.components, [(1, "1")]))
    assert "compared as text" in str(refusal_of(sscc.components, pl.DataFrame({"src": [1], "dst": ["x"]})))


def test_labels_whose_shape_fixes_their_ids():
    for labels in (RIGHT, pd.Series(RIGHT), np.array([7, 7, 7, 8, 8, 8]), [{0, 1, 2}, {3, 4, 5}]):
        audit = sscc.audit(PAIRS, labels, guess=False)
        assert audit and audit.assumed == sscc.audit(PAIRS, labels).assumed == []
    assert all(isinstance(getattr(audit, field.name), sscc.Finding) for field in dataclasses.fields(audit))


def test_an_array_of_another_length_has_assumed_ids():
    assert "position" in sscc.audit(PAIRS, [7, 7, 7]).assumed[0]
    assert "position" in str(refusal_of(sscc.audit, PAIRS, [7, 7, 7]))


def test_a_table_of_labels_needs_its_columns(door):
    labels = {"person": list(RIGHT), "colour": [7, 7, 7, 8, 8, 8]}
    assert sscc.audit(PAIRS, door(labels)).assumed
    cure = refusal_of(sscc.audit, PAIRS, door(labels)).cures[0]
    assert sscc.audit(PAIRS, door(labels), guess=False, **cure)
    found = sscc.components(PAIRS, guess=False)
    with pytest.raises(sscc.InputError):
        found.audit(door(labels))
    assert found.audit(door(labels), guess=True)


def test_skipped_lines_are_counted(tmp_path):
    (tmp_path / "g.csv").write_text("# an export\nsource,target\n1,2\n\n3,4\n\n5,6\n")
    assert sscc.components(tmp_path / "g.csv").skipped == {"blank": 2, "comments": 1}


def test_the_separator_of_a_file_of_vertices(tmp_path):
    (tmp_path / "v.txt").write_text("a,b;1\nc,d;2\n")
    options = {"vertices": tmp_path / "v.txt", "vertex_column": 0, "vertex_header": False, "guess": False}
    assert sscc.components([("a,b", "e")], vertex_separator=";", **options).vertices.tolist() == ["a,b", "c,d", "e"]
