"""Each type of column is read as its values, or refused by name: never as its text, its storage or its address."""

import datetime
import enum
import subprocess
import sys
import uuid
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sscc

Colour = enum.Enum("Colour", "RED GREEN BLUE")
MONTHS = pd.period_range("2020-01", periods=3, freq="M")
DAYS = [datetime.date(2020, 1, day) for day in (1, 2, 3)]

# Each makes new objects for the numbers 0, 1 and 2, so that equal ids have different addresses.
OBJECTS = {
    "uuid": lambda n: uuid.UUID(int=n),
    "bytes": lambda n: bytes([n, 255]),
    "decimal": lambda n: Decimal(10**20 + n),
    "tuple": lambda n: ("a", n),
    "wide": lambda n: 2**100 + n,
    "date": lambda n: datetime.date(2020, 1, 1 + n),
    "period": lambda n: pd.Period(f"2020-0{n + 1}", "M"),
    "interval": lambda n: pd.Interval(n, n + 1),
}


def objects(values):
    array = np.empty(len(values), object)
    for index, value in enumerate(values):
        array[index] = value
    return array


def of_pandas(columns):
    return pd.DataFrame({name: pd.Series(objects(values)).infer_objects() for name, values in columns.items()})


def of_polars(columns):
    def series(name, values):
        is_plain = set(map(type, values)) in ({int}, {float}) and max(values) < 2**63
        return pl.Series(name, values, dtype=None if is_plain else pl.Object)

    return pl.DataFrame([series(name, values) for name, values in columns.items()])


FRAMES = pytest.mark.parametrize("frame", [of_pandas, of_polars])


@FRAMES
@pytest.mark.parametrize("kind", OBJECTS)
def test_objects_are_read_by_value_as_ends_vertices_and_labels(frame, kind):
    id = OBJECTS[kind]
    edges = frame({"a": [id(0), id(1)], "b": [id(1), id(0)]})
    found = sscc.components(edges, vertices=frame({"id": [id(2), id(0)]}))
    assert found.to_dict() == {id(0): id(0), id(1): id(0), id(2): id(2)}
    assert found.audit(frame({"id": [id(0), id(1), id(2)], "label": [id(2), id(2), id(0)]}))
    assert not found.audit(frame({"id": [id(0), id(1), id(2)], "label": [id(2), id(2), id(2)]}))
    assert sscc.components(frame({"a": [id(0), id(0)], "b": [id(1), id(2)]}), bipartite=True).vertex_count == 3
    wide = {"a": [id(0), id(1)], "n": [1, 1], "b": [id(1), id(2)], "m": [1, 1]}
    assert sscc.components(wide, ["a", "n"], ["b", "m"]).sizes().popitem()[1] == 3


@FRAMES
@pytest.mark.parametrize("kind", OBJECTS)
def test_objects_beside_the_ends_are_passed_over_and_are_never_guessed_to_be_ends(frame, kind):
    ids = [OBJECTS[kind](n) for n in range(3)]
    assert sscc.components(frame({"note": ids[:2], "src": [1, 2], "dst": [2, 3]})).to_dict() == {1: 1, 2: 1, 3: 1}
    edges = frame({"x": [0.5, 0.25], "src": ids[:2], "dst": ids[1:]})
    assert sscc.components(edges, "src", "dst").to_dict() == dict.fromkeys(ids, ids[0])
    try:
        assert sscc.components(edges).to_dict() == dict.fromkeys(ids, ids[0])
    except sscc.Error as refusal:
        assert "'src'" in str(refusal)


@FRAMES
@pytest.mark.parametrize("value", [[], {}, {1}, np.zeros(2), bytearray(b"a")], ids=lambda value: type(value).__name__)
def test_values_with_no_hash_are_refused_in_every_part(frame, value):
    table, name = frame({"a": [1, 2], "odd": [value, value], "b": [2, 3]}), type(value).__name__
    found = sscc.components(table, "a", "b")
    for call in (
        lambda: sscc.components(table, "a", "odd"),
        lambda: sscc.components(table, "a", "odd", bipartite=True),
        lambda: sscc.components(table[["a", "odd"]], bipartite=True),
        lambda: sscc.components(table, ["a", "odd"], ["b", "odd"]),
        lambda: sscc.components(table, "a", "b", where="odd!=x"),
        lambda: sscc.components(table, where="'ODD'!=x"),
        lambda: sscc.components([(1, 2)], vertices=table, vertex_column="odd"),
        lambda: sscc.components([(1, 2)], vertices=table[["odd"]], bipartite=True),
        lambda: found.audit(table[["a", "odd"]]),
        lambda: found.audit(table, "odd", "a"),
    ):
        with pytest.raises(sscc.ArgumentError, match=f"'odd'.*{name}"):
            call()


