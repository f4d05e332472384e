//! The checker's own union-find, which all threads may use at once.
//!
//! Every vertex links to a smaller vertex of its set, or to itself if it is the smallest. Each
//! write keeps that true, whatever other threads do meanwhile.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::array::atomics;

#[derive(Clone, Copy)]
pub(super) struct Sets<'a>(&'a [AtomicU32]);

impl<'a> Sets<'a> {
    pub fn new(links: &'a mut [u32]) -> Self {
        Self(atomics(links))
    }

    /// Unites the sets of the two ends of each edge.
    pub fn unite_all(self, mut edges: Vec<[u32; 2]>) {
        // Any vertex of an end's set can stand for that end. So all ends first climb a few links
        // together, where their cache misses overlap, and the searches below are short.
        const CLIMBS: usize = 3;
        for _ in 0..CLIMBS {
            for end in edges.as_flattened_mut() {
                *end = self.link(*end);
            }
        }
        for [a, b] in edges {
            self.unite(a, b);
        }
    }

    /// Links the larger of the two sets' smallest vertices to the other.
    #[inline]
    pub fn unite(self, mut a: u32, mut b: u32) {
        loop {
            (a, b) = (self.smallest(a), self.smallest(b));
            let (low, high) = (a.min(b), a.max(b));
            // The exchange fails only if another thread has just linked `high`.
            if low == high || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }

    /// The smallest vertex of the set that holds `vertex`. Halves the path on the way.
    #[inline]
    pub fn smallest(self, mut vertex: u32) -> u32 {
        loop {
            let parent = self.link(vertex);
            let grandparent = self.link(parent);
            if grandparent == parent {
                return parent;
            }
            self.0[vertex as usize].store(grandparent, Relaxed);
            vertex = grandparent;
        }
    }

    #[inline]
    fn link(self, vertex: u32) -> u32 {
        self.0[vertex as usize].load(Relaxed)
    }
}
