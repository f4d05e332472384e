//! The links with which the check starts: each vertex's edge to a smaller first neighbour.
//!
//! They depend on the graph alone, and take a cache line from every row. An engine reads the same lines as it begins.
//! So they may be made at that time, stretch by stretch beside the engine's work, which then finds the lines in the cache.
//! That work cannot reach them: only this file writes them, and they serve only the graph that they were made from.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use crate::array::WordArray;
use crate::graph::Graph;

/// The rows whose first cache lines fit any second-level cache.
pub(crate) const STRETCH: usize = 1 << 11;

/// The links, with the graph that they were made from. The box keeps an answer small.
#[derive(Clone, Debug)]
pub(crate) struct FirstLinks(Box<(Graph, WordArray)>);

impl FirstLinks {
    /// Makes them, and after each [`STRETCH`] of vertices runs its one of the `tasks`.
    pub fn beside(graph: &Graph, tasks: impl IndexedParallelIterator<Item = impl FnOnce()>) -> Self {
        let mut links = WordArray::zeroed(graph.vertex_count());
        let stretches = links.par_chunks_mut(STRETCH).enumerate().zip(tasks);
        let linked = stretches.map(|((index, stretch), task)| {
            link(graph, index * STRETCH, stretch);
            task();
            stretch.len()
        });
        // A stretch that was left out would link all its vertices to vertex 0.
        assert_eq!(linked.sum::<usize>(), graph.vertex_count(), "every stretch needs a task");
        Self(Box::new((graph.clone(), links)))
    }

    /// The links for `graph`: those that were `made` if they are its own, and else new ones.
    pub(super) fn of(graph: &Graph, made: Option<Self>) -> WordArray {
        let no_tasks = rayon::iter::repeat_n(|| (), graph.vertex_count().div_ceil(STRETCH));
        let (source, links) = *made.unwrap_or_else(|| Self::beside(graph, no_tasks)).0;
        if std::ptr::eq(source.offsets(), graph.offsets()) { links } else { Self::of(graph, None) }
    }
}

/// Fills the `links` of the vertices from the `first` on.
fn link(graph: &Graph, first: usize, links: &mut [u32]) {
    let (offsets, targets) = (&graph.offsets()[first..][..=links.len()], graph.targets());
    for (index, link) in links.iter_mut().enumerate() {
        let (vertex, start, end) = ((first + index) as u32, offsets[index], offsets[index + 1]);
        // An empty row is read too, and its word ignored, which spares a branch that often misses.
        let neighbour = targets.get(start as usize).copied().unwrap_or(vertex);
        *link = select_unpredictable(start < end, neighbour.min(vertex), vertex);
    }
}
