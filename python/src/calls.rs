//! The calls that are under way, and ending them before the interpreter shuts down.
//!
//! Python ends any thread that takes the GIL during its shutdown, and that aborts the process if
//! the thread is inside native code. A job takes the GIL to pull or to release a producer's batch.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use pyo3::exceptions::PySystemExit;
use pyo3::prelude::*;

use crate::allocator;
use crate::stop::{Reason, Stop};

/// How long the exit waits for stopped jobs. One whose input is blocked may never end.
const GRACE: Duration = Duration::from_secs(3);

/// The thread that shuts the interpreter down, once it has begun to.
static EXITING: OnceLock<ThreadId> = OnceLock::new();

/// A call is under way while this lives, even if its caller has left.
pub struct Call {
    process: u32,
    stop: Stop,
}

impl Call {
    /// Once the exit has begun, this ends any daemon thread, in silence.
    pub fn begin(py: Python, stop: Stop) -> PyResult<Arc<Self>> {
        if EXITING.get().is_some_and(|&exiting| exiting != std::thread::current().id()) {
            return Err(PySystemExit::new_err(()));
        }
        let call = Arc::new(Self { process: std::process::id(), stop });
        under_way(py).push(Arc::downgrade(&call));
        Ok(call)
    }
}

/// This process's calls. The caller holds the GIL, so no fork can find the lock taken.
fn under_way(_: Python) -> MutexGuard<'static, Vec<Weak<Call>>> {
    static CALLS: Mutex<Vec<Weak<Call>>> = Mutex::new(Vec::new());
    let mut calls = CALLS.lock().unwrap_or_else(PoisonError::into_inner);
    calls.retain(|call| call.upgrade().is_some_and(|call| call.process == std::process::id()));
    calls
}

/// The number of calls that have not been stopped.
pub fn running(py: Python) -> usize {
    under_way(py).iter().filter_map(Weak::upgrade).filter(|call| call.stop.reason().is_none()).count()
}

/// Runs at exit.
#[pyfunction]
pub fn end_all(py: Python) -> PyResult<()> {
    _ = EXITING.set(std::thread::current().id());
    allocator::abandon_waiting_workers();
    under_way(py).iter().filter_map(Weak::upgrade).for_each(|call| call.stop.set(Reason::Exit));
    let start = Instant::now();
    while !under_way(py).is_empty() && start.elapsed() < GRACE {
        py.detach(|| std::thread::sleep(Duration::from_millis(5)));
        py.check_signals()?;
    }
    Ok(())
}
