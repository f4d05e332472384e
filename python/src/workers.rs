//! Running a job without the GIL, so that Ctrl-C stops the wait and a forked process still has threads.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors;

/// How often a waiting caller looks for a signal.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
/// A job of fewer edges and vertices than this takes less time than waking a thread and waiting for it.
const SMALL_JOB: usize = 20_000;

/// Tells a job that nobody waits for it.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn flow(&self) -> ControlFlow<()> {
        if self.0.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Runs `job`, which handles about `size` edges and vertices if that is known.
///
/// On Ctrl-C this returns at once. The job owns its data, and ends at its next look at the [`Stop`].
pub fn run<T: Send + 'static>(
    py: Python,
    size: Option<usize>,
    job: impl FnOnce(&Stop) -> sscc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let stop = Stop::default();
    let job = {
        let stop = stop.clone();
        move || catch_unwind(AssertUnwindSafe(|| job(&stop)))
    };
    let result = if size.is_some_and(|size| size < SMALL_JOB) && can_work_alone() {
        py.detach(job)
    } else {
        let ((sender, receiver), (has_ended, ending)) = (mpsc::channel(), mpsc::channel());
        pool()?.spawn(move || {
            drop(sender.send(job()));
            _ = has_ended.send(());
        });
        wait(py, receiver).inspect_err(|_| {
            stop.0.store(true, Relaxed);
            abandoned().push((std::process::id(), ending));
        })?
    };
    let result = result.map_err(|_| PyRuntimeError::new_err("sscc has met a bug of its own; please report it"))?;
    result.map_err(|error| errors::to_python(py, error))
}

/// For each job that was left at a Ctrl-C, its process and the news of its end. The caller holds the GIL.
fn abandoned() -> MutexGuard<'static, Vec<(u32, mpsc::Receiver<()>)>> {
    static JOBS: Mutex<Vec<(u32, mpsc::Receiver<()>)>> = Mutex::new(Vec::new());
    JOBS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs at exit. A job may hold Python's objects, and would abort an interpreter that is shutting down.
#[pyfunction]
pub fn wait_for_abandoned_jobs(py: Python) -> PyResult<()> {
    let jobs = std::mem::take(&mut *abandoned());
    for (process, ending) in jobs {
        if process == std::process::id() {
            wait(py, ending)?;
        }
    }
    Ok(())
}

fn wait<T: Send>(py: Python, mut receiver: mpsc::Receiver<T>) -> PyResult<T> {
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_PERIOD)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("a worker thread has ended")),
        }
    }
}

/// This process's threads. A fork leaves its parent's behind, so rayon's global pool is never used.
/// The caller holds the GIL, so no fork can find the lock taken.
fn pool() -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = current.filter(|&(process, _)| process == std::process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build();
    let pool = pool.map_err(|why| PyRuntimeError::new_err(format!("cannot start the threads: {why}")))?;
    Ok(current.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
}

/// Makes the calling thread a pool of its own, in which parallel loops run as plain ones.
fn can_work_alone() -> bool {
    thread_local! {
        static ALONE: OnceCell<bool> = const { OnceCell::new() };
    }
    let join = || ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().map(std::mem::forget).is_ok();
    ALONE.with(|alone| *alone.get_or_init(join))
}
