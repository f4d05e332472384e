//! CSR arrays that someone else has made. Rows that are as a graph needs them are kept.

use std::ops::Range;

use rayon::prelude::*;

use super::build::EdgeChunks;
use super::symmetry::{Balance, Keys};
use crate::error::Result;
use crate::memory;

/// The arcs, give or take a row, that a thread takes at a time.
const TASK_ARCS: usize = 1 << 16;

/// Rows whose offsets rise from 0 to the number of targets.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub offsets: &'a [u32],
    pub targets: &'a [u32],
}

impl<'a> Rows<'a> {
    /// Whether the rows are in range, sorted, symmetric, and free of duplicates and self-loops.
    pub fn are_ready(self) -> bool {
        let keys = Keys::new(self.vertices());
        let balance = |vertices: Range<u32>| {
            let offsets = &self.offsets[vertices.start as usize..=vertices.end as usize];
            let are_simple = self.ascend_in_range(vertices.clone()) && !self.have_a_loop(vertices.clone());
            are_simple.then(|| keys.of_rows(vertices.start, offsets, self.targets))
        };
        let balances = self.tasks().into_par_iter().map(balance);
        balances.try_reduce(Balance::default, |a, b| Some(a.joined(b))).is_some_and(Balance::is_symmetric)
    }

    /// The first arc that leads to no vertex, as (vertex, target).
    pub fn stray_arc(self) -> Option<(u32, u32)> {
        let arc = self.targets.par_iter().position_first(|&target| target >= self.vertices())?;
        Some((self.offsets.partition_point(|&offset| offset as usize <= arc) as u32 - 1, self.targets[arc]))
    }

    /// Every arc as an edge.
    pub fn edges(self) -> Result<EdgeChunks> {
        memory::require(8 * self.targets.len() as u64, || format!("a graph of {} arcs", self.targets.len()))?;
        let edges = |vertices: Range<u32>| {
            let mut edges = Vec::with_capacity(self.arcs(&vertices).len());
            for vertex in vertices {
                edges.extend(self.row(vertex).iter().map(|&target| [vertex, target]));
            }
            edges
        };
        Ok(self.tasks().into_par_iter().map(edges).collect())
    }

    fn vertices(self) -> u32 {
        self.offsets.len() as u32 - 1
    }

    #[inline]
    fn row(self, vertex: u32) -> &'a [u32] {
        self.arcs(&(vertex..vertex + 1))
    }

    #[inline]
    fn arcs(self, vertices: &Range<u32>) -> &'a [u32] {
        &self.targets[self.offsets[vertices.start as usize] as usize..self.offsets[vertices.end as usize] as usize]
    }

    /// All vertices, in runs of about equal work.
    fn tasks(self) -> Vec<Range<u32>> {
        let (mut tasks, mut first) = (Vec::new(), 0);
        while first < self.vertices() {
            let window = &self.offsets[first as usize..self.offsets.len().min(first as usize + TASK_ARCS)];
            let rows = window.partition_point(|&offset| ((offset - window[0]) as usize) < TASK_ARCS) as u32;
            tasks.push(first..self.vertices().min(first + rows));
            first += rows;
        }
        tasks
    }

    /// Whether these rows are in range and strictly ascending. It counts over all their arcs, on
    /// vector instructions, the places where the targets do not rise: only a row's start may be one.
    fn ascend_in_range(self, vertices: Range<u32>) -> bool {
        let arcs = self.arcs(&vertices);
        let in_range = arcs.iter().fold(true, |all, &target| all & (target < self.vertices()));
        let falls: u32 = arcs.iter().zip(arcs.iter().skip(1)).map(|(a, b)| u32::from(a >= b)).sum();
        let (first, mut at_starts) = (self.offsets[vertices.start as usize], 0);
        for row in self.offsets[vertices.start as usize..=vertices.end as usize].windows(2) {
            let start = (row[0] - first) as usize;
            if let Some(&[before, after]) = arcs.get(start.wrapping_sub(1)..start + 1) {
                at_starts += u32::from((row[0] < row[1]) & (before >= after));
            }
        }
        in_range && falls == at_starts
    }

    /// Whether any of these rows, which ascend, holds its own vertex.
    fn have_a_loop(self, vertices: Range<u32>) -> bool {
        const SHORT: usize = 8;
        let mut found = false;
        for vertex in vertices {
            let (start, row) = (self.offsets[vertex as usize] as usize, self.row(vertex));
            match self.targets[start..].first_chunk::<SHORT>() {
                // A fixed number of words takes one comparison, and no branch on the row's length.
                Some(words) if row.len() <= SHORT => {
                    for (slot, &word) in (0..).zip(words) {
                        found |= (slot < row.len() as u32) & (word == vertex);
                    }
                }
                _ => found |= row.binary_search(&vertex).is_ok(),
            }
        }
        found
    }
}
