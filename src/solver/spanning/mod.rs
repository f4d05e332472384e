//! Finding a proven maximum spanning forest, of a whole graph or of a stream.

mod recovery;
mod stream;

use std::ops::ControlFlow;
use std::time::Instant;

use rayon::prelude::*;

use super::attempts::Attempts;
use super::options::{Device, Options};
use super::recovery::{Recovery, Uploader};
use super::solve::Solver;
use crate::algorithms::{Halt, Observer, Settings, Starter, boruvka};
use crate::array::{WordArray, atomics};
use crate::clusters::Thresholds;
use crate::engine::Engine;
use crate::engine::fault::Faults;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::scored::ScoredGraph;
use crate::graph::scored_edge::ScoredEdge;
use crate::input::{Reader, Reading, Source};
use crate::memory;
use crate::printable::printable;
use crate::proof::spanning::{ClaimedForest, ForestFlaw, ProvenForest};
use crate::report::{Progress, Report};

/// A search for the components at every threshold, not yet run. [`Solver::thresholds`] makes it.
#[must_use = "a solve does nothing until it is run"]
pub struct ThresholdSolve<'a> {
    solver: &'a mut Solver,
    observer: Box<Observer<'a>>,
    batch_edges: Option<usize>,
}

impl Solver {
    /// Prepares to find the components of a scored graph at every threshold. The solver's device, faults and limits
    /// apply, and its algorithm does not. [`Thresholds`] has an example.
    pub fn thresholds(&mut self) -> ThresholdSolve<'_> {
        ThresholdSolve { solver: self, observer: Box::new(|_| ControlFlow::Continue(())), batch_edges: None }
    }
}

impl<'a> ThresholdSolve<'a> {
    /// As [`Solve::on_progress`](crate::Solve::on_progress).
    pub fn on_progress(self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        Self { observer: Box::new(callback), ..self }
    }

    /// Has a [`stream`](Self::stream) solve a batch once so many edges have come. By default that is twice the
    /// vertices so far, and at least a million.
    pub fn batch_edges(self, edges: usize) -> Self {
        Self { batch_edges: Some(edges.max(1)), ..self }
    }

    /// Finds the maximum spanning forest of `graph`, and proves it.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve`].
    pub fn solve(mut self, graph: &ScoredGraph) -> Result<Thresholds> {
        self.on_the_pool(|options, observer| {
            let mut attempts = Attempts { graph: &graph.vertices, report: Report::default(), observer };
            let forest = options.span(&mut attempts, graph)?;
            Ok(Thresholds::new(graph, forest, attempts.report))
        })
    }

    /// As [`solve`](Self::solve), for all that `reader` finds in `source`, in memory that follows the vertices. Each
    /// batch is solved and proven together with the forest of those before.
    ///
    /// # Errors
    ///
    /// As [`Reader::load_scored`] and [`Solver::solve`].
    pub fn stream(mut self, reader: &Reader, source: Source) -> Result<(Thresholds, Reading)> {
        let batch_edges = self.batch_edges;
        self.on_the_pool(|options, observer| stream::solve(options, observer, batch_edges, reader, source))
    }

    fn on_the_pool<T: Send>(&mut self, work: impl FnOnce(&mut Options, &mut Observer<'a>) -> T + Send) -> T {
        let (Solver { options, pool }, observer) = (&mut *self.solver, &mut *self.observer);
        match pool {
            Some(pool) => pool.install(|| work(options, observer)),
            None => rayon::scope(|_| work(options, observer)),
        }
    }
}

impl std::fmt::Debug for ThresholdSolve<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ThresholdSolve").finish_non_exhaustive()
    }
}

impl Options {
    /// Solves on the chosen device, and under [`Device::Auto`] turns to the CPU if that fails.
    fn span(&mut self, attempts: &mut Attempts, graph: &ScoredGraph) -> Result<ProvenForest> {
        let (vertices, clock) = (graph.vertex_count() as u64, Instant::now());
        memory::require(56 * vertices, || format!("the spanning forest of {vertices} vertices"))?;
        let gpu = self.choose_gpu_for(vertices, 2 * graph.edge_count() as u64, &mut attempts.report)?;
        attempts.report.setup_time += clock.elapsed();
        attempts.report.adapter = gpu.as_ref().map(|gpu| gpu.info().name.clone());

        let mut site = self.site_for(gpu, boruvka::needs().words_a_vertex());
        let result = attempts.span_with_recovery(graph, &self.settings, self.recovery, &mut site);
        if matches!(result, Err(Error::Device { .. })) {
            self.opener.close();
        }
        let is_at_the_cap = self.settings.max_sweeps.is_some_and(|cap| attempts.report.sweeps >= cap);
        let cause = match &result {
            _ if self.device != Device::Auto || is_at_the_cap => return result,
            Err(Error::Device { cause }) => cause.clone(),
            Err(Error::Unproven { .. }) if self.recovery != Recovery::Off => {
                "the device looks faulty, as its answers keep failing the check".into()
            }
            _ => return result,
        };
        attempts.report.notes.push(format!("finishing on the CPU, with no injected faults: {cause}"));
        attempts.report.adapter = None;
        let settings = Settings { faults: Faults::default(), ..self.settings };
        attempts.span_with_recovery(graph, &settings, Recovery::Retries(0), &mut |graph: &Graph| Ok(Engine::cpu(graph)))
    }
}

