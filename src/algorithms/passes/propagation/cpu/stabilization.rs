//! The reliable passes of `sslp` and `sslp-oc`.

use std::hint::select_unpredictable;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::algorithms::passes::propagation::program::{
    JUMP_RADIX, LABELS, LOWEST_EVEN, LOWEST_ODD, PARENTS, POINTER_EVEN, VIOLATES, jumping,
};
use crate::engine::cpu::blocks::in_slices;
use crate::engine::cpu::{CpuArrays, Csr};
use crate::engine::fault::Reads;
use crate::engine::{PassTally, rounds_to_cover};
use crate::graph::ROOT;

pub(super) fn verify(rows: Csr, arrays: &mut CpuArrays, reads: impl Reads) -> PassTally {
    let [labels, parents, pointers, lowest] = arrays.get([LABELS, PARENTS, POINTER_EVEN, LOWEST_EVEN]);
    let (labels, parents) = (&*labels, &*parents);
    in_slices([pointers, lowest], move |block, [pointers, lowest]| {
        let mut tally = PassTally::default();
        for ((vertex, pointer), low) in block.zip(pointers).zip(lowest) {
            let (label, slot) = (labels[vertex as usize], parents[vertex as usize]);
            let (parent, holds) = match rows.row(vertex).1.get(slot as usize) {
                Some(&parent) => {
                    tally.checked += 1;
                    let parent = reads.id(vertex, parent, rows.vertices(), &mut tally.faults);
                    let parents_label = reads.word(vertex, labels[parent as usize], &mut tally.faults);
                    (parent, (label < vertex) & (parents_label <= label))
                }
                None => (vertex, (slot == ROOT) & (label == vertex)),
            };
            (*pointer, *low) = (if holds { parent } else { parent | VIOLATES }, parent);
            tally.violations += u64::from(!holds);
        }
        tally
    })
}

pub(super) fn reset_offenders(arrays: &mut CpuArrays, reads: impl Reads) -> PassTally {
    let [labels, parents, pointers] = arrays.get([LABELS, PARENTS, POINTER_EVEN]);
    let pointers = &*pointers;
    in_slices([labels, parents], move |block, [labels, parents]| {
        let mut tally = PassTally::default();
        for ((vertex, label), slot) in block.zip(labels).zip(parents) {
            let pointer = pointers[vertex as usize];
            let parent = pointer & !VIOLATES;
            let grandparent = reads.word(vertex, pointers[parent as usize] & !VIOLATES, &mut tally.faults);
            if (pointer != parent) | ((parent != vertex) & (grandparent == vertex)) {
                (*label, *slot) = (vertex, ROOT);
                tally.repaired += 1;
            }
        }
        tally
    })
}

pub(super) fn jump<R: Reads>(vertices: u32, arrays: &mut CpuArrays, reads: impl Fn(u32) -> R) -> PassTally {
    let mut total = PassTally::default();
    for round in 0..rounds_to_cover(vertices, JUMP_RADIX) {
        let [(pointers, lowest), (next_pointers, next_lowest)] = jumping(round);
        let [pointers, lowest, next_pointers, next_lowest] = arrays.get([pointers, lowest, next_pointers, next_lowest]);
        let (pointers, lowest, reads, unfinished) = (&*pointers, &*lowest, reads(round), &AtomicBool::new(false));
        let tally = in_slices([next_pointers, next_lowest], move |block, [next_pointers, next_lowest]| {
            let (mut tally, mut moving) = (PassTally::default(), false);
            for ((vertex, next_pointer), next_low) in block.zip(next_pointers).zip(next_lowest) {
                let mut pointer = reads.id(vertex, pointers[vertex as usize] & !VIOLATES, vertices, &mut tally.faults);
                let mut low = reads.word(vertex, lowest[vertex as usize], &mut tally.faults);
                let mut last = pointer;
                for _ in 1..JUMP_RADIX {
                    low = low.min(lowest[pointer as usize]);
                    (last, pointer) = (pointer, pointers[pointer as usize] & !VIOLATES);
                }
                moving |= pointer != last;
                (*next_pointer, *next_low) = (pointer, low);
            }
            if moving {
                unfinished.store(true, Relaxed);
            }
            tally
        });
        total = total + tally;
        if !unfinished.load(Relaxed) {
            break;
        }
    }
    total
}

pub(super) fn reset_labels(arrays: &mut CpuArrays, reads: impl Reads) -> PassTally {
    let [labels, parents, even, odd] = arrays.get([LABELS, PARENTS, LOWEST_EVEN, LOWEST_ODD]);
    let (even, odd) = (&*even, &*odd);
    in_slices([labels, parents], move |block, [labels, parents]| {
        let mut tally = PassTally::default();
        for ((vertex, label), parent) in block.zip(labels).zip(parents) {
            // Rounds only lower these words, so the smaller is from the last round.
            let ancestor = reads.word(vertex, even[vertex as usize].min(odd[vertex as usize]), &mut tally.faults);
            let reset = (vertex.min(ancestor), select_unpredictable(ancestor >= vertex, ROOT, *parent));
            if reset != (*label, *parent) {
                tally.repaired += u64::from((reset.0 > *label) | (reset.1 != *parent));
                (*label, *parent) = reset;
            }
        }
        tally
    })
}
