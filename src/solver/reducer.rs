//! Reducing a stream's edges, a batch at a time, to a spanning forest. None of this is trusted.
//!
//! A spanning forest of (a forest plus more edges) is a spanning forest of them all. The stream's
//! [check](crate::proof::stream) keeps the forest, and the batch of edges that may join its trees. The
//! reducer has the small graph of those edges, between trees, solved, and so chooses the witnesses
//! among them. In the end it proposes the labels.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::array::{WordArray, atomics};
use crate::error::Result;
use crate::graph::{EdgeChunks, Graph};
use crate::ids::batch::KEYED;
use crate::ids::list::Ids;
use crate::ids::numbering::Numbering;
use crate::ids::per_code::PerCode;
use crate::memory;
use crate::proof::Components;
use crate::proof::code_sets::{CodeSets, UNSEEN};
use crate::proof::stream::{Position, StreamCheck};

/// The fewest edges that are worth a solve of their own.
pub(super) const LEAST_BATCH: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Reducer {
    /// For the roots in the small graph, their vertex there plus one. Otherwise zero.
    numbers: PerCode,
    /// The pending edges that make a batch, if the caller has said.
    pub batch_edges: Option<usize>,
}

/// The graph of the pending edges between sets. Each edge has the position of the one that it stands for.
struct SmallGraph {
    vertex_count: usize,
    edges: EdgeChunks,
}

impl Reducer {
    /// Settling a batch passes over all vertices, so a batch grows with their number.
    pub fn is_batch_full(&self, check: &StreamCheck) -> bool {
        let sets = check.sets();
        let usual = || LEAST_BATCH.max(sets.vertex_count() / 4).max(sets.links().lengths().iter().sum::<usize>() / 32);
        check.pending_count() >= self.batch_edges.unwrap_or_else(usual)
    }

    /// Enough of the `pending` edges to join all the `sets` that they join, from the components that `solve` gives.
    pub fn choose_witnesses(
        &mut self,
        pending: &EdgeChunks,
        sets: &CodeSets,
        solve: impl FnOnce(&Graph) -> Result<Components>,
    ) -> Result<Vec<Position>> {
        let count: usize = pending.iter().map(Vec::len).sum();
        memory::require(64 * count as u64, || format!("a batch of {count} edges"))?;
        let small = self.small_graph(pending, sets)?;
        let ids = Ids::range(0, small.vertex_count as u64)?;
        let parents = solve(&Graph::from_chunks(ids, small.edges.clone())?)?.parents();
        Ok(edges_to_parents(&small.edges, parents))
    }

    fn small_graph(&mut self, pending: &EdgeChunks, sets: &CodeSets) -> Result<SmallGraph> {
        self.numbers.cover_lengths(sets.links().lengths())?;
        let (link_of, mut numbers) = (sets.links().reader(), self.numbers.words());
        let (mut roots, mut edges) = (Vec::new(), pending.clone());
        for chunk in &mut edges {
            for end in chunk.as_flattened_mut() {
                let link = link_of(*end);
                *end = select_unpredictable(link == UNSEEN, *end, link.wrapping_sub(1));
            }
            for end in chunk.as_flattened_mut() {
                let number = numbers.at(*end);
                if *number == 0 {
                    roots.push(*end);
                    *number = roots.len() as u32;
                }
                *end = *number - 1;
            }
        }
        for &root in &roots {
            *numbers.at(root) = 0;
        }
        Ok(SmallGraph { vertex_count: roots.len(), edges })
    }
}

/// The position of one edge between each vertex and its parent. A root is its own parent, and has none.
fn edges_to_parents(edges: &EdgeChunks, mut parents: Vec<u32>) -> Vec<Position> {
    let children = (0..).zip(&parents).filter(|&(vertex, &parent)| vertex != parent).count();
    let mut positions = Vec::with_capacity(children);
    for (chunk, edges) in (0..).zip(edges) {
        for (index, &[a, b]) in (0..).zip(edges) {
            let (child, parent) = if parents[a as usize] == b { (a, b) } else { (b, a) };
            if child != parent && parents[child as usize] == parent {
                parents[child as usize] = child;
                positions.push(Position { chunk, index });
            }
        }
    }
    positions
}

/// For each vertex of the `numbering`, the smallest vertex of its set.
pub(super) fn smallest_members(sets: &CodeSets, numbering: &Numbering) -> WordArray {
    const CHUNK: usize = 1 << 14;
    // Each vertex is first labelled with its root, which is the smallest code but need not be the smallest id.
    let mut labels = WordArray::zeroed(numbering.ids.len());
    let shared = atomics(&mut labels);
    for (links, first) in sets.links().halves.iter().zip([0, KEYED]) {
        links.par_chunks(CHUNK).enumerate().for_each(|(index, links)| {
            let seen = (first + (index * CHUNK) as u32..).zip(links).filter(|&(_, &link)| link != UNSEEN);
            let mut pairs: Vec<[u32; 2]> = seen.map(|(code, &link)| [code, link - 1]).collect();
            numbering.renumber(pairs.as_flattened_mut());
            for [vertex, root] in pairs {
                shared[vertex as usize].store(root, Relaxed);
            }
        });
    }
    let mut smallest = WordArray::filled(labels.len(), |_| u32::MAX);
    for (vertex, label) in (0..).zip(labels.iter_mut()) {
        let first = &mut smallest[*label as usize];
        *first = vertex.min(*first);
        *label = *first;
    }
    labels
}
