//! The sweeps of `forest` with no injected faults. They propose the arcs that lead to another tree.
//!
//! They are bound by cache misses. So no branch depends on a label that is loaded from afar, which
//! keeps many misses in flight, and the rows to read are listed first.

use rayon::prelude::*;

use crate::algorithms::passes::forest::program::{FIRSTS, LABELS, PROPOSALS, SECONDS, Slots};
use crate::algorithms::passes::forest::rows::{JOINED, PIECE_ARCS, Piece, Shortcut};
use crate::engine::PassTally;
use crate::engine::cpu::blocks::{BLOCK, in_slices, select};
use crate::engine::cpu::{CpuArrays, Csr};
use crate::graph::ROOT;

const PIECE: usize = PIECE_ARCS as usize;

pub(super) fn propose_first(arrays: &mut CpuArrays) -> PassTally {
    let [firsts, proposals] = arrays.get([FIRSTS, PROPOSALS]);
    let firsts = &*firsts;
    in_slices([proposals], |block, [proposals]| {
        let firsts = &firsts[block.start as usize..block.end as usize];
        let (mut swept, mut proposed) = (0u32, 0u32);
        for index in 0..proposals.len() {
            // Every vertex is still its own label.
            let (vertex, first) = (block.start + index as u32, firsts[index]);
            proposals[index] = u32::from(first < vertex);
            swept += u32::from(first != vertex);
            proposed += proposals[index];
        }
        PassTally { changes: proposed.into(), swept: swept.into(), ..PassTally::default() }
    })
}

/// Reads the second slots, and for [`Slots::All`] the first too.
pub(super) fn propose_heads(arrays: &mut CpuArrays, which: Slots, shortcut: Shortcut) -> PassTally {
    let [labels, firsts, seconds, proposals] = arrays.get([LABELS, FIRSTS, SECONDS, PROPOSALS]);
    let (labels, heads) = (&*labels, [&*firsts, &*seconds]);
    let slots = if which == Slots::All { 0..2 } else { 1..2 };
    let skipped = skipped_label(labels, shortcut);
    let reads_upward = shortcut != Shortcut::DownwardOnly;
    // A row that has no such slot has its own vertex for the head.
    let is_read = move |vertex: u32, [own, head]: [u32; 2]| {
        let end = head & !JOINED;
        (own != skipped) & ((end < vertex) | (reads_upward & (end > vertex)))
    };
    in_slices([proposals], |block, [proposals]| {
        let owns = &labels[block.start as usize..block.end as usize];
        proposals.fill(0);
        if are_all(owns, skipped) {
            return PassTally::default();
        }
        let mut tally = PassTally::default();
        let (mut work_list, mut labels_seen) = ([0; BLOCK], [0; BLOCK]);
        for slot in slots.clone() {
            // List the rows to read, then read the label at each one's far end, then compare.
            let heads = heads[slot];
            let rows = select(&block, [owns, &heads[block.start as usize..]], &mut work_list, is_read);
            for (&vertex, seen) in rows.iter().zip(&mut labels_seen) {
                *seen = labels[(heads[vertex as usize] & !JOINED) as usize];
            }
            for (&vertex, &seen) in rows.iter().zip(&labels_seen) {
                let index = (vertex - block.start) as usize;
                let leads_out = seen != owns[index];
                proposals[index] |= u32::from(leads_out) << slot;
                tally.changes += u64::from(leads_out);
            }
            tally.swept += rows.len() as u64;
        }
        tally
    })
}

/// With no early exit, this runs on vector instructions.
#[inline(always)]
fn are_all(labels: &[u32], wanted: u32) -> bool {
    labels.iter().fold(true, |all, &label| all & (label == wanted))
}

