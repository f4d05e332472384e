//! Label-propagation sweeps, and the passes of `tmr` and `sclp` that follow them.

use std::hint::select_unpredictable;

use super::row::{Row, neighbour_in};
use crate::algorithms::passes::largest::Largest;
use crate::algorithms::passes::propagation::program::{
    LABELS, PARENTS, PREVIOUS, PROPOSALS, SECOND_LABELS, SUSPECTS, THIRD_LABELS,
};
use crate::engine::cpu::blocks::{BLOCK, SharedWords, in_blocks, in_slices, select};
use crate::engine::cpu::exposure::{Access, Exposure, Lane};
use crate::engine::cpu::{CpuArrays, Csr};
use crate::engine::{Array, PassTally};
use crate::graph::ROOT;

/// The smallest label below `own` that a lane's vertex sees in the array `shown`, and the lowest slot that has it.
/// If there is none, `own` and [`ROOT`].
#[inline(always)]
fn smallest(rows: Csr, lane: Lane<impl Exposure>, own: u32, shown: Array, label: impl Fn(u32) -> u32) -> (u32, u32) {
    let row = Row::load(rows, lane);
    let (mut best, mut best_slot) = (own, ROOT);
    for slot in 0..row.degree() {
        let seen = lane.see_through(row.arc(slot), row.neighbour(slot), |end| lane.load_at(shown, end, label(end)));
        best_slot = select_unpredictable(seen < best, slot, best_slot);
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
    exposure: impl Exposure,
) -> PassTally {
    if synchronous {
        arrays.swap(labels, PREVIOUS);
    }
    let written = [labels, parents.unwrap_or(PARENTS)];
    match (synchronous, parents.is_some()) {
        (true, true) => sweep_synchronously::<true>(rows, arrays, written, exposure),
        (true, false) => sweep_synchronously::<false>(rows, arrays, written, exposure),
        (false, true) => sweep_in_place::<true>(rows, arrays, written, exposure),
        (false, false) => sweep_in_place::<false>(rows, arrays, written, exposure),
    }
}

fn sweep_synchronously<const KEEPS_PARENTS: bool>(
    rows: Csr,
    arrays: &mut CpuArrays,
    [of_labels, of_parents]: [Array; 2],
    exposure: impl Exposure,
) -> PassTally {
    let [labels, parents, previous] = arrays.get([of_labels, of_parents, PREVIOUS]);
    let previous = &*previous;
    in_slices([labels, parents], move |block, [labels, parents]| {
        let access = Access::new(exposure, rows.vertices());
        let mut tally = PassTally { swept: rows.arcs(&block), ..PassTally::default() };
        for (index, (vertex, label)) in block.zip(labels).enumerate() {
            let lane = access.lane(vertex);
            let own = lane.load(PREVIOUS, previous[vertex as usize]);
            let (least, slot) = smallest(rows, lane, own, PREVIOUS, |end| previous[end as usize]);
            *label = lane.store(of_labels, least);
            tally.changes += u64::from(least < own);
            if KEEPS_PARENTS {
                let slot = if lane.is_exposed() && least < own { lane.store(of_parents, slot) } else { slot };
                parents[index] = select_unpredictable(least < own, slot, parents[index]);
            }
        }
        access.count_in(tally)
    })
}

fn sweep_in_place<const KEEPS_PARENTS: bool>(
    rows: Csr,
    arrays: &mut CpuArrays,
    [of_labels, of_parents]: [Array; 2],
    exposure: impl Exposure,
) -> PassTally {
    let [labels, parents] = arrays.get([of_labels, of_parents]).map(SharedWords::new);
    in_blocks(rows.vertices(), move |block| {
        let access = Access::new(exposure, rows.vertices());
        let mut tally = PassTally { swept: rows.arcs(&block), ..PassTally::default() };
        for vertex in block {
            let lane = access.lane(vertex);
            let own = lane.load(of_labels, labels.get(vertex));
            let (label, slot) = smallest(rows, lane, own, of_labels, |end| labels.get(end));
            // Other threads read these labels, so a needless write would cost them.
            if label < own {
                tally.changes += 1;
                labels.set(vertex, lane.store(of_labels, label));
                if KEEPS_PARENTS {
                    parents.set(vertex, lane.store(of_parents, slot));
                }
            }
        }
        access.count_in(tally)
    })
}

pub(super) fn vote(arrays: &mut CpuArrays, exposure: impl Exposure) -> PassTally {
    const VOTERS: [Array; 4] = [LABELS, SECOND_LABELS, THIRD_LABELS, PREVIOUS];
    let all = arrays.get(VOTERS).map(SharedWords::new);
    in_blocks(all[0].len(), move |block| {
        let (access, mut tally) = (Access::new(exposure, all[0].len()), PassTally::default());
        for vertex in block {
            let lane = access.lane(vertex);
            let [a, b, c, before] = std::array::from_fn(|index| lane.load(VOTERS[index], all[index].get(vertex)));
            let label = if a == b || a == c {
                a
            } else if b == c {
                b
            } else {
                vertex
            };
            tally.accepted += u64::from(label != before);
            tally.repaired += u64::from(a != b || a != c);
            for (array, labels) in VOTERS.into_iter().zip(all) {
                labels.set(vertex, lane.store(array, label));
            }
        }
        access.count_in(tally)
    })
}

pub(super) fn verify_changes(rows: Csr, arrays: &mut CpuArrays, exposure: impl Exposure) -> PassTally {
    let [labels, previous, proposals, parents, suspects] = arrays.get([LABELS, PREVIOUS, PROPOSALS, PARENTS, SUSPECTS]);
    let (previous, proposals) = (&*previous, &*proposals);
    in_slices([labels, parents, suspects], |block, [labels, parents, suspects]| {
        let (access, mut tally) = (Access::new(exposure, rows.vertices()), PassTally::default());
        // Any vertex may seem to have changed when its loads are exposed.
        let may_have_changed = |vertex, [label, before]: [u32; 2]| access.lane(vertex).is_exposed() | (label != before);
        for &vertex in select(&block, [labels, &previous[block.start as usize..]], &mut [0; BLOCK], may_have_changed) {
            let (lane, index) = (access.lane(vertex), (vertex - block.start) as usize);
            let (label, before) = (lane.load(LABELS, labels[index]), lane.load(PREVIOUS, previous[vertex as usize]));
            if label == before {
                continue;
            }
            let slot = lane.load(PROPOSALS, proposals[vertex as usize]);
            let parent = neighbour_in(rows, lane, slot);
            let parents_label = parent.map(|parent| lane.load_at(PREVIOUS, parent, previous[parent as usize]));
            tally.checked += u64::from(parent.is_some());
            if (parents_label == Some(label)) & (label < before) & (label <= vertex) {
                parents[index] = lane.store(PARENTS, slot);
                tally.accepted += 1;
            } else {
                std::hint::cold_path();
                (labels[index], suspects[index]) = (lane.store(LABELS, before), lane.store(SUSPECTS, 1));
                tally.violations += 1;
            }
        }
        access.count_in(tally)
    })
}

pub(super) fn recompute(rows: Csr, arrays: &mut CpuArrays, exposure: impl Exposure) -> PassTally {
    let [labels, previous, parents, suspects] = arrays.get([LABELS, PREVIOUS, PARENTS, SUSPECTS]);
    let previous = &*previous;
    in_slices([labels, parents, suspects], |block, [labels, parents, suspects]| {
        let (access, mut tally) = (Access::new(exposure, rows.vertices()), PassTally::default());
        let is_suspect = |vertex, [suspect]: [u32; 1]| access.lane(vertex).load(SUSPECTS, suspect) != 0;
        for &vertex in select(&block, [suspects], &mut [0; BLOCK], is_suspect) {
            let (lane, index) = (access.lane(vertex), (vertex - block.start) as usize);
            let before = lane.load(PREVIOUS, previous[vertex as usize]);
            let (label, slot) = smallest(rows, lane, before, PREVIOUS, |end| previous[end as usize]);
            (labels[index], suspects[index]) = (lane.store(LABELS, label), lane.store(SUSPECTS, 0));
            if label < before {
                parents[index] = lane.store(PARENTS, slot);
                tally.accepted += 1;
            }
            tally.checked += u64::from(rows.span(vertex).1);
        }
        access.count_in(tally)
    })
}

pub(super) fn probe(rows: Csr, labels: &[u32], largest: Largest, exposure: impl Exposure) -> PassTally {
    in_blocks(rows.vertices(), |block| {
        let (access, mut tally) = (Access::new(exposure, rows.vertices()), PassTally::default());
        let words = [labels, rows.offsets, &rows.offsets[1..]].map(|words| &words[block.start as usize..]);
        let may_be_outside = |vertex, [own, start, end]: [u32; 3]| {
            access.lane(vertex).is_exposed() | ((own != largest.label) & (start != end))
        };
        for &vertex in select(&block, words, &mut [0; BLOCK], may_be_outside) {
            let lane = access.lane(vertex);
            let own = lane.load(LABELS, labels[vertex as usize]);
            if own == largest.label_in(lane) || rows.span(vertex).1 == 0 {
                continue;
            }
            let row = Row::load(rows, lane);
            for slot in 0..row.degree() {
                let end = row.neighbour(slot);
                if lane.load_at(LABELS, end, labels[end as usize]) != own {
                    tally.checked += 1;
                    tally.changes += u64::from(lane.again().load_at(LABELS, end, labels[end as usize]) != own);
                }
            }
            tally.swept += u64::from(row.degree());
        }
        access.count_in(tally)
    })
}
