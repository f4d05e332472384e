"""Every kind of input gives NetworkX's components, in its own ids."""

import datetime
import random
import subprocess
import sys
import uuid
import warnings
from decimal import Decimal
from pathlib import Path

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

IDS = {
    "int8": (pa.int8(), lambda n: n - 30),
    "uint16": (pa.uint16(), lambda n: 1000 * n),
    "int64": (pa.int64(), lambda n: (2**63 - 1 - n) * (-1) ** n),
    "uint64": (pa.uint64(), lambda n: 2**64 - 1 - n),
    "text": (pa.string(), lambda n: f"é {n}"),
}


def forms(table, pairs):
    """The same edges as each library holds them."""
    nullable = table.to_pandas(types_mapper=pd.ArrowDtype)
    padded = pa.concat_tables([table.slice(0, 3), table])
    yield table
    yield padded.slice(len(padded) - len(table))
    yield pa.RecordBatchReader.from_batches(table.schema, table.to_batches(3))
    yield pa.table({name: table[name].dictionary_encode() for name in table.column_names})
    yield pl.from_arrow(table)
    yield pl.from_arrow(table).lazy()
    yield duckdb.from_arrow(table)
    yield nullable.iloc[::-1]
    yield pd.DataFrame(pairs, columns=table.column_names, dtype=object)
    yield (table["a"], table["b"])
    yield (nullable["a"], pl.from_arrow(table)["b"])
    yield pairs
    yield iter(pairs)
    yield np.array(pairs, dtype=object).reshape(-1, 2)
    if not any(None in pair for pair in pairs) and pa.types.is_integer(table["a"].type):
        array = np.array(pairs, dtype=table["a"].type.to_pandas_dtype()).reshape(-1, 2)
        array.flags.writeable = False
        yield from (array, np.asfortranarray(array)[::-1], array.astype(array.dtype.newbyteorder()))
        yield (array[:, 0], array[:, 1])


@pytest.mark.filterwarnings("ignore:.*(no edge|no vertices):sscc.DoubtWarning")
@pytest.mark.parametrize("kind", IDS)
@pytest.mark.parametrize("seed", range(12))
def test_every_form_agrees_with_networkx(kind, seed):
    rng, (arrow_type, spell) = random.Random(seed), IDS[kind]

    def end():
        return None if seed % 2 and rng.random() < 0.2 else spell(rng.randrange(60))

    pairs = [(end(), end()) for _ in range(4 * seed)]
    table = pa.table({name: pa.array([pair[index] for pair in pairs], arrow_type) for index, name in enumerate("ab")})
    for number, edges in enumerate(forms(table, pairs)):
        assert sscc.components(edges).to_dict() == right_labels(pairs), f"form {number}"


@pytest.mark.parametrize("dtype", ["int8", "uint32", "int64", "uint64", "str", "category"])
def test_ids_come_back_in_their_own_type(dtype):
    frame = pd.DataFrame({"src": [3, 1, 7], "dst": [1, 7, 3]})
    frame = frame.astype(str).astype(dtype) if dtype == "category" else frame.astype(dtype)
    found = sscc.components(frame)
    assert [each.name for each in found.to_pandas().dtypes] == [frame.src.dtype.name] * 2
    assert found.to_polars().dtypes == pl.from_pandas(frame).dtypes
    assert pa.types.is_dictionary(found.to_arrow()["vertex"].type) == (dtype == "category")
    assert found.component(frame.src[0]) == frame.src[1]
    assert duckdb.from_arrow(found).aggregate("count(*)").fetchall() == [(3,)]


@pytest.mark.parametrize(
    "ids",
    [
        [(0, 1), (0, 2), (1, 1)],
        [1, 2, "1x"],
        [2**70, 2**70 + 1, 2**71],
        [uuid.UUID(int=n) for n in range(3)],
        [b"\x00", b"\\", b"\xff"],
    ],
)
def test_any_hashable_id_stays_itself(ids):
    graph = nx.MultiDiGraph([ids[:2]])
    graph.add_node(ids[2])
    for found in (sscc.components(graph), sscc.components([tuple(ids[:2])], vertices=ids)):
        assert found.to_dict() == {ids[0]: ids[0], ids[1]: ids[0], ids[2]: ids[2]}
        assert found.path(ids[1], ids[0]) == [ids[1], ids[0]] and found.to_pandas().vertex.tolist() == ids
        assert found.audit(nx.weakly_connected_components(graph))


