//! The reliable passes of `sslp` and `sslp-oc`.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::row::neighbour_in;
use crate::algorithms::passes::propagation::program::{
    JUMP_RADIX, LABELS, LOWEST_EVEN, LOWEST_ODD, PARENTS, POINTER_EVEN, POINTER_ODD, Reach, VIOLATES, jumping,
};
use crate::engine::cpu::blocks::in_slices;
use crate::engine::cpu::exposure::{Access, Exposure, Lane};
use crate::engine::cpu::{CpuArrays, Csr};
use crate::engine::{PassTally, rounds_to_cover};
use crate::graph::ROOT;

pub(super) fn verify(rows: Csr, arrays: &mut CpuArrays, exposure: impl Exposure) -> PassTally {
    let [labels, parents, pointers, lowest] = arrays.get([LABELS, PARENTS, POINTER_EVEN, LOWEST_EVEN]);
    let (labels, parents) = (&*labels, &*parents);
    in_slices([pointers, lowest], move |block, [pointers, lowest]| {
        let (access, mut tally) = (Access::new(exposure, rows.vertices()), PassTally::default());
        for ((vertex, pointer), low) in block.zip(pointers).zip(lowest) {
            let lane = access.lane(vertex);
            let (label, slot) =
                (lane.load(LABELS, labels[vertex as usize]), lane.load(PARENTS, parents[vertex as usize]));
            let (parent, holds) = match neighbour_in(rows, lane, slot) {
                Some(parent) => {
                    tally.checked += 1;
                    (parent, (label < vertex) & (lane.load_at(LABELS, parent, labels[parent as usize]) <= label))
                }
                None => (vertex, (slot == ROOT) & (label == vertex)),
            };
            *pointer = lane.store(POINTER_EVEN, if holds { parent } else { parent | VIOLATES });
            *low = lane.store(LOWEST_EVEN, parent);
            tally.violations += u64::from(!holds);
        }
        access.count_in(tally)
    })
}

pub(super) fn mark_offenders(arrays: &mut CpuArrays, reach: Reach, exposure: impl Exposure) -> PassTally {
    let [labels, pointers, followed, marks] = arrays.get([LABELS, POINTER_EVEN, POINTER_ODD, LOWEST_ODD]);
    let (labels, pointers) = (&*labels, &*pointers);
    in_slices([followed, marks], move |block, [followed, marks]| {
        let (access, mut tally) = (Access::new(exposure, pointers.len() as u32), PassTally::default());
        for ((vertex, followed), stored_mark) in block.zip(followed).zip(marks) {
            let lane = access.lane(vertex);
            let (pointer, label) =
                (lane.load(POINTER_EVEN, pointers[vertex as usize]), lane.load(LABELS, labels[vertex as usize]));
            let parent = lane.in_range(pointer & !VIOLATES);
            let is_on_cycle = reach != Reach::InOrderIgnoringCycles
                && parent != vertex
                && lane.load_at(POINTER_EVEN, parent, pointers[parent as usize]) & !VIOLATES == vertex;
            let is_in_order = reach != Reach::WholeSubtrees;
            let comes_second = is_in_order && parent < vertex;
            let mut mark = if pointer & VIOLATES != 0 { 0 } else { ROOT };
            if is_on_cycle && reach == Reach::InOrderKeepingCycles {
                let parents_label = lane.load_at(LABELS, parent, labels[parent as usize]);
                if label == parents_label || (label > parents_label && !comes_second) {
                    mark = vertex + 1;
                }
            } else if is_on_cycle && !comes_second {
                mark = 0;
            }
            let follows = (mark != 0) & (label < parent) & (comes_second | !is_in_order);
            *followed = lane.store(POINTER_ODD, if follows { parent } else { vertex });
            *stored_mark = lane.store(LOWEST_ODD, mark);
            tally.violations += u64::from(mark != ROOT);
        }
        access.count_in(tally)
    })
}

