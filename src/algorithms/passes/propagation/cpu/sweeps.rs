//! Label-propagation sweeps, and the passes of `tmr` and `sclp` that follow them.

use std::hint::select_unpredictable;

use crate::algorithms::passes::propagation::program::{
    LABELS, PARENTS, PREVIOUS, PROPOSALS, SECOND_LABELS, SUSPECTS, THIRD_LABELS,
};
use crate::engine::cpu::blocks::{BLOCK, SharedWords, in_blocks, in_slices, select};
use crate::engine::cpu::{CpuArrays, Csr};
use crate::engine::fault::Reads;
use crate::engine::{Array, PassTally};
use crate::graph::ROOT;

/// The smallest label below `own` that a vertex sees, and the lowest slot that shows it.
/// If there is none, `own` and [`ROOT`].
#[inline(always)]
fn smallest(
    rows: Csr,
    vertex: u32,
    own: u32,
    label: impl Fn(u32) -> u32,
    reads: impl Reads,
    faults: &mut u64,
) -> (u32, u32) {
    let (start, row) = rows.row(vertex);
    let (mut best, mut best_slot) = (own, ROOT);
    for (slot, &neighbour) in row.iter().enumerate() {
        let arc = start + slot as u32;
        let seen = reads.word(arc, label(reads.id(arc, neighbour, rows.vertices(), faults)), faults);
        best_slot = select_unpredictable(seen < best, slot as u32, best_slot);
        best = best.min(seen);
    }
    (best, best_slot)
}

pub(super) fn sweep(
    rows: Csr,
    arrays: &mut CpuArrays,
    labels: Array,
    parents: Option<Array>,
    synchronous: bool,
    reads: impl Reads,
) -> PassTally {
    if synchronous {
        arrays.swap(labels, PREVIOUS);
    }
    let [labels, previous, slots] = arrays.get([labels, PREVIOUS, parents.unwrap_or(PARENTS)]);
    match (synchronous, parents.is_some()) {
        (true, true) => sweep_synchronously::<true>(rows, previous, labels, slots, reads),
        (true, false) => sweep_synchronously::<false>(rows, previous, labels, slots, reads),
        (false, true) => sweep_in_place::<true>(rows, SharedWords::new(labels), SharedWords::new(slots), reads),
        (false, false) => sweep_in_place::<false>(rows, SharedWords::new(labels), SharedWords::new(slots), reads),
    }
}

fn sweep_synchronously<const KEEPS_PARENTS: bool>(
    rows: Csr,
    previous: &[u32],
    labels: &mut [u32],
    parents: &mut [u32],
    reads: impl Reads,
) -> PassTally {
    in_slices([labels, parents], move |block, [labels, parents]| {
        let mut tally = PassTally { swept: rows.arcs(&block), ..PassTally::default() };
        for (index, (vertex, label)) in block.zip(labels).enumerate() {
            let own = previous[vertex as usize];
            let (least, slot) = smallest(rows, vertex, own, |id| previous[id as usize], reads, &mut tally.faults);
            *label = least;
            tally.changes += u64::from(*label < own);
            if KEEPS_PARENTS {
                parents[index] = select_unpredictable(*label < own, slot, parents[index]);
            }
        }
        tally
    })
}

fn sweep_in_place<const KEEPS_PARENTS: bool>(
    rows: Csr,
    labels: SharedWords,
    parents: SharedWords,
    reads: impl Reads,
) -> PassTally {
    in_blocks(rows.vertices(), move |block| {
        let mut tally = PassTally { swept: rows.arcs(&block), ..PassTally::default() };
        for vertex in block {
            let own = labels.get(vertex);
            let (label, slot) = smallest(rows, vertex, own, |id| labels.get(id), reads, &mut tally.faults);
            // Other threads read these labels, so a needless write would cost them.
            if label < own {
                tally.changes += 1;
                labels.set(vertex, label);
                if KEEPS_PARENTS {
                    parents.set(vertex, slot);
                }
            }
        }
        tally
    })
}