@pytest.mark.parametrize("ids", [[b"\x00\\", b"a\xff"], [uuid.UUID(int=5), uuid.UUID(int=9)]], ids=["binary", "uuid"])
def test_binary_and_uuid_columns_are_looked_up_by_their_values(ids):
    if isinstance(ids[0], uuid.UUID):
        pytest.importorskip("pyarrow", minversion="18")
    found = sscc.components(pa.table({"a": ids[1:], "b": ids[:1]}))
    assert found.component(ids[1]) == ids[0] and found.members(ids[0]) == ids


def test_every_byte_survives_as_an_id():
    ids = [bytes([byte]) + rb"\x41" for byte in range(256)]
    found = sscc.components(pa.table({"a": ids, "b": ids}))
    assert [found.component(id) for id in ids] == ids


def test_floats_are_ids_only_if_whole_and_exact():
    assert sscc.components(pd.DataFrame({"a": [1, 2], "b": [2, np.nan]})).to_dict() == {1: 1, 2: 1}
    assert sscc.components([(2**60 + 1, 1.0), (2**60, None)]).count == 2
    for edges in (np.array([[0.5, 1]]), np.array([[2.0**53, 1]]), np.array([[2**24, 1]], "float32"), [(1, 1.5)]):
        with pytest.raises(ValueError, match=r"whole|floating-point"):
            sscc.components(edges)


def test_columns_are_given_by_name_or_position_or_found():
    frame = pd.DataFrame({"score": [0.9, 0.2], "id_l": [1, 2], "id_r": [2, 3]})
    for table in (frame, pl.from_pandas(frame), pa.table(frame), frame.to_dict("list")):
        for ends in ([1, 2], ["id_l", "id_r"], [1, 2] if isinstance(table, dict) else []):
            assert sscc.components(table, *ends, where="score>0.5").to_dict() == {1: 1, 2: 1, 3: 3}
    assert sscc.components(frame.set_axis([2, 0, 1], axis=1), 0, 1).count == 1
    with pytest.raises(sscc.ArgumentError, match="source='left' names no column"):
        sscc.components(frame, "left", "id_r")


def test_an_unclear_table_is_refused_with_arguments_that_settle_it():
    for edges in ("graphs/rivers.csv", pd.read_csv("graphs/rivers.csv")):
        with pytest.raises(sscc.InputError, match="source='tributary', target='river' takes") as refusal:
            sscc.components(edges)
        assert sscc.components(edges, **refusal.value.cures[0]).count == 4


def test_a_doubt_is_a_warning_at_the_callers_line(tmp_path):
    (tmp_path / "g.csv").write_text("NA,ZA\nNA,BW\n")
    with pytest.warns(sscc.DoubtWarning, match="missing value") as caught:
        assert sscc.components(tmp_path / "g.csv").count == 1
    assert caught[0].filename == __file__
    with pytest.raises(sscc.InputError, match="line 1"):
        sscc.components(tmp_path / "g.csv", strict=True)
    with pytest.raises(FileNotFoundError):
        sscc.components(tmp_path / "missing.csv")


@pytest.mark.parametrize("stream", [False, True])
def test_vertices_that_share_no_id_are_warned_of_even_where_doubts_are_errors(stream):
    edges, proof = [("a1", "a2")], sscc.components([("a1", "a2"), ("A1", None)]).certificate()
    options = {"strict": True, "stream": stream}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("error", sscc.DoubtWarning)
        assert sscc.components(edges, vertices=["A1", "a1"], **options).count == 2 and not caught
        assert sscc.components(edges, vertices=pd.DataFrame({"id": ["A1"]}), **options).count == 2
        assert sscc.verify(edges, proof, vertices=["A1"], **options).count == 2
    assert [(each.category, each.filename) for each in caught] == [(sscc.DataWarning, __file__)] * 2
    assert "shares no id with the edges" in str(caught[0].message)


def test_vertices_two_id_spaces_and_matrices():
    records = pd.DataFrame({"name": list("abc"), "key": [1, 2, 9]})
    for vertices in (records.key, range(9, 10), {9}, pl.Series([9]), records[["key"]]):
        assert sscc.components([(1, 2)], vertices=vertices).to_dict() == {1: 1, 2: 1, 9: 9}
    assert sscc.components([(1, 2)], vertices=records, vertex_column="key").count == 2
    assert sscc.components([(1, 2), (2, 1)], bipartite=True, target_vertices=[3]).count == 3
    matrix = sparse.coo_array(([0.0, 1.0], ([0, 1], [1, 2])), shape=(4, 4))
    assert [sscc.components(matrix, where=test).count for test in (None, "value!=0")] == [2, 3]
    assert sscc.components(matrix.tocsr()[:2], bipartite=True).count == 4


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        (np.ones((2, 5), int), "transpose"),
        (np.ones((3, 3), int), "adjacency matrix"),
        (["ab", "cd"], "not a pair"),
        ([(1, 2, 3)], "not a pair"),
        (([1, 2], [3, 4]), "two edges or two columns"),
        (7, "of type int"),
        ({1: [2], 3: [4]}, "lists of neighbours"),
        ({"a": ["b"], "b": ["c"]}, "lists of neighbours"),
        ({"ann": "bob", "cyd": "dee"}, "is a str"),
        ({"a": {1}, "b": {2}}, "is a set"),
    ],
)
def test_what_could_be_misread_is_refused(edges, words):
    with pytest.raises(sscc.ArgumentError, match=words):
        sscc.components(edges)


