//! The reliable passes of `forest` with no injected faults. They join trees and flatten them.
//!
//! Labels are a union-find whose links point to smaller vertices. A word that is not smaller
//! than its vertex marks a root, so no corruption can make a walk endless or lead it astray.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::algorithms::passes::forest::program::{FIRSTS, LABELS, PROPOSALS, SECONDS};
use crate::algorithms::passes::forest::rows::{HEADS, JOINED, Piece};
use crate::engine::PassTally;
use crate::engine::cpu::blocks::{BLOCK, SharedWords, in_blocks, in_slices, select};
use crate::engine::cpu::{CpuArrays, Csr};
use crate::graph::{ROOT, Witness};
use crate::prefetch;

/// The arcs that have joined two trees.
pub(super) type Witnesses = Mutex<Vec<Witness>>;

/// Every vertex is a root and links only itself, so this needs no atomic.
pub(super) fn join_first(arrays: &mut CpuArrays) -> PassTally {
    let [labels, firsts, proposals] = arrays.get([LABELS, FIRSTS, PROPOSALS]);
    let proposals = &*proposals;
    in_slices([labels, firsts], |block, [labels, firsts]| {
        let (proposals, firsts) = (&proposals[block.start as usize..][..labels.len()], &mut firsts[..labels.len()]);
        let mut joined = 0u32;
        for index in 0..labels.len() {
            let (vertex, first) = (block.start + index as u32, firsts[index]);
            let joins = (proposals[index] & 1 != 0) & (first < vertex);
            labels[index] = select_unpredictable(joins, first, vertex);
            firsts[index] = select_unpredictable(joins, first | JOINED, first);
            joined += u32::from(joins);
        }
        PassTally { checked: joined.into(), accepted: joined.into(), ..PassTally::default() }
    })
}

pub(super) fn join_heads(arrays: &mut CpuArrays, witnesses: &Witnesses) -> PassTally {
    let [labels, firsts, seconds, proposals] = arrays.get([LABELS, FIRSTS, SECONDS, PROPOSALS]);
    let (labels, heads, proposals) = (SharedWords::new(labels), [&*firsts, &*seconds], &*proposals);
    in_blocks(labels.len(), move |block| {
        let (mut tally, list, proposals) = (PassTally::default(), &mut [0; BLOCK], &proposals[block.start as usize..]);
        let any_slots = proposals[..block.len()].iter().fold(0, |any, &slots| any | slots);
        for slot in (0..HEADS).filter(|slot| any_slots >> slot & 1 != 0) {
            let heads = heads[slot as usize];
            let words = [proposals, &heads[block.start as usize..]];
            let list = select(&block, words, list, |vertex, [slots, head]| (slots >> slot & 1 != 0) & (head != vertex));
            let arc = |index: usize| [list[index], heads[list[index] as usize] & !JOINED];
            let witness = |index: usize| Witness { vertex: list[index], slot };
            tally = tally + join(labels, list.len(), arc, witness, witnesses);
        }
        tally
    })
}

pub(super) fn join_pieces(rows: Csr, labels: &mut [u32], pieces: &[Vec<Piece>], witnesses: &Witnesses) -> PassTally {
    let labels = SharedWords::new(labels);
    let join_chunk = |pieces: &Vec<Piece>| {
        // The vertex and the position of each proposed arc.
        let mut proposed = Vec::new();
        for piece in pieces {
            let mut slots = u32::from(piece.proposals) & ((1 << piece.arc_count) - 1);
            while slots != 0 {
                proposed.push((piece.vertex, piece.first_arc + slots.trailing_zeros()));
                slots &= slots - 1;
            }
        }
        let join_block = |block: &[(u32, u32)]| {
            let arc = |index: usize| [block[index].0, rows.targets[block[index].1 as usize]];
            let witness = |index: usize| {
                let (vertex, position) = block[index];
                Witness { vertex, slot: position - rows.offsets[vertex as usize] }
            };
            join(labels, block.len(), arc, witness, witnesses)
        };
        proposed.chunks(BLOCK).map(join_block).sum::<PassTally>()
    };
    pieces.par_iter().map(join_chunk).sum()
}

