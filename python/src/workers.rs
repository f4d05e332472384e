//! Running a job without the GIL, so that the caller can leave it at Ctrl-C or when memory runs out.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PySystemExit};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::allocator;
use crate::calls::Call;
use crate::errors::{self, TooLargeError};
use crate::stop::{Reason, Stop};
use crate::teams::Team;

/// How often a waiting caller looks for a signal.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
/// A job of fewer edges and vertices than this takes less time than waking a thread and waiting for it.
const SMALL_JOB: usize = 20_000;
/// rayon never frees the 6 KB that make a thread a pool of its own, so only so many threads become one.
const MOST_ALONE: usize = 32;

/// Runs `job`, which handles about `size` edges and vertices if that is known.
///
/// On Ctrl-C this returns at once. The job owns its data, and ends at its next look at the [`Stop`].
pub fn run<T: Send + 'static>(
    py: Python,
    size: Option<usize>,
    job: impl FnOnce(&Stop) -> sscc::Result<T> + Send + 'static,
) -> PyResult<T> {
    run_on(py, None, size, job)
}

/// As [`run`], on so many `threads` unless the job is small.
pub fn run_on<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    size: Option<usize>,
    job: impl FnOnce(&Stop) -> sscc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let job = |stop: &Stop| catch_unwind(AssertUnwindSafe(|| job(stop)));
    let is_small = size.is_some_and(|size| size < SMALL_JOB);
    let is_capped = sscc::unstable::room_under_cap().is_some();
    if is_capped {
        errors::require_memory(allocator::SPARE_BYTES, "a call of sscc")?;
        allocator::keep_spare();
    }
    // Only a team's threads survive an allocation that fails.
    let result = if is_small && !is_capped && can_work_alone() {
        run_here(py, job)?
    } else {
        run_on_team(py, Team::take(py, if is_small { Some(1) } else { threads })?, job)?
    };
    let result = result.map_err(|_| PyRuntimeError::new_err("sscc has met a bug of its own; please report it"))?;
    result.map_err(|error| errors::to_python(py, error))
}

fn run_here<T: Send>(py: Python, job: impl FnOnce(&Stop) -> T + Send) -> PyResult<T> {
    let stop = Stop::default();
    let _call = Call::begin(py, stop.clone())?;
    let result = py.detach(|| job(&stop));
    raise_if_stopped(&stop)?;
    Ok(result)
}

fn run_on_team<T: Send + 'static>(
    py: Python,
    team: Team,
    job: impl FnOnce(&Stop) -> T + Send + 'static,
) -> PyResult<T> {
    let (call, stop) = (Call::begin(py, team.stop.clone())?, team.stop.clone());
    let (sender, mut receiver) = mpsc::channel();
    // The call travels with the result, so it ends only when that is taken or dropped.
    team.pool.spawn(move || drop(sender.send((job(&stop), call))));
    loop {
        let receiver = &mut receiver;
        let received = py.detach(move || receiver.recv_timeout(SIGNAL_PERIOD));
        raise_if_stopped(&team.stop)?;
        match received {
            Ok((result, _call)) => {
                team.give_back(py);
                return Ok(result);
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| team.stop.set(Reason::Interrupted))?,
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("a worker thread has ended")),
        }
    }
}

fn raise_if_stopped(stop: &Stop) -> PyResult<()> {
    match stop.reason() {
        Some(Reason::OutOfMemory) => Err(TooLargeError::new_err("the graph needs more memory than is available")),
        Some(Reason::Exit) => Err(PySystemExit::new_err(())),
        Some(Reason::Interrupted) | None => Ok(()),
    }
}

/// Makes the calling thread a pool of its own, in which parallel loops run as plain ones.
fn can_work_alone() -> bool {
    static THREADS_THAT_ASKED: AtomicUsize = AtomicUsize::new(0);
    thread_local! {
        static ALONE: OnceCell<bool> = const { OnceCell::new() };
    }
    let join = || ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().map(std::mem::forget).is_ok();
    ALONE.with(|alone| *alone.get_or_init(|| THREADS_THAT_ASKED.fetch_add(1, Relaxed) < MOST_ALONE && join()))
}
