"""Clusters that keep their numbers, from frames and beside the command."""

import datetime
import subprocess
import warnings
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sscc
from scipy.sparse import csr_array

KEYS = {"id": "id", "keys": ["email", "phone"]}
FIRST = pd.DataFrame({"id": [5, 6, 8], "email": ["a", "a", "b"], "phone": [None, 7, None]})


def test_days_from_frames_and_from_the_command_share_a_state(tmp_path, command):
    state = tmp_path / "s.state"
    assert sscc.update(state, FIRST, **KEYS).to_dict() == {5: 1, 6: 1, 8: 2}

    second = pl.DataFrame({"phone": ["7"], "other": [0], "email": ["b"], "id": [1]})
    assert not sscc.update(state, second, dry_run=True, **KEYS).stored
    found = sscc.update(state, second, id="id", keys=["phone", "email"])
    assert list(found.changes) == [
        {"event": "added", "previous": None, "cluster": 1, "records": 1},
        {"event": "merged", "previous": 2, "cluster": 1, "records": 1},
    ]
    assert (found.stored, found.counts["merged"], found.cluster(8), list(found.labels_of([1]))) == (True, 1, 1, [1])
    assert found.annotate(second)["component"].to_list() == [1]
    assert found.changes.to_pandas()["previous"].tolist() == [pd.NA, 2]
    assert not sscc.update(state, second, **KEYS).stored

    (tmp_path / "day.csv").write_text("id,email,phone\n9,c,\n")
    flags = ["--id", "id", "--key", "email", "--key", "phone"]
    subprocess.run([command, "update", state, tmp_path / "day.csv", *flags], check=True, capture_output=True)
    whole = sscc.update(state)
    right = {"vertex": [1, 5, 6, 8, 9], "cluster": [1, 1, 1, 1, 3]}
    assert whole.to_pandas().to_dict("list") == whole.to_arrow().to_pydict() == right
    assert whole.to_polars().to_dict(as_series=False) == right

    replaced = sscc.update(state, FIRST, replace=True, **KEYS)
    assert replaced.to_dict() == {5: 1, 6: 1, 8: 4}
    assert [change["event"] for change in replaced.changes] == ["removed", "split", "removed"]


def test_an_update_that_is_refused_leaves_the_state_and_no_lock(tmp_path):
    state = tmp_path / "s.state"
    sscc.update(state, FIRST, **KEYS)
    before = state.read_bytes()
    with pytest.raises(sscc.InputError, match="keys: `email`, `phone` in the state, `email` now") as refused:
        sscc.update(state, FIRST, id="id", keys=["email"])
    assert refused.value.cures == ({"replace": True, "new_rules": True},)
    with pytest.raises(sscc.InputError, match="drop_most=True"):
        sscc.update(state, FIRST[:1], replace=True, **KEYS)
    with pytest.raises(sscc.ArgumentError, match="Python objects"):
        sscc.update(state, FIRST.assign(id=[(1,), (2,), (3,)]), **KEYS)
    with warnings.catch_warnings(), pytest.raises(sscc.DataWarning):
        warnings.simplefilter("error")
        sscc.update(state, pd.DataFrame({"id": range(20), "email": "z", "phone": None}), replace=True, **KEYS)
    assert state.read_bytes() == before and [path.name for path in tmp_path.iterdir()] == ["s.state"]
    assert sscc.update(state, FIRST[:1], replace=True, drop_most=True, **KEYS).counts["gone"] == 1


def test_pairs_and_matrices_are_added(tmp_path):
    state = tmp_path / "s.state"
    sscc.update(state, [(7, 8)])
    assert sscc.update(state, csr_array([[0, 1], [0, 0]])).to_dict() == {0: 2, 1: 2, 7: 1, 8: 1}


def test_resuming_with_one_day_s_rows_warns():
    earlier = sscc.components([(1, 2), (3, 4), (5, 6)])
    with pytest.warns(sscc.DataWarning, match="4 of the certificate's 6 vertices.*sscc.update"):
        sscc.components([(1, 2)], resume=earlier, strict=True)
    with pytest.warns(sscc.DataWarning, match="resume is not used"):
        sscc.components([(1, 2)], resume=earlier, stream=True, strict=True)


MOMENT = datetime.datetime(2024, 5, 6, 7, 8, 9, 120_000, datetime.timezone(datetime.timedelta(hours=2)))


@pytest.mark.parametrize("value", [True, Decimal("9.90"), MOMENT, datetime.date(2024, 5, 6), 2.5, 7])
def test_a_value_matches_itself_whatever_kind_of_table_brings_it(value, tmp_path):
    tables = [pa.table, pl.DataFrame, pd.DataFrame, dict, lambda columns: pd.DataFrame(columns, dtype=object)]
    for day, table in enumerate(tables):
        today = sscc.update(tmp_path / "s", table({"id": [day, 100 + day], "k": [value, None]}), id="id", keys=["k"])
    assert today.labels_of(range(len(tables))).tolist() == [1] * len(tables)


def test_a_date_matches_its_midnight_and_its_text(tmp_path):
    frame = pd.DataFrame({"id": [1], "k": pd.to_datetime(["2024-05-06"])})
    frame.assign(id=2).to_csv(tmp_path / "day.csv", index=False)
    for day in frame, tmp_path / "day.csv", pa.table({"id": [3], "k": [datetime.date(2024, 5, 6)]}):
        today = sscc.update(tmp_path / "s", day, id="id", keys=["k"])
    assert today.to_dict() == {1: 1, 2: 1, 3: 1}


def test_ids_of_several_columns_are_tuples_in_a_reopened_state(tmp_path):
    sscc.update(tmp_path / "s", {"shop": [1, 1], "name": ["x", "y"], "k": [5, 6]}, id=["shop", "name"], keys=["k"])
    assert sscc.update(tmp_path / "s").cluster((1, "y")) == 2
