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
from scipy.sparse import csr_array, random_array
from scipy.sparse.csgraph import connected_components
from tables import TABLES, count_by_scipy, make_table

GRAPHS = {"kron": "2^20", "urand": "2^20", "rgg": "2^20", "grid": "2M", "path": "2^20", "clusters": "2^22"}


def compare(name: str, ours: Callable[[], int], theirs: Callable[[], int], rounds: int) -> float:
    """Prints a row, and returns its ratio. Both calls return their number of components."""
    times: list[list[float]] = [[], []]
    for _ in range(rounds):
        counts = set()
        for call, seconds in zip((ours, theirs), times, strict=True):
            start = time.perf_counter()
            counts.add(call())
            seconds.append(time.perf_counter() - start)
        if len(counts) != 1:
            raise SystemExit(f"the counts differ on {name}: {counts}")
    our_time, their_time = map(statistics.median, times)
    print(f"| {name} | {1000 * our_time:.3f} | {1000 * their_time:.3f} | {our_time / their_time:.2f} |", flush=True)
    return our_time / their_time


def compare_matrix(name: str, matrix: Any, rounds: int) -> float:
    """SciPy gets the type of values that it needs, so it converts nothing."""
    return compare(
        name,
        lambda: sscc.connected_components(matrix, directed=False)[0],
        lambda: connected_components(matrix, directed=False)[0],
        rounds,
    )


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

    print("| input | sscc ms | SciPy ms | sscc / SciPy |\n| --- | --- | --- | --- |")
    if "matrices" in arguments.only:
        ratios = [compare_matrix(*named, arguments.rounds) for named in matrices(arguments.command, arguments.files)]
        print(f"| geometric mean | | | {statistics.geometric_mean(ratios):.2f} |")
    if "tables" in arguments.only:
        for name in ("hashes", "uuid"):
            frame = make_table(*TABLES[name][:2]).to_pandas()
            compare(f"{name} frame", partial(count_by_sscc, frame), partial(count_by_scipy, frame), arguments.rounds)
    if "small" in arguments.only:
        compare_matrix("100 vertices", random_array((100, 100), density=0.02, rng=0, format="csr"), 2000)


if __name__ == "__main__":
    main()
