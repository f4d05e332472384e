//! What the passes work on: the arrays of a run, and the graph.

use std::ops::Range;

use super::blocks::in_slices;
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, PassTally};
use crate::graph::Graph;

/// The arrays that a program has declared. Any other array is empty.
#[derive(Default)]
pub(crate) struct CpuArrays(Vec<(Array, WordArray)>);

impl CpuArrays {
    pub fn read(&self, wanted: Array) -> &[u32] {
        self.0.iter().find(|(array, _)| *array == wanted).map_or(&[], |(_, words)| words)
    }

    /// Borrows distinct arrays.
    pub fn get<const N: usize>(&mut self, wanted: [Array; N]) -> [&mut [u32]; N] {
        let mut borrowed = wanted.map(|_| <&mut [u32]>::default());
        for (array, words) in &mut self.0 {
            if let Some(place) = wanted.iter().position(|wanted| wanted == array) {
                borrowed[place] = words;
            }
        }
        borrowed
    }

    /// Exchanges the words of two arrays, with no copy.
    pub fn swap(&mut self, one: Array, other: Array) {
        let (ones, others) = (self.take(one), self.take(other));
        self.add(one, others);
        self.add(other, ones);
    }

    /// Lets faults strike the stored words of an array.
    pub fn decay(&mut self, array: Array, injector: Injector) -> PassTally {
        in_slices(self.get([array]), |block, [words]| {
            let mut tally = PassTally::default();
            for (vertex, word) in block.zip(words) {
                if let Some(struck) = injector.decay(vertex, *word) {
                    *word = struck;
                    tally.faults += 1;
                }
            }
            tally
        })
    }

    pub(super) fn add(&mut self, array: Array, words: WordArray) {
        self.0.push((array, words));
    }

    pub(super) fn take(&mut self, wanted: Array) -> WordArray {
        let place = self.0.iter().position(|(array, _)| *array == wanted);
        place.map(|place| self.0.swap_remove(place).1).unwrap_or_default()
    }

    /// Frees all but those that outlast their session.
    pub(super) fn release(&mut self) {
        self.0.retain(|(array, _)| array.outlasts_session);
    }
}

/// The graph's arrays, as slices that the compiler can keep in registers.
#[derive(Clone, Copy)]
pub(crate) struct Csr<'a> {
    pub offsets: &'a [u32],
    pub targets: &'a [u32],
}

impl<'a> Csr<'a> {
    pub fn of(graph: &'a Graph) -> Self {
        Self { offsets: graph.offsets(), targets: graph.targets() }
    }

    pub fn vertices(self) -> u32 {
        self.offsets.len() as u32 - 1
    }

    /// The first arc of a vertex, and its degree.
    #[inline(always)]
    pub fn span(self, vertex: u32) -> (u32, u32) {
        let (end, start) = (self.offsets[vertex as usize + 1], self.offsets[vertex as usize]);
        (start, end - start)
    }

    /// The first arc of a vertex, and its neighbours.
    #[inline(always)]
    pub fn row(self, vertex: u32) -> (u32, &'a [u32]) {
        let (start, degree) = self.span(vertex);
        (start, &self.targets[start as usize..][..degree as usize])
    }

    /// The arcs of a block of vertices.
    pub fn arcs(self, block: &Range<u32>) -> u64 {
        u64::from(self.offsets[block.end as usize] - self.offsets[block.start as usize])
    }
}
