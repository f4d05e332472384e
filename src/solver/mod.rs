//! The solver: it picks an engine, runs an algorithm, and lets out only what the check proves.

mod builder;
mod components;
pub(crate) mod recovery;
#[cfg(test)]
mod recovery_tests;
pub(crate) mod trials;

use std::ops::ControlFlow;
use std::time::Instant;

pub use builder::{Device, SolverBuilder};
pub use components::Components;

use crate::algorithms::{Algorithm, Observer, Settings};
use crate::certificate::Certificate;
use crate::engine::Engine;
use crate::engine::cpu::CpuEngine;
use crate::engine::gpu::{self, Gpu, GpuEngine};
use crate::error::{Error, Result};
use crate::fault::Faults;
use crate::graph::spanning::State;
use crate::graph::{Graph, detours};
use crate::report::{Progress, Report};
use recovery::{Job, Outcome};

/// Under [`Device::Auto`], a graph with fewer arcs and vertices than this stays on the CPU, which
/// solves it in a small part of the 0.3 s that opening a device takes.
const SMALL_GRAPH: usize = 1 << 22;

/// Finds proven components. It keeps its device, shaders and threads from graph to graph.
///
/// ```
/// use sscc::{Algorithm, Device, Graph, Solver};
///
/// let mut solver = Solver::builder().algorithm(Algorithm::Sslp).device(Device::Cpu).build()?;
/// for vertices in [2, 5] {
///     let graph = Graph::from_edges(vertices, [(0, 1)])?;
///     assert_eq!(solver.solve(&graph)?.count(), vertices - 1);
/// }
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Debug)]
pub struct Solver {
    options: builder::Options,
    pool: Option<rayon::ThreadPool>,
}

impl Solver {
    /// Starts configuring a solver.
    pub fn builder() -> SolverBuilder {
        SolverBuilder::default()
    }

    /// Finds the components of `graph`, and proves them.
    ///
    /// # Errors
    ///
    /// [`Error::Unproven`] if no answer passed the check, [`Error::Device`] if a named device is
    /// missing or fails, and [`Error::TooLarge`] if memory is short.
    pub fn solve(&mut self, graph: &Graph) -> Result<Components> {
        self.prepare(graph).run()
    }

    /// Prepares a solve that resumes from a certificate, reports progress or can be cancelled.
    pub fn prepare<'a>(&'a mut self, graph: &'a Graph) -> Solve<'a> {
        Solve { solver: self, graph, certificate: None, observer: Box::new(|_| ControlFlow::Continue(())) }
    }
}

/// One solve, not yet run. [`Solver::prepare`] makes it.
#[must_use = "a solve does nothing until it is run"]
pub struct Solve<'a> {
    solver: &'a mut Solver,
    graph: &'a Graph,
    certificate: Option<&'a Certificate>,
    observer: Box<Observer<'a>>,
}

impl<'a> Solve<'a> {
    /// Starts from the certificate of an earlier version of the graph, or of any graph.
    ///
    /// Vertices are matched by [`Graph::id`], and witnesses that are still edges are kept. The
    /// algorithm must be `forest`, `sslp` or `sslp-oc`.
    ///
    /// ```
    /// use sscc::{Graph, Solver};
    ///
    /// let mut solver = Solver::builder().build()?;
    /// let before = Graph::from_edges(4, [(0, 1), (1, 2)])?;
    /// let certificate = solver.solve(&before)?.certificate();
    /// let after = Graph::from_edges(4, [(1, 2), (2, 3)])?;
    /// let components = solver.prepare(&after).resume(&certificate).run()?;
    /// assert_eq!(components.labels(), [0, 1, 1, 1]);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn resume(self, certificate: &'a Certificate) -> Self {
        Self { certificate: Some(certificate), ..self }
    }

    /// Calls `callback` after each sweep. If it breaks, the solve ends with [`Error::Cancelled`].
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let graph = sscc::Graph::from_edges(3, [(0, 1)])?;
    /// let mut solver = sscc::Solver::builder().build()?;
    /// let result = solver
    ///     .prepare(&graph)
    ///     .on_progress(|progress| match progress.sweep {
    ///         1 => ControlFlow::Continue(()),
    ///         _ => ControlFlow::Break(()),
    ///     })
    ///     .run();
    /// assert!(matches!(result, Err(sscc::Error::Cancelled)));
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn on_progress(self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        Self { observer: Box::new(callback), ..self }
    }

    /// Runs the solve.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve`], and [`Error::Invalid`] if the algorithm cannot resume.
    pub fn run(mut self) -> Result<Components> {
        let Solver { options, pool } = self.solver;
        let algorithm = options.settings.algorithm;
        if self.certificate.is_some() && !algorithm.is_self_stabilizing() {
            return Err(Error::invalid(format!("{algorithm} cannot resume; use forest, sslp or sslp-oc")));
        }
        let mut work = || {
            let clock = Instant::now();
            let mut report = Report::default();
            let start = self.certificate.map(|certificate| {
                let (state, orphans) = certificate.state_for(self.graph);
                // `forest` joins whole trees in a sweep, and needs no detours.
                let orphans = if algorithm == Algorithm::Forest { &[] } else { &orphans[..] };
                let (state, arcs_read) = detours::mend(self.graph, state, orphans);
                report.reliable_arcs_read = arcs_read;
                state
            });
            report.solve_time = clock.elapsed();
            let mut job = Job { graph: self.graph, report, observer: &mut *self.observer };
            let outcome = options.solve(&mut job, start.as_ref())?;
            job.conclude(outcome)
        };
        match pool {
            Some(pool) => pool.install(work),
            // Passes follow each other quickly; a caller outside the pool would sleep after each.
            None => rayon::scope(|_| work()),
        }
    }
}

