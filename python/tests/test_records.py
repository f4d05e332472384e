"""Records with keys, frames that are handed back, ids of several columns, and pickles."""

import datetime
import json
import pickle
import subprocess
import uuid
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import sscc
from keyed import Keyed

pytestmark = pytest.mark.filterwarnings("ignore:one value holds")


def as_parquet(case, folder):
    pq.write_table(case.arrow(), folder / "t.parquet", row_group_size=9)
    return folder / "t.parquet"


def as_json_lines(case, folder):
    (folder / "t.jsonl").write_text("".join(json.dumps(row) + "\n" for row in case.rows))
    return folder / "t.jsonl"


def arrow_dtype(arrow_type):
    """pandas 2.0 has no such dtype for a struct, and gets it as objects."""
    return None if pa.types.is_struct(arrow_type) and pd.__version__.startswith("2.0.") else pd.ArrowDtype(arrow_type)


FRAMES = {
    "arrow": lambda case, _: case.arrow(),
    "batch": lambda case, _: case.arrow().to_batches()[0],
    "reader": lambda case, _: case.arrow().to_reader(7),
    "pandas of objects": lambda case, _: pd.DataFrame(case.columns(), dtype=object),
    "pandas of arrays": lambda case, _: case.arrow().to_pandas(integer_object_nulls=True),
    "pandas by arrow": lambda case, _: case.arrow().to_pandas(types_mapper=arrow_dtype),
    "polars": lambda case, _: pl.from_arrow(case.arrow()),
    "lazy": lambda case, _: pl.from_arrow(case.arrow()).lazy(),
    "duckdb": lambda case, _: duckdb.connect().from_arrow(case.arrow()),
    "dict": lambda case, _: case.columns(),
}
DOORS = {**FRAMES, "parquet": as_parquet, "json lines": as_json_lines}


@pytest.mark.parametrize("door", DOORS)
def test_every_door_links_records_as_the_oracle_does(door, tmp_path):
    for seed in range(30):
        case = Keyed(seed)
        found = sscc.components(DOORS[door](case, tmp_path), stream=seed % 2 == 0, guess=False, **case.options)
        assert found.to_dict() == case.labels(), (seed, case.options)


def column(frame, name):
    frame = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
    if isinstance(frame, dict | pd.DataFrame | pl.DataFrame):
        return list(frame[name])
    return (frame.read_all() if isinstance(frame, pa.RecordBatchReader) else pa.table(frame))[name].to_pylist()


@pytest.mark.parametrize("kind", FRAMES)
def test_annotate_gives_back_the_kind_of_frame_that_it_got(kind):
    for seed in range(6):
        case = Keyed(seed)
        found, labels = sscc.components(case.arrow(), **case.options), case.labels()
        ranked = sorted(case.rows, key=lambda row: (row["number"] is None, -(row["number"] or 0), row["id"]))
        best = {labels[row["id"]]: row["id"] for row in reversed(ranked)}
        ids = [row["id"] for row in case.rows]

        def annotated(**options):
            frame = FRAMES[kind](case, None)  # noqa: B023
            result = found.annotate(frame, prefer="number:max", **options)  # noqa: B023
            assert type(result) is type(frame)
            return result

        assert column(annotated(), "component") == [labels[id] for id in ids]
        assert column(annotated(), "keep") == [id in best.values() for id in ids]
        assert column(annotated(only="dropped"), "id") == [id for id in ids if id not in best.values()]


def test_a_pandas_frame_keeps_its_index_and_its_types_and_is_not_changed():
    frame = pd.DataFrame({"email": pd.Categorical(["a", "b", "a"]), "seen": pd.to_datetime(["2020", None, "2021"])})
    frame.index = pd.Index(["z", "y", "x"], name="who")
    before = frame.copy()
    result = sscc.components(frame, id="who", keys="email").annotate(frame, prefer=["seen:min"])
    pd.testing.assert_frame_equal(result, before.assign(component=["x", "y", "x"], keep=[True, True, False]))
    pd.testing.assert_frame_equal(frame, before)

    by_position = sscc.components(frame, keys=["email"])
    assert list(by_position.annotate(frame, labels="rank")["component"]) == [0, 1, 0]
    with pytest.raises(sscc.ArgumentError, match="positions of 3 rows"):
        by_position.annotate(frame[:2])


