//! The passes of `forest` under injected faults. They follow the shaders load for load, in plain loops.
//!
//! The links are the labels themselves, as in the passes with no faults.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::joins::Witnesses;
use crate::algorithms::passes::forest::program::{
    FIRSTS, LABELS, MARKS, PIECE_PROPOSALS, PIECES, PROPOSALS, SECONDS, Slots, WITNESSES,
};
use crate::algorithms::passes::forest::rows::{HEADS, JOINED, Piece, Shortcut, arc_item};
use crate::algorithms::passes::largest::Largest;
use crate::engine::cpu::blocks::{SharedWords, in_blocks};
use crate::engine::cpu::exposure::{Access, Exposure, Lane};
use crate::engine::cpu::{CpuArrays, Csr};
use crate::engine::fault::Injector;
use crate::engine::{PassTally, TARGETS};
use crate::graph::{ROOT, Witness};

/// One pass over the arrays of a run.
pub(super) struct Exposed<'a, E> {
    exposure: E,
    rows: Csr<'a>,
    labels: SharedWords<'a>,
    heads: [SharedWords<'a>; 2],
    proposals: SharedWords<'a>,
}

impl<'a, E: Exposure> Exposed<'a, E> {
    pub fn new(exposure: E, rows: Csr<'a>, arrays: &'a mut CpuArrays) -> Self {
        let [labels, firsts, seconds, proposals] =
            arrays.get([LABELS, FIRSTS, SECONDS, PROPOSALS]).map(SharedWords::new);
        Self { exposure, rows, labels, heads: [firsts, seconds], proposals }
    }

    fn for_each_vertex(&self, visit: impl Fn(Lane<E>, &mut PassTally) + Sync) -> PassTally {
        in_blocks(self.rows.vertices(), |block| {
            let (access, mut tally) = (Access::new(self.exposure, self.rows.vertices()), PassTally::default());
            for vertex in block {
                visit(access.lane(vertex), &mut tally);
            }
            access.count_in(tally)
        })
    }

    fn for_each_piece(
        &self,
        pieces: &mut [Vec<Piece>],
        visit: impl Fn(Lane<E>, &mut Piece, &mut PassTally) + Sync,
    ) -> PassTally {
        let visit_chunk = |pieces: &mut Vec<Piece>| {
            let (access, mut tally) = (Access::new(self.exposure, self.rows.vertices()), PassTally::default());
            for piece in pieces {
                visit(access.lane(piece.vertex), piece, &mut tally);
            }
            access.count_in(tally)
        };
        pieces.par_iter_mut().map(visit_chunk).sum()
    }

    fn label(&self, lane: Lane<E>, vertex: u32) -> u32 {
        lane.load_at(LABELS, vertex, self.labels.get(vertex))
    }

    /// The far end in a loaded `word`, or the vertex itself if there is no such arc.
    fn end_of(&self, vertex: u32, word: u32) -> u32 {
        if word & !JOINED < self.rows.vertices() { word & !JOINED } else { vertex }
    }

    fn head(&self, lane: Lane<E>, slot: u32) -> u32 {
        let word = self.heads[slot as usize].get(lane.vertex);
        self.end_of(lane.vertex, lane.load([FIRSTS, SECONDS][slot as usize], word))
    }

    fn vertex_of(&self, lane: Lane<E>, piece: &Piece) -> u32 {
        lane.in_range(lane.load_at(PIECES, item_of(self.rows, piece), piece.vertex))
    }

    /// Loads the bounds of a piece of this `vertex`. The result loads the far end of each of its arcs.
    fn ends_of(&self, lane: Lane<E>, piece: &Piece, vertex: u32) -> impl Fn(u32) -> u32 {
        let (first, count) = (piece.first_arc, u32::from(piece.arc_count));
        let is_misread = lane.load_at(PIECES, !item_of(self.rows, piece), count) != count;
        move |bit| {
            let word = self.rows.targets[(first + bit) as usize];
            let item = arc_item(lane.vertex, word);
            lane.displaced(item, self.end_of(vertex, lane.load_at(TARGETS, item, word)), is_misread)
        }
    }