pub(super) fn propose_pieces(rows: Csr, labels: &[u32], pieces: &mut [Vec<Piece>], shortcut: Shortcut) -> PassTally {
    let skipped = skipped_label(labels, shortcut);
    // A product, where a branch would wait for the label.
    let arcs_to_read =
        |piece: &Piece| usize::from(piece.arc_count) * usize::from(labels[piece.vertex as usize] != skipped);
    let sweep = |pieces: &mut Vec<Piece>| {
        let (mut tally, mut arcs, mut rest) = (PassTally::default(), ArcBatch::default(), &mut pieces[..]);
        while !rest.is_empty() {
            let (taken, listed) = arcs.list(rest, rows.targets, arcs_to_read);
            let (batch, after) = rest.split_at_mut(taken);
            tally = tally + arcs.read(listed, labels);
            arcs.hand_back(batch, arcs_to_read);
            rest = after;
        }
        tally
    };
    pieces.par_iter_mut().map(sweep).sum()
}

/// Arcs that are listed to be read together.
struct ArcBatch {
    starts: [u32; BLOCK],
    /// Their far ends, and once they are read, the labels that were seen there.
    ends: [u32; BLOCK],
    /// For each, 1 if it seems to lead to another tree.
    lead_out: [u8; BLOCK],
}

impl Default for ArcBatch {
    fn default() -> Self {
        Self { starts: [0; BLOCK], ends: [0; BLOCK], lead_out: [0; BLOCK] }
    }
}

impl ArcBatch {
    /// Lists the arcs of as many `pieces` as fit. Returns how many pieces and arcs those are.
    #[inline(always)]
    fn list(&mut self, pieces: &[Piece], targets: &[u32], arcs_to_read: impl Fn(&Piece) -> usize) -> (usize, usize) {
        let (mut taken, mut listed) = (0, 0);
        while taken < pieces.len() && listed + PIECE <= BLOCK {
            self.put(listed, &pieces[taken], targets);
            listed += arcs_to_read(&pieces[taken]);
            taken += 1;
        }
        (taken, listed)
    }

    /// Gives each of the listed `pieces` a bit for each of its arcs that seems to lead out.
    #[inline(always)]
    fn hand_back(&self, pieces: &mut [Piece], arcs_to_read: impl Fn(&Piece) -> usize) {
        let mut first = 0;
        for piece in pieces {
            let count = arcs_to_read(piece);
            piece.proposals = (self.bits_from(first) & ((1 << count) - 1)) as u16;
            first += count;
        }
    }

    /// Lists the arcs of a piece from `index` on. It copies a whole piece's worth of words, which
    /// takes no branch on their number. The next piece overwrites those that are too many.
    #[inline(always)]
    fn put(&mut self, index: usize, piece: &Piece, targets: &[u32]) {
        self.starts[index..index + PIECE].fill(piece.vertex);
        match targets[piece.first_arc as usize..].first_chunk::<PIECE>() {
            Some(ends) => self.ends[index..index + PIECE].copy_from_slice(ends),
            None => self.ends[index..][..piece.arcs().len()].copy_from_slice(&targets[piece.arcs()]),
        }
    }

    /// Reads the first `count` arcs. Counts those that seem to lead out as `changes`.
    #[inline(always)]
    fn read(&mut self, count: usize, labels: &[u32]) -> PassTally {
        let mut changes = 0u32;
        // The shorter this loop, the more of its cache misses overlap.
        for end in &mut self.ends[..count] {
            *end = labels[*end as usize];
        }
        for index in 0..count {
            self.lead_out[index] = u8::from(self.ends[index] != labels[self.starts[index] as usize]);
            changes += u32::from(self.lead_out[index]);
        }
        PassTally { swept: count as u64, changes: changes.into(), ..PassTally::default() }
    }

    /// A piece's worth of `lead_out` from `index` on, as bits.
    #[inline(always)]
    fn bits_from(&self, index: usize) -> u32 {
        // The product moves the lowest bit of each of eight bytes into the highest byte.
        let pack =
            |bytes: &[u8]| bytemuck::pod_read_unaligned::<u64>(bytes).to_le().wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let (low, high) = self.lead_out[index..index + PIECE].split_at(8);
        (pack(low) | pack(high) << 8) as u32
    }
}

/// The present label of the tree whose rows are skipped, or one that no vertex has.
fn skipped_label(labels: &[u32], shortcut: Shortcut) -> u32 {
    match shortcut {
        Shortcut::SkipTree(root) => labels.get(root as usize).or(labels.last()).copied().unwrap_or(ROOT),
        Shortcut::DownwardOnly => ROOT,
    }
}
