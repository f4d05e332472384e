//! Many runs on one graph, each judged on its own.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::attempts::{Attempts, Ending};
use super::options::Site;
use super::recovery::{Recovery, Uploader};
use super::solve::Solver;
use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::gpu::AdapterSummary;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::proof::check;
use crate::report::Report;

/// Polled each sweep, to hear whether to stop.
type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// A graph on an engine, ready for trials.
pub struct Testbed {
    judge: Judge,
    site: Site,
    engine: Engine,
}

struct Judge {
    graph: Graph,
    right_labels: Vec<u32>,
    recovers: bool,
}

/// How a trial ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The labels are right, and passed the check.
    Right,
    /// The labels are right, but their witnesses do not prove them.
    Unproven,
    /// The algorithm ended with wrong labels.
    Wrong,
    /// The algorithm reached the sweep cap.
    TimedOut,
}

/// The result of one run.
#[derive(Clone, Debug)]
pub struct Trial {
    /// How it ended.
    pub verdict: Verdict,
    /// The labels that were wrong when it ended or was stopped.
    pub wrong_labels: u64,
    /// What it did.
    pub report: Report,
    /// The time in sweeps, in detection and in correction. On a GPU, zero unless asked for.
    pub phases: [Duration; 3],
    /// The bytes of state that the algorithm keeps beside the graph.
    pub state_bytes: u64,
}

impl Testbed {
    /// Uploads `graph` to the solver's device, with room for the state of any of `settings`.
    pub fn new(solver: &mut Solver, graph: &Graph, settings: &[Settings]) -> Result<Self> {
        let gpu = solver.options.choose_gpu(graph, &mut Report::default())?;
        let mut site = solver.options.site(gpu, settings);
        let judge = Judge { graph: graph.clone(), right_labels: check::reference(graph), recovers: false };
        Ok(Self { judge, engine: site.upload(graph)?, site })
    }

    /// Sets whether a failed check is followed by recovery, as in a solve. By default it is not.
    #[must_use]
    pub fn recovering(mut self, recovers: bool) -> Self {
        self.judge.recovers = recovers;
        self
    }

    /// The adapter, or `None` on the CPU engine.
    pub fn adapter(&self) -> Option<&AdapterSummary> {
        self.site.gpu.as_ref().map(|gpu| gpu.info())
    }

    /// Runs one trial on all threads. `timed` asks for the time in each phase.
    pub fn run(&mut self, settings: &Settings, timed: bool, cancelled: Cancelled) -> Result<Trial> {
        self.engine.time_phases(timed)?;
        rayon::scope(|_| self.judge.run(settings, &mut self.engine, &mut self.site, cancelled))
    }

    /// Runs trials side by side on the CPU engine, each on one thread. So none has a race, and each can be repeated.
    pub fn run_side_by_side(&self, all: &[Settings], cancelled: Cancelled) -> Result<Vec<Result<Trial>>> {
        let (judge, site) = (&self.judge, &self.site);
        let (next, trials) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let take_trials = || {
            let (mut engine, mut site) = (Engine::cpu(&judge.graph), site.clone());
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some(settings) = all.get(index) else { return };
                let trial = judge.run(settings, &mut engine, &mut site, cancelled);
                trials.lock().unwrap_or_else(PoisonError::into_inner).push((index, trial));
            }
        };
        let threads = rayon::current_num_threads().min(all.len());
        let pools = (0..threads).map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build());
        let pools: Vec<_> =
            pools.collect::<Result<_, _>>().map_err(|why| Error::invalid(format!("cannot start a thread: {why}")))?;
        on_each_pool(&pools, &take_trials);

        let mut trials = trials.into_inner().unwrap_or_else(PoisonError::into_inner);
        trials.sort_by_key(|&(index, _)| index);
        Ok(trials.into_iter().map(|(_, trial)| trial).collect())
    }
}

/// Starts `work` on each of the `pools`, and waits for all.
fn on_each_pool(pools: &[rayon::ThreadPool], work: &(dyn Fn() + Sync)) {
    if let Some((pool, others)) = pools.split_first() {
        pool.in_place_scope(|scope| {
            scope.spawn(|_| work());
            on_each_pool(others, work);
        });
    }
}

impl Judge {
    fn run(&self, settings: &Settings, engine: &mut Engine, site: &mut Site, cancelled: Cancelled) -> Result<Trial> {
        let mut observer = |_: &_| if cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let mut attempts = Attempts { graph: &self.graph, report: Report::default(), observer: &mut observer };
        let (ending, phases) = if self.recovers {
            (attempts.with_recovery(settings, Recovery::WhileTriesGain, None, site)?, Default::default())
        } else {
            attempts.attempt(engine, settings, None)?
        };
        let wrong =
            |labels: &[u32]| labels.iter().zip(&self.right_labels).filter(|(label, right)| label != right).count();
        let (verdict, wrong_labels) = match ending {
            Ending::Proven(proven) => (Verdict::Right, wrong(&proven.answer().labels)),
            Ending::Rejected { answer, .. } if *answer.labels == self.right_labels => (Verdict::Unproven, 0),
            Ending::Rejected { answer, .. } => (Verdict::Wrong, wrong(&answer.labels)),
            Ending::SweepCap { labels } => (Verdict::TimedOut, wrong(&labels)),
        };
        let state_bytes = 4 * (settings.state_arrays() * self.graph.vertex_count()) as u64;
        Ok(Trial { verdict, wrong_labels: wrong_labels as u64, report: attempts.report, phases, state_bytes })
    }
}
