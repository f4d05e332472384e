//! The passes of `forest`.
//!
//! Labels are a union-find whose links point to smaller vertices. A word that is not smaller
//! than its vertex marks a root, so no corruption can make a walk endless or lead it astray.
//!
//! Each pass first selects a block's work list, and then loads what that list needs in a loop
//! with no unpredictable branch, so that many cache misses are in flight at once.

use std::hint::select_unpredictable;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::{Array, Arrays, BLOCK, Csr, Shared, Tally, in_blocks, select};
use crate::engine::{Rows, sample_vertices};
use crate::fault::Reads;
use crate::graph::{Graph, ROOT, Witness};

pub(super) fn propose(rows: Csr, arrays: &mut Arrays, which: Rows, largest: u32, reads: impl Reads) -> Tally {
    let [labels, proposals] = arrays.get([Array::Labels, Array::Proposals]).map(Shared::new);
    let vertices = rows.vertices();
    in_blocks(vertices, move |block| {
        let mut tally = Tally::default();
        let list = &mut [0; BLOCK];
        let degree = |vertex| rows.span(vertex).1;
        let outside = |vertex| labels.get(vertex) != largest;
        let list = match which {
            Rows::First => select(block.clone(), list, |vertex| degree(vertex) > 0),
            Rows::Second => select(block.clone(), list, |vertex| outside(vertex) & (degree(vertex) > 1)),
            Rows::All => select(block.clone(), list, |vertex| outside(vertex) & (degree(vertex) > 0)),
            Rows::Unsettled => {
                select(block.clone(), list, |vertex| outside(vertex) & (proposals.get(vertex) < degree(vertex)))
            }
        };
        block.for_each(|vertex| proposals.set(vertex, ROOT));

        // A read that would make a proposal is repeated reliably before it is believed.
        let mut leads_out = |arc: u32, wanted: bool, differs: &dyn Fn(u32) -> bool, label: &dyn Fn(u32) -> u32| {
            let neighbour = rows.targets[arc as usize];
            let seen = label(reads.id(arc, neighbour, vertices, &mut tally.faults));
            let repeat = wanted & differs(reads.word(arc, seen, &mut tally.faults));
            tally.swept += 1;
            tally.checked += u64::from(repeat);
            repeat & differs(label(neighbour))
        };
        for &vertex in list {
            let (start, degree) = rows.span(vertex);
            let own = labels.get(vertex);
            let (differs, label) = (|seen| seen != own, |neighbour| labels.get(neighbour));
            let proposal = match which {
                Rows::First => select_unpredictable(leads_out(start, true, &|seen| seen < vertex, &|id| id), 0, ROOT),
                Rows::Second => select_unpredictable(leads_out(start + 1, true, &differs, &label), 1, ROOT),
                Rows::All | Rows::Unsettled => (0..degree).fold(ROOT, |proposal, slot| {
                    select_unpredictable(leads_out(start + slot, proposal == ROOT, &differs, &label), slot, proposal)
                }),
            };
            proposals.set(vertex, proposal);
            tally.changes += u64::from(proposal != ROOT);
        }
        tally
    })
}

pub(super) fn hook_first(rows: Csr, arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels, proposals] = arrays.get([Array::Labels, Array::Proposals]).map(Shared::new);
    in_blocks(rows.vertices(), move |block| {
        let mut tally = Tally::default();
        let proposed = |vertex| (proposals.get(vertex) == 0) & (rows.span(vertex).1 > 0);
        for &vertex in select(block, &mut [0; BLOCK], proposed) {
            let first = rows.targets[rows.span(vertex).0 as usize];
            let first = reads.id(vertex, first, rows.vertices(), &mut tally.faults);
            labels.set(vertex, vertex.min(first));
            tally.checked += 1;
            tally.accepted += u64::from(first < vertex);
        }
        tally
    })
}

pub(super) fn join(rows: Csr, arrays: &mut Arrays, witnesses: &mut Vec<Witness>, reads: impl Reads) -> Tally {
    let [labels, proposals] = arrays.get([Array::Labels, Array::Proposals]).map(Shared::new);
    let witnesses = &Mutex::new(witnesses);
    in_blocks(rows.vertices(), move |block| {
        let mut tally = Tally::default();
        let list = &mut [0; BLOCK];
        let list = select(block, list, |vertex| proposals.get(vertex) < rows.span(vertex).1);
        let mut ends = [0; BLOCK];
        for (&vertex, end) in list.iter().zip(&mut ends) {
            let neighbour = rows.targets[(rows.span(vertex).0 + proposals.get(vertex)) as usize];
            let neighbour = reads.id(vertex, neighbour, rows.vertices(), &mut tally.faults);
            *end = labels.get(neighbour).min(neighbour);
        }
        let (mut kept, mut count) = ([Witness { vertex: 0, slot: 0 }; BLOCK], 0);
        for (&vertex, &end) in list.iter().zip(&ends) {
            kept[count] = Witness { vertex, slot: proposals.get(vertex) };
            count += usize::from(hook(labels, vertex, end));
        }
        if count > 0 {
            witnesses.lock().expect("no pass panics").extend_from_slice(&kept[..count]);
        }
        Tally { accepted: count as u64, checked: list.len() as u64, ..tally }
    })
}

/// Hooks the larger root of `a` and `b` under the smaller. False if they share a root.
#[inline(always)]
fn hook(labels: Shared, mut a: u32, mut b: u32) -> bool {
    loop {
        (a, b) = (find(labels, a), find(labels, b));
        if a == b {
            return false;
        }
        let (low, high) = (a.min(b), a.max(b));
        let word = labels.get(high);
        if word >= high && labels.0[high as usize].compare_exchange(word, low, Relaxed, Relaxed).is_ok() {
            return true;
        }
    }
}

/// The root of `vertex`. Halves the path on the way.
#[inline(always)]
fn find(labels: Shared, mut vertex: u32) -> u32 {
    loop {
        let parent = labels.get(vertex).min(vertex);
        let grandparent = labels.get(parent);
        if grandparent >= parent {
            return parent;
        }
        labels.set(vertex, grandparent);
        vertex = grandparent;
    }
}

pub(super) fn flatten(arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let [labels] = arrays.get([Array::Labels]).map(Shared::new);
    in_blocks(labels.len(), move |block| {
        let mut tally = Tally::default();
        let up = |vertex: u32| labels.get(vertex).min(vertex);
        for vertex in block {
            // Smaller vertices are mostly flat already, so the loop seldom runs.
            let mut root = up(up(vertex));
            while up(root) != root {
                root = up(root);
            }
            labels.set(vertex, reads.word(vertex, root, &mut tally.faults));
        }
        tally
    })
}

/// The commonest label of the sample, and of several such the smallest.
pub(super) fn pick_largest(graph: &Graph, labels: &[u32]) -> u32 {
    let mut sample = sample_vertices(graph).map(|vertex| labels.get(vertex as usize).copied().unwrap_or(ROOT));
    sample.sort_unstable();
    sample.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map_or(ROOT, |run| run[0])
}
