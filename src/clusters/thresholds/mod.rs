//! The components at every threshold, from one proven maximum spanning forest.

mod chart;
mod levels;
mod page;
mod suggestions;
#[cfg(feature = "arrow")]
mod tables;
mod truth;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

pub use levels::Level;
use rayon::prelude::*;
use truth::Agreement;

use super::Labels;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::disjoint_sets::DisjointSets;
use crate::graph::scored::ScoredGraph;
use crate::graph::scored_edge::{Measure, ScoredEdge};
use crate::proof::Components;
use crate::proof::spanning::ProvenForest;
use crate::report::Report;
use crate::solver::{Device, Solver};

/// The proven components of a scored graph at every threshold. Clones share their memory.
///
/// It holds the graph's maximum spanning forest. Its edges at a threshold or above join just what the graph's do. With
/// distances, it is those at the threshold or below.
///
/// ```
/// let table = "id_l,id_r,p\nann,bob,0.95\nbob,cy,0.6\nann,cy,0.4\ncy,dee,0.99\n";
/// let (graph, _) = sscc::Reader::new().score("p").load_scored(sscc::Source::reader("pairs.csv", table.as_bytes()))?;
/// let thresholds = sscc::Solver::builder().build()?.thresholds().solve(&graph)?;
/// assert_eq!((thresholds.at(0.9)?.count(), thresholds.at(0.5)?.count()), (2, 1));
///
/// let weakest = thresholds.links().last().unwrap();
/// assert_eq!((thresholds.id(weakest.ends[0]), weakest.score, weakest.sizes), ("bob".into(), 0.6, [2, 2]));
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Thresholds {
    /// With no edges.
    vertices: Graph,
    measure: Measure,
    forest: Arc<ProvenForest>,
    report: Report,
    agreement: Option<Arc<Agreement>>,
    /// What a page shows for each id, where the ids are numbers that stand for something else.
    shown_ids: Option<Arc<[String]>>,
}

/// An edge of the forest of some [`Thresholds`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Its two vertices, the smaller first.
    pub ends: [u32; 2],
    /// Its score, or its distance.
    pub score: f64,
    /// The sizes of the two clusters that it joins, which the links before it have made.
    pub sizes: [usize; 2],
}

/// A chain whose weakest link is as strong as can be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScoredPath {
    /// From its start to its end.
    pub vertices: Vec<u32>,
    /// The score between each two of those.
    pub scores: Vec<f64>,
}

/// The same `thresholds`, whose page shows the id `n` as the `n`th of any `names`.
pub fn with_shown_ids(thresholds: &Thresholds, names: Option<Vec<String>>) -> Thresholds {
    Thresholds { shown_ids: names.map(Into::into), ..thresholds.clone() }
}

impl Thresholds {
    pub(crate) fn new(graph: &ScoredGraph, forest: ProvenForest, report: Report) -> Self {
        Self {
            vertices: graph.vertices.clone(),
            measure: graph.measure,
            forest: Arc::new(forest),
            report,
            agreement: None,
            shown_ids: None,
        }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices.vertex_count()
    }

