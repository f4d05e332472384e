"""Records with three keys, from Parquet to annotated Parquet: `sscc run --annotate` beside two scripts with SciPy.

    python benches/records.py target/release/sscc [--scale 0.1] [--folder DIR]

It needs Polars, pandas, pyarrow, SciPy and GNU time. `docs/performance.md` has the method and the figures.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
from numpy.typing import NDArray
from processes import folder_of, medians, options, print_header, print_row
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

KEYS = ["email", "phone", "device"]
ROWS = 10_000_000


def make_table(rows: int, placeholders: int) -> pl.DataFrame:
    """Customers, of whom many have several records. Each value is the person's own, a stray one, or missing."""
    rng = np.random.default_rng(0)
    person = rng.integers(0, rows * 3 // 2, rows)

    def numbers(missing: float) -> pl.Series:
        own = np.where(rng.random(rows) < 0.8, person, 2 * rows + np.arange(rows))
        return pl.Series(own).scatter(np.flatnonzero(rng.random(rows) < missing), None)

    frame = pl.DataFrame({"email": numbers(0.05), "phone": numbers(0.2), "device": numbers(0.3)})
    email = pl.format("user.{}@example.org", pl.col("email") * 7919 % 1_000_000_007)
    return frame.select(
        id=pl.Series(rng.permutation(rows) * 1009 + 10**12),
        name=pl.format("Customer {}", pl.Series(person)),
        email=pl.when(pl.Series(rng.permutation(rows) < placeholders))
        .then(pl.lit("none@example.org"))
        .otherwise(email),
        phone=pl.format("+1 555 {}", pl.col("phone") * 31 + 10**8),
        device=pl.col("device") * 100_000_000_003,
        visits=pl.Series(rng.integers(0, 100, rows)),
    )


def smallest_ids(ids: NDArray[Any], sources: list[NDArray[Any]], targets: list[NDArray[Any]]) -> NDArray[Any]:
    """The label of each row, given edges between rows."""
    ends = np.concatenate(sources), np.concatenate(targets)
    matrix = coo_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(len(ids), len(ids)))
    count, components = connected_components(matrix, directed=False)
    smallest = np.full(count, np.iinfo(ids.dtype).max)
    np.minimum.at(smallest, components, ids)
    labels: NDArray[Any] = smallest[components]
    return labels


def by_polars(path: str, out: str) -> NDArray[Any]:
    """It reads one key at a time, and streams the table to the output."""
    sources, targets, row = [], [], pl.col("row")
    for key in KEYS:
        rows = pl.scan_parquet(path).select(key).with_row_index("row").drop_nulls()
        edges = rows.select(row, first=row.min().over(key)).filter(row != pl.col("first")).collect()
        sources.append(edges["row"].to_numpy())
        targets.append(edges["first"].to_numpy())
    labels = smallest_ids(pl.read_parquet(path, columns=["id"])["id"].to_numpy(), sources, targets)
    whole = pl.concat([pl.scan_parquet(path), pl.LazyFrame({"component": labels})], how="horizontal")
    whole.sink_parquet(out, compression="snappy")
    return labels


def by_pandas(path: str, out: str) -> NDArray[Any]:
    sources, targets = [], []
    for key in KEYS:
        codes, values = pd.factorize(pd.read_parquet(path, columns=[key], dtype_backend="pyarrow")[key])
        rows = np.flatnonzero(codes >= 0).astype(np.int32)
        holder = np.empty(len(values), np.int32)
        holder[codes[rows]] = rows
        others = holder[codes[rows]]
        sources.append(rows[rows != others])
        targets.append(others[rows != others])
    labels, done = smallest_ids(pd.read_parquet(path, columns=["id"])["id"].to_numpy(), sources, targets), 0
    file = pyarrow.parquet.ParquetFile(path)
    schema = file.schema_arrow.append(pa.field("component", pa.int64()))
    with pyarrow.parquet.ParquetWriter(out, schema, use_dictionary=False) as writer:
        for batch in file.iter_batches(1 << 20):
            writer.write(batch.append_column("component", pa.array(labels[done : done + len(batch)])))
            done += len(batch)
    return labels


def run_peer(peer: str, path: str, out: str) -> None:
    """Its imports are not timed."""
    start = time.perf_counter()
    labels = {"polars": by_polars, "pandas": by_pandas}[peer](path, out)
    seconds = time.perf_counter() - start
    print(json.dumps({"components": pl.Series(labels).n_unique(), "own_seconds": seconds}))


def compare(sscc: str, path: Path, rounds: int) -> list[float]:
    outs = [str(path.with_name(f"annotated-by-{name}.parquet")) for name in ("polars", "pandas", "sscc")]
    commands = [
        [sys.executable, __file__, "--peer", peer, str(path), out]
        for peer, out in zip(("polars", "pandas"), outs, strict=False)
    ]
    commands.append(
        [sscc, "run", str(path), "--id", "id", *(f"--key={key}" for key in KEYS), "--annotate", outs[2], "--json"]
    )
    seconds, megabytes = medians(commands, rounds)
    if not pl.read_parquet(outs[0]).equals(pl.read_parquet(outs[2])):
        raise SystemExit(f"the annotated tables of {path} differ")
    return [*seconds, seconds[2] / min(seconds[:2]), *megabytes, megabytes[2] / min(megabytes[:2])]


def main() -> None:
    arguments = options(__doc__).parse_args()
    rows = int(ROWS * arguments.scale)
    print_header(
        ["table", "Polars s", "pandas s", "sscc s", "sscc / best", "Polars MB", "pandas MB", "sscc MB", "sscc / best"]
    )
    with folder_of(arguments) as folder:
        for name, placeholders in [("customers", 0), ("half share one email", rows // 2)]:
            path = folder / f"records-{rows}-{placeholders}.parquet"
            if not path.exists():
                pyarrow.parquet.write_table(make_table(rows, placeholders).to_arrow(), path)
            print_row(name, compare(arguments.sscc, path, arguments.rounds))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peer"]:
        run_peer(*sys.argv[2:])
    else:
        main()
