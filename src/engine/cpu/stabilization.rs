//! The reliable passes of `sslp` and `sslp-oc`.

use std::hint::select_unpredictable;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::blocks::{Shared, in_blocks};
use super::{Array, Arrays, Csr, Tally};
use crate::engine::{JUMP_RADIX, VIOLATES, rounds_to_cover};
use crate::fault::Reads;
use crate::graph::ROOT;

pub(super) fn verify(rows: Csr, arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels, parents, pointers, lowest] =
        arrays.get([Array::Labels, Array::Parents, Array::PointerEven, Array::LowestEven]).map(Shared::new);
    in_blocks(rows.vertices(), move |block| {
        let mut tally = Tally::default();
        for vertex in block {
            let (label, slot) = (labels.get(vertex), parents.get(vertex));
            let (parent, holds) = match rows.row(vertex).1.get(slot as usize) {
                Some(&parent) => {
                    tally.checked += 1;
                    let parent = reads.id(vertex, parent, rows.vertices(), &mut tally.faults);
                    let parents_label = reads.word(vertex, labels.get(parent), &mut tally.faults);
                    (parent, (label < vertex) & (parents_label <= label))
                }
                None => (vertex, (slot == ROOT) & (label == vertex)),
            };
            pointers.set(vertex, if holds { parent } else { parent | VIOLATES });
            lowest.set(vertex, parent);
            tally.violations += u64::from(!holds);
        }
        tally
    })
}

pub(super) fn reset_offenders(arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels, parents, pointers] = arrays.get([Array::Labels, Array::Parents, Array::PointerEven]).map(Shared::new);
    in_blocks(labels.len(), move |block| {
        let mut tally = Tally::default();
        for vertex in block {
            let pointer = pointers.get(vertex);
            let parent = pointer & !VIOLATES;
            let grandparent = reads.word(vertex, pointers.get(parent) & !VIOLATES, &mut tally.faults);
            if (pointer != parent) | ((parent != vertex) & (grandparent == vertex)) {
                labels.set(vertex, vertex);
                parents.set(vertex, ROOT);
                tally.repaired += 1;
            }
        }
        tally
    })
}

pub(super) fn jump<R: Reads>(vertices: u32, arrays: &mut Arrays, reads: impl Fn(u32) -> R) -> Tally {
    let mut total = Tally::default();
    for round in 0..rounds_to_cover(vertices, JUMP_RADIX) {
        let [(pointers, lowest), (next_pointers, next_lowest)] = Array::jumping(round);
        let [pointers, lowest, next_pointers, next_lowest] =
            arrays.get([pointers, lowest, next_pointers, next_lowest]).map(Shared::new);
        let (reads, unfinished) = (reads(round), &AtomicBool::new(false));
        total = total
            + in_blocks(vertices, move |block| {
                let (mut tally, mut moving) = (Tally::default(), false);
                for vertex in block {
                    let mut pointer = reads.id(vertex, pointers.get(vertex) & !VIOLATES, vertices, &mut tally.faults);
                    let mut low = reads.word(vertex, lowest.get(vertex), &mut tally.faults);
                    let mut last = pointer;
                    for _ in 1..JUMP_RADIX {
                        low = low.min(lowest.get(pointer));
                        (last, pointer) = (pointer, pointers.get(pointer) & !VIOLATES);
                    }
                    moving |= pointer != last;
                    next_pointers.set(vertex, pointer);
                    next_lowest.set(vertex, low);
                }
                if moving {
                    unfinished.store(true, Relaxed);
                }
                tally
            });
        if !unfinished.load(Relaxed) {
            break;
        }
    }
    total
}

pub(super) fn reset_labels(arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels, parents, even, odd] =
        arrays.get([Array::Labels, Array::Parents, Array::LowestEven, Array::LowestOdd]).map(Shared::new);
    in_blocks(labels.len(), move |block| {
        let mut tally = Tally::default();
        for vertex in block {
            // Rounds only lower these words, so the smaller is from the last round.
            let ancestor = reads.word(vertex, even.get(vertex).min(odd.get(vertex)), &mut tally.faults);
            let (label, parent) = (vertex.min(ancestor), parents.get(vertex));
            let new_parent = select_unpredictable(label == vertex, ROOT, parent);
            tally.repaired += u64::from((label > labels.get(vertex)) | (new_parent != parent));
            labels.set(vertex, label);
            parents.set(vertex, new_parent);
        }
        tally
    })
}
