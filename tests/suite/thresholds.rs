//! The components at every threshold. The random scored pairs and the oracle that their tests share are made here.

mod command;
mod forests;
mod matrices;

use proptest::prelude::*;
use sscc::ScoredGraph;

use crate::support::oracle;

/// Few enough to tie, and of every kind. An empty score is a NaN.
pub const SCORES: [f64; 12] =
    [f64::NEG_INFINITY, -2.5, -0.0, 0.0, 1e-300, 0.1, 0.5, 0.9, 7.0, 1e300, f64::INFINITY, f64::NAN];

#[derive(Clone, Debug)]
pub struct Pairs {
    pub vertices: usize,
    pub edges: Vec<(u32, u32, f64)>,
    pub are_distances: bool,
}

pub fn pairs(most_vertices: u32) -> impl Strategy<Value = Pairs> {
    (1..most_vertices, any::<bool>()).prop_flat_map(|(vertices, are_distances)| {
        let score = prop_oneof![proptest::sample::select(&SCORES[..]), -1.0..1.0];
        let edges = proptest::collection::vec((0..vertices, 0..vertices, score), 1..3 * vertices as usize + 1);
        edges.prop_map(move |edges| Pairs { vertices: vertices as usize, edges, are_distances })
    })
}

impl Pairs {
    pub fn graph(&self) -> ScoredGraph {
        let make = if self.are_distances { ScoredGraph::from_distances } else { ScoredGraph::from_scores };
        make(self.vertices, self.edges.clone()).unwrap()
    }

    pub fn passes(&self, score: f64, threshold: f64) -> bool {
        if self.are_distances { score <= threshold } else { score >= threshold }
    }

    pub fn labels_at(&self, threshold: f64) -> Vec<u32> {
        oracle(
            self.vertices,
            self.edges.iter().filter(|edge| self.passes(edge.2, threshold)).map(|edge| (edge.0, edge.1)),
        )
    }

    /// Every score that there is, from the strongest down.
    pub fn thresholds(&self) -> Vec<f64> {
        let mut scores: Vec<f64> = self.edges.iter().map(|edge| edge.2).filter(|score| !score.is_nan()).collect();
        scores.sort_by(|a, b| if self.are_distances { a.total_cmp(b) } else { b.total_cmp(a) });
        scores.dedup();
        scores
    }
}

pub fn size_in(labels: &[u32], label: u32) -> usize {
    labels.iter().filter(|&&other| other == label).count()
}
