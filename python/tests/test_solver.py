"""Options, proofs, and living in a Python process."""

import doctest
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pytest
import sscc
from conftest import ROOT, right_labels

EDGES = np.random.default_rng(0).integers(0, 40_000, (30_000, 2))
RIGHT = right_labels(map(tuple, EDGES.tolist()))


@pytest.mark.parametrize("device", ["cpu", "gpu"])
@pytest.mark.parametrize("stream", [False, True])
def test_faults_leave_the_answer_right(device, stream):
    found = sscc.components(EDGES, device=device, stream=stream, fault_rate=2**-8, fault_scope="all", threads=2)
    assert found.to_dict() == RIGHT
    assert found.report.faults_injected > 0 and (found.report.adapter is None) == (device == "cpu")


def test_an_unproven_answer_raises():
    with pytest.raises(sscc.UnprovenError) as unproven:
        sscc.components(EDGES, algorithm="lp", fault_rate=2**-4, max_sweeps=20)
    assert pickle.loads(pickle.dumps(unproven.value)).report.faults_injected > 0


def test_a_solver_keeps_its_gpu_open():
    solver = sscc.Solver(device="gpu")
    first, second = (solver.components(EDGES).report for _ in range(2))
    assert second.adapter and second.setup_seconds < first.setup_seconds
    with pytest.raises(sscc.DeviceError, match="no-such"):
        sscc.components(EDGES, adapter="no-such")


@pytest.mark.parametrize("option", [{"device": "tpu"}, {"fault_rate": 2}, {"seed": -1}, {"threads": 0}, {"colour": 1}])
def test_a_bad_option_is_named(option):
    with pytest.raises(sscc.ArgumentError, match=next(iter(option)).replace("_", " ")):
        sscc.components(EDGES, **option)


def test_certificates_are_verified_refuted_and_resumed_from(tmp_path):
    (tmp_path / "c").write_bytes(sscc.components(EDGES).certificate())
    for stream in (False, True):
        assert sscc.verify(EDGES[::-1], tmp_path / "c", stream=stream).to_dict() == RIGHT
        with pytest.raises(sscc.RefutedError):
            sscc.verify(EDGES[:-500], tmp_path / "c", stream=stream)
    resumed = sscc.components(EDGES[500:], resume=tmp_path / "c")
    assert resumed.to_dict() == right_labels(map(tuple, EDGES[500:].tolist())) and resumed.report.sweeps == 1


def test_a_result_answers_questions():
    found = sscc.components([("a", "b"), ("b", "c"), ("x", "y")], vertices=["<z>"])
    assert (found.count, found.largest, found.sizes(min_size=2)) == (3, 3, {"a": 3, "x": 2})
    assert found.to_arrow(min_size=2, labels="rank")["component"].to_pylist() == [0, 0, 0, 1, 1]
    assert found.path("a", "x") is None and "q" not in found and "3 components" in found._repr_html_()
    with pytest.raises(KeyError):
        found.members("q")
    audit = found.audit(pa.table({"cluster": [1, 1, 1, 1, 2, 3], "id": ["a", "b", "c", "x", "y", "q"]}))
    assert not audit and audit.false_merges.example == ("a", "x") and audit.false_splits.example == ("x", "y")
    assert (audit.missing.example, audit.unknown.example, audit.repeated.count) == (("<z>",), ("q",), 0)


SOLVER = sscc.Solver(threads=2)


def counts(_):
    return [sscc.components(EDGES).count, SOLVER.components(EDGES).count, sscc.components([(1, 2)]).count]


@pytest.mark.skipif(sys.platform != "linux", reason="forking is usual only on Linux")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_forked_processes_and_threads_work_after_their_parent_has():
    right = [len(set(RIGHT.values()))] * 2 + [1]
    assert counts(0) == right
    with multiprocessing.get_context("fork").Pool(2) as processes, ThreadPoolExecutor(4) as threads:
        assert processes.map_async(counts, range(4)).get(120) == list(threads.map(counts, range(4))) == [right] * 4


@pytest.mark.skipif(sys.platform != "linux", reason="forking is usual only on Linux")
@pytest.mark.parametrize("member", ["vertices", "report"])
def test_a_fork_while_another_thread_fills_a_results_cache(member):
    program = """
import os, signal, sys, threading, sscc
found, inside, leave = sscc.components([(1, 2)]), threading.Event(), threading.Event()
native = found._native
class Slow:
    def __getattr__(self, name):
        inside.set()
        leave.wait()
        return getattr(native, name)
found._native = Slow()
vars(found).pop(sys.argv[1], None)
threading.Thread(target=getattr, args=(found, sys.argv[1])).start()
inside.wait()
if os.fork() == 0:
    signal.alarm(60)
    os._exit(sscc.components([(3, 4)]).vertices.tolist() != [3, 4])
leave.set()
sys.exit(os.wait()[1] != 0)
"""
    subprocess.run([sys.executable, "-c", program, member], check=True, timeout=120)


@pytest.mark.skipif(sys.platform == "win32", reason="it makes a named pipe")
def test_other_threads_run_meanwhile(tmp_path):
    """The solve opens a pipe and waits for its rows, which only another thread can write."""
    os.mkfifo(tmp_path / "pipe")
    program = """
import sys, threading, sscc
def write():
    with open(sys.argv[1], "w") as pipe:
        pipe.write("1 2\\n3 4\\n")
threading.Thread(target=write).start()
print(sscc.components(sys.argv[1]).count)
"""
    assert subprocess.check_output([sys.executable, "-c", program, tmp_path / "pipe"], timeout=120) == b"2\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_ends_a_solve_that_would_take_hours():
    program = """
import signal, numpy as np, sscc
signal.signal(signal.SIGINT, signal.default_int_handler)
path = np.arange(2_000_000)
try:
    print(flush=True)
    sscc.components((path, path + 1), algorithm="lp", sync=True, device="cpu")
except KeyboardInterrupt:
    print(sscc.components((path, path + 1)).count)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=120)[0] == "1\n" and child.returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_the_interpreter_exits_cleanly_after_ctrl_c_in_a_stream():
    program = """
import os, signal, time, pyarrow as pa, sscc
signal.signal(signal.SIGINT, signal.default_int_handler)
def batches():
    os.kill(os.getpid(), signal.SIGINT)
    while True:
        time.sleep(0.2)
        yield pa.RecordBatch.from_pydict({"a": [1], "b": [2]})
try:
    sscc.components(pa.RecordBatchReader.from_batches(pa.schema({"a": "int64", "b": "int64"}), batches()))
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120) == "stopped\n"


@pytest.mark.parametrize("module", ["", "._csgraph", "._result", "._solver"])
def test_the_examples_in_docstrings(module):
    results = doctest.testmod(sys.modules[f"sscc{module}"])
    assert results.attempted and not results.failed


def test_the_stubs_match_the_native_module(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "sscc._native", "--mypy-config-file", ROOT / "pyproject.toml"]
    subprocess.run(command, check=True, cwd=tmp_path)