def test_the_records_of_pairs_are_annotated_by_their_ids():
    records = pd.DataFrame({"id": pd.array([9, None, 2**60 + 1, 4], "Int64")})
    found = sscc.components([(2**60 + 1, 4)], vertices=records, vertex_column="id")
    assert found.annotate(records)["component"].tolist() == [9, pd.NA, 4, 4]
    assert found.annotate(pl.from_pandas(records))["component"].to_list() == [9, None, 4, 4]
    assert found.annotate(pa.table(records), only="kept")["id"].to_pylist() == [9, None, 4]
    with pytest.raises(sscc.UnknownIdError, match="give them as vertices"):
        sscc.components([(2**60 + 1, 4)]).annotate(records, on="id")
    with pytest.raises(sscc.ArgumentError, match="component_column="):
        found.annotate(records.assign(Component=1))
    with pytest.raises(sscc.ArgumentError, match="'age' has both numbers and text"):
        found.annotate(records.assign(age=["1", "x", "2", "3"]), prefer="age:max")


@pytest.mark.parametrize("ids", [[5, 1, 9], ["e", "a", "i"], [(1, "x"), (0, "y"), (2, "x")], [b"\xff", b"a", b"\xffz"]])
def test_labels_of_follows_the_order_of_the_ids(ids):
    found = sscc.components([(ids[0], ids[1])], vertices=ids)
    assert list(found.labels_of([ids[2], ids[0], ids[1], ids[0]])) == [ids[2], ids[1], ids[1], ids[1]]
    assert list(found.labels_of(pd.Series(ids))) == [ids[1], ids[1], ids[2]]
    assert len(found.labels_of([])) == 0
    for unknown in (["nobody"], [None]):
        with pytest.raises(sscc.UnknownIdError):
            found.labels_of(unknown)


def test_an_id_that_is_in_a_pool_too_may_be_any_object():
    days = [datetime.date(2020, 1, day) for day in (1, 2, 3)]
    table = {"id": days, "nearest": [days[1], None, None]}
    found = sscc.components(table, id="id", pools=[("id", "nearest")])
    assert found.to_dict() == {days[0]: days[0], days[1]: days[0], days[2]: days[2]}
    assert found.steps(days[1], days[0]) == [sscc.Step(days[1], days[0], "id,nearest", "2020-01-02")]
    assert found.annotate(table)["component"] == [days[0], days[0], days[2]]


def test_ids_of_several_columns_are_tuples_and_typed_columns():
    token = uuid.UUID(int=7).bytes
    table = pa.table(
        {"shop": ["a|b", "007"], "number": pa.array([1, 2], pa.int16()), "token": [token] * 2, "k": [0, 0]}
    )
    found = sscc.components(table, id=["shop", "number", "token"], keys=["k"])
    assert ("a|b", 1, token) in found and ("a", 1, token) not in found
    assert len(set(found.labels_of([("a|b", 1, token), ("007", 2, token)]))) == 1
    assert found.to_arrow(split=True).drop_columns("component").equals(table.drop_columns("k").take([1, 0]))
    assert found.to_pandas(split=True, labels="rank").to_dict("list")["number"] == [2, 1]


def test_ids_of_two_spaces_are_tuples_and_typed_columns():
    found = sscc.components(pd.DataFrame({"user": [7, 8], "item": ["7", "7"]}), "user", "item", bipartite=True)
    assert found.component(("target", "7")) == found.component(("source", 8)) == "source|7"
    right = {"side": ["source", "source", "target"], "user": [7, 8, None], "item": [None, None, "7"]}
    assert found.to_polars(split=True).drop("component").to_dict(as_series=False) == right
    assert found.to_pandas(split=True)["user"].tolist() == [7, 8, pd.NA]
    assert found.annotate({"item": ["7"]}, on="item", side="target")["component"] == ["source|7"]


