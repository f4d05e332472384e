"""Under a cap on memory, a call answers or raises `TooLargeError`. It never aborts the interpreter."""

import os
import subprocess
import sys

import pytest

if sys.platform != "linux":
    pytest.skip("only Linux enforces these caps", allow_module_level=True)

import capped

PAIRS = os.environ.get("SSCC_CAP_PAIRS", "50000")
STEP = int(os.environ.get("SSCC_CAP_STEP", "0"))
AMPLE = 4000
# What malloc keeps of the memory that making the input has freed would soften every cap.
NO_SLACK = {"MALLOC_MMAP_THRESHOLD_": "65536", "MALLOC_TRIM_THRESHOLD_": "0", "MALLOC_ARENA_MAX": "1"}
CAPS = [*(range(0, 320, STEP) if STEP else [0, 3, 14, 22, 36, 70]), AMPLE]


@pytest.mark.parametrize(("kind", "limit"), [*((kind, "AS") for kind in capped.KINDS), ("two arrays", "DATA")])
def test_every_cap_ends_in_an_answer_or_a_refusal(kind, limit):
    command = [sys.executable, capped.__file__, kind, PAIRS, limit, *map(str, CAPS)]
    lines = subprocess.check_output(command, env={**os.environ, **NO_SLACK}, text=True)
    print(lines)
    endings = [line.split("\t")[0] for line in lines.splitlines()]
    assert set(endings) == {"answered", "refused"}
    assert endings[-2:] == ["answered"] * 2


def test_an_allocation_that_nothing_foresees_is_refused():
    """A dictionary of one long id takes little memory, until a batch spells it out for each of its rows."""
    program = """
import resource, numpy as np, pyarrow as pa, sscc
ids = pa.DictionaryArray.from_arrays(np.zeros(30_000, np.int32), ["x" * 100_000])
table = pa.table({"a": ids, "b": ids})
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (300 << 20),) * 2)
try:
    sscc.components(table, "a", "b")
except sscc.TooLargeError as error:
    print(error)
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120)
    assert output == "the graph needs more memory than is available\n"
