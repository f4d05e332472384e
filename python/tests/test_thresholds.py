"""The components at every threshold, against SciPy and against tests of the scores."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sscc
from conftest import right_labels
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

SCORES = [None, float("nan"), -np.inf, np.inf, -2.5, 0.0, 0.1, 0.9, 0.9, 3.0]


def random_rows(seed, scores):
    rng = random.Random(seed)
    return [
        (rng.randrange(30), rng.randrange(30), rng.choice([rng.choice(scores), rng.uniform(-1, 1)])) for _ in range(60)
    ]


@pytest.mark.parametrize("device", ["cpu", "gpu"])
@pytest.mark.parametrize("model", ["read", "burst", "write", "memory", "stuck", "lane", "transfer"])
def test_the_forest_s_total_is_scipy_s(device, model):
    solver = sscc.Solver(device=device, fault_rate=2**-6, fault_model=model, fault_scope="all")
    for seed in range(4):
        rows = random_rows(seed, [None, -2.5, 0.0, 0.9])
        # SciPy takes a zero for no edge and sums parallel ones, so it gets the least of each, shifted.
        least = {}
        for a, b, distance in rows:
            if a != b and distance is not None:
                least[min(a, b), max(a, b)] = min(distance + 10, least.get((min(a, b), max(a, b)), np.inf))
        ends = np.array(list(least), np.int32).T
        forest = minimum_spanning_tree(coo_array((list(least.values()), tuple(ends)), shape=(30, 30)))
        links = solver.thresholds(rows, 0, 1, distance=2).links().to_pandas()
        assert (len(links), links["distance"].sum()) == (forest.nnz, pytest.approx(forest.sum() - 10 * forest.nnz))


DOORS = {
    "tuples": lambda rows: rows,
    "pandas": lambda rows: pd.DataFrame(rows),
    "objects": lambda rows: pd.DataFrame(rows, dtype=object),
    "single": lambda rows: pd.DataFrame(rows).astype({2: "float32"}),
    "polars": lambda rows: pl.DataFrame(rows, orient="row", infer_schema_length=None),
    "stream": lambda rows: pa.Table.from_pandas(pd.DataFrame(rows, columns=list("abp"))).to_reader(7),
}


@pytest.mark.parametrize("door", DOORS)
def test_every_cut_is_what_a_test_gives(door):
    for seed in range(5):
        rows = random_rows(seed, SCORES)
        tree, ends = sscc.thresholds(DOORS[door](rows), 0, 1, score=2), [end for row in rows for end in row[:2]]
        for threshold in (-1e999, -2.5, 0.0, 0.1, 0.9, 1e999):
            right = right_labels([(a, b) for a, b, score in rows if score is not None and score >= threshold], ends)
            assert tree.at(threshold).to_dict() == right
            assert tree.levels(threshold)[0].components == len(set(right.values()))


def test_matrices_and_networks_have_scores():
    matrix = coo_array(([0.5, 0.0, 2.0], ([0, 1, 2], [1, 2, 3])), shape=(5, 5))
    assert sscc.thresholds(matrix, distance="value").at(0.5).sizes() == {0: 3, 3: 1, 4: 1}
    assert sscc.thresholds(matrix).at(0.5).sizes() == {0: 2, 2: 2, 4: 1}

    graph = nx.Graph([((0, 0), "<b>", {"weight": 2}), ("<b>", 7, {"weight": 1}), (7, 8, {})])
    tree = sscc.thresholds(graph, score="weight")
    assert (tree.path((0, 0), 7), tree.path((0, 0), 7).scores, tree.path(7, 8)) == ([(0, 0), "<b>", 7], [2, 1], None)
    assert {next(iter(tree.links()))[end] for end in ("source", "target")} == {(0, 0), "<b>"}
    assert "&lt;b&gt;" in tree._repr_html_() and "<b><" not in tree._repr_html_()
    assert tree.levels(2, truth=[{(0, 0), "<b>", 7}, {8}])[0].recall == pytest.approx(1 / 3)


PAIRS = pd.DataFrame({"l": list("abxc"), "r": list("bcyx"), "p": [0.95, 0.9, 0.99, 0.6]})


def test_a_truth_a_cap_and_a_page(tmp_path):
    tree, truth = sscc.thresholds(PAIRS, "l", "r", score="p"), dict(zip("abcxy", [1, 1, 1, 2, 2], strict=True))
    assert tree.levels([0.6], truth=truth) == [sscc.Level(0.6, 1, 5, 0, 0.4, 1.0, 8 / 14)]
    assert max(tree.levels(truth=truth), key=lambda level: level.f1).threshold == 0.9
    assert tree.links().to_polars().row(-1) == ("c", "x", 0.6, 3, 2)
    assert tree.to_html(tmp_path / "r.html", truth=truth) == (tmp_path / "r.html").read_text(encoding="utf-8")

    capped = sscc.components(PAIRS, "l", "r", score="p", max_size=2)
    assert capped.sizes() == tree.capped(2).sizes() == {"a": 2, "x": 2, "c": 1}
    assert capped.annotate({"id": ["y"]}, on="id")["component"] == ["x"]
    with pytest.raises(sscc.UnsupportedError, match="no certificate"):
        capped.certificate()
    assert sscc.verify(PAIRS, tree.at(0.9).certificate(), "l", "r", where="p>=0.9").count == 2
    assert sscc.path(PAIRS, "a", "y", "l", "r", score="p").scores == [0.95, 0.9, 0.6, 0.99]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"score": "q"}, r"the columns are \['l', 'r', 'p'\]"),
        ({"score": "l"}, "row 1: the score `a` is not a number"),
        ({"score": "p", "distance": "p"}, "not both"),
        ({}, "column of scores"),
    ],
)
def test_unusable_scores_are_refused(options, words):
    with pytest.raises(sscc.Error, match=words):
        sscc.thresholds(PAIRS, "l", "r", **options)


@pytest.mark.parametrize("score", [0.1, 1e15])
@pytest.mark.parametrize("series", [np.array, pd.Series, pl.Series])
def test_a_score_of_32_bits_meets_itself_as_a_threshold(score, series):
    scores = np.array([score], np.float32)
    tree = sscc.thresholds({"src": [1], "dst": [2], "p": scores}, "src", "dst", score="p")
    assert [level.components for level in tree.levels(series(scores))] == [1]
