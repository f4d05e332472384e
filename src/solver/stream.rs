//! Components of edges that come in batches, and are not kept.
//!
//! The proof trusts this file only to hand every batch to the [`StreamCheck`], or else to fail for good. The first is
//! solved and proven as a whole graph, and handed on as its spanning forest.

use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::opening::Opening;
use super::reducer::{Reducer, smallest_members};
use super::solve::Solver;
use crate::algorithms::Observer;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::batch::Batch;
use crate::ids::edges::Edges;
use crate::ids::id_type::IdType;
use crate::ids::sink::{Sink, mention_all};
use crate::input::{Reader, Reading, Source};
use crate::proof::Components;
use crate::proof::stream::StreamCheck;
use crate::report::{Progress, Report};

#[cfg(test)]
mod tests;

/// Finds the components of any number of edges, in memory that follows the vertices.
///
/// Each batch of edges that link anything new is solved on the solver's engine, and proven. The
/// labels are those of the whole graph, whatever the batches. After an error the stream may lack
/// edges, and so refuses all further use.
///
/// ```
/// let mut solver = sscc::Solver::builder().build()?;
/// let mut stream = solver.stream();
/// stream.add([("ann", "bob"), ("cy", "dee")].into_iter().collect())?;
/// assert_eq!(stream.components()?.count(), 2);
///
/// stream.add([("dee", "ann"), ("bob", "cy")].into_iter().collect())?;
/// let components = stream.components()?;
/// assert_eq!((components.count(), components.forest().len()), (1, 3));
/// assert_eq!(components.graph().id(components.labels()[3]), "ann");
/// # Ok::<(), sscc::Error>(())
/// ```
#[must_use]
pub struct Stream<'a> {
    solver: &'a mut Solver,
    stage: Stage,
    check: StreamCheck,
    reducer: Reducer,
    /// Only one thread ever calls it. The lock lets the others see the stream meanwhile.
    observer: Mutex<Box<Observer<'a>>>,
    /// The work of all batches so far.
    report: Report,
    batches: u64,
    id_type: Option<IdType>,
    has_failed: bool,
}

/// Where the edges so far are.
enum Stage {
    /// In the first batch.
    Opening(Box<Opening>),
    /// That batch has been solved, and no edge has come since.
    Opened(Box<Components>),
    /// With the check.
    Reducing,
}

impl Solver {
    /// Starts a [`Stream`] with no edges.
    pub fn stream(&mut self) -> Stream<'_> {
        let observer: Box<Observer> = Box::new(|_| ControlFlow::Continue(()));
        let check = self.install(StreamCheck::new);
        self.options.expect(0, 0);
        Stream {
            solver: self,
            stage: Stage::Opening(Box::default()),
            check,
            reducer: Reducer::default(),
            observer: observer.into(),
            report: Report::default(),
            batches: 0,
            id_type: None,
            has_failed: false,
        }
    }
}

impl<'a> Stream<'a> {
    /// Solves a batch once so many edges may link something new. By default the first has twice as many as
    /// the vertices so far, the others a quarter as many, and each at least 65,536.
    pub fn batch_edges(mut self, edges: usize) -> Self {
        if matches!(&self.stage, Stage::Opening(opening) if opening.is_empty()) {
            self.stage = Stage::Reducing;
        }
        self.reducer.batch_edges = Some(edges.max(1));
        self
    }

    /// As [`Solve::on_progress`](crate::Solve::on_progress). Sweeps are numbered across batches.
    pub fn on_progress(self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        Self { observer: Mutex::new(Box::new(callback)), ..self }
    }

    /// Adds edges.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve`], and [`Error::Invalid`] after any earlier error.
    pub fn add(&mut self, edges: Edges) -> Result<()> {
        self.guarded(|stream| {
            let (mut batches, mut sink) = (edges.batches.into_iter(), stream.sink()?);
            while batches.len() > 0 {
                let side_by_side: Vec<Batch> = batches.by_ref().take(rayon::current_num_threads()).collect();
                side_by_side.into_par_iter().try_for_each(|batch| sink.take(batch))?;
                if sink.is_full() {
                    sink.drain()?;
                }
            }
            Ok(())
        })
    }

    /// Adds all that `reader` finds in `source`, and says how it was read.
    ///
    /// # Errors
    ///
    /// As [`Reader::load`] and [`add`](Self::add).
    pub fn read(&mut self, reader: &Reader, source: Source) -> Result<Reading> {
        let reading = self.guarded(|stream| reader.feed(source, &mut stream.sink()?))?;
        self.id_type = self.id_type.into_iter().chain(reading.id_type).reduce(IdType::shared_with);
        Ok(reading)
    }

    /// The vertices of the batches that have been solved.
    pub fn vertex_count(&self) -> usize {
        match &self.stage {
            Stage::Opened(components) => components.labels().len(),
            _ => self.check.sets().vertex_count(),
        }
    }

