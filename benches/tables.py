"""Whole commands on tables with real ids: `sscc run` beside pandas `factorize` with SciPy.

    python benches/tables.py target/release/sscc [--scale 0.1] [--only uuid ...] [--folder DIR]

It needs pandas, pyarrow, SciPy and GNU time. `docs/performance.md` has the method and the figures.
"""

import json
import sys
import time
import uuid
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from processes import folder_of, medians, options, print_header, print_row
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

GROUP = 8
Ids = Callable[[np.random.Generator, int], pa.Array]


def hashes(rng: np.random.Generator, count: int) -> pa.Array:
    return pa.array(rng.integers(-(2**63), 2**63, count))


def sequential(_: np.random.Generator, count: int) -> pa.Array:
    return pa.array(10**18 + np.arange(count))


def clustered(rng: np.random.Generator, count: int) -> pa.Array:
    """Ids from a few servers, each of which counts from a start of its own."""
    return pa.array(rng.integers(2**60, 2**62, 16)[rng.integers(0, 16, count)] + 4096 * np.arange(count))


def uuids(rng: np.random.Generator, count: int) -> pa.Array:
    return pa.array(str(uuid.UUID(bytes=rng.bytes(16), version=4)) for _ in range(count))


def prefixed(rng: np.random.Generator, count: int) -> pa.Array:
    return pa.array(f"https://example.org/record/{number:09}" for number in rng.permutation(count))


def make_table(ids: Ids, rows: int, rows_a_group: int = 10) -> pa.Table:
    """Rows that each join two random members of a group of eight ids, with a score."""
    rng = np.random.default_rng(0)
    groups = rows // rows_a_group
    every_id, first = ids(rng, GROUP * groups), GROUP * rng.integers(0, groups, rows)
    left, right = (every_id.take(first + rng.integers(0, GROUP, rows)) for _ in range(2))
    return pa.table({"id_l": left, "id_r": right, "score": rng.random(rows).round(4)})


def sorted_table(rows: int) -> pa.Table:
    return make_table(hashes, rows).sort_by("id_l")


def late_text(rows: int) -> pa.Table:
    """Integers, until the last row makes text of all ids."""
    table = make_table(hashes, rows - 1)
    last = pa.table({"id_l": ["guest"], "id_r": ["visitor"], "score": [0.5]})
    return pa.concat_tables([table.cast(last.schema), last])


# For each table: what makes it, its rows, and its file's extension.
TABLES: dict[str, tuple[Callable[[int], pa.Table], int, str]] = {
    "hashes": (partial(make_table, hashes), 10_000_000, "csv"),
    "sequential": (partial(make_table, sequential), 10_000_000, "csv"),
    "clustered": (partial(make_table, clustered), 10_000_000, "csv"),
    "repeated": (partial(make_table, hashes, rows_a_group=10_000), 10_000_000, "csv"),
    "sorted": (sorted_table, 10_000_000, "csv"),
    "late-text": (late_text, 10_000_000, "csv"),
    "parquet": (partial(make_table, hashes), 10_000_000, "parquet"),
    "uuid": (partial(make_table, uuids), 5_000_000, "csv"),
    "prefixed": (partial(make_table, prefixed), 5_000_000, "csv"),
}


def table_in(folder: Path, name: str, scale: float) -> Path:
    """The file of one of the `TABLES`, which is made unless it is there."""
    make, rows, extension = TABLES[name]
    rows = int(rows * scale)
    path = folder / f"{name}-{rows}.{extension}"
    if not path.exists() and extension == "parquet":
        pyarrow.parquet.write_table(make(rows), path)
    elif not path.exists():
        pyarrow.csv.write_csv(make(rows), path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return path


def count_by_scipy(frame: pd.DataFrame) -> int:
    codes, ids = pd.factorize(pd.concat([frame["id_l"], frame["id_r"]], ignore_index=True))
    ends = codes[: len(frame)], codes[len(frame) :]
    matrix = coo_array((np.ones(len(frame), dtype=bool), ends), shape=(len(ids), len(ids)))
    return int(connected_components(matrix, directed=False)[0])


def run_peer(path: str) -> None:
    """Prints the peer's count and seconds. It reads with its fastest reader, and its imports are not timed."""
    start, ends = time.perf_counter(), ["id_l", "id_r"]
    is_parquet = path.endswith(".parquet")
    frame = pd.read_parquet(path, columns=ends) if is_parquet else pd.read_csv(path, usecols=ends, engine="pyarrow")
    print(json.dumps({"components": count_by_scipy(frame), "own_seconds": time.perf_counter() - start}))


def compare(sscc: str, path: Path, rounds: int) -> list[float]:
    ours = [sscc, "run", str(path), "--json"]
    commands = [
        [sys.executable, __file__, "--peer", str(path)],
        ours,
        [*ours, "--output", str(path.with_name(f"labels{path.suffix}"))],
        [*ours, "--stream"],
    ]
    (peer, plain, writing, stream), megabytes = medians(commands, rounds)
    return [path.stat().st_size / 1e6, peer, plain, plain / peer, writing, stream, *megabytes[:2], megabytes[3]]


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES))
    arguments = parser.parse_args()

    columns = ["table", "file MB", "pandas s", "sscc s", "sscc / pandas", "with labels s", "stream s"]
    columns += ["pandas peak MB", "sscc peak MB", "stream peak MB"]
    print_header(columns)
    with folder_of(arguments) as folder:
        for name in arguments.only:
            print_row(name, compare(arguments.sscc, table_in(folder, name, arguments.scale), arguments.rounds))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peer"]:
        run_peer(sys.argv[2])
    else:
        main()