impl std::fmt::Debug for Solve<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solve").field("graph", self.graph).finish_non_exhaustive()
    }
}

impl builder::Options {
    /// Solves on the chosen device, and under [`Device::Auto`] turns to the CPU if that fails.
    fn solve(&mut self, job: &mut Job, start: Option<&State>) -> Result<Outcome> {
        let (graph, settings, retries) = (job.graph, self.settings, self.retries);
        let automatic = self.device == Device::Auto;
        let clock = Instant::now();
        let gpu = self.choose_gpu(graph, &mut job.report.notes)?;
        job.report.setup_time += clock.elapsed();
        job.report.adapter = gpu.as_ref().map(|gpu| gpu.info().name.clone());

        let on_cpu = || Ok(Box::new(CpuEngine::new(graph)) as Box<dyn Engine>);
        let upload = || self.upload(gpu.as_ref(), graph, settings.arrays().len());
        let outcome = job.with_retries(&settings, retries, start, upload);
        if matches!(outcome, Err(Error::Device { .. })) && !self.adopted {
            // The device may be lost, so the next solve opens it anew.
            self.gpu = None;
        }
        let outcome = match outcome {
            Err(Error::Device { cause }) if automatic => {
                job.report.notes.push(format!("using the CPU engine: {cause}"));
                job.report.adapter = None;
                job.with_retries(&settings, retries, start, on_cpu)?
            }
            outcome => outcome?,
        };
        match outcome {
            Outcome::Rejected { answer, .. } if automatic && settings.algorithm.is_protected() => {
                job.report.notes.push(format!(
                    "the device looks faulty: {} of its answers in a row failed the check; finishing on the CPU{}",
                    u64::from(retries) + 1,
                    if settings.faults.rate > 0.0 { " with no injected faults" } else { "" }
                ));
                job.report.adapter = None;
                job.report.retries += 1;
                let start = State::spanning(graph, answer.witnesses(graph));
                job.with_retries(&Settings { faults: Faults::default(), ..settings }, 0, Some(&start), on_cpu)
            }
            outcome => Ok(outcome),
        }
    }

    /// The GPU to use for `graph`, opened on first use, or `None` for the CPU.
    fn choose_gpu(&mut self, graph: &Graph, notes: &mut Vec<String>) -> Result<Option<Gpu>> {
        if self.device == Device::Cpu {
            return Ok(None);
        }
        let adapter = self.adapter.clone().or_else(gpu::adapter_from_environment);
        let named = self.device == Device::Gpu || adapter.is_some();
        if !named && graph.targets().len() + graph.vertex_count() < SMALL_GRAPH {
            notes.push("using the CPU engine: the graph is too small to repay opening a GPU".into());
            return Ok(None);
        }
        if self.gpu.is_none() {
            match Gpu::open(adapter.as_deref(), named) {
                Ok(gpu) => self.gpu = Some(gpu),
                Err(error) if named => return Err(error),
                Err(error) => notes.push(format!("using the CPU engine: {error}")),
            }
        }
        Ok(self.gpu.clone())
    }

    /// Puts `graph` on an engine, with room for so many `arrays` of state.
    fn upload(&self, gpu: Option<&Gpu>, graph: &Graph, arrays: usize) -> Result<Box<dyn Engine>> {
        Ok(match gpu {
            Some(gpu) => Box::new(GpuEngine::new(gpu, graph, arrays, self.gpu_memory)?),
            None => Box::new(CpuEngine::new(graph)),
        })
    }
}
