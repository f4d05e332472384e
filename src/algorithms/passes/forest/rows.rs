//! How `forest` sees rows, on every engine: two heads, and then short pieces.
//! `shaders/forest/arcs.wgsl` is its twin.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;

use crate::algorithms::passes::largest::{Largest, SAMPLES};
use crate::array::WordArray;
use crate::graph::Graph;
use crate::memory;
use crate::proof::first_links::{FirstLinks, STRETCH};

/// The slots of a row that are its heads.
pub(super) const HEADS: u32 = 2;
/// The most arcs of a piece. They fill one cache line.
pub(crate) const PIECE_ARCS: u32 = 16;
/// Set in a vertex's first neighbour once the two have been joined.
pub(crate) const JOINED: u32 = 1 << 31;
/// The vertices whose pieces a thread lists at a time.
const CHUNK: usize = 1 << 13;

/// How a sweep avoids reading every edge from both of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shortcut {
    /// It skips the rows of the tree that holds this vertex.
    SkipTree(u32),
    /// It reads only the arcs that lead to a smaller vertex.
    DownwardOnly,
}

impl Shortcut {
    /// The better one, given the `largest` tree. One with an eighth of the arcs is about to take in most others.
    pub fn new(largest: Largest) -> Self {
        if largest.samples as usize >= SAMPLES / 8 { Self::SkipTree(largest.label) } else { Self::DownwardOnly }
    }
}

/// What the injector knows an arc by. An engine need not hold the arc's position in the graph.
#[inline(always)]
pub(super) fn arc_item(vertex: u32, end: u32) -> u32 {
    vertex.wrapping_mul(0x9e37_79b1).wrapping_add(end)
}

/// Each row's first and second neighbour, or the vertex itself where the row is too short. Where it pays, the check makes
/// its links in the same pass.
pub(super) fn heads(graph: &Graph) -> ([WordArray; 2], Option<FirstLinks>) {
    let [mut firsts, mut seconds] = [(); 2].map(|()| WordArray::zeroed(graph.vertex_count()));
    let stretches = firsts.par_chunks_mut(STRETCH).zip(seconds.par_chunks_mut(STRETCH)).enumerate();
    let tasks = stretches.map(|(index, (firsts, seconds))| move || fill_heads(graph, index * STRETCH, firsts, seconds));
    let first_links = if pays_to_link_early(graph) {
        Some(FirstLinks::beside(graph, tasks))
    } else {
        tasks.for_each(|mut task| task());
        None
    };
    ([firsts, seconds], first_links)
}

/// The links take a word for each vertex throughout the solve. Short rows share cache lines, and gain too little from that.
fn pays_to_link_early(graph: &Graph) -> bool {
    const LONG_ROW: usize = 8;
    const BYTES_A_VERTEX_IN_ALL: u64 = 24;
    let vertices = graph.vertex_count();
    graph.targets().len() / LONG_ROW >= vertices
        && memory::require(BYTES_A_VERTEX_IN_ALL * vertices as u64, String::new).is_ok()
}

/// Fills the heads of the rows from the `first` on.
fn fill_heads(graph: &Graph, first: usize, firsts: &mut [u32], seconds: &mut [u32]) {
    let targets = if graph.targets().is_empty() { &[0] } else { graph.targets() };
    let offsets = &graph.offsets()[first..][..=firsts.len()];
    for index in 0..firsts.len() {
        let (vertex, start, end) = ((first + index) as u32, offsets[index], offsets[index + 1]);
        // A short row is read past its end and the word ignored. With no branch to mispredict,
        // the cache misses of many rows overlap.
        let head = |slot: u32| {
            let neighbour = targets[(start as usize + slot as usize).min(targets.len() - 1)];
            select_unpredictable(slot < end - start, neighbour, vertex)
        };
        (firsts[index], seconds[index]) = (head(0), head(1));
    }
}

/// Up to [`PIECE_ARCS`] arcs of a row, after its heads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub vertex: u32,
    /// The position of its first arc in the graph.
    pub first_arc: u32,
    pub arc_count: u16,
    /// A bit for each arc that the last sweep has proposed. Only the CPU engine keeps them here.
    pub proposals: u16,
}

impl Piece {
    pub fn arcs(&self) -> Range<usize> {
        self.first_arc as usize..self.first_arc as usize + usize::from(self.arc_count)
    }
}

/// The pieces that a sweep with this `shortcut` reads, in order and in chunks. For up to 32 vertices,
/// the first of which is a multiple of 32, `outside` gives a bit for each that is outside a skipped tree.
pub(super) fn pieces(
    graph: &Graph,
    shortcut: Shortcut,
    outside: impl Fn(Range<usize>) -> u32 + Sync,
) -> Vec<Vec<Piece>> {
    let (offsets, targets, vertices) = (graph.offsets(), graph.targets(), graph.vertex_count());
    let is_downward = shortcut == Shortcut::DownwardOnly;
    let of_chunk = |chunk: usize| {
        let mut pieces = Vec::new();
        for first in (chunk * CHUNK..vertices.min((chunk + 1) * CHUNK)).step_by(32) {
            let stretch = first..vertices.min(first + 32);
            let mut rows = if is_downward { u32::MAX } else { outside(stretch.clone()) };
            if rows != 0 {
                rows &= bits(offsets[first..=stretch.end].windows(2).map(|row| row[1] - row[0] > HEADS));
            }
            while rows != 0 {
                let vertex = first as u32 + rows.trailing_zeros();
                let mut arcs = offsets[vertex as usize] + HEADS..offsets[vertex as usize + 1];
                if is_downward {
                    let smaller = targets[arcs.start as usize..arcs.end as usize].partition_point(|&end| end < vertex);
                    arcs.end = arcs.start + smaller as u32;
                }
                cut_row(vertex, arcs, &mut pieces);
                rows &= rows - 1;
            }
        }
        pieces
    };
    (0..vertices.div_ceil(CHUNK)).into_par_iter().map(of_chunk).filter(|pieces| !pieces.is_empty()).collect()
}

#[inline(always)]
fn cut_row(vertex: u32, mut arcs: Range<u32>, pieces: &mut Vec<Piece>) {
    while !arcs.is_empty() {
        let count = PIECE_ARCS.min(arcs.end - arcs.start);
        pieces.push(Piece { vertex, first_arc: arcs.start, arc_count: count as u16, proposals: 0 });
        arcs.start += count;
    }
}

/// Up to 32 flags as the bits of a word, the first lowest.
#[inline(always)]
pub(super) fn bits(flags: impl Iterator<Item = bool>) -> u32 {
    let mut word = 0;
    for (bit, flag) in flags.enumerate() {
        word |= u32::from(flag) << bit;
    }
    word
}

#[cfg(test)]
mod tests {
    use super::heads;
    use crate::graph::Graph;

    #[test]
    fn the_heads_are_the_same_whether_or_not_the_check_links_beside_them() {
        const VERTICES: u32 = 5000;
        for (reach, is_early) in [(2, false), (5, true)] {
            let edges = (1..=reach).flat_map(|step| (step..VERTICES).map(move |vertex| (vertex - step, vertex)));
            let graph = Graph::from_edges(VERTICES as usize, edges).unwrap();
            let (heads, links) = heads(&graph);
            assert_eq!(links.is_some(), is_early);
            for (slot, heads) in heads.iter().enumerate() {
                assert!(graph.vertices().map(|vertex| graph.neighbours(vertex)[slot]).eq(heads.iter().copied()));
            }
        }
    }
}
