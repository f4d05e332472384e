"""All thresholds at once: `sscc thresholds` beside one plain run, and beside pandas with SciPy's spanning tree.

    python benches/thresholds.py target/release/sscc [--scale 0.1] [--folder DIR]

It needs pandas, pyarrow, SciPy and GNU time. `docs/performance.md` has the method and the figures.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from processes import folder_of, measure, medians, options, print_header, print_row
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from tables import hashes, table_in

ROWS = 10_000_000
SHAPES = ["path", "sorted path", "star", "equal scores"]


def make_shape(shape: str, rows: int) -> pa.Table:
    """Each has random 64-bit ids. The scores of the sorted path fall along it, so all its edges join in one round."""
    rng = np.random.default_rng(0)
    ids, order = hashes(rng, rows + 1), rng.permutation(rows)
    left = {"star": np.zeros(rows, np.int64), "equal scores": rng.integers(0, rows, rows)}.get(shape, order)
    scores = {"sorted path": order / rows, "equal scores": np.ones(rows)}.get(shape, rng.random(rows).round(4))
    return pa.table({"id_l": ids.take(left), "id_r": ids.take(order + 1), "score": scores})


def shape_in(folder: Path, shape: str, rows: int) -> Path:
    path = folder / f"{shape.replace(' ', '-')}-{rows}.csv"
    if not path.exists():
        pyarrow.csv.write_csv(make_shape(shape, rows), path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return path


def run_peer(path: str) -> None:
    """Prints the peer's links and seconds. Its imports are not timed.

    SciPy sums parallel edges, so its forest may have the wrong scores. It is not charged for mending that.
    """
    start = time.perf_counter()
    frame = pd.read_csv(path, engine="pyarrow")
    codes, ids = pd.factorize(pd.concat([frame["id_l"], frame["id_r"]], ignore_index=True))
    matrix = coo_array((2 - frame["score"], (codes[: len(frame)], codes[len(frame) :])), shape=(len(ids), len(ids)))
    print(json.dumps({"links": minimum_spanning_tree(matrix).nnz, "own_seconds": time.perf_counter() - start}))


def compare(sscc: str, path: Path, small: Path, rounds: int) -> list[float]:
    peer, every = [sys.executable, __file__, "--peer", str(path)], [sscc, "thresholds", "--score", "score", "--json"]
    if measure([*every, str(small)])["links"] != measure([*peer[:-1], str(small)])["links"]:
        raise SystemExit(f"the forests of {small} differ in size")
    commands = [peer, [sscc, "run", str(path), "--json"], [*every, str(path)], [*every, str(small)]]
    (scipy, plain, ours, tenth), megabytes = medians(commands, rounds)
    return [scipy, plain, ours, ours / plain, ours / scipy, ours / tenth, megabytes[0], megabytes[2]]


def main() -> None:
    arguments = options(__doc__).parse_args()
    rows, sscc = int(ROWS * arguments.scale), arguments.sscc
    columns = ["table", "SciPy s", "plain run s", "thresholds s", "/ plain run", "/ SciPy", "/ a tenth of the rows"]
    print_header([*columns, "SciPy MB", "sscc MB"])
    with folder_of(arguments) as folder:
        paths = [table_in(folder, "hashes", arguments.scale * share) for share in (1, 0.1)]
        print_row("hashes", compare(sscc, paths[0], paths[1], arguments.rounds))
        for shape in SHAPES:
            paths = [shape_in(folder, shape, count) for count in (rows, rows // 10)]
            print_row(shape, compare(sscc, paths[0], paths[1], arguments.rounds))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peer"]:
        run_peer(sys.argv[2])
    else:
        main()