    /// As [`Graph::id`].
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn id(&self, vertex: u32) -> Cow<'_, str> {
        self.vertices.id(vertex)
    }

    /// As [`Graph::vertex`].
    pub fn vertex(&self, id: &str) -> Option<u32> {
        self.vertices.vertex(id)
    }

    /// What the solve did, and what it cost.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The forest's edges, from the strongest down. Those of one score are ordered by their ends.
    pub fn links(&self) -> impl ExactSizeIterator<Item = Link> + DoubleEndedIterator {
        (0..self.forest.edges().len()).map(|index| self.link(index))
    }

    fn link(&self, index: usize) -> Link {
        let sizes = self.forest.sizes()[index].map(|size| size as usize);
        Link { ends: self.forest.edges()[index].ends(), score: self.score(index), sizes }
    }

    fn score(&self, index: usize) -> f64 {
        self.measure.value(self.forest.edges()[index].weakness())
    }

    /// How many links are as strong as the `threshold`.
    fn links_at(&self, threshold: f64) -> Result<usize> {
        if threshold.is_nan() {
            return Err(Error::invalid("a threshold must be a number"));
        }
        let weakness = self.measure.weakness(threshold);
        Ok(self.forest.edges().partition_point(|edge| edge.weakness() <= weakness))
    }

    /// The components of the edges that are as strong as `threshold`. Their [`graph`](Components::graph) has only the
    /// forest's edges, and their certificate holds for the graph of all such edges.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the threshold is NaN, and [`Error::TooLarge`] if memory is short.
    pub fn at(&self, threshold: f64) -> Result<Components> {
        self.components_of(&self.forest.edges()[..self.links_at(threshold)?])
    }

    /// Gives each vertex its component at the weakest threshold at which that has at most `max_size` vertices. Edges of
    /// one score go together. These are no components of any one threshold, so their certificate proves nothing of the graph.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if `max_size` is 0, and [`Error::TooLarge`] if memory is short.
    pub fn capped(&self, max_size: usize) -> Result<Components> {
        if max_size == 0 {
            return Err(Error::invalid("a cluster has at least one vertex, so the cap on its size cannot be 0"));
        }
        let (mut sets, mut kept) = (DisjointSets::new(self.vertex_count()), Vec::new());
        for equals in self.forest.edges().chunk_by(|a, b| a.weakness() == b.weakness()) {
            for [a, b] in equals.iter().map(|edge| edge.ends()) {
                sets.unite(a, b);
            }
            kept.extend(equals.iter().filter(|edge| sets.size_of(edge.ends()[0]) <= max_size));
        }
        self.components_of(&kept)
    }

    fn graph_of(&self, edges: &[ScoredEdge]) -> Result<Graph> {
        let chunks = edges.par_chunks(1 << 16).map(|edges| edges.iter().map(|edge| edge.ends()).collect()).collect();
        Ok(Graph::from_chunks(self.vertices.ids().clone(), chunks)?.with_id_type(self.vertices.id_type()))
    }

    /// They are found and proven as any others are, but the work that they report is that of the forest.
    fn components_of(&self, edges: &[ScoredEdge]) -> Result<Components> {
        let components = Solver::builder().device(Device::Cpu).build()?.solve(&self.graph_of(edges)?)?;
        Ok(components.with_report(self.report.clone()))
    }

    /// The chain between two vertices whose weakest link is as strong as can be, or `None` if no threshold joins them.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if memory is short.
    ///
    /// # Panics
    ///
    /// If either is no vertex.
    pub fn path(&self, from: u32, to: u32) -> Result<Option<ScoredPath>> {
        let Some(vertices) = self.graph_of(self.forest.edges())?.shortest_path(from, to) else { return Ok(None) };
        let places: HashMap<u32, usize, foldhash::fast::RandomState> = vertices.iter().copied().zip(0..).collect();
        let mut scores = vec![0.0; vertices.len() - 1];
        for link in self.links() {
            // In a forest, an edge between two vertices of a path is on it.
            if let Some((a, b)) = places.get(&link.ends[0]).and_then(|a| Some((a, places.get(&link.ends[1])?))) {
                scores[*a.min(b)] = link.score;
            }
        }
        Ok(Some(ScoredPath { vertices, scores }))
    }

    /// Holds each threshold against the true clusters, so that its [`Level`] has a precision and a recall.
    ///
    /// Only pairs of two records that both have a true label count. A record that is no vertex is alone at every threshold.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if an id has two true labels, or none of the ids is a vertex.
    pub fn with_truth(&self, truth: &Labels) -> Result<Self> {
        Ok(Self { agreement: Some(Arc::new(Agreement::new(&self.vertices, &self.forest, truth)?)), ..self.clone() })
    }
}
