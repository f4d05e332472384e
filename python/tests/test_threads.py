"""Producers that block or call back, and threads that come, go and outlive the interpreter."""

import os
import subprocess
import sys

import pytest

PRELUDE = """
import os, signal, sys, threading, time, numpy as np, pyarrow as pa, sscc
PATH = (np.arange(30_000), np.arange(30_000) + 1)
def batch(first=0):
    return pa.record_batch({"source": PATH[0] + first, "target": PATH[1] + first})
def stream(batches):
    return pa.RecordBatchReader.from_batches(batch().schema, batches)
"""


def output_of(program, threads="1"):
    """What a program prints. It must exit with 0, and in silence."""
    environment = {**os.environ, "RAYON_NUM_THREADS": threads}
    command = [sys.executable, "-c", PRELUDE + program]
    ran = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout


@pytest.mark.parametrize("threads", ["1", "3"])
def test_a_producer_may_call_sscc_or_wait_for_a_thread_that_does(threads):
    program = """
from concurrent.futures import ThreadPoolExecutor
def batches(depth):
    for first in (0, 100_000, 200_000):
        assert sscc.components(PATH).count == sscc.components([(1, 2)]).count == 1
        assert ThreadPoolExecutor().submit(sscc.components, PATH).result().count == 1
        assert depth == 0 or sscc.components(stream(batches(depth - 1))).count == 3
        yield batch(first)
print(sscc.components(stream(batches(1))).count)
"""
    assert output_of(program, threads) == "3\n"


@pytest.mark.parametrize(
    "call",
    [
        "sscc.components(stream(iter(batch, None)))",
        "sscc.components(stream(time.sleep(0.01) or batch() for _ in iter(int, 1)))",
        "sscc.components([(1, 2)], vertices=stream(time.sleep(0.01) or batch() for _ in iter(int, 1)))",
        "sscc.components(pa.table(batch()[:5000]))",
        "sscc.connected_components(np.ones((200, 200)))",
    ],
)
def test_the_interpreter_exits_while_a_daemon_thread_calls(call):
    program = f"""
class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
sys.modules["slow_to_go"] = SlowToGo()
def work():
    while True:
        {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.5)
print("leaving")
"""
    assert output_of(program, "2") == "leaving\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("edges", ["stream(blocked())", "pipe()"])
def test_after_ctrl_c_on_a_blocked_input_calls_work_and_the_interpreter_exits(edges):
    program = f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
def blocked():
    yield batch()
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()
def pipe():
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    return f"/dev/fd/{{os.pipe()[0]}}"
try:
    sscc.components({edges})
except KeyboardInterrupt:
    print(sscc.components(PATH).count)
"""
    assert output_of(program) == "1\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_calling_thread_leaves_nothing_behind():
    program = """
def kilobytes_after(calls):
    for _ in range(calls):
        thread = threading.Thread(target=sscc.components, args=[[(1, 2)]])
        thread.start()
        thread.join()
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmRSS:"))
before = kilobytes_after(500)
print(kilobytes_after(2000) - before)
"""
    assert int(output_of(program)) < 2000