@pytest.mark.parametrize("dtype", [object, "Sparse[int]"])
def test_plain_numbers_are_found_as_the_ends_in_any_type_of_column(dtype):
    edges = pd.DataFrame({"score": [0.5, 0.25], "src": [1, 2], "dst": [2, 3]}).astype({"src": dtype, "dst": dtype})
    assert sscc.components(edges).to_dict() == {1: 1, 2: 1, 3: 1}


def test_an_address_is_no_name():
    node = object()
    assert sscc.components([(node, 1)]).members(1) == [1, node]
    with pytest.raises(sscc.ArgumentError, match="type object, whose only name is their address"):
        sscc.components([(node, 1)], bipartite=True)


@pytest.mark.parametrize(
    "values",
    [
        MONTHS,
        pd.Categorical(MONTHS),
        pd.interval_range(0, 3),
        [datetime.timedelta(days=days) for days in (2, 10, 30)],
        list(Colour),
        [(1,), (2,), (3,)],
        [1j, 2j, 3j],
    ],
    ids=lambda values: type(values[0]).__name__,
)
def test_where_refuses_what_it_cannot_compare(values):
    columns = {"src": [1, 3, 5], "dst": [2, 4, 6], "tested": values}
    for edges, ends in [(pd.DataFrame(columns), []), (pd.DataFrame(columns), [0, 1]), (columns, ["src", "dst"])]:
        for test in ("tested>=601", "tested>=2020-02"):
            with pytest.raises(sscc.Error, match="tested"):
                sscc.components(edges, *ends, where=test)


EAST = datetime.timezone(datetime.timedelta(hours=5))


@pytest.mark.parametrize(
    ("values", "test"),
    [
        (DAYS, "t>=2020-01-02"),
        ([DAYS[0], datetime.datetime(2020, 1, 1, 12), DAYS[2]], "t>2020-01-01"),
        ([datetime.datetime(2020, 1, 1, hour, tzinfo=EAST) for hour in (9, 11, 13)], "t>=2020-01-01T06:00"),
        ([np.datetime64(month) for month in ("2020-01", "2020-02", "2020-03")], "t>=2020-02-01"),
        ([Decimal("0.5"), Decimal("2.00"), Decimal("1E+1")], "t>=2"),
        ([2**70, 2**70 + 1, 2**70 + 2], f"t>{2**70}"),
        ([0.5, 2**60 + 1, 2**60 + 2], f"t>{2**60}"),
        ([None, True, True], "t=true"),
        ([b"a", b"b", b"b"], "t=b"),
        ([uuid.UUID(int=n) for n in (0, 10, 10)], f"t={uuid.UUID(int=10)}"),
    ],
)
def test_where_compares_objects_by_value(values, test):
    """The last two rows pass."""
    columns = {"src": [1, 3, 5], "dst": [2, 4, 6], "t": values}
    for edges in (columns, of_polars(columns), pd.DataFrame({**columns, "t": pd.Series(values, dtype=object)})):
        assert sscc.components(edges, "src", "dst", where=test).labels.tolist() == [1, 2, 3, 3, 5, 5], type(edges)


def test_where_never_tests_the_codes_of_objects():
    with pytest.raises(sscc.ArgumentError, match="cannot test"):
        sscc.components([(Decimal(7), Decimal(8))], 0, 1, where="0>5")


