//! The passes of `forest`.
//!
//! Labels are a union-find whose links point to smaller vertices. A word that is not smaller
//! than its vertex marks a root, so no corruption can make a walk endless or lead it astray.
//!
//! The passes are bound by cache misses. So they load what they need in loops with no
//! unpredictable branch, which keeps many misses in flight, and late ones run over work lists.

use std::hint::select_unpredictable;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::blocks::{BLOCK, Shared, in_blocks, in_slices, select};
use super::state::{Arrays, Csr};
use crate::engine::fault::Reads;
use crate::engine::{Array, Tally};
use crate::engine::{Rows, sample_vertices};
use crate::graph::{Graph, ROOT, Witness};

pub(super) fn propose_first(rows: Csr, arrays: &mut Arrays, reads: impl Reads) -> Tally {
    let vertices = rows.vertices();
    let targets = if rows.targets.is_empty() { &[0] } else { rows.targets };
    in_slices(arrays.get([Array::Proposals, Array::Firsts, Array::Seconds]), |block, [proposals, firsts, seconds]| {
        let offsets = &rows.offsets[block.start as usize..=block.end as usize];
        for (((vertex, row), first), second) in block.clone().zip(offsets.windows(2)).zip(&mut *firsts).zip(seconds) {
            let head = |slot: u32| {
                let neighbour = targets[((row[0] + slot) as usize).min(targets.len() - 1)];
                select_unpredictable(row[0] + slot < row[1], neighbour, vertex)
            };
            (*first, *second) = (head(0), head(1));
        }
        let mut counts = Counts::default();
        for (((vertex, &arc), &first), proposal) in block.zip(offsets).zip(&*firsts).zip(proposals) {
            // Every vertex is still its own label.
            let smaller = counts.read(first != vertex, (arc, first, vertices), |id| id, |seen| seen < vertex, reads);
            *proposal = select_unpredictable(smaller, 0, ROOT);
        }
        counts.into()
    })
}

pub(super) fn propose_second(rows: Csr, arrays: &mut Arrays, largest: u32, reads: impl Reads) -> Tally {
    let [labels, proposals, seconds] = arrays.get([Array::Labels, Array::Proposals, Array::Seconds]);
    let (labels, seconds, vertices) = (&*labels, &*seconds, rows.vertices());
    in_slices([proposals], |block, [proposals]| {
        let [arcs, owns, seconds] = [rows.offsets, labels, seconds].map(|words| &words[block.start as usize..]);
        let mut counts = Counts::default();
        for ((((vertex, &arc), &own), &second), proposal) in block.zip(arcs).zip(owns).zip(seconds).zip(proposals) {
            let (wanted, label) = ((own != largest) & (second != vertex), |id: u32| labels[id as usize]);
            let leads_out = counts.read(wanted, (arc + 1, second, vertices), label, |seen| seen != own, reads);
            *proposal = select_unpredictable(leads_out, 1, ROOT);
        }
        counts.into()
    })
}

/// A sweep over whole rows: [`Rows::All`] or [`Rows::Unsettled`].
pub(super) fn propose(rows: Csr, arrays: &mut Arrays, which: Rows, largest: u32, reads: impl Reads) -> Tally {
    let [labels, proposals] = arrays.get([Array::Labels, Array::Proposals]);
    let (labels, vertices, all) = (&*labels, rows.vertices(), which == Rows::All);
    in_slices([proposals], |block, [proposals]| {
        let [owns, starts, ends] =
            [labels, rows.offsets, &rows.offsets[1..]].map(|words| &words[block.start as usize..]);
        let list = &mut [0; BLOCK];
        let list = match all {
            true => select(&block, [owns, starts, ends], list, |[own, start, end]| (own != largest) & (start != end)),
            false => select(&block, [proposals], list, |[proposal]| proposal != ROOT),
        };
        let mut counts = Counts::default();
        if all {
            proposals.fill(ROOT);
        }
        for &vertex in list {
            let (own, (start, row)) = (labels[vertex as usize], rows.row(vertex));
            let proposal = &mut proposals[(vertex - block.start) as usize];
            let is_read = all || (own != largest && (*proposal as usize) < row.len());
            *proposal = row.iter().zip(0..).take_while(|_| is_read).fold(ROOT, |found, (&neighbour, slot)| {
                let (label, differs) = (|id: u32| labels[id as usize], |seen| (found == ROOT) & (seen != own));
                select_unpredictable(
                    counts.read(true, (start + slot, neighbour, vertices), label, differs, reads),
                    slot,
                    found,
                )
            });
        }
        counts.into()
    })
}

/// What a sweep counts in one block.
#[derive(Default)]
struct Counts {
    swept: u32,
    repeated: u32,
    proposed: u32,
    faults: u64,
}

impl Counts {
    /// Whether an arc is `wanted` and leads to a label that `differs`. A read that says so is
    /// repeated reliably before it is believed.
    #[inline(always)]
    fn read(
        &mut self,
        wanted: bool,
        (arc, neighbour, vertices): (u32, u32, u32),
        label: impl Fn(u32) -> u32,
        differs: impl Fn(u32) -> bool,
        reads: impl Reads,
    ) -> bool {
        let mut faults = 0;
        let seen = label(reads.id(arc, neighbour, vertices, &mut faults));
        let repeats = wanted & differs(reads.word(arc, seen, &mut faults));
        let holds = repeats & differs(label(neighbour));
        self.swept += u32::from(wanted);
        self.repeated += u32::from(repeats);
        self.proposed += u32::from(holds);
        self.faults += faults * u64::from(wanted);
        holds
    }
}

