//! The passes of Borůvka's algorithm. An edge is known by its rank among all, so the strongest has the smallest.

mod cpu;
pub(crate) mod gpu;

use std::sync::Arc;

use crate::array::LargeArray;
use crate::engine::{Array, Initial, Kernels, Needs, Phase, Program};
use crate::graph::scored_edge::ScoredEdge;

/// The root of each vertex's tree.
pub(crate) const LABELS: Array = Array::new("Labels", Initial::OwnVertex);
/// For a root, the strongest edge that a sweep has proposed to it.
pub(crate) const BEST: Array = Array::new("Best", Initial::Root);
/// For a root that has chosen, the root of the other tree.
pub(crate) const HOOKS: Array = Array::new("Hooks", Initial::Root);
/// The edge by which a vertex has stopped being a root. These are the forest.
pub(crate) const LINKS: Array = Array::new("Links", Initial::Root);
/// The two ends of each edge.
const ENDS: Array = Array::new("Ends", Initial::Uploaded);
/// A bit for each edge that no later sweep need read.
const RETIRED: Array = Array::new("Retired", Initial::Zero);

/// The labels that a vertex follows in one round of flattening.
pub(crate) const HOPS: u32 = 3;

pub(crate) struct Spanning {
    pub edges: Arc<LargeArray<ScoredEdge>>,
    /// Whether an edge that a sweep finds within a tree is skipped from then on. A fault could retire a needed one.
    pub retires_edges: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SpanningPass {
    Propose,
    Choose,
    Hook,
    Flatten,
}

impl Spanning {
    pub fn needs() -> Needs {
        Needs { arrays: vec![LABELS, BEST, HOOKS, LINKS], other_words: 0 }
    }
}

impl Program for Spanning {
    type Pass = SpanningPass;
    type Found = ();

    fn phase(pass: SpanningPass) -> Phase {
        if pass == SpanningPass::Propose { Phase::Sweep } else { Phase::Correction }
    }

    fn writes(pass: SpanningPass) -> Vec<Array> {
        match pass {
            SpanningPass::Propose => vec![BEST],
            SpanningPass::Choose => vec![HOOKS, LINKS],
            SpanningPass::Hook => vec![LABELS, BEST, HOOKS],
            SpanningPass::Flatten => vec![LABELS],
        }
    }

    fn comparable_after(_: SpanningPass) -> &'static [Array] {
        &[LABELS, BEST, HOOKS, LINKS]
    }
}

impl Kernels for Spanning {
    type OnCpu = cpu::OnCpu;
    type OnGpu = gpu::OnGpu;
}