def test_equal_numbers_are_one_id_however_they_are_written():
    edges = pa.table({"a": [100], "b": [2]})
    assert sscc.components(edges, vertices=[Decimal("1E+2"), Decimal("2.0"), Decimal("NaN")]).vertex_count == 2
    assert sscc.components(edges).audit({100: 2**60, 2: 2**60 + 1, 3: 0.5}).false_splits.count == 1
    with pytest.raises(sscc.ArgumentError, match="holds a NaN"):
        sscc.components([((1, float("nan")), (1, float("nan")))])


def test_times_of_two_units_are_one_id_or_refused():
    days = np.array(["2020-01-01", "2020-01-02"], "datetime64[D]")
    try:
        assert sscc.components((days, days[::-1].astype("datetime64[ns]"))).vertex_count == 2
    except sscc.ArgumentError as refusal:
        assert "one type" in str(refusal)


def test_a_series_is_never_read_as_its_storage_or_rounded():
    other = np.array([7, 8, 9])
    for ids in (
        pa.array(pd.Series(MONTHS)),
        pd.arrays.ArrowExtensionArray(pa.array(pd.Series(MONTHS))),
        pl.Series([1, 2, 3]).cast(pl.Datetime("ns")),
        pa.array([1, 2, 3], pa.time64("ns")),
        pa.array(np.array([1, 2, 3], np.float16)),
    ):
        with pytest.raises(sscc.ArgumentError, match="'source' has the type"):
            sscc.components((ids, other))
    months = pa.table({"a": other, "b": other + 1, "month": pa.array(pd.Series(MONTHS))})
    assert sscc.components(months, "a", "b").count == 1
    with pytest.raises(sscc.ArgumentError, match="'month' has an extension type"):
        sscc.components(months, "a", "b", where="month>600")
    for dtype in (pd.SparseDtype("float32"), "category"):
        with pytest.raises(ValueError, match="floating-point"):
            sscc.components((pd.Series([2**24] * 3, dtype="float32").astype(dtype), other))


@pytest.mark.parametrize(
    ("type", "ids"),
    [
        ("HUGEINT", [-5, 7, 2**100]),
        ("HUGEINT", [-(2**127) + 1, 7, 2**127 - 1]),
        ("UHUGEINT", [5, 7, 2**100]),
        ("UHUGEINT", [5, 7, 2**128 - 1]),
        ("VARINT", [-(2**200), 7, 2**200]),
    ],
)
def test_duckdbs_wide_integers_stay_themselves(type, ids):
    def query(other):
        return duckdb.sql(f"select '{ids[2]}'::{type} a, {other} b union all select '{ids[0]}'::{type}, null")

    for other in (f"'{ids[1]}'::{type}", f"{ids[1]}::UBIGINT"):
        found = sscc.components(query(other), strict=True)
        assert found.to_dict() == {ids[0]: ids[0], ids[1]: ids[1], ids[2]: ids[1]}
        assert found.component(ids[2]) == ids[1]
        if ids[2] < 10**38:
            assert found.to_arrow()["vertex"].to_pylist() == found.to_polars()["vertex"].to_list() == ids


@pytest.mark.skipif(not hasattr(pl, "Int128"), reason="this Polars has no 128-bit integers")
@pytest.mark.parametrize("id", [3, 2**100, 2**127 - 1])
def test_the_wide_integers_of_polars_stay_themselves(id):
    edges = pl.DataFrame({"a": pl.Series([id], dtype=pl.Int128), "b": [2]})
    assert sscc.components(edges).to_dict() == sscc.components(edges.cast(pl.Int128)).to_dict() == {2: 2, id: 2}


def test_a_pyarrow_that_is_too_old_is_not_used_for_pandas():
    program = """
import types, sys, pandas as pd, sscc
frame = pd.DataFrame({"a": [1], "b": [2]})
old = types.SimpleNamespace(__name__="pyarrow", __version__="13.0.0")
for name in ("Table", "RecordBatch", "RecordBatchReader", "Array", "ChunkedArray"):
    setattr(old, name, type(name, (), {}))
sys.modules["pyarrow"] = old
found = sscc.components(frame)
assert found.to_dict() == {1: 1, 2: 1}
try:
    found.to_arrow()
except sscc.ArgumentError as refusal:
    print(refusal)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed == "sscc needs pyarrow 14 or later, but this is 13.0.0\n"
