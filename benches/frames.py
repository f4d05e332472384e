"""Calls from Python on data in memory: sscc, with its check, beside SciPy.

    python benches/frames.py target/release/sscc [GRAPH.sg ...] [--only matrices tables small]

It needs the package, pandas, pyarrow and SciPy. The command generates the graphs.
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import sscc
from scipy.sparse import coo_array, csr_array, random_array, triu
from scipy.sparse.csgraph import connected_components
from tables import TABLES, count_by_scipy

GRAPHS = {"kron": "2^20", "urand": "2^20", "rgg": "2^20", "grid": "2M", "path": "2^20", "clusters": "2^22"}
FORMS = ["symmetric", "64-bit indices", "each edge once", "COO, shuffled"]


def time_both(ours: Callable[[], int], theirs: Callable[[], int], rounds: int) -> tuple[float, float]:
    """The median seconds of each call. Both return their number of components."""
    times: list[list[float]] = [[], []]
    for _ in range(rounds):
        counts = set()
        for call, seconds in zip((ours, theirs), times, strict=True):
            start = time.perf_counter()
            counts.add(call())
            seconds.append(time.perf_counter() - start)
        if len(counts) != 1:
            raise SystemExit(f"the counts differ: {counts}")
    return statistics.median(times[0]), statistics.median(times[1])


def forms(matrix: Any) -> dict[str, Any]:
    """A symmetric matrix with 32-bit indices, and the other ways in which people hold the same graph."""
    wide, once = matrix.copy(), triu(matrix, format="csr")
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    entries = once.tocoo()
    order = np.random.default_rng(0).permutation(entries.nnz)
    shuffled = coo_array((entries.data, (entries.row[order], entries.col[order])), shape=entries.shape)
    return dict(zip(FORMS, (matrix, wide, once, shuffled), strict=True))


def time_matrix(matrix: Any, rounds: int) -> tuple[float, float]:
    """SciPy gets the type of values that it needs, so it does not convert those."""
    return time_both(
        lambda: sscc.connected_components(matrix, directed=False)[0],
        lambda: connected_components(matrix, directed=False)[0],
        rounds,
    )


def compare_matrices(named: Iterator[tuple[str, Any]], rounds: int) -> None:
    print("| graph |", " | ".join(FORMS), "|\n|" + " --- |" * (1 + len(FORMS)))
    ratios = []
    for name, matrix in named:
        times = [time_matrix(form, rounds) for form in forms(matrix).values()]
        ratios.append([ours / theirs for ours, theirs in times])
        cells = [f"{ours / theirs:.2f} ({1000 * ours:.0f} ms)" for ours, theirs in times]
        print(f"| {name} |", " | ".join(cells), "|", flush=True)
    means = [f"{statistics.geometric_mean(column):.2f}" for column in zip(*ratios, strict=True)]
    print("| geometric mean |", " | ".join(means), "|\n")


def print_row(name: str, ours: float, theirs: float) -> None:
    print(f"| {name} | {1000 * ours:.3f} | {1000 * theirs:.3f} | {ours / theirs:.2f} |", flush=True)


def read_sg(path: Path) -> Any:
    arcs, vertices = map(int, np.fromfile(path, np.int64, 2, offset=1))
    offsets = np.fromfile(path, np.int64, vertices + 1, offset=17).astype(np.int32)
    targets = np.fromfile(path, np.int32, arcs, offset=17 + 8 * (vertices + 1))
    return csr_array((np.ones(arcs), targets, offsets), shape=(vertices, vertices))


def matrices(command: str, files: list[Path]) -> Iterator[tuple[str, Any]]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "graph.sg"
        for kind, vertices in GRAPHS.items():
            subprocess.run([command, "generate", kind, "-n", vertices, "-o", path], check=True, capture_output=True)
            yield kind, read_sg(path)
    for file in files:
        yield file.stem, read_sg(file)


def count_by_sscc(frame: Any) -> int:
    return sscc.components(frame, "id_l", "id_r").count


def main() -> None:
    parts = ["matrices", "tables", "small"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command")
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()

    if "matrices" in arguments.only:
        compare_matrices(matrices(arguments.command, arguments.files), arguments.rounds)
    print("| input | sscc ms | SciPy ms | sscc / SciPy |\n| --- | --- | --- | --- |")
    if "tables" in arguments.only:
        for name in ("hashes", "uuid"):
            make, rows, _ = TABLES[name]
            frame = make(rows).to_pandas()
            calls = partial(count_by_sscc, frame), partial(count_by_scipy, frame)
            print_row(f"{name} frame", *time_both(*calls, arguments.rounds))
    if "small" in arguments.only:
        print_row("100 vertices", *time_matrix(random_array((100, 100), density=0.02, rng=0, format="csr"), 2000))


if __name__ == "__main__":
    main()
