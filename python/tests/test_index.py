"""The named levels of pandas' index are columns, in a frame as in its Parquet file."""

import subprocess
import sys
import uuid

import pandas as pd
import pyarrow as pa
import pytest
import sscc

# An index beside guessed ends could hold ids too. `test_guessing.py` tests that this is told.
pytestmark = pytest.mark.filterwarnings("ignore:.*could hold ids too:sscc.AssumptionWarning")

SALES = pd.DataFrame({"buyer": [1, 1, 2, 5], "seller": [2, 2, 3, 6], "units": [10, 10, 30, 40], "cents": [7, 7, 8, 9]})
RIGHT = {1: 1, 2: 1, 3: 1, 5: 5, 6: 5}
EDGES = SALES.rename(columns={"buyer": "src", "seller": "dst"})


@pytest.fixture(params=["frame", "Arrow", "Parquet"])
def door(request, tmp_path):
    def as_parquet(frame):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.parquet"
        frame.to_parquet(path)
        return path

    return {"frame": lambda frame: frame, "Arrow": pa.Table.from_pandas, "Parquet": as_parquet}[request.param]


@pytest.mark.parametrize("kept", [["units"], []])
def test_the_keys_of_a_groupby_are_the_ends(door, kept):
    sums = SALES.groupby(["buyer", "seller"]).sum()[kept]
    assert sscc.components(door(sums)).to_dict() == sscc.components(door(sums), "buyer", "seller").to_dict() == RIGHT


def test_two_sums_are_never_linked(door):
    sums = door(SALES.groupby(["buyer", "seller"]).sum())
    with pytest.raises(sscc.InputError, match="levels of the index") as refusal:
        sscc.components(sums)
    assert sscc.components(sums, **refusal.value.cures[0]).to_dict() == RIGHT


def test_levels_come_after_the_ordinary_columns(door):
    sums = SALES.groupby(["buyer", "seller"]).sum()
    assert sscc.components(door(sums), 0, 1).to_dict() == {8: 8, 9: 9, 14: 14, 20: 14, 30: 8, 40: 9}
    assert sscc.components(door(sums), 2, 3).to_dict() == RIGHT
    assert sscc.components(door(sums), "buyer", "seller", where="buyer<5").to_dict() == {**RIGHT, 6: 6}


@pytest.mark.parametrize(
    "frame",
    [
        EDGES.set_index("src"),
        EDGES[["src", "dst", "units"]].set_index("src"),
        EDGES[["src", "dst"]].set_index("src"),
        EDGES.set_index("src", drop=False),
        EDGES.set_index(["units", "cents"]),
        EDGES.rename_axis("row"),
        EDGES.set_axis([9, 4, 7, 1]),
        EDGES.set_axis(pd.period_range("2020-01", periods=4, freq="M", name="month")),
        SALES[["buyer", "seller"]].set_axis(["a", "b"], axis=1).rename_axis("row"),
        SALES[["buyer", "seller"]].set_axis(["a", "b"], axis=1).set_axis(pd.Index([2, 3, 5, 1], name="c")),
    ],
)
def test_an_index_is_an_end_only_where_it_is_named_as_one(door, frame):
    assert sscc.components(door(frame)).to_dict() == RIGHT


def test_a_range_index_can_be_an_end(door):
    tree = pd.DataFrame({"up": [1, 1, 2, 4]}, pd.RangeIndex(1, 5, name="node"))
    assert sscc.components(door(tree), "node", "up").to_dict() == {1: 1, 2: 1, 3: 1, 4: 4}


@pytest.mark.parametrize("index", [pd.Index([9, 1, 12], name="id"), pd.RangeIndex(7, 13, 2, name="person")])
@pytest.mark.parametrize("others", [{"age": [30, 40, 50]}, {"town": list("abc")}, {"tags": [[], [1], []]}])
def test_vertices_whose_index_is_their_id(door, index, others):
    people, right = pd.DataFrame(others, index), {**{id: id for id in index}, **RIGHT}
    assert sscc.components(EDGES, vertices=door(people)).to_dict() == right
    assert sscc.components(EDGES, vertices=door(people), vertex_column=index.name).to_dict() == right


