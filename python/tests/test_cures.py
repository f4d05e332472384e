"""A cure gives the graph that it promises, whether it is taken from `cures` or typed from the message."""

import ast
import itertools
import re

import pandas as pd
import polars as pl
import pytest
import sscc
from conftest import right_labels

PAIRS = [("ann", "bob"), ("bob", "cy"), ("cy", "ann"), ("dee", "eve"), ("eve", "flo"), ("flo", "dee")]
RIGHT = right_labels(PAIRS)
# The first column holds scores, so the library offers the other two as the ends.
ROWS = [(0.25 + number / 16, *pair) for number, pair in enumerate(PAIRS)]


def printed_cures(message):
    """The keyword arguments on each line of a message, as a user would type them."""
    cures = []
    for line in re.findall(r"^  (\w+=.*)", str(message), re.MULTILINE):
        for end in range(len(line), 0, -1):
            try:
                call = ast.parse(f"f({line[:end]})", mode="eval").body
                cures.append({keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords})
                break
            except (SyntaxError, ValueError):
                continue
    return cures


def cures_of(call, *arguments, **options):
    with pytest.raises(sscc.InputError) as refusal:
        call(*arguments, **options)
    assert printed_cures(refusal.value) == list(refusal.value.cures)
    return refusal.value.cures


@pytest.mark.parametrize(
    "names",
    [
        [2, 1, 0],
        [1, 2, 0],
        [1, 0, 2],
        [1, 2, 3],
        [10, 20, 30],
        ["2", "1", "0"],
        ["x", 0, "0"],
        ["x", "y", "y"],
        ["x", "\u0663", "\u0661"],
        [2.0, 1.0, 0.0],
        [0.5, float("nan"), 1.5],
        [("k", 1), ("k", 2), ("k", 3)],
        pd.date_range("2020-01-01", periods=3),
    ],
    ids=str,
)
def test_the_ends_of_a_frame_whatever_its_columns_are_named(names):
    frame = pd.DataFrame(ROWS).set_axis(pd.Index(list(names)), axis=1)
    assert sscc.components(frame, **cures_of(sscc.components, frame)[0]).to_dict() == RIGHT


@pytest.mark.parametrize("header", ["", "2,1,0\n", "x,\u0663,\u0661\n"])
def test_the_ends_of_a_file(tmp_path, header):
    path = tmp_path / "g.csv"
    path.write_text(header + "".join(f"{score},{a},{b}\n" for score, a, b in ROWS))
    options = {"header": bool(header)}
    assert sscc.components(path, **options, **cures_of(sscc.components, path, **options)[0]).to_dict() == RIGHT


def test_no_cure_is_offered_where_no_argument_picks_the_columns():
    frame = pd.DataFrame(ROWS, columns=[1, 2, 2])
    with pytest.raises(sscc.InputError, match="give each column") as refusal:
        sscc.components(frame)
    assert refusal.value.cures == ()


def test_the_column_of_the_vertices():
    people = pd.DataFrame({1: ["Oslo", "Rome"], "id": ["ann", "gus"]})
    take_id, keep = cures_of(sscc.components, PAIRS, vertices=people, strict=True)
    assert sscc.components(PAIRS, vertices=people, strict=True, **take_id).to_dict() == {**RIGHT, "gus": "gus"}
    assert "Oslo" in sscc.components(PAIRS, vertices=people, strict=True, **keep)


def test_one_vertex_column_must_serve_both_tables():
    people = pl.DataFrame({"town": ["Oslo"], "id": ["ann"]})
    options = {"bipartite": True, "strict": True, "target_vertices": people}
    cure = cures_of(sscc.components, [("ann", "ann")], vertices=people, **options)[0]
    assert sscc.components([("ann", "ann")], vertices=people, **options, **cure).vertex_count == 2
    with pytest.raises(sscc.InputError, match="pass just the ids") as refusal:
        sscc.components([("ann", "ann")], vertices=["ann"], **options)
    assert refusal.value.cures == ()


@pytest.mark.parametrize("names", list(itertools.permutations(range(3))))
def test_the_columns_of_the_labels(names):
    labels = pd.DataFrame([(id, 7, label) for id, label in RIGHT.items()], columns=list(names))
    assert sscc.audit(PAIRS, labels, **cures_of(sscc.audit, PAIRS, labels)[0])


def test_a_cure_for_a_file_of_labels_leaves_the_edges_alone(tmp_path):
    edges, labels = tmp_path / "edges.csv", tmp_path / "labels.csv"
    edges.write_text("1,2\n3,4\n")
    labels.write_text("1;a,b\n2;a,b\n3;c,d\n4;c,d\n")
    with pytest.warns(sscc.DoubtWarning) as caught:
        sscc.audit(edges, labels)
    assert printed_cures(caught[0].message) == [{"label_separator": ","}, {"label_separator": ";"}]
    assert sscc.audit(edges, labels, label_separator=";")
    labels.write_text("7,7\n1,1\n2,1\n3,3\n4,3\n")
    assert sscc.audit(edges, labels, label_header=True) and not sscc.audit(edges, labels, label_header=False)
