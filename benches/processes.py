"""Timing whole processes side by side, for the benchmarks of the command."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sscc")
    parser.add_argument("--scale", type=float, default=1.0, help="a factor on the rows")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keeps the tables for the next run")
    return parser


@contextmanager
def folder_of(arguments: argparse.Namespace) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        yield arguments.folder or Path(scratch)


def measure(command: list[str]) -> dict[str, Any]:
    """The JSON that a command prints, with its `seconds` and its peak in `megabytes`. A peer may time itself."""
    start = time.perf_counter()
    ran = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    seconds, summary = time.perf_counter() - start, json.loads(ran.stdout)
    megabytes = int(ran.stderr.split()[-1]) * 1024 / 1e6
    return {**summary, "seconds": summary.get("own_seconds", seconds), "megabytes": megabytes}


def medians(commands: list[list[str]], rounds: int) -> tuple[list[float], list[float]]:
    """The seconds and the megabytes of each command. They take turns, and must agree on the number of components."""
    runs = [[measure(command) for command in commands] for _ in range(rounds)]
    if len({run["components"] for round_ in runs for run in round_ if "components" in run}) > 1:
        raise SystemExit(f"the counts differ: {runs}")

    def median(figure: str) -> list[float]:
        return [statistics.median(run[figure] for run in same) for same in zip(*runs, strict=True)]

    return median("seconds"), median("megabytes")


def print_header(columns: list[str]) -> None:
    print("|", " | ".join(columns), "|\n|" + " --- |" * len(columns))


def print_row(name: str, figures: list[float]) -> None:
    print(
        "|", " | ".join([name, *(f"{each:.0f}" if each >= 100 else f"{each:.2f}" for each in figures)]), "|", flush=True
    )