/// Joins the trees at the ends of `count` arcs, at most a block of them, and lists as witnesses
/// those that joined two.
#[inline(always)]
fn join(
    labels: SharedWords,
    count: usize,
    arc: impl Fn(usize) -> [u32; 2],
    witness: impl Fn(usize) -> Witness,
    witnesses: &Witnesses,
) -> PassTally {
    let joined = join_edges(labels, count, arc);
    let accepted = joined.len() as u64;
    if accepted > 0 {
        witnesses.lock().unwrap_or_else(PoisonError::into_inner).extend(joined.map(witness));
    }
    PassTally { checked: count as u64, accepted, ..PassTally::default() }
}

/// Joins the trees at the ends of `count` edges. Returns the indices of those that joined two.
#[inline(always)]
pub(crate) fn join_edges<F: Fn(usize) -> [u32; 2]>(
    links: SharedWords,
    count: usize,
    edge: F,
) -> impl ExactSizeIterator<Item = usize> + use<F> {
    let mut crossings = crossings_among(links, count, edge);
    hook_all(links, &mut crossings);
    crossings.into_iter().map(|crossing| crossing.index as usize)
}

/// An arc that may lead from one tree to another.
#[derive(Clone, Copy, Default)]
struct Crossing {
    index: u32,
    /// A vertex of the tree at each end.
    ends: [u32; 2],
}

/// Those of `count` arcs whose ends hang under different vertices. Most lie within one tree by now.
#[inline(always)]
fn crossings_among(labels: SharedWords, count: usize, arc: impl Fn(usize) -> [u32; 2]) -> Vec<Crossing> {
    let (mut crossings, mut kept) = (vec![Crossing::default(); count], 0);
    for index in 0..count {
        let [vertex, end] = arc(index);
        let ends = [up(labels, vertex), up(labels, end)];
        // Every arc is written, and the next overwrites it unless it is kept. With no branch on
        // what is loaded, the cache misses overlap.
        crossings[kept] = Crossing { index: index as u32, ends };
        kept += usize::from(ends[0] != ends[1]);
    }
    crossings.truncate(kept);
    crossings
}

/// Hooks the trees of each crossing together, and keeps only those that joined two.
#[inline(always)]
fn hook_all(labels: SharedWords, crossings: &mut Vec<Crossing>) {
    // An exchange waits for all earlier loads, so only a prefetch lets the misses of several hooks overlap.
    const AHEAD: usize = 12;
    let mut kept = 0;
    for place in 0..crossings.len() {
        if let Some(later) = crossings.get(place + AHEAD) {
            later.ends.into_iter().for_each(|end| prefetch::item(labels.0, end as usize));
        }
        let crossing = crossings[place];
        crossings[kept] = crossing;
        kept += usize::from(hook(labels, crossing.ends));
    }
    crossings.truncate(kept);
}

/// The vertex above `vertex`, or itself if it is a root.
#[inline(always)]
fn up(labels: SharedWords, vertex: u32) -> u32 {
    labels.get(vertex).min(vertex)
}

/// Hooks the larger root of the two vertices under the smaller. False if they share a root.
#[inline(always)]
fn hook(labels: SharedWords, [mut a, mut b]: [u32; 2]) -> bool {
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
fn find(labels: SharedWords, mut vertex: u32) -> u32 {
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

/// Points every link at its root. `largest` is the label of the largest tree before the last joins, if that is known.
pub(crate) fn flatten_links(labels: SharedWords, largest: Option<u32>) {
    const STRETCH: u32 = 32;
    let settled = largest.filter(|&root| root < labels.len() && labels.get(root) == root).unwrap_or(ROOT);
    in_blocks(labels.len(), move |block| {
        for first in block.clone().step_by(STRETCH as usize) {
            let stretch = first..block.end.min(first + STRETCH);
            // Late rounds change few labels, and a needless write would cost the other cores.
            let is_flat = |vertex| labels.get(vertex) == labels.get(up(labels, vertex)).min(vertex);
            let is_settled = |vertex| labels.get(vertex) == settled;
            if (settled <= first && stretch.clone().all(is_settled)) || stretch.clone().all(is_flat) {
                continue;
            }
            for vertex in stretch {
                // Smaller vertices are mostly flat already, so the loop seldom runs.
                let mut root = up(labels, up(labels, vertex));
                while up(labels, root) != root {
                    root = up(labels, root);
                }
                labels.set(vertex, root);
            }
        }
        PassTally::default()
    });
}