impl Attempts<'_, '_> {
    fn span_with_recovery(
        &mut self,
        graph: &ScoredGraph,
        settings: &Settings,
        recovery: Recovery,
        device: &mut dyn Uploader,
    ) -> Result<ProvenForest> {
        let offered = self.span_once(&mut device.upload(&graph.vertices)?, graph, settings, true)?;
        let mut verdict = self.check_forest(graph, offered);
        if let (Err((claim, _)), false) = (&verdict, recovery == Recovery::Off) {
            let improved = self.improve(graph, claim, settings, recovery, device)?;
            verdict = self.check_forest(graph, improved);
        }
        verdict.map_err(|(_, flaw)| self.unproven(describe(&flaw, graph)))
    }

    /// Runs the algorithm once. Of the edges that it offers, those that are none of the graph's are dropped.
    pub(super) fn span_once(
        &mut self,
        engine: &mut Engine,
        graph: &ScoredGraph,
        settings: &Settings,
        has_unreliable_sweeps: bool,
    ) -> Result<ClaimedForest> {
        let (clock, cap) = (Instant::now(), settings.max_sweeps.unwrap_or(u64::MAX));
        let starter = Starter { engine, settings, cap, report: &mut self.report, observer: self.observer };
        let claim = boruvka::solve(starter, graph, has_unreliable_sweeps).map(|links| claim_of(&graph.edges, &links));
        self.account(engine, clock);
        self.report.converged = claim.is_ok();
        claim.map_err(|halt| match halt {
            Halt::SweepCap => self.unproven(format!("the run was unfinished at the cap of {cap} sweeps")),
            Halt::Failed(error) => error,
        })
    }

    pub(super) fn check_forest(
        &mut self,
        graph: &ScoredGraph,
        claim: ClaimedForest,
    ) -> Result<ProvenForest, (ClaimedForest, ForestFlaw)> {
        let clock = Instant::now();
        let verdict = ProvenForest::check(graph.vertex_count(), &graph.edges, claim);
        self.report.check_time += clock.elapsed();
        verdict
    }

    fn unproven(&self, cause: String) -> Error {
        Error::Unproven { cause, report: Box::new(self.report.clone()) }
    }
}

/// The `edges` that have these `ranks`, in order and each once.
fn claim_of(edges: &[ScoredEdge], ranks: &[u32]) -> ClaimedForest {
    use std::sync::atomic::Ordering::Relaxed;
    // Each thread marks a bitmap of its own, which is small enough for its cache.
    let mut bitmap = WordArray::zeroed(edges.len().div_ceil(32));
    let shared = atomics(&mut bitmap);
    ranks.par_chunks(ranks.len().div_ceil(rayon::current_num_threads()).max(edges.len() / 32).max(1)).for_each(
        |ranks| {
            let mut own = vec![0u32; shared.len()];
            for &rank in ranks.iter().filter(|&&rank| (rank as usize) < edges.len()) {
                own[rank as usize / 32] |= 1 << (rank % 32);
            }
            shared.iter().zip(own).for_each(|(word, bits)| _ = word.fetch_or(bits, Relaxed));
        },
    );
    let mut places = Vec::with_capacity(bitmap.iter().map(|bits| bits.count_ones() as usize).sum());
    for (first, mut bits) in (0u32..).step_by(32).zip(bitmap.iter().copied()) {
        while bits != 0 {
            places.push(first + bits.trailing_zeros());
            bits &= bits - 1;
        }
    }
    ClaimedForest { edges: places.par_iter().map(|&place| edges[place as usize]).collect(), places }
}

pub(super) fn describe(flaw: &ForestFlaw, graph: &ScoredGraph) -> String {
    let edge = |edge: ScoredEdge| {
        let [a, b] = edge.ends().map(|end| printable(&graph.vertices.id(end)));
        format!("the edge between {a} and {b} at {}", graph.measure.value(edge.weakness()))
    };
    match flaw {
        ForestFlaw::OutOfOrder => "the forest's edges are out of order".into(),
        ForestFlaw::NoEdge(stranger) => format!("{} is in the forest, and not in the graph", edge(*stranger)),
        ForestFlaw::Cycle(closing) => format!("{} closes a cycle in the forest", edge(*closing)),
        ForestFlaw::Unjoined(places) => {
            format!("the forest lacks {}, and has no stronger way between them", edge(graph.edges[places[0] as usize]))
        }
    }
}