def test_columns_are_numbered_from_0_everywhere(tmp_path):
    rows = [(1, 2, 0), (3, 4, 1)]
    (tmp_path / "g.csv").write_text("3,1,2\n1,2,0\n3,4,1\n")
    for edges in (np.array(rows), rows, pd.DataFrame(rows), pl.DataFrame(rows, orient="row"), tmp_path / "g.csv"):
        found = sscc.components(edges, np.int64(0), 1, where="2>0", header=isinstance(edges, Path) or None)
        assert found.to_dict() == {1: 1, 2: 2, 3: 3, 4: 3}, type(edges)
    assert sscc.components(pd.DataFrame(rows, columns=["a", "b", "0"]), "a", "b", where="0>0").count == 3
    with pytest.raises(sscc.ArgumentError, match="a name or a position"):
        sscc.components(tmp_path / "g.csv", "1", "2", header=True)


def test_where_names_its_column_as_in_the_command():
    columns = {"a": [1, 3], "b": [2, 4], "1": [0, 1], "ok!": [Decimal(0), 1], "Two Words": [Decimal(0), 1]}
    graph = nx.Graph([(1, 2, {"ok!": 0}), (3, 4, {"ok!": 1})])
    for test in ("'1'>0", "ok!>0", '"ok!" != 0', "'two words'>0"):
        for edges in (columns, pd.DataFrame(columns)):
            assert sscc.components(edges, "a", "b", where=test).to_dict() == {1: 1, 2: 2, 3: 3, 4: 3}, test
    assert sscc.components(graph, where="'ok!'>0").count == 3
    with pytest.raises(sscc.ArgumentError, match="is no test"):
        sscc.components(graph, where="ok!")


@pytest.mark.parametrize(
    ("edges", "vertices"),
    [
        (pd.DataFrame({"a": [1, 2], "b": ["1", "3"]}), None),
        (pl.DataFrame({"a": [1, 2], "b": ["x", "y"]}), None),
        (pa.table({"a": pa.array([2**63], pa.uint64()), "b": [-1]}), None),
        (pd.DataFrame({"a": [1], "b": [2]}), pd.Series(["1"])),
        ([(1, "1")], None),
    ],
)
def test_numbers_beside_text_are_doubted(edges, vertices):
    with pytest.warns(sscc.DoubtWarning, match="give .* one"):
        sscc.components(edges, vertices=vertices)
    with pytest.raises(sscc.InputError):
        sscc.components(edges, vertices=vertices, strict=True)


def test_objects_are_never_merged_by_their_text():
    with pytest.raises(sscc.ArgumentError, match="both 1 and '1'"):
        sscc.components([(1, "a"), ("1", "b")], bipartite=True)
    with pytest.raises(sscc.ArgumentError, match="both 1 and '1'"):
        sscc.components([(1, 2)]).audit({1: 1, 2: "1"})
    frame = pd.DataFrame({"a": [1], "b": [2]})
    for vertices in ([(1,), (9,)], {"id": [5, 6]}):
        with pytest.raises(sscc.ArgumentError, match="vertices"):
            sscc.components(frame, vertices=vertices)
    assert sscc.components(frame, vertices={"id": [5, 6]}, vertex_column="id").count == 3
    times = np.array([[1, 2]], "datetime64[ns]")
    assert sscc.components(times).members(times[0, 1]) == list(times[0])


@pytest.mark.filterwarnings("ignore:.*no edges:sscc.DoubtWarning")
def test_objects_are_vertices_of_an_empty_frame_with_two_id_spaces():
    found = sscc.components(pd.DataFrame({"a": [], "b": []}), vertices=[(1, 2)], bipartite=True)
    assert found.vertices.tolist() == ["source|(1, 2)"]


def test_short_floats_stay_short_in_every_container():
    for ids in (pl.Series([2.0**24]).cast(pl.Float32), pd.array([2**24], "Float32"), pa.array([2.0**24], "float32")):
        with pytest.raises(ValueError, match="floating-point"):
            sscc.components((ids, np.array([1])))
    frame = pd.DataFrame({"a": pd.Series([1, 3], dtype=object), "b": [2, 4], "s": pd.array([0.9, 0.7], "Float32")})
    assert sscc.components(frame, "a", "b", where="s>=0.9").count == 3