    /// For each 32 vertices, a bit for each that seems to be outside the `largest` tree.
    pub fn mark_outside(&self, largest: Largest) -> (Vec<u32>, PassTally) {
        let vertices = self.rows.vertices();
        let (access, mut marks) = (Access::new(self.exposure, vertices), Vec::new());
        for word in 0..vertices.div_ceil(32) {
            let (lane, mut bits) = (access.lane(word), 0);
            for vertex in 32 * word..vertices.min(32 * word + 32) {
                bits |= u32::from(self.label(lane, vertex) != largest.label_in(lane)) << (vertex % 32);
            }
            marks.push(lane.store(MARKS, bits));
        }
        (marks, access.count_in(PassTally::default()))
    }

    pub fn propose_first(&self) -> PassTally {
        self.for_each_vertex(|lane, tally| {
            let (vertex, first) = (lane.vertex, self.head(lane, 0));
            // Every vertex is still its own label.
            let item = arc_item(vertex, first);
            let is_smaller = first != vertex && lane.see_through(item, first, |end| end) < vertex;
            self.proposals.set(vertex, lane.store(PROPOSALS, is_smaller.into()));
            tally.swept += u64::from(first != vertex);
            tally.changes += u64::from(is_smaller);
        })
    }

    fn is_skipped(&self, lane: Lane<E>, label: u32, shortcut: Shortcut) -> bool {
        let Shortcut::SkipTree(root) = shortcut else { return label == ROOT };
        let root = Largest { label: root, samples: 0 }.label_in(lane);
        label == self.label(lane, root.min(self.rows.vertices() - 1))
    }

    fn leads_out(&self, lane: Lane<E>, [vertex, end]: [u32; 2], own: u32, tally: &mut PassTally) -> u32 {
        let item = arc_item(vertex, end);
        let leads_out = lane.see_through(item, end, |end| self.label(lane, end)) != own;
        tally.swept += 1;
        tally.changes += u64::from(leads_out);
        leads_out.into()
    }

    pub fn propose(&self, which: Slots, shortcut: Shortcut, pieces: &mut [Vec<Piece>]) -> PassTally {
        let of_heads = self.for_each_vertex(|lane, tally| {
            let (vertex, own, mut slots) = (lane.vertex, self.label(lane, lane.vertex), 0);
            if !self.is_skipped(lane, own, shortcut) {
                for slot in u32::from(which == Slots::Second)..HEADS {
                    let end = self.head(lane, slot);
                    if end < vertex || (end > vertex && shortcut != Shortcut::DownwardOnly) {
                        slots |= self.leads_out(lane, [vertex, end], own, tally) << slot;
                    }
                }
            }
            self.proposals.set(vertex, lane.store(PROPOSALS, slots));
        });
        let of_pieces = self.for_each_piece(pieces, |lane, piece, tally| {
            let vertex = self.vertex_of(lane, piece);
            let (own, mut slots) = (self.label(lane, vertex), 0);
            if !self.is_skipped(lane, own, shortcut) {
                let end = self.ends_of(lane, piece, vertex);
                for bit in 0..u32::from(piece.arc_count) {
                    slots |= self.leads_out(lane, [vertex, end(bit)], own, tally) << bit;
                }
            }
            piece.proposals = lane.store_at(PIECE_PROPOSALS, item_of(self.rows, piece), slots) as u16;
        });
        of_heads + of_pieces
    }

    pub fn join_first(&self) -> PassTally {
        self.for_each_vertex(|lane, tally| {
            let (vertex, first) = (lane.vertex, self.head(lane, 0));
            let joins = lane.load(PROPOSALS, self.proposals.get(vertex)) & 1 != 0 && first < vertex;
            if joins {
                self.heads[0].set(vertex, lane.store(FIRSTS, self.heads[0].get(vertex) | JOINED));
                tally.checked += 1;
                tally.accepted += 1;
            }
            self.labels.set(vertex, lane.store(LABELS, if joins { first } else { vertex }));
        })
    }

