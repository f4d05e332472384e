//! A row as a lane reads it. `shaders/propagation/graph.wgsl` is its twin.

use crate::engine::cpu::Csr;
use crate::engine::cpu::exposure::{Exposure, Lane};
use crate::engine::{OFFSETS, TARGETS};

pub(super) struct Row<'a, E> {
    lane: Lane<'a, E>,
    first_arc: u32,
    neighbours: &'a [u32],
    /// Whether a fault has struck one of its two offsets. Its arcs then seem to lead anywhere.
    is_misread: bool,
}

impl<'a, E: Exposure> Row<'a, E> {
    /// Loads the offsets of the lane's vertex.
    #[inline(always)]
    pub fn load(rows: Csr<'a>, lane: Lane<'a, E>) -> Self {
        let (first_arc, neighbours) = rows.row(lane.vertex);
        let end = first_arc + neighbours.len() as u32;
        let is_misread =
            (lane.load(OFFSETS, first_arc) != first_arc) | (lane.load_at(OFFSETS, lane.vertex + 1, end) != end);
        Self { lane, first_arc, neighbours, is_misread }
    }

    #[inline(always)]
    pub fn degree(&self) -> u32 {
        self.neighbours.len() as u32
    }

    #[inline(always)]
    pub fn arc(&self, slot: u32) -> u32 {
        self.first_arc + slot
    }

    #[inline(always)]
    pub fn neighbour(&self, slot: u32) -> u32 {
        let loaded = self.lane.load_at(TARGETS, self.arc(slot), self.neighbours[slot as usize]);
        self.lane.displaced(self.arc(slot), self.lane.in_range(loaded), self.is_misread)
    }
}

/// The neighbour in a `slot` of the lane's vertex, if the row is that long.
#[inline(always)]
pub(super) fn neighbour_in(rows: Csr, lane: Lane<impl Exposure>, slot: u32) -> Option<u32> {
    (slot < rows.span(lane.vertex).1).then(|| Row::load(rows, lane).neighbour(slot))
}
