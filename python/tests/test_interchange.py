"""Files that other tools write are read right, and they read what sscc writes."""

import subprocess
import uuid

import duckdb
import igraph
import networkx as nx
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.dataset
import pyarrow.feather
import pyarrow.parquet
import pytest
import sscc
from conftest import right_labels

GRAPH = nx.gnm_random_graph(300, 200, seed=1)


def by_duckdb(options):
    return lambda table, path: duckdb.from_arrow(table).query("t", f"copy t to '{path}' ({options})")


def by_polars(method, **options):
    return lambda table, path: getattr(pl.from_arrow(table), method)(path, **options)


def partitioned(table, path):
    pyarrow.dataset.write_dataset(table, path, format="parquet", partitioning=["day"], partitioning_flavor="hive")


TABLE_WRITERS = {
    **{
        f"pyarrow-{codec}": lambda table, path, codec=codec: pa.parquet.write_table(table, path, 50, compression=codec)
        for codec in ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]
    },
    "pyarrow-feather": pa.feather.write_feather,
    "pyarrow-csv": pa.csv.write_csv,
    "pyarrow-hive": partitioned,
    "polars-parquet": by_polars("write_parquet"),
    "polars-ipc": by_polars("write_ipc", compression="zstd"),
    "polars-stream": by_polars("write_ipc_stream", compression="lz4"),
    "polars-json": by_polars("write_ndjson"),
    "polars-csv": by_polars("write_csv"),
    "duckdb-parquet": by_duckdb("format parquet"),
    "duckdb-hive": by_duckdb("format parquet, partition_by (day)"),
    "duckdb-parts": by_duckdb("format csv, per_thread_output"),
    "duckdb-json": by_duckdb("format json"),
}


@pytest.mark.parametrize("writer", TABLE_WRITERS)
@pytest.mark.parametrize("spell", [lambda n: 2**62 + n, lambda n: f'é, "{n}"'], ids=["integers", "text"])
def test_tables(writer, spell, tmp_path):
    if writer in ("polars-ipc", "polars-stream") and isinstance(spell(0), str) and pl.__version__.startswith("1."):
        pytest.skip("Polars up to at least 1.20 writes strings in Arrow files that arrow-rs refuses as damaged")
    pairs = [(spell(a), spell(b) if b % 9 else None) for a, b in GRAPH.edges]
    rows = [{"score": 0.5, "id_l": a, "id_r": b, "day": index % 3} for index, (a, b) in enumerate(pairs)]
    TABLE_WRITERS[writer](pa.Table.from_pylist(rows), tmp_path / "table")
    assert sscc.components(tmp_path / "table").to_dict() == right_labels(pairs)


FOLDER_WRITERS = {
    "pyarrow": lambda table, path: pa.parquet.write_to_dataset(table, path, ["src"]),
    "pandas": lambda table, path: table.to_pandas().to_parquet(path, partition_cols=["src"]),
    "polars": by_polars("write_parquet", partition_by="src"),
    "duckdb": by_duckdb("format parquet, partition_by (src)"),
}


@pytest.mark.parametrize("writer", FOLDER_WRITERS)
@pytest.mark.parametrize(
    "pairs",
    [
        [(1, 2), (2, -3), (-3, 4), (7, 8), (None, 9)],
        [(1.0, 2), (2.0, 3), (1e9, 4), (4.0, 10**9), (None, 9)],
        [("a b", "c/d"), ("c/d", "é=%41"), ("é=%41", "x"), ("007", "7"), (None, "y")],
    ],
    ids=["integers", "floats", "text"],
)
def test_folders_that_are_partitioned_by_an_end(writer, pairs, tmp_path):
    FOLDER_WRITERS[writer](pa.table(dict(zip(["src", "dst"], zip(*pairs, strict=True), strict=True))), tmp_path / "t")
    assert sscc.components(tmp_path / "t", "src", "dst").to_dict() == right_labels(pairs)


@pytest.mark.parametrize("extension", ["graphml", "gml", "pajek", "adjlist"])
def test_networkx(extension, tmp_path):
    graph = nx.relabel_nodes(GRAPH, lambda node: f"v{node}" if extension == "adjlist" else f"é & {node}")
    getattr(nx, f"write_{extension}")(graph, tmp_path / f"g.{extension}")
    assert sscc.components(tmp_path / f"g.{extension}").to_dict() == right_labels(graph.edges, graph)


@pytest.mark.parametrize("kind", ["graphml", "graphmlz", "gml", "pajek"])
def test_igraph(kind, tmp_path):
    graph = igraph.Graph(300, list(GRAPH.edges))
    graph.write(str(tmp_path / "g"), kind)
    assert list(sscc.components(tmp_path / "g").sizes().values()) == sorted(graph.components().sizes(), reverse=True)


# pyarrow has had UUIDs since version 18.
UUID_TYPES = [pa.uuid()] if hasattr(pa, "uuid") else []


@pytest.mark.parametrize(
    "id_type", [pa.int16(), pa.int64(), pa.uint64(), pa.string(), pa.binary(), *UUID_TYPES], ids=str
)
def test_labels_as_parquet_are_read_back_in_the_ids_type(id_type, command, tmp_path):
    spellings = {
        pa.string(): "{:03}".format,
        pa.binary(): lambda n: bytes([n, 255]),
        **dict.fromkeys(UUID_TYPES, lambda n: uuid.UUID(int=n)),
    }
    one, two, three = map(spellings.get(id_type, int), [1, 2, 3])
    edges, labels = tmp_path / "edges.parquet", tmp_path / "labels.parquet"
    pa.parquet.write_table(pa.table({"a": pa.array([two, three], id_type), "b": pa.array([one, None], id_type)}), edges)
    subprocess.run([command, "run", edges, "--output", labels], check=True)
    right = {"vertex": [one, two, three], "component": [one, one, three]}
    assert pa.parquet.read_table(labels).to_pydict() == right
    assert pa.parquet.read_schema(labels).types == [id_type] * 2
    assert pl.read_parquet(labels).dtypes == pl.read_parquet(edges).dtypes
    assert duckdb.read_parquet(str(labels)).types == duckdb.read_parquet(str(edges)).types