def test_networkx_attributes_views_and_float_nodes():
    graph = nx.Graph([(0.5, 1.5, {"source": "crm"}), (1.5, 2, {"source": "web"})])
    assert sscc.components(graph, where="source=crm").to_dict() == {0.5: 0.5, 1.5: 0.5, 2: 2}
    with pytest.raises(sscc.ArgumentError, match="no edge has that attribute"):
        sscc.components(graph, where="wieght>0")
    assert sscc.components(nx.path_graph(3).edges).count == 1
    found = sscc.components(nx.Graph([(1, "x"), (2, 3), (3, 4)]))
    assert sscc.verify(nx.Graph([(2, 3), ("x", 1), (4, 3)]), found).count == 2 and found.audit(found.labels)


def test_odd_columns_beside_the_ends_and_one_connection_for_both_tables():
    ends = {"src": [1, 2], "dst": [2, 3]}
    assert sscc.components(pl.DataFrame({**ends, "note": [None, None]})).count == 1
    assert sscc.components(pd.DataFrame({**ends, "day": [datetime.date.min] * 2})).count == 1
    assert sscc.components(pd.DataFrame({"a": [1, "x"], "b": [3, 4]}), vertices=pd.Series([1, 9])).count == 3
    connection = duckdb.connect()
    assert sscc.components(connection.sql("select 1 a, 2 b"), vertices=connection.sql("select 3 id")).count == 2


def test_a_list_of_strings_is_paths_as_edges_and_ids_elsewhere(tmp_path):
    paths = [str(tmp_path / name) for name in ("a.csv", "b.csv")]
    Path(paths[0]).write_text("x,y\n")
    Path(paths[1]).write_text("y,z\n")
    for edges in (paths, tuple(paths), [paths[0], Path(paths[1])]):
        assert sscc.components(edges, header=False).to_dict() == {"x": "x", "y": "x", "z": "x"}
    with pytest.raises(sscc.MissingFileError, match="gone"):
        sscc.components([*paths, str(tmp_path / "gone.csv")], header=False)
    assert sscc.components([paths], vertices=paths).vertices.tolist() == paths


def test_a_later_batch_of_another_type_is_refused():
    """Chunks of `pandas.read_csv` turn to floats at a blank."""
    first = pa.RecordBatch.from_pydict({"a": [1], "b": [2], "c": [3]})

    def reader(**later):
        return pa.RecordBatchReader.from_batches(first.schema, [first, pa.RecordBatch.from_pydict(later)])

    for ends in ([], [0, 1], ["a", "b"]):
        with pytest.raises(sscc.InputError, match="'b' has the type int64, but double in a batch"):
            sscc.components(reader(a=[2], b=[3.0], c=[4]), *ends)
    with pytest.raises(sscc.InputError, match="a batch has the columns"):
        sscc.components(reader(c=[4], a=[2], b=[3]), "a", "b")
    assert sscc.components(reader(a=[2], b=[3], c=["x"]), "a", "b").to_dict() == {1: 1, 2: 1, 3: 1}


def test_invalid_utf8_in_an_arrow_string_is_refused():
    damaged = pa.array([b"a", b"\xff\xfe"]).view(pa.string())
    with pytest.raises(sscc.InputError, match=r"(?i)utf-?8"):
        sscc.components(pa.table({"a": damaged, "b": ["x", "y"]}))


def test_empty_strings_are_doubted_in_two_id_spaces_too():
    columns = {"a": ["x", "y"], "b": ["", ""]}
    for edges in (pa.table(columns), pd.DataFrame(columns), pl.DataFrame(columns), [("x", ""), ("y", "")]):
        with pytest.warns(sscc.DoubtWarning, match="empty string"):
            assert sscc.components(edges, bipartite=True).count == 1


def test_a_stream_that_fails_gives_no_answer():
    def batches():
        yield pa.RecordBatch.from_pydict({"a": range(5000), "b": range(5000)})
        raise OSError("the disk is gone")

    schema = pa.schema({"a": pa.int64(), "b": pa.int64()})
    with pytest.raises(sscc.InputError, match="the disk is gone"):
        sscc.components(pa.RecordBatchReader.from_batches(schema, batches()))


def test_pandas_works_without_pyarrow():
    program = """
import sys; sys.modules["pyarrow"] = None
import pandas as pd, sscc
frame = pd.DataFrame({"a": pd.array([2**62 + 1, None], "Int64"), "b": pd.Categorical([2**62, 5])})
assert sscc.components(frame).to_pandas().component.tolist() == [5, 2**62, 2**62]
"""
    subprocess.run([sys.executable, "-c", program], check=True)
