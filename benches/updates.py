"""Adding one day: `sscc update` beside a streamed run over all history.

    python benches/updates.py target/release/sscc [--scale 0.1] [--folder DIR]

It needs Polars, pandas, pyarrow, SciPy and GNU time. `docs/performance.md` has the method and the figures.
"""

import shutil
import statistics
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet
from processes import folder_of, measure, options, print_header, print_row
from tables import GROUP, hashes

from records import KEYS, make_table

RECORDS = 10_000_000
PARTS = 20
DAY_ROWS = 100_000
DAYS = 30


def write_pairs(folder: Path, records: int, day_rows: int) -> None:
    """History has 20 rows for each record, within groups of eight. A day's rows bring new records, and merge groups."""
    rng = np.random.default_rng(0)
    ids = hashes(rng, records + DAYS * day_rows)
    for part in range(PARTS):
        first = GROUP * rng.integers(0, records // GROUP, records)
        left, right = (ids.take(first + rng.integers(0, GROUP, records)) for _ in range(2))
        pyarrow.parquet.write_table(pa.table({"id_l": left, "id_r": right}), folder / f"history/{part}.parquet")
    for day in range(DAYS):
        left = rng.integers(0, records, day_rows)
        right = np.where(rng.random(day_rows) < 0.9, left ^ 1, rng.integers(0, records, day_rows))
        right = np.where(rng.random(day_rows) < 0.1, records + day * day_rows + np.arange(day_rows), right)
        table = pa.table({"id_l": ids.take(left), "id_r": ids.take(right)})
        pyarrow.parquet.write_table(table, folder / f"day-{day}.parquet")


def write_records(folder: Path, records: int, day_rows: int) -> None:
    """History has each record twice. A day's rows are new records, of the same people."""
    table = make_table(records + DAYS * day_rows, 0).select("id", *KEYS).to_arrow()
    for part in range(2):
        pyarrow.parquet.write_table(table[:records], folder / f"history/{part}.parquet")
    for day in range(DAYS):
        pyarrow.parquet.write_table(table[records + day * day_rows :][:day_rows], folder / f"day-{day}.parquet")


def compare(sscc: str, folder: Path, flags: list[str], rounds: int) -> list[list[float]]:
    """The figures of the first days and of the last."""
    state, days = folder / "clusters.state", [str(folder / f"day-{day}.parquet") for day in range(DAYS)]
    state.unlink(missing_ok=True)
    measure([sscc, "update", str(state), str(folder / "history"), "--stream", *flags])
    updates = [measure([sscc, "update", str(state), day, *flags]) for day in days]
    rows = []
    for last in (rounds, DAYS):
        stream = measure([sscc, "run", str(folder / "history"), *days[:last], "--stream", *flags])
        if stream["components"] != updates[last - 1]["components"]:
            raise SystemExit(f"the counts differ after {last} days")
        seconds = statistics.median(run["seconds"] for run in updates[last - rounds : last])
        per_record = max(1e6 * run["megabytes"] / run["vertices"] for run in updates[last - rounds : last])
        rows.append([stream["rows"] / 1e6, stream["seconds"], seconds, seconds / stream["seconds"], per_record])
    return rows


def main() -> None:
    arguments = options(__doc__).parse_args()
    records, day_rows = int(RECORDS * arguments.scale), int(DAY_ROWS * arguments.scale)
    keyed = ["--id", "id", *(f"--key={key}" for key in KEYS)]
    print_header(["rows", "M rows in all", "stream s", "update s", "update / stream", "update's bytes a record"])
    with folder_of(arguments) as top:
        for name, write, flags in [("pairs", write_pairs, []), ("keys", write_records, keyed)]:
            folder = top / f"updates-{name}-{records}"
            if not (folder / f"day-{DAYS - 1}.parquet").exists():
                shutil.rmtree(folder, ignore_errors=True)
                (folder / "history").mkdir(parents=True)
                write(folder, records, day_rows)
            first, last = compare(arguments.sscc, folder, [*flags, "--json"], arguments.rounds)
            print_row(f"{name}, first days", first)
            print_row(f"{name}, day {DAYS}", last)


if __name__ == "__main__":
    main()
