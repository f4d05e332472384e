//! Telling a job to end early.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// A signal's handler has raised, as at Ctrl-C.
    Interrupted,
    /// One of the job's threads is waiting for memory that is not there.
    OutOfMemory,
    /// The interpreter is about to shut down.
    Exit,
}

/// Clones share one reason, which is the first that was given.
#[derive(Clone, Default)]
pub struct Stop(Arc<OnceLock<Reason>>);

impl Stop {
    pub fn set(&self, reason: Reason) {
        _ = self.0.set(reason);
    }

    pub fn reason(&self) -> Option<Reason> {
        self.0.get().copied()
    }

    pub fn flow(&self) -> ControlFlow<()> {
        if self.reason().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