    /// The proven components of all edges so far. Their [`graph`](Components::graph) is a spanning
    /// forest of those edges. More edges may be added afterwards.
    ///
    /// # Errors
    ///
    /// As [`add`](Self::add).
    pub fn components(&mut self) -> Result<Components> {
        self.guarded(|stream| {
            stream.solve_batch()?;
            let id_type = stream.id_type.unwrap_or_default();
            if let Stage::Opened(components) = &stream.stage {
                return Ok(components.of_a_stream(id_type));
            }
            let verdict = stream.check.prove(smallest_members, id_type, &mut stream.report);
            verdict.map_err(|error| stream.unproven_if_refuted(error))
        })
    }

    /// Runs `work` on the solver's threads, unless something has failed before.
    fn guarded<T: Send>(&mut self, work: impl FnOnce(&mut Self) -> Result<T> + Send) -> Result<T> {
        if std::mem::replace(&mut self.has_failed, true) {
            return Err(Error::invalid("the stream may lack edges after its earlier error, so it cannot go on"));
        }
        let result = match self.solver.pool.clone() {
            Some(pool) => pool.install(|| work(self)),
            None => work(self),
        };
        self.has_failed = result.is_err();
        result
    }

    /// Readies the stream for more edges.
    fn sink(&mut self) -> Result<StreamSink<'_, 'a>> {
        if let Stage::Opened(components) = &self.stage {
            self.check.adopt(components)?;
            self.stage = Stage::Reducing;
        }
        Ok(StreamSink(self))
    }

    fn solve_batch(&mut self) -> Result<()> {
        // Each batch meets faults of its own.
        let faults = self.solver.options.settings.faults;
        self.solver.options.settings.faults = faults.seed(faults.seed.wrapping_add(self.batches << 32));
        self.batches += 1;
        let observer = self.observer.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut solve = |graph: &Graph| solve_and_account(self.solver, graph, observer, &mut self.report);
        let verdict = match std::mem::replace(&mut self.stage, Stage::Reducing) {
            Stage::Opening(opening) => {
                let solved = opening.into_graph().and_then(|graph| solve(&graph));
                solved.map(|components| self.stage = Stage::Opened(Box::new(components)))
            }
            Stage::Opened(components) => {
                self.stage = Stage::Opened(components);
                Ok(())
            }
            Stage::Reducing => self.check.settle(|pending, sets| self.reducer.choose_witnesses(pending, sets, solve)),
        };
        self.solver.options.settings.faults = faults;
        verdict.map_err(|error| self.unproven_if_refuted(error))
    }

    fn unproven_if_refuted(&self, error: Error) -> Error {
        let Error::Refuted { cause } = error else { return error };
        Error::Unproven {
            cause: format!("the batches were merged wrongly: {cause}"),
            report: Box::new(self.report.clone()),
        }
    }
}

/// Solves one batch, and adds its work to the `total`.
fn solve_and_account(
    solver: &mut Solver,
    graph: &Graph,
    observer: &mut Observer,
    total: &mut Report,
) -> Result<Components> {
    let before = total.sweeps;
    let numbered = |step: &Progress| observer(&Progress { sweep: before + step.sweep, ..step.clone() });
    match solver.prepare(graph).on_progress(numbered).run() {
        Ok(components) => {
            total.add(components.report());
            Ok(components)
        }
        Err(Error::Unproven { cause, report }) => {
            total.add(&report);
            let cause = format!("in a batch, which may number its vertices anew, {cause}");
            Err(Error::Unproven { cause, report: Box::new(total.clone()) })
        }
        Err(other) => Err(other),
    }
}

impl std::fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stream").field("batches", &self.batches).finish_non_exhaustive()
    }
}

/// A stream, as a reader sees it.
struct StreamSink<'s, 'a>(&'s mut Stream<'a>);

impl Sink for StreamSink<'_, '_> {
    fn take(&self, batch: Batch) -> Result<()> {
        match &self.0.stage {
            Stage::Opening(opening) => opening.take(batch),
            _ => self.0.check.take(batch),
        }
    }

    fn is_full(&self) -> bool {
        match &self.0.stage {
            Stage::Opening(opening) => opening.is_full(),
            _ => self.0.reducer.is_batch_full(&self.0.check),
        }
    }

    fn drain(&mut self) -> Result<()> {
        self.0.solve_batch()?;
        self.0.sink().map(drop)
    }

    fn declare(&mut self, numbers: Range<u32>) -> Result<()> {
        if let Stage::Opening(opening) = &mut self.0.stage {
            return opening.declare(numbers);
        }
        if self.0.check.declare(numbers.clone())? { Ok(()) } else { mention_all(self, numbers) }
    }
}