pub(super) fn vote(arrays: &mut CpuArrays, reads: impl Reads) -> PassTally {
    let all = arrays.get([LABELS, SECOND_LABELS, THIRD_LABELS, PREVIOUS]).map(SharedWords::new);
    in_blocks(all[0].len(), move |block| {
        let mut tally = PassTally::default();
        for vertex in block {
            let [a, b, c, before] = all.map(|labels| labels.get(vertex));
            let majority = if a == b || a == c {
                a
            } else if b == c {
                b
            } else {
                vertex
            };
            let label = reads.word(vertex, majority, &mut tally.faults);
            tally.accepted += u64::from(label != before);
            tally.repaired += u64::from(a != b || a != c);
            for labels in all {
                labels.set(vertex, label);
            }
        }
        tally
    })
}

pub(super) fn verify_changes(rows: Csr, arrays: &mut CpuArrays, reads: impl Reads) -> PassTally {
    let [labels, previous, proposals, parents, suspects] = arrays.get([LABELS, PREVIOUS, PROPOSALS, PARENTS, SUSPECTS]);
    let (previous, proposals) = (&*previous, &*proposals);
    in_slices([labels, parents, suspects], |block, [labels, parents, suspects]| {
        let (mut checked, mut violations, mut faults) = (0, 0, 0);
        let [befores, slots, starts, ends] = [previous, proposals, rows.offsets, &rows.offsets[1..]]
            .map(|words| &words[block.start as usize..][..labels.len()]);
        let list = &mut [0; BLOCK];
        let changed = select(&block, [labels, befores], list, |_, [label, before]| label != before);
        for &vertex in changed {
            let index = (vertex - block.start) as usize;
            let (label, before, slot) = (labels[index], befores[index], slots[index]);
            let holds = slot < ends[index] - starts[index] && {
                checked += 1;
                let parent =
                    reads.id(vertex, rows.targets[(starts[index] + slot) as usize], rows.vertices(), &mut faults);
                (label == reads.word(vertex, previous[parent as usize], &mut faults))
                    & (label < before)
                    & (label <= vertex)
            };
            if holds {
                parents[index] = slot;
            } else {
                std::hint::cold_path();
                (labels[index], suspects[index]) = (before, 1);
                violations += 1;
            }
        }
        PassTally { accepted: changed.len() as u64 - violations, violations, checked, faults, ..PassTally::default() }
    })
}

pub(super) fn recompute(rows: Csr, arrays: &mut CpuArrays, reads: impl Reads) -> PassTally {
    let [labels, previous, parents, suspects] = arrays.get([LABELS, PREVIOUS, PARENTS, SUSPECTS]);
    let previous = &*previous;
    in_slices([labels, parents, suspects], |block, [labels, parents, suspects]| {
        let mut tally = PassTally::default();
        for &vertex in select(&block, [suspects], &mut [0; BLOCK], |_, [suspect]| suspect != 0) {
            let (index, before) = ((vertex - block.start) as usize, previous[vertex as usize]);
            let (label, slot) = smallest(rows, vertex, before, |id| previous[id as usize], reads, &mut tally.faults);
            (labels[index], suspects[index]) = (label, 0);
            if label < before {
                parents[index] = slot;
                tally.accepted += 1;
            }
            tally.checked += u64::from(rows.span(vertex).1);
        }
        tally
    })
}

pub(super) fn probe(rows: Csr, labels: &[u32], largest: u32, reads: impl Reads) -> PassTally {
    in_blocks(rows.vertices(), |block| {
        let (mut tally, list) = (PassTally::default(), &mut [0; BLOCK]);
        let words = [labels, rows.offsets, &rows.offsets[1..]].map(|words| &words[block.start as usize..]);
        for &vertex in select(&block, words, list, |_, [own, start, end]| (own != largest) & (start != end)) {
            let (own, (start, row)) = (labels[vertex as usize], rows.row(vertex));
            for (arc, &end) in (start..).zip(row) {
                let stored = labels[reads.id(arc, end, rows.vertices(), &mut tally.faults) as usize];
                let is_repeated = reads.word(arc, stored, &mut tally.faults) != own;
                tally.checked += u64::from(is_repeated);
                tally.changes += u64::from(is_repeated & (labels[end as usize] != own));
            }
            tally.swept += row.len() as u64;
        }
        tally
    })
}
