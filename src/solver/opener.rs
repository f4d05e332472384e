//! Opening a GPU and compiling its shaders on a thread of its own.

use std::ops::ControlFlow;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::attempts::Attempts;
use super::choice::Readiness;
use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::fault::Faults;
use crate::engine::gpu::Gpu;
use crate::error::Result;
use crate::graph::Graph;
use crate::panics;
use crate::report::Report;

/// The GPU, or why there is none.
type GpuOrCause = Result<Gpu, String>;

#[derive(Debug, Default)]
enum Stage {
    #[default]
    Closed,
    Opening(Instant),
    Done(GpuOrCause),
}

#[derive(Debug, Default)]
struct SharedStage {
    stage: Mutex<Stage>,
    is_done: Condvar,
}

/// A thread that is joined when this is dropped, so that no driver is left starting behind the caller.
#[derive(Debug, Default)]
struct JoinOnDrop(Option<JoinHandle<()>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        _ = self.0.take().map(JoinHandle::join);
    }
}

/// Clones share one GPU.
#[derive(Clone, Debug, Default)]
pub(super) struct Opener {
    shared: Arc<SharedStage>,
    thread: Arc<Mutex<JoinOnDrop>>,
}

impl SharedStage {
    fn stage(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn finish(&self, opened: GpuOrCause) {
        *self.stage() = Stage::Done(opened);
        self.is_done.notify_all();
    }
}

impl Opener {
    /// Starts to open the `adapter` unless that has begun, and then compiles what a run with these
    /// `settings` needs, if there are any.
    pub fn start(&self, adapter: Option<String>, allow_software: bool, settings: Option<Settings>) {
        match &mut *self.shared.stage() {
            stage @ Stage::Closed => *stage = Stage::Opening(Instant::now()),
            _ => return,
        }
        let open = move || {
            let gpu = Gpu::open(adapter.as_deref(), allow_software).map_err(|error| error.to_string())?;
            // Every thread of the solver may be waiting for this one, so it must give them no work.
            if let Some(settings) = settings
                && let Ok(own_pool) = rayon::ThreadPoolBuilder::new().num_threads(1).build()
            {
                // Whatever fails here will fail in the solve too, which reports it.
                _ = own_pool.install(|| panics::catch(|| rehearse(&gpu, settings)));
            }
            Ok(gpu)
        };
        let shared = self.shared.clone();
        match std::thread::Builder::new().spawn(move || shared.finish(panics::catch(open).flatten())) {
            Ok(thread) => *self.thread.lock().unwrap_or_else(PoisonError::into_inner) = JoinOnDrop(Some(thread)),
            Err(why) => self.shared.finish(Err(format!("cannot start a thread to open the GPU: {why}"))),
        }
    }

    pub fn readiness(&self) -> Readiness {
        match *self.shared.stage() {
            Stage::Closed => Readiness::Closed,
            Stage::Opening(since) => Readiness::Opening(since.elapsed()),
            Stage::Done(_) => Readiness::Ready,
        }
    }

    /// The outcome, unless it takes longer than `longest_wait`.
    pub fn wait(&self, longest_wait: Duration) -> Option<GpuOrCause> {
        let is_opening = |stage: &mut Stage| matches!(stage, Stage::Opening(_));
        let waited = self.shared.is_done.wait_timeout_while(self.shared.stage(), longest_wait, is_opening);
        match &*waited.unwrap_or_else(PoisonError::into_inner).0 {
            Stage::Done(opened) => Some(opened.clone()),
            _ => None,
        }
    }

    /// Forgets the outcome, so that the next start opens the device anew.
    pub fn close(&self) {
        if let stage @ Stage::Done(_) = &mut *self.shared.stage() {
            *stage = Stage::Closed;
        }
    }
}

/// Solves two stars, which have long rows inside the largest tree and outside. That compiles the
/// shaders that a real graph will use.
fn rehearse(gpu: &Gpu, mut settings: Settings) -> Result<()> {
    if settings.faults.rate > 0.0 {
        // Any rate compiles the injector in, and this one lets the run end.
        settings.faults = Faults { rate: 0.5f64.powi(32), ..settings.faults };
    }
    let graph = Graph::from_edges(200, (2..200).map(|leaf| (leaf % 2, leaf)))?;
    let mut attempts =
        Attempts { graph: &graph, report: Report::default(), observer: &mut |_| ControlFlow::Continue(()) };
    attempts.attempt(&mut Engine::gpu(gpu, &graph, 0, None)?, &settings, None).map(drop)
}
