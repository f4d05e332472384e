//! Proven components.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::check::Proven;
use crate::graph::Graph;
use crate::report::Report;

/// The connected components of a graph. Only labels that passed the check become this type.
///
/// ```
/// let graph = sscc::Graph::from_edges(6, [(0, 5), (1, 2), (2, 4)])?;
/// let components = sscc::components(&graph)?;
/// assert_eq!(components.labels(), [0, 1, 1, 3, 1, 0]);
/// assert_eq!((components.count(), components.largest()), (3, 3));
/// assert_eq!(components.sizes(), [(1, 3), (0, 2), (3, 1)]);
/// assert_eq!(components.ranks(), [1, 0, 0, 2, 0, 1]);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Components {
    pub(super) graph: Graph,
    pub(super) proven: Proven,
    report: Report,
    sizes: OnceLock<Vec<(u32, usize)>>,
}

impl Components {
    pub(crate) fn new(graph: &Graph, proven: Proven, report: Report) -> Self {
        Self { graph: graph.clone(), proven, report, sizes: OnceLock::new() }
    }

    /// For each vertex, the smallest vertex of its component.
    pub fn labels(&self) -> &[u32] {
        &self.proven.answer().labels
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.labels().iter().zip(0..).filter(|&(&label, vertex)| label == vertex).count()
    }

    /// The number of vertices in the largest component; 0 if the graph has none.
    pub fn largest(&self) -> usize {
        self.members().into_iter().max().unwrap_or(0) as usize
    }

    /// Each component's label and size, largest first. Of equal sizes, the smaller label leads.
    pub fn sizes(&self) -> &[(u32, usize)] {
        self.sizes.get_or_init(|| {
            let sizes = (0..).zip(self.members()).filter(|&(_, size)| size > 0);
            let mut sizes: Vec<_> = sizes.map(|(label, size)| (label, size as usize)).collect();
            sizes.sort_unstable_by_key(|&(label, size)| (Reverse(size), label));
            sizes
        })
    }

    /// For each vertex, its component's position in [`sizes`](Self::sizes): 0 for the largest.
    pub fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.labels().len()];
        for (&(label, _), rank) in self.sizes().iter().zip(0..) {
            ranks[label as usize] = rank;
        }
        for (vertex, &label) in self.labels().iter().enumerate() {
            ranks[vertex] = ranks[label as usize];
        }
        ranks
    }

    /// What the solve did and what it cost.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// For each vertex, how many have it as their label.
    fn members(&self) -> Vec<u32> {
        let mut members = vec![0; self.labels().len()];
        for &label in self.labels() {
            members[label as usize] += 1;
        }
        members
    }
}
