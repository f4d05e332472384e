//! The union-find of a stream's check. Its vertices are the codes of a dictionary, and grow in number.
//!
//! Every vertex links to a vertex of its set, and the root of a set links to itself. Only
//! [`CodeSets::unite_along`] links a root to another vertex. Between its calls, all link to their roots.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::array::atomics;
use crate::error::Result;
use crate::graph::EdgeChunks;
use crate::ids::numbering::Present;
use crate::ids::per_code::{PerCode, WordsMut, place};

/// The link of a code that is no vertex yet. Any other link is a code plus one.
pub(crate) const UNSEEN: u32 = 0;

#[derive(Default)]
pub(crate) struct CodeSets {
    links: PerCode,
    vertex_count: usize,
}

impl CodeSets {
    /// For each code, its root plus one, or [`UNSEEN`].
    pub fn links(&self) -> &PerCode {
        &self.links
    }

    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// Tells whether both ends of an edge are vertices, and of one set.
    pub(super) fn edge_test(&self) -> impl Fn([u32; 2]) -> bool + Sync {
        let link = self.links.reader();
        move |[a, b]| {
            let (a, b) = (link(a), link(b));
            (a == b) & (a != UNSEEN)
        }
    }

    /// The vertices that are integers and their own codes.
    pub(super) fn present_integers(&self) -> Present {
        let bits_of = |links: &[u32]| {
            let mut bits = 0;
            for (bit, &link) in links.iter().enumerate() {
                bits |= u32::from(link != UNSEEN) << bit;
            }
            bits
        };
        Present::new(self.links.halves[0].chunks(32).map(bits_of))
    }

    pub(super) fn make_room_below(&mut self, code: u32) -> Result<()> {
        self.links.cover_lengths([code as usize, 0])
    }

    pub(super) fn make_room_for(&mut self, edges: &EdgeChunks) -> Result<()> {
        self.links.cover(edges.iter().flat_map(|chunk| chunk.as_flattened()))
    }

    pub(super) fn add_with_room(&mut self, codes: &[u32]) -> Result<()> {
        self.links.cover(codes)?;
        self.add(codes.iter().copied());
        Ok(())
    }

    /// Gives a set of its own to each of the `codes` that is no vertex yet. There must be room for them.
    pub(super) fn add(&mut self, codes: impl Iterator<Item = u32>) {
        let mut links = self.links.words();
        for code in codes {
            let link = links.at(code);
            let is_new = *link == UNSEEN;
            *link = select_unpredictable(is_new, code + 1, *link);
            self.vertex_count += usize::from(is_new);
        }
    }

    /// Adds the ends of the `edges`, and unites their sets. Retains the edges that have joined two sets.
    pub(super) fn unite_along(&mut self, edges: &mut Vec<[u32; 2]>) {
        // Few enough edges that the links which `add` has fetched are still in the cache.
        const BLOCK: usize = 512;
        let mut former_roots = Vec::with_capacity(edges.len());
        for first in (0..edges.len()).step_by(BLOCK) {
            let block = first..edges.len().min(first + BLOCK);
            self.add(edges[block.clone()].as_flattened().iter().copied());
            let mut links = self.links.words();
            for index in block {
                let edge = edges[index];
                let (a, b) = (root(&mut links, edge[0]), root(&mut links, edge[1]));
                if a != b {
                    *links.at(a.max(b)) = a.min(b) + 1;
                    edges[former_roots.len()] = edge;
                    former_roots.push(a.max(b));
                }
            }
        }
        edges.truncate(former_roots.len());
        self.flatten(&former_roots);
    }

    /// Links every vertex to its root. Each must link to a root, or to one of the `former_roots`.
    fn flatten(&mut self, former_roots: &[u32]) {
        // Each links to a root or to a later one of them, so from the last to the first one step is enough.
        let mut links = self.links.words();
        for &code in former_roots.iter().rev() {
            let parent = *links.at(code) - 1;
            *links.at(code) = *links.at(parent);
        }
        let halves = self.links.halves.each_mut().map(|words| atomics(words));
        for half in halves {
            half.par_chunks(1 << 14).for_each(|words| {
                for word in words {
                    let link = word.load(Relaxed);
                    // An unseen code's parent is out of range, so its word stays as it is.
                    let (half, index) = place(link.wrapping_sub(1));
                    let next = halves[half].get(index).map_or(link, |word| word.load(Relaxed));
                    // Untouched stretches must stay so, or they would take memory.
                    if next != link {
                        word.store(next, Relaxed);
                    }
                }
            });
        }
    }
}

/// The root of the set that holds `code`. Halves the path on the way.
#[inline(always)]
fn root(links: &mut WordsMut, mut code: u32) -> u32 {
    loop {
        let parent = *links.at(code) - 1;
        let grandparent = *links.at(parent) - 1;
        if grandparent == parent {
            return parent;
        }
        *links.at(code) = grandparent + 1;
        code = grandparent;
    }
}
