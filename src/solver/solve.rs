//! A solver, and one solve of a whole graph.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use super::attempts::Attempts;
use super::options::Options;
use crate::algorithms::{Algorithm, Observer};
use crate::error::{Error, Result};
use crate::graph::{Graph, detours};
use crate::input::{Loaded, Reader, Source};
use crate::proof::{Certificate, Components};
use crate::report::{Progress, Report};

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
    pub(super) options: Options,
    pub(super) pool: Option<Arc<rayon::ThreadPool>>,
}

impl Solver {
    /// Finds the components of `graph`, and proves them.
    ///
    /// # Errors
    ///
    /// [`Error::Unproven`] if no answer passed the check, [`Error::Device`] if a named device is
    /// missing or fails, and [`Error::TooLarge`] if memory is short.
    pub fn solve(&mut self, graph: &Graph) -> Result<Components> {
        self.prepare(graph).run()
    }

    /// Runs `work` on the solver's own threads, if it has any, so that a load within uses them too.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub(crate) fn pool(&self) -> Option<Arc<rayon::ThreadPool>> {
        self.pool.clone()
    }

    /// As [`Reader::load`], on the solver's threads. If the graph looks as if it will want a GPU,
    /// that opens and compiles its shaders while the file is read.
    ///
    /// ```
    /// let mut solver = sscc::Solver::builder().build()?;
    /// let loaded = solver.load(&sscc::Reader::new(), sscc::Source::path("graphs/islands.mtx"))?;
    /// assert_eq!(solver.solve(&loaded.graph)?.count(), 11);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Reader::load`]. A GPU that cannot be opened is reported by the solve.
    pub fn load(&self, reader: &Reader, source: Source) -> Result<Loaded> {
        // The number of vertices is not known yet. This is as many as a graph of degree 8 has.
        const ROWS_A_VERTEX: u64 = 4;
        let options = self.options.clone();
        options.expect(0, 0);
        let reader = reader.clone().also_telling(move |progress| {
            let rows = progress.expected_rows();
            options.expect(rows / ROWS_A_VERTEX, 2 * rows);
        });
        self.install(|| reader.load(source))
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
    /// algorithm must be `forest`, `sslp`, `sslp-oc` or `sslp-pl`.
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
            return Err(Error::invalid(format!("{algorithm} cannot resume; use forest, sslp, sslp-oc or sslp-pl")));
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
            let mut attempts = Attempts { graph: self.graph, report, observer: &mut *self.observer };
            let ending = options.solve(&mut attempts, start.as_ref())?;
            attempts.conclude(ending)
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
