//! The forest of edges that come in batches. The forest so far and the next batch have the same forest as all edges.
//!
//! The proof trusts this file to hand every edge to a batch, and each batch's proven forest to the next.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::algorithms::Observer;
use crate::clusters::Thresholds;
use crate::error::Result;
use crate::graph::scored::{ScoredBuilder, ScoredGraph};
use crate::graph::scored_edge::Measure;
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::ids::id_type::IdType;
use crate::ids::sink::Sink;
use crate::input::{Reader, Reading, Source};
use crate::proof::spanning::ProvenForest;
use crate::report::Report;
use crate::solver::attempts::Attempts;
use crate::solver::options::Options;

const LEAST_BATCH: usize = 1 << 20;

pub(super) fn solve(
    options: &mut Options,
    observer: &mut Observer,
    batch_edges: Option<usize>,
    reader: &Reader,
    source: Source,
) -> Result<(Thresholds, Reading)> {
    let (builder, report, limit) = (ScoredBuilder::new(), Report::default(), batch_edges.unwrap_or(LEAST_BATCH));
    let mut sink =
        Batches { options, observer: observer.into(), measure: reader.measure()?, batch_edges, builder, limit, report };
    let reading = reader.feed(source, &mut sink)?;
    let (graph, forest) = sink.solve_batch(reading.id_type.unwrap_or_default())?;
    Ok((Thresholds::new(&graph, forest, sink.report), reading))
}

struct Batches<'a, 'o> {
    options: &'a mut Options,
    /// Only one thread ever calls it. The lock lets the others see the sink meanwhile.
    observer: Mutex<&'a mut Observer<'o>>,
    measure: Measure,
    batch_edges: Option<usize>,
    builder: ScoredBuilder,
    /// The length of the builder at which its batch is solved.
    limit: usize,
    report: Report,
}

impl Batches<'_, '_> {
    fn solve_batch(&mut self, id_type: IdType) -> Result<(ScoredGraph, ProvenForest)> {
        let graph = std::mem::replace(&mut self.builder, ScoredBuilder::new()).build(self.measure, id_type)?;
        let observer = self.observer.get_mut().unwrap_or_else(PoisonError::into_inner);
        // The sweeps are numbered on, so each batch meets faults of its own.
        let mut attempts = Attempts {
            graph: &graph.vertices,
            report: Report { sweeps: self.report.sweeps, ..Report::default() },
            observer,
        };
        let cap = self.options.settings.max_sweeps;
        self.options.settings.max_sweeps = cap.map(|cap| cap.saturating_add(self.report.sweeps));
        let forest = self.options.span(&mut attempts, &graph);
        (self.options.settings.max_sweeps, self.report.sweeps) = (cap, 0);
        self.report.add(&attempts.report);
        forest.map(|forest| (graph, forest))
    }
}

impl Sink for Batches<'_, '_> {
    fn take(&self, batch: Batch) -> Result<()> {
        self.builder.take(batch)
    }

    fn is_full(&self) -> bool {
        self.builder.len() >= self.limit || self.builder.is_full()
    }

    /// Starts the next batch with the forest of this one, and the vertices that it does not touch.
    fn drain(&mut self) -> Result<()> {
        let (graph, forest) = self.solve_batch(IdType::Untyped)?;
        let (ids, mut is_alone) = (graph.vertices.ids().clone(), vec![true; graph.vertex_count()]);
        drop(graph);
        forest.edges().iter().flat_map(|edge| edge.ends()).for_each(|end| is_alone[end as usize] = false);
        let loops: Vec<[u32; 2]> =
            (0..ids.len() as u32).filter(|&vertex| is_alone[vertex as usize]).map(|vertex| [vertex; 2]).collect();
        loops.par_chunks(BATCH_ROWS).try_for_each(|loops| self.builder.take(Batch::between(&ids, loops)))?;
        forest.edges().par_chunks(BATCH_ROWS).try_for_each(|edges| {
            let mut batch = Batch::between(&ids, &edges.iter().map(|edge| edge.ends()).collect::<Vec<_>>());
            batch.scores = edges.iter().map(|edge| edge.weakness()).collect();
            self.builder.take(batch)
        })?;
        self.limit = self.builder.len() + self.batch_edges.unwrap_or(LEAST_BATCH.max(2 * ids.len()));
        // Where memory is short, the ids move to the dictionary.
        if self.builder.is_full() { self.builder.drain() } else { Ok(()) }
    }

    fn declare(&mut self, numbers: Range<u32>) -> Result<()> {
        self.builder.declare(numbers)
    }
}