    pub fn join(&self, pieces: &mut [Vec<Piece>], witnesses: &Witnesses) -> PassTally {
        let join = |lane: Lane<E>, ends: [u32; 2], slot: u32, tally: &mut PassTally| {
            tally.checked += 1;
            if self.hook(lane, ends) {
                tally.accepted += 1;
                let mut witnesses = witnesses.lock().unwrap_or_else(PoisonError::into_inner);
                // As on a GPU, the list has room for one witness a vertex.
                if witnesses.len() < self.rows.vertices() as usize {
                    let place = 2 * witnesses.len() as u32;
                    let vertex = lane.store_at(WITNESSES, place, lane.vertex);
                    witnesses.push(Witness { vertex, slot: lane.store_at(WITNESSES, place + 1, slot) });
                }
            }
        };
        let of_heads = self.for_each_vertex(|lane, tally| {
            let slots = lane.load(PROPOSALS, self.proposals.get(lane.vertex));
            for slot in (0..HEADS).filter(|slot| slots >> slot & 1 != 0) {
                let end = self.head(lane, slot);
                if end != lane.vertex {
                    join(lane, [lane.vertex, end], slot, tally);
                }
            }
        });
        let of_pieces = self.for_each_piece(pieces, |lane, piece, tally| {
            let slots = lane.load_at(PIECE_PROPOSALS, item_of(self.rows, piece), piece.proposals.into());
            if slots == 0 {
                return;
            }
            let vertex = self.vertex_of(lane, piece);
            let (end, first_slot) =
                (self.ends_of(lane, piece, vertex), piece.first_arc - self.rows.span(piece.vertex).0);
            for bit in (0..u32::from(piece.arc_count)).filter(|bit| slots >> bit & 1 != 0) {
                join(lane, [vertex, end(bit)], first_slot + bit, tally);
            }
        });
        of_heads + of_pieces
    }

    /// Climbs from the larger vertex until it meets the other or is a root, and then links it. False if they met.
    fn hook(&self, lane: Lane<E>, [one, other]: [u32; 2]) -> bool {
        let (mut high, mut low, mut below) = (one.max(other), one.min(other), None);
        while high != low {
            let word = self.labels.get(high);
            let above = lane.load_at(LABELS, high, word);
            if above >= high {
                let link = lane.store_at(LABELS, high, low);
                if self.labels.0[high as usize].compare_exchange(word, link, Relaxed, Relaxed).is_ok() {
                    return true;
                }
                continue;
            }
            if let Some(below) = below {
                // Shortens the path for later climbs.
                self.labels.0[below as usize].fetch_min(lane.store_at(LABELS, below, above), Relaxed);
            }
            below = (above > low).then_some(high);
            (high, low) = (above.max(low), above.min(low));
        }
        false
    }

    pub fn flatten(&self) -> PassTally {
        self.for_each_vertex(|lane, _| {
            let before = self.label(lane, lane.vertex);
            let (mut root, mut above) = (lane.vertex, before);
            while above < root {
                (root, above) = (above, self.label(lane, above));
            }
            if root != before {
                self.labels.set(lane.vertex, lane.store(LABELS, root));
            }
        })
    }
}

/// What the injector knows a piece by.
fn item_of(rows: Csr, piece: &Piece) -> u32 {
    arc_item(piece.vertex, rows.targets[piece.first_arc as usize])
}

/// The memory fault model, for the proposals of pieces. A GPU keeps each in a word.
pub(super) fn decay_pieces(rows: Csr, pieces: &mut [Vec<Piece>], faults: Injector) -> PassTally {
    let decay = |piece: &mut Piece| {
        let struck = faults.decay(item_of(rows, piece), piece.proposals.into());
        piece.proposals = struck.map_or(piece.proposals, |word| word as u16);
        PassTally { faults: struck.is_some().into(), ..PassTally::default() }
    };
    pieces.par_iter_mut().flatten_iter().map(decay).sum()
}

/// The memory fault model, for the list of witnesses.
pub(super) fn decay_witnesses(witnesses: &mut Witnesses, faults: Injector) -> PassTally {
    let mut tally = PassTally::default();
    let witnesses = witnesses.get_mut().unwrap_or_else(PoisonError::into_inner);
    for (place, word) in (0..).zip(bytemuck::cast_slice_mut(witnesses)) {
        if let Some(struck) = faults.decay(place, *word) {
            *word = struck;
            tally.faults += 1;
        }
    }
    tally
}