pub(super) fn reset_offenders(arrays: &mut CpuArrays, exposure: impl Exposure) -> PassTally {
    let [labels, parents, even, odd] = arrays.get([LABELS, PARENTS, LOWEST_EVEN, LOWEST_ODD]);
    let (even, odd) = (&*even, &*odd);
    in_slices([labels, parents], move |block, [labels, parents]| {
        let (access, mut tally) = (Access::new(exposure, even.len() as u32), PassTally::default());
        for ((vertex, label), parent) in block.zip(labels).zip(parents) {
            let lane = access.lane(vertex);
            let mark = lowest_of(lane, even, odd);
            if mark == ROOT {
                continue;
            }
            *label = lane.store(LABELS, vertex);
            if mark != vertex + 1 {
                *parent = lane.store(PARENTS, ROOT);
            }
            tally.repaired += 1;
        }
        access.count_in(tally)
    })
}

/// What jumping has found for a lane's vertex. Rounds only lower these words, so the smaller is from the last round.
#[inline(always)]
fn lowest_of(lane: Lane<impl Exposure>, even: &[u32], odd: &[u32]) -> u32 {
    lane.load(LOWEST_EVEN, even[lane.vertex as usize]).min(lane.load(LOWEST_ODD, odd[lane.vertex as usize]))
}

pub(super) fn jump<E: Exposure>(vertices: u32, arrays: &mut CpuArrays, in_round: impl Fn(u32) -> E) -> PassTally {
    let mut total = PassTally::default();
    for round in 0..rounds_to_cover(vertices, JUMP_RADIX) {
        let unfinished = AtomicBool::new(false);
        total = total + jump_once(arrays, round, in_round(round), &unfinished);
        if !unfinished.load(Relaxed) {
            break;
        }
    }
    total
}

fn jump_once(arrays: &mut CpuArrays, round: u32, exposure: impl Exposure, unfinished: &AtomicBool) -> PassTally {
    let [(of_pointers, of_lowest), (of_next_pointers, of_next_lowest)] = jumping(round);
    let [pointers, lowest, next_pointers, next_lowest] =
        arrays.get([of_pointers, of_lowest, of_next_pointers, of_next_lowest]);
    let (pointers, lowest) = (&*pointers, &*lowest);
    in_slices([next_pointers, next_lowest], move |block, [next_pointers, next_lowest]| {
        let (access, mut moving) = (Access::new(exposure, pointers.len() as u32), false);
        for ((vertex, next_pointer), next_low) in block.zip(next_pointers).zip(next_lowest) {
            let lane = access.lane(vertex);
            let above = |at: u32| lane.in_range(lane.load_at(of_pointers, at, pointers[at as usize]) & !VIOLATES);
            let (mut pointer, mut low) = (above(vertex), lane.load(of_lowest, lowest[vertex as usize]));
            let mut last = pointer;
            for _ in 1..JUMP_RADIX {
                low = low.min(lane.load_at(of_lowest, pointer, lowest[pointer as usize]));
                (last, pointer) = (pointer, above(pointer));
                // Further hops change nothing, and are cheaper than a branch. But they would count more faults.
                if lane.is_exposed() && pointer == last {
                    break;
                }
            }
            moving |= pointer != last;
            (*next_pointer, *next_low) = (lane.store(of_next_pointers, pointer), lane.store(of_next_lowest, low));
        }
        if moving {
            unfinished.store(true, Relaxed);
        }
        access.count_in(PassTally::default())
    })
}

pub(super) fn reset_labels(arrays: &mut CpuArrays, exposure: impl Exposure) -> PassTally {
    let [labels, parents, even, odd] = arrays.get([LABELS, PARENTS, LOWEST_EVEN, LOWEST_ODD]);
    let (even, odd) = (&*even, &*odd);
    in_slices([labels, parents], move |block, [labels, parents]| {
        let (access, mut tally) = (Access::new(exposure, even.len() as u32), PassTally::default());
        for ((vertex, label), parent) in block.zip(labels).zip(parents) {
            let lane = access.lane(vertex);
            let (reset, before) = (vertex.min(lowest_of(lane, even, odd)), lane.load(LABELS, *label));
            let loses_parent = reset == vertex && lane.load(PARENTS, *parent) != ROOT;
            if loses_parent {
                *parent = lane.store(PARENTS, ROOT);
            }
            if reset != before {
                *label = lane.store(LABELS, reset);
            }
            tally.repaired += u64::from((reset > before) | loses_parent);
        }
        access.count_in(tally)
    })
}