impl From<Counts> for Tally {
    fn from(Counts { swept, repeated, proposed, faults }: Counts) -> Self {
        Self { changes: proposed.into(), swept: swept.into(), checked: repeated.into(), faults, ..Self::default() }
    }
}

pub(super) fn join_first(arrays: &mut Arrays, reads: impl Reads) -> Tally {
    arrays.0.swap(Array::Firsts as usize, Array::Labels as usize);
    let [labels, proposals] = arrays.get([Array::Labels, Array::Proposals]);
    let (proposals, vertices) = (&*proposals, labels.len() as u32);
    in_slices([labels], |block, [labels]| {
        let (mut checked, mut accepted, mut faults) = (0u32, 0u32, 0);
        for ((&proposal, label), vertex) in proposals[block.start as usize..].iter().zip(labels).zip(block) {
            let first = *label;
            let (proposed, mut struck) = ((proposal == 0) & (first != vertex), 0);
            let first = reads.id(vertex, first, vertices, &mut struck);
            *label = select_unpredictable(proposed, vertex.min(first), vertex);
            checked += u32::from(proposed);
            accepted += u32::from(proposed & (first < vertex));
            faults += struck * u64::from(proposed);
        }
        Tally { checked: checked.into(), accepted: accepted.into(), faults, ..Tally::default() }
    })
}

pub(super) fn join(
    rows: Csr,
    arrays: &mut Arrays,
    which: Rows,
    witnesses: &mut Vec<Witness>,
    reads: impl Reads,
) -> Tally {
    let [labels, proposals, seconds] = arrays.get([Array::Labels, Array::Proposals, Array::Seconds]);
    let (labels, proposals, seconds, witnesses) = (Shared::new(labels), &*proposals, &*seconds, &Mutex::new(witnesses));
    in_blocks(rows.vertices(), move |block| {
        let mut tally = Tally::default();
        let list = &mut [0; BLOCK];
        let list = select(&block, [&proposals[block.start as usize..]], list, |[proposal]| proposal != ROOT);
        if list.is_empty() {
            return tally;
        }
        // Each proposal with the labels of its ends, unless those already agree.
        let (mut edges, mut count) = (vec![[0; 3]; list.len()], 0);
        for &vertex in list {
            let end = match (which, proposals[vertex as usize]) {
                (Rows::Second, slot) => Some(seconds[vertex as usize]).filter(|&second| slot == 1 && second != vertex),
                (_, slot) => rows.row(vertex).1.get(slot as usize).copied(),
            };
            let Some(end) = end else { continue };
            let [a, b] = [vertex, reads.id(vertex, end, rows.vertices(), &mut tally.faults)].map(|end| up(labels, end));
            edges[count] = [vertex, a, b];
            count += usize::from(a != b);
            tally.checked += 1;
        }
        let mut joined = 0;
        for index in 0..count {
            let [vertex, a, b] = edges[index];
            edges[joined][0] = vertex;
            joined += usize::from(hook(labels, a, b));
        }
        if joined > 0 {
            let kept = edges[..joined].iter().map(|&[vertex, ..]| Witness { vertex, slot: proposals[vertex as usize] });
            witnesses.lock().expect("no pass panics").extend(kept);
        }
        Tally { accepted: joined as u64, ..tally }
    })
}

/// The vertex above `vertex`, or itself if it is a root.
#[inline(always)]
fn up(labels: Shared, vertex: u32) -> u32 {
    labels.get(vertex).min(vertex)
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
        let parent = up(labels, vertex);
        let grandparent = labels.get(parent);
        if grandparent >= parent {
            return parent;
        }
        labels.set(vertex, grandparent);
        vertex = grandparent;
    }
}

/// `largest` is the label of the largest tree before the last joins.
pub(super) fn flatten<R: Reads>(arrays: &mut Arrays, largest: u32, reads: R) -> Tally {
    const STRETCH: u32 = 32;
    let [labels] = arrays.get([Array::Labels]).map(Shared::new);
    let settled = if largest < labels.len() && labels.get(largest) == largest { largest } else { ROOT };
    in_blocks(labels.len(), move |block| {
        let mut tally = Tally::default();
        for first in block.clone().step_by(STRETCH as usize) {
            let stretch = first..block.end.min(first + STRETCH);
            // Late rounds change few labels, and a needless write would cost the other cores.
            let is_flat = |vertex| labels.get(vertex) == labels.get(up(labels, vertex)).min(vertex);
            let is_settled = |vertex| labels.get(vertex) == settled;
            if R::EXACT && ((settled <= first && stretch.clone().all(is_settled)) || stretch.clone().all(is_flat)) {
                continue;
            }
            for vertex in stretch {
                // Smaller vertices are mostly flat already, so the loop seldom runs.
                let mut root = up(labels, up(labels, vertex));
                while up(labels, root) != root {
                    root = up(labels, root);
                }
                labels.set(vertex, reads.word(vertex, root, &mut tally.faults));
            }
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
