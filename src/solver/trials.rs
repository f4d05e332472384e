//! Many runs on one upload of a graph, each judged on its own, with no recovery.

use std::ops::ControlFlow;
use std::time::Duration;

use super::attempts::{Attempts, Ending};
use super::recovery::Uploader;
use super::solve::Solver;
use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::gpu::AdapterSummary;
use crate::error::Result;
use crate::graph::Graph;
use crate::proof::check;
use crate::report::Report;

/// A graph on an engine, ready for trials.
pub struct Testbed {
    graph: Graph,
    engine: Engine,
    adapter: Option<AdapterSummary>,
    right_labels: Vec<u32>,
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
        Ok(Self {
            graph: graph.clone(),
            engine: solver.options.site(gpu.clone(), settings).upload(graph)?,
            adapter: gpu.map(|gpu| gpu.info().clone()),
            right_labels: check::reference(graph),
        })
    }

    /// The adapter, or `None` on the CPU engine.
    pub fn adapter(&self) -> Option<&AdapterSummary> {
        self.adapter.as_ref()
    }

    /// Runs one trial. `timed` asks for the time in each phase. `cancelled` is polled each sweep.
    pub fn run(&mut self, settings: &Settings, timed: bool, cancelled: &(dyn Fn() -> bool + Sync)) -> Result<Trial> {
        self.engine.time_phases(timed)?;
        let mut observer = |_: &_| if cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let mut attempts = Attempts { graph: &self.graph, report: Report::default(), observer: &mut observer };
        let (ending, phases) = rayon::scope(|_| attempts.attempt(&mut self.engine, settings, None))?;
        let verdict = match ending {
            Ending::Proven(_) => Verdict::Right,
            Ending::Rejected { answer, .. } if *answer.labels == self.right_labels => Verdict::Unproven,
            Ending::Rejected { .. } => Verdict::Wrong,
            Ending::SweepCap { .. } => Verdict::TimedOut,
        };
        let state_bytes = 4 * (settings.state_arrays() * self.graph.vertex_count()) as u64;
        Ok(Trial { verdict, report: attempts.report, phases, state_bytes })
    }
}
