//! What the passes work on: the arrays of a run, and the graph.

use std::ops::Range;

use crate::array::WordArray;
use crate::engine::Array;
use crate::graph::Graph;

#[derive(Default)]
pub(super) struct CpuArrays(pub [WordArray; Array::COUNT]);

impl CpuArrays {
    pub fn labels(&self) -> &[u32] {
        &self.0[Array::Labels as usize]
    }

    /// Borrows distinct arrays.
    pub fn get<const N: usize>(&mut self, arrays: [Array; N]) -> [&mut [u32]; N] {
        let arrays = self.0.get_disjoint_mut(arrays.map(|array| array as usize));
        arrays.expect("a pass names distinct arrays").map(|words| &mut words[..])
    }
}

/// The graph's arrays, as slices that the compiler can keep in registers.
#[derive(Clone, Copy)]
pub(super) struct Csr<'a> {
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
