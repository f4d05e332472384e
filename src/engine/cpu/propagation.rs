//! Label-propagation sweeps, and the passes of `tmr` and `sclp` that follow them.

use std::hint::select_unpredictable;

use super::blocks::{BLOCK, Shared, in_blocks, in_slices, select};
use super::{Array, Arrays, Csr, Tally};
use crate::fault::Reads;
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
    arrays: &mut Arrays,
    labels: Array,
    parents: Option<Array>,
    synchronous: bool,
    reads: impl Reads,
) -> Tally {
    if synchronous {
        arrays.0.swap(labels as usize, Array::Previous as usize);
    }
    let [labels, previous, slots] = arrays.get([labels, Array::Previous, parents.unwrap_or(Array::Parents)]);
    let (labels, slots) = (Shared::new(labels), Shared::new(slots));
    let seen = if synchronous { Shared::new(previous) } else { labels };
    match parents {
        Some(_) => sweep_rows::<true>(rows, seen, labels, slots, synchronous, reads),
        None => sweep_rows::<false>(rows, seen, labels, slots, synchronous, reads),
    }
}

fn sweep_rows<const PARENTS: bool>(
    rows: Csr,
    seen: Shared,
    labels: Shared,
    parents: Shared,
    synchronous: bool,
    reads: impl Reads,
) -> Tally {
    in_blocks(rows.vertices(), move |block| {
        let mut tally = Tally { swept: rows.arcs(&block), ..Tally::default() };
        for vertex in block {
            let own = seen.get(vertex);
            let (label, slot) = smallest(rows, vertex, own, |u| seen.get(u), reads, &mut tally.faults);
            tally.changes += u64::from(label < own);
            // Other threads read an asynchronous sweep's labels, so needless writes cost them.
            if synchronous || label < own {
                labels.set(vertex, label);
                if PARENTS {
                    parents.set(vertex, select_unpredictable(label < own, slot, parents.get(vertex)));
                }
            }
        }
        tally
    })
}

pub(super) fn vote(arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let all = arrays.get([Array::Labels, Array::SecondLabels, Array::ThirdLabels, Array::Previous]).map(Shared::new);
    in_blocks(all[0].len(), move |block| {
        let mut tally = Tally::default();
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

pub(super) fn verify_changes(rows: Csr, arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels, previous, proposals, parents, suspects] =
        arrays.get([Array::Labels, Array::Previous, Array::Proposals, Array::Parents, Array::Suspects]);
    let (previous, proposals) = (&*previous, &*proposals);
    in_slices([labels, parents, suspects], |block, [labels, parents, suspects]| {
        let mut tally = Tally::default();
        let both = [&*labels, &previous[block.start as usize..]];
        for &vertex in select(&block, both, &mut [0; BLOCK], |[label, before]| label != before) {
            let index = (vertex - block.start) as usize;
            let (label, before, slot) = (labels[index], previous[vertex as usize], proposals[vertex as usize]);
            let holds = rows.row(vertex).1.get(slot as usize).is_some_and(|&parent| {
                tally.checked += 1;
                let parent = reads.id(vertex, parent, rows.vertices(), &mut tally.faults);
                let parents_label = reads.word(vertex, previous[parent as usize], &mut tally.faults);
                label < before && label <= vertex && label == parents_label
            });
            if holds {
                parents[index] = slot;
                tally.accepted += 1;
            } else {
                (labels[index], suspects[index]) = (before, 1);
                tally.violations += 1;
            }
        }
        tally
    })
}

pub(super) fn recompute(rows: Csr, arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels, previous, parents, suspects] =
        arrays.get([Array::Labels, Array::Previous, Array::Parents, Array::Suspects]);
    let previous = &*previous;
    in_slices([labels, parents, suspects], |block, [labels, parents, suspects]| {
        let mut tally = Tally::default();
        for &vertex in select(&block, [suspects], &mut [0; BLOCK], |[suspect]| suspect != 0) {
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