def test_a_placeholder_is_named_and_can_be_ignored():
    frame = pd.DataFrame({0: ["none"] * 20, 1: np.arange(20) // 2})
    with pytest.warns(sscc.DataWarning, match=r"20 of its 20 records have 0 'none'.*ignore=\['none'\]"):
        assert sscc.components(frame, keys=[0, 1]).shared[0] == sscc.SharedValue("0", "none", 20, linked=True)
    found = sscc.components(frame, keys=[0, 1], ignore="none")
    assert (found.count, found.shared[0].linked, found.path(3, 2)) == (10, False, [3, 2])
    assert sscc.components([(1, -1), (2, -1)], ignore=[-1]).to_dict() == {1: 1, 2: 2}
    assert sscc.components([(1, "?"), ((2,), "?")], ignore="?").count == 2


def test_nested_fields_can_be_ends():
    rows = [{"start": {"id": 1}, "end": {"id": 2}}, {"start": {"id": 3}, "end": None}]
    table = pa.Table.from_pylist(rows)
    for frame in (table, pl.from_arrow(table), pd.DataFrame(rows), duckdb.connect().from_arrow(table)):
        assert sscc.components(frame, "start.id", "end.id").to_dict() == {1: 1, 2: 1, 3: 3}
        with pytest.raises(sscc.ArgumentError, match=r"start\.key"):
            sscc.components(frame, "start.key", "end.id")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"keys": ["mail"]}, r"the columns are \['id', 'a', 'b'\]"),
        ({"keys": ("a", "b")}, "must be a list"),
        ({"pools": ["a", "id"]}, "two columns or more"),
        ({"id": "id"}, "none is given"),
        ({"keys": ["a"], "max_share": -1}, "number of records"),
        ({"keys": ["a"], "source": "id", "target": "a"}, "either pairs"),
        ({"keys": ["b"]}, "holds tuples"),
        ({"keys": ["id"], "id": "a"}, "has no id"),
    ],
)
def test_what_is_unclear_about_keys_is_refused(options, words):
    with pytest.raises(sscc.Error, match=words):
        sscc.components(pd.DataFrame({"id": [1, 2], "a": ["x", None], "b": [(1, 2), (2, 1)]}), **options)


def test_a_result_survives_a_pickle():
    people = pa.table({"id": pa.array([3, 1, 2], pa.int32()), "email": ["a", "a", "b"]})
    keyed = sscc.components(people, id="id", keys=["email"])
    two_spaces = sscc.components([(1, 1)], bipartite=True)
    for found in (keyed, two_spaces, sscc.components([(1, "a"), ((2,), "a")])):
        again = pickle.loads(pickle.dumps(found))
        assert (again.to_dict(), again.report, again.shared) == (found.to_dict(), found.report, found.shared)
    assert pickle.loads(pickle.dumps(keyed)).annotate(people).equals(keyed.annotate(people))
    assert ("target", 1) in pickle.loads(pickle.dumps(two_spaces))

    state = keyed.__getstate__()
    state["proof"] = (state["proof"][0][:-5] + b"\x01" + state["proof"][0][-4:] + b"x", state["proof"][1])
    with pytest.raises(sscc.Error):
        sscc.Components.__new__(sscc.Components).__setstate__(state)


@pytest.mark.parametrize(
    "collection",
    [pd.Series, pd.Index, pl.Series, pa.array, np.array, set, iter, lambda items: dict.fromkeys(items).keys()],
)
def test_any_collection_of_values_is_ignored(collection):
    assert sscc.components({"k": ["x", "x", "y", "y"]}, keys=["k"], ignore=collection(["x"])).count == 3