def test_the_row_numbers_that_a_filter_leaves_are_no_ids():
    unmatched = pd.DataFrame({"p": [70, 80, 90]}, [5, 1, 4])
    assert sscc.components(EDGES, vertices=unmatched).to_dict() == {**RIGHT, 70: 70, 80: 80, 90: 90}


def test_vertices_with_an_id_beside_their_index(door):
    people = pd.DataFrame({"id": [9, 1]}, pd.Index([70, 80], name="age"))
    assert sscc.components(EDGES, vertices=door(people)).to_dict() == {**RIGHT, 9: 9}


def test_labels_by_their_index_or_beside_one(door):
    found, ids, labels = sscc.components(EDGES), list(RIGHT), [70, 70, 70, 80, 80]
    assert found.audit(door(pd.DataFrame({"cluster": labels}, pd.Index(ids, name="id"))))
    assert found.audit(door(pd.DataFrame({"colour": labels}, pd.Index(ids, name="person"))))
    assert found.audit(door(pd.DataFrame({"person": ids, "colour": labels}).rename_axis("row")))


def test_an_index_of_objects():
    a, b, c = (uuid.UUID(int=n) for n in range(3))
    people = pd.DataFrame({"age": [30, 40]}, pd.Index([c, a], name="id"))
    found = sscc.components(pd.DataFrame({"x": [a], "y": [b]}).rename_axis("row"), vertices=people)
    assert found.to_dict() == {a: a, b: a, c: c}
    assert found.audit(pd.DataFrame({"cluster": [1, 1, 2]}, pd.Index([a, b, c], name="id")))
    sums = SALES.assign(buyer=[a, a, b, c], seller=[b, b, a, c]).groupby(["buyer", "seller"]).sum()
    assert sscc.components(sums, "buyer", "seller").to_dict() == found.to_dict()
    with pytest.raises(sscc.Error, match="'buyer' holds Python objects; give source and target"):
        sscc.components(sums)


def test_vertices_whose_ids_span_several_columns_of_objects():
    a, b = uuid.UUID(int=1), uuid.UUID(int=2)
    edges = pd.DataFrame({"p": [a], "q": [1], "r": [b], "s": [1]})
    people = pd.DataFrame({"site": [a, a], "number": [1, 2], "age": [30, 40]})
    for vertices in (people, people.set_index(["site", "number"])):
        found = sscc.components(edges, ["p", "q"], ["r", "s"], vertices=vertices)
        assert found.to_dict() == {f"{a}|1": f"{a}|1", f"{b}|1": f"{a}|1", f"{a}|2": f"{a}|2"}


def test_a_level_that_is_named_by_a_number_is_not_taken_for_a_position():
    sums = SALES.set_axis(range(4), axis=1).groupby([0, 1]).sum()
    with pytest.raises(sscc.ArgumentError, match="a position or a level"):
        sscc.components(sums, 0, 1)


def test_an_index_without_pyarrow():
    program = """
import sys; sys.modules["pyarrow"] = None
import pandas as pd, sscc
sales = pd.DataFrame({"buyer": [1, 2], "seller": [2, 3], "units": [10, 20]})
people = pd.DataFrame({"age": [30]}, pd.Index([9], name="id"))
assert sscc.components(sales.groupby(["buyer", "seller"]).sum(), vertices=people).to_dict() == {1: 1, 2: 1, 3: 1, 9: 9}
assert sscc.components(sales[["buyer", "seller"]].rename_axis("row")).to_dict() == {1: 1, 2: 1, 3: 1}
"""
    subprocess.run([sys.executable, "-c", program], check=True)
