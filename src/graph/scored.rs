//! A graph whose edges have scores.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::csr::Graph;
use super::scored_edge::{Measure, ScoredEdge, Weakness};
use crate::array::{LargeArray, WordArray};
use crate::error::{Error, Result};
use crate::ids::batch::Batch;
use crate::ids::collector::{Chunk, Collector};
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::ids::sink::Sink;
use crate::{memory, sorting};

/// A device knows the two ends of an edge by twice its rank.
const MOST_EDGES: usize = (1 << 31) - 1024;

/// A graph whose edges have scores, for [`Solver::thresholds`](crate::Solver::thresholds).
/// [`Reader::load_scored`](crate::Reader::load_scored) reads one. Clones share their memory.
#[derive(Clone)]
pub struct ScoredGraph {
    /// The vertices and their ids, with no edges.
    pub(crate) vertices: Graph,
    /// From the strongest down. There are no loops.
    pub(crate) edges: Arc<LargeArray<ScoredEdge>>,
    pub(crate) measure: Measure,
}

impl ScoredGraph {
    /// A graph of the vertices `0..vertices`, where a higher score is stronger. A NaN links nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if an end is no vertex, and [`Error::TooLarge`] past the limits or the memory.
    pub fn from_scores(vertices: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Result<Self> {
        Self::from_numbers(vertices, edges, Measure::Score)
    }

    /// As [`from_scores`](Self::from_scores), where a lower distance is stronger.
    ///
    /// # Errors
    ///
    /// As that.
    pub fn from_distances(vertices: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Result<Self> {
        Self::from_numbers(vertices, edges, Measure::Distance)
    }

    fn from_numbers(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
        measure: Measure,
    ) -> Result<Self> {
        let (ids, mut kept) = (Ids::range(0, vertices as u64)?, Vec::new());
        for (a, b, value) in edges {
            if a.max(b) as usize >= vertices {
                return Err(Error::invalid(format!("the edge ({a}, {b}) has an end that is not below {vertices}")));
            }
            kept.extend((a != b && !value.is_nan()).then(|| ScoredEdge::new([a, b], measure.weakness(value))));
        }
        Self::new(ids.into(), kept.into(), measure)
    }

    /// The `edges` may be in any order.
    pub(crate) fn new(ids: Arc<Ids>, mut edges: LargeArray<ScoredEdge>, measure: Measure) -> Result<Self> {
        if edges.len() > MOST_EDGES {
            return Err(Error::too_large_to_hold(format!(
                "{} scored edges are too many; the limit is 2^31",
                edges.len()
            )));
        }
        sorting::sort_by_key(&mut edges, &|&edge| edge);
        Ok(Self { vertices: without_edges(ids), edges: Arc::new(edges), measure })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices.vertex_count()
    }

    /// The number of edges. Parallel ones all count, and self-loops do not.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }
}

/// A graph of just these vertices.
pub(crate) fn without_edges(ids: Arc<Ids>) -> Graph {
    let offsets = WordArray::zeroed(ids.len() + 1);
    Graph::from_ready(ids, offsets, WordArray::default())
}

impl std::fmt::Debug for ScoredGraph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ScoredGraph")
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .finish()
    }
}

/// A sink that keeps the edges with their scores.
pub(crate) struct ScoredBuilder {
    collector: Collector,
    /// Those of the batch with each ticket, from 1 on.
    scores: Mutex<Vec<Vec<Weakness>>>,
    edges: AtomicUsize,
}

impl ScoredBuilder {
    pub fn new() -> Self {
        Self { collector: Collector::new(), scores: Mutex::default(), edges: 0.into() }
    }

    /// The edges and the mentions of vertices so far.
    pub fn len(&self) -> usize {
        self.edges.load(Relaxed)
    }

    pub fn build(self, measure: Measure, id_type: IdType) -> Result<ScoredGraph> {
        let (ids, chunks) = self.collector.finish()?;
        let mut scores = self.scores.into_inner().unwrap_or_else(PoisonError::into_inner);
        let counts: Vec<usize> =
            chunks.par_iter().map(|chunk| chunk.edges.iter().filter(|[a, b]| a != b).count()).collect();
        let count = counts.iter().sum::<usize>();
        memory::require((size_of::<ScoredEdge>() * count) as u64, || format!("{count} scored edges"))?;

        let mut edges = LargeArray::zeroed(count);
        let (mut rest, mut jobs) = (&mut edges[..], Vec::new());
        for (Chunk { ticket, edges }, count) in chunks.into_iter().zip(counts).filter(|&(_, count)| count > 0) {
            let scores = ticket.checked_sub(1).map(|place| std::mem::take(&mut scores[place as usize]));
            jobs.push((edges, scores.unwrap_or_default(), rest.split_off_mut(..count).expect("they were counted")));
        }
        jobs.into_par_iter().try_for_each(|(ends, scores, places)| {
            let mut places = places.iter_mut();
            for ((ends, weakness), place) in ends.into_iter().zip(scores).filter(|([a, b], _)| a != b).zip(&mut places)
            {
                *place = ScoredEdge::new(ends, weakness);
            }
            if places.len() == 0 { Ok(()) } else { Err(Error::invalid("some edges have no score")) }
        })?;
        let graph = ScoredGraph::new(ids.into(), edges, measure)?;
        Ok(ScoredGraph { vertices: graph.vertices.with_id_type(id_type), ..graph })
    }
}

impl Sink for ScoredBuilder {
    fn take(&self, mut batch: Batch) -> Result<()> {
        self.edges.fetch_add(batch.len(), Relaxed);
        let mut scores = std::mem::take(&mut batch.scores);
        scores.shrink_to_fit();
        let mut all = self.scores.lock().unwrap_or_else(PoisonError::into_inner);
        all.push(scores);
        batch.ticket = u32::try_from(all.len()).map_err(|_| Error::too_large_to_hold("there are too many batches"))?;
        drop(all);
        self.collector.take(batch)
    }

    fn is_full(&self) -> bool {
        self.collector.is_full()
    }

    fn drain(&mut self) -> Result<()> {
        self.collector.drain()
    }

    fn declare(&mut self, numbers: std::ops::Range<u32>) -> Result<()> {
        self.collector.declare(numbers)
    }
}