def test_typed_values_are_ignored_however_they_are_given():
    days = pd.DataFrame({"k": pd.to_datetime(["1900-01-01"] * 2)})
    for value in "1900-01-01", datetime.date(1900, 1, 1), days["k"][0], days["k"].to_numpy()[0]:
        assert sscc.components(days, keys=["k"], ignore=[value]).count == 2
    zoned = pd.DataFrame({"k": pd.to_datetime(["2024-05-06 07:08:09.120"] * 2).tz_localize("Asia/Tokyo")})
    assert sscc.components(zoned, keys=["k"], ignore=[zoned["k"][0]]).count == 2
    assert sscc.components(pa.table({"k": [Decimal("9.90")] * 2}), keys=["k"], ignore=Decimal("9.90")).count == 2
    assert sscc.components({"a": ["n", "n"], "b": ["z", "z"]}, keys=[("a", "b")], ignore=[("n", "z")]).count == 2


def test_decimals_and_far_times_keep_all_their_digits():
    close = [Decimal("1.000000000000000001"), Decimal("1.000000000000000002"), Decimal("-0.05"), Decimal("-0.050")]
    found = sscc.components(pa.table({"k": pa.array(close, pa.decimal128(38, 18))}), keys=["k"])
    assert (found.labels.tolist(), found.shared[0].value) == ([0, 1, 2, 2], "-0.05")
    far = pa.array([1_700_000_000_000_000, 1_700_000_000_999_999], pa.timestamp("ms"))
    assert sscc.components(pa.table({"k": far}), keys=["k"]).count == 2
    table = pa.table({"k": [0, 0], "v": pa.array(close[:2], pa.decimal128(38, 18))})
    assert sscc.components(table, keys=["k"]).annotate(table, prefer="v:max")["keep"].to_pylist() == [False, True]


def test_categories_are_preferred_in_their_own_order():
    order, cells = ["low", "high"], ["low", "high", None]
    by_pandas = pd.DataFrame({"k": [0] * 3, "v": pd.Categorical(cells, order, ordered=True)})
    by_polars = pl.DataFrame({"k": [0] * 3, "v": pl.Series(cells, dtype=pl.Enum(order))})
    for frame in by_pandas, by_polars:
        annotated = sscc.components(frame, keys=["k"]).annotate(frame, prefer="v:max")
        assert (list(annotated["keep"]), list(annotated.columns)) == (
            [False, True, False],
            ["k", "v", "component", "keep"],
        )
    table = pa.Table.from_pandas(by_pandas)
    with pytest.raises(sscc.ArgumentError, match="an order of their own"):
        sscc.components(table, keys=["k"]).annotate(table, prefer="v:max")


def test_converted_rows_keep_their_values_or_are_refused(command, tmp_path):
    def annotate(*arguments):
        line = [command, "run", "--id", "id", "--key", "k", *arguments]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)

    day = datetime.date(1970, 1, 2)
    pq.write_table(pa.table({"id": [1], "k": ["a"], "x": [{"email": "a@x"}]}), tmp_path / "a.parquet")
    pq.write_table(pa.table({"id": [2], "k": ["a"], "x": [{"phone": "555"}]}), tmp_path / "b.parquet")
    refused = annotate("a.parquet", "b.parquet", "--annotate", "o.parquet")
    assert refused.returncode == 2 and "give it one type" in refused.stderr

    with pa.ipc.new_file(
        tmp_path / "d.arrow", pa.schema({"id": pa.int64(), "k": pa.string(), "d": pa.date64()})
    ) as file:
        file.write(pa.table({"id": [1], "k": ["a"], "d": pa.array([day], pa.date64())}))
    assert annotate("d.arrow", "--annotate", "o.parquet").returncode == 0
    assert duckdb.read_parquet(str(tmp_path / "o.parquet")).fetchall() == [(1, "a", day, 1)]

    (tmp_path / "t.csv").write_text("id,k,d\n2,a,soon\n")
    assert annotate("d.arrow", "t.csv", "--annotate", "o.jsonl").returncode == 0
    assert [json.loads(line)["id"] for line in (tmp_path / "o.jsonl").read_text().splitlines()] == ["1", "2"]

    token = uuid.UUID(int=7)
    duckdb.sql(f"select 1 id, 'a' k, '{token}'::uuid token").write_parquet(str(tmp_path / "u.parquet"))
    assert annotate("u.parquet", "--annotate", "o.jsonl").returncode == 0
    assert json.loads((tmp_path / "o.jsonl").read_text())["token"] == str(token)
