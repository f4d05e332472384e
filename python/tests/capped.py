"""Runs one kind of input under each of several caps on memory, and prints how each run ended.

    python capped.py KIND PAIRS LIMIT MEGABYTES...

LIMIT is AS or DATA, and each cap lies so many megabytes above what is in use. Every run is a forked process.
"""

import itertools
import os
import resource
import signal
import sys
import tempfile
import traceback

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import scipy.sparse
import sscc

DEADLINE = 120


def words(ids):
    return [f"user-{id}" for id in ids.tolist()]


def in_file(path, write):
    write(path)
    return path


def reader(a, b):
    table = pa.table({"a": a, "b": b})
    return pa.RecordBatchReader.from_batches(table.schema, iter(table.to_batches(50_000)))


def matrix(a, b):
    ids, ends = np.unique([a, b], return_inverse=True)
    return scipy.sparse.csr_array((np.ones(len(a)), tuple(ends.reshape(2, -1))), shape=(len(ids),) * 2)


def long_words(a, b):
    """Its pages and batches are far larger than the library expects."""
    table = pa.table({name: [word * 10 for word in words(ids)] for name, ids in {"a": a, "b": b}.items()})
    return in_file("long.parquet", lambda path: pa.parquet.write_table(table, path))


KINDS = {
    "array": lambda a, b: np.stack([a, b], axis=1),
    "two arrays": lambda a, b: (a, b),
    "pairs": lambda a, b: list(zip(a.tolist(), b.tolist(), strict=True)),
    "lists of text": lambda a, b: {"a": words(a), "b": words(b)},
    "objects": lambda a, b: [((x,), (y,)) for x, y in zip(a.tolist(), b.tolist(), strict=True)],
    "pandas": lambda a, b: pd.DataFrame({"a": a, "b": b}),
    "polars": lambda a, b: pl.DataFrame({"a": a, "b": b}),
    "arrow text": lambda a, b: pa.table({"a": words(a), "b": words(b)}),
    "arrow reader": reader,
    "matrix": matrix,
    "networkx": lambda a, b: nx.Graph(zip(a.tolist(), b.tolist(), strict=True)),
    "text file": lambda a, b: in_file("edges.csv", pd.DataFrame({"source": a, "target": b}).to_csv),
    "parquet file": long_words,
}
# These hold a stream that is read once, or threads that no fork survives.
MADE_FOR_EACH_RUN = {"arrow reader", "polars"}


def ask_everything(edges, **options):
    found = sscc.components(edges, **options)
    assert len(found.labels) == found.vertex_count and found.certificate() and found.largest
    return found.count


def capped_run(edges, right, limit, megabytes, options):
    """Whether the run gave an answer. The process must be fit for use afterwards."""
    with open("/proc/self/status") as status:
        field = {"AS": "VmSize:", "DATA": "VmData:"}[limit]
        used = next(int(line.split()[1]) << 10 for line in status if line.startswith(field))
    which = getattr(resource, f"RLIMIT_{limit}")
    before = resource.getrlimit(which)
    resource.setrlimit(which, (used + int(megabytes * 2**20), before[1]))
    try:
        count = ask_everything(edges, **options)
    except sscc.TooLargeError:
        count = None
    finally:
        resource.setrlimit(which, before)
    assert count in (None, right) and sscc.components([(1, 2), (3, 4)]).count == 2
    return count is not None


def in_child(work):
    """How `work` ends in a forked process."""
    if (child := os.fork()) == 0:
        signal.alarm(DEADLINE)
        try:
            os._exit(10 if work() else 11)
        except BaseException as error:
            traceback.print_exc()
            os._exit(12 if isinstance(error, MemoryError) else 13)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return {10: "answered", 11: "refused", 12: "MemoryError"}.get(code, f"ended with {code}")


def main(kind, pairs, limit, *caps):
    rng = np.random.default_rng(0)
    a, b = rng.integers(0, 2**62, int(pairs))[rng.integers(0, int(pairs), (2, int(pairs)))]
    right = scipy.sparse.csgraph.connected_components(matrix(a, b), directed=False)[0]
    made = None if kind in MADE_FOR_EACH_RUN else KINDS[kind](a, b)
    threads = itertools.cycle([None, 4, 2])
    for megabytes, stream in itertools.product(map(float, caps), [False, True]):
        options = {"stream": stream, "threads": next(threads)}

        def work(megabytes=megabytes, options=options):
            return capped_run(KINDS[kind](a, b) if made is None else made, right, limit, megabytes, options)

        print(in_child(work), megabytes, options, sep="\t", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(*sys.argv[1:])
