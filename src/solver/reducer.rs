//! Reducing edges, a batch at a time, to labels and a spanning forest.
//!
//! A spanning forest of (a forest plus more edges) is a spanning forest of them all. So the reducer
//! keeps a label for each vertex and the forest's edges as witnesses, and for each batch:
//!
//! 1. drops the edges whose ends share a label, which is condition 3 of the check;
//! 2. has the small graph of the others, between labels, solved and proven;
//! 3. merges the labels, and keeps as witnesses the original edges.
//!
//! The merge is not trusted. After it, the batch's edges must all lie within labels, and in the
//! end the labels are checked against the witnesses.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::array::{WordArray, atomics};
use crate::error::Result;
use crate::graph::{EdgeChunks, Graph, Witness};
use crate::ids::batch::{Batch, KEYED};
use crate::ids::dictionary::Dictionary;
use crate::ids::numbering::{Numbering, Present};
use crate::ids::per_code::{DIRECT_LIMIT, PerCode, place};
use crate::limits::check_count;
use crate::memory;
use crate::proof::Components;
use crate::proof::answer::{Answer, Evidence};

/// The fewest edges that are worth a solve of their own.
const LEAST_BATCH: usize = 1 << 16;
/// The label of a code that has not been seen. Any other is some member's code plus one.
const UNSEEN: u32 = 0;

pub(super) struct Reducer {
    dictionary: Dictionary,
    labels: PerCode,
    vertices: usize,
    /// The edges of a spanning forest, between codes.
    witnesses: EdgeChunks,
    /// The edges that step 1 has let through, and their number.
    pending: Mutex<EdgeChunks>,
    pending_edges: AtomicUsize,
    /// For the labels in the small graph, their vertex there plus one. Otherwise zero.
    numbers: PerCode,
    /// The pending edges that make a batch, if the caller has said.
    pub batch_edges: Option<usize>,
}

/// The graph of the pending edges between labels.
struct Small {
    /// The label that each of its vertices stands for.
    labels: Vec<u32>,
    /// Its edges, in the places of the pending edges that they stand for.
    edges: EdgeChunks,
}

impl Reducer {
    pub fn new() -> Self {
        Self {
            dictionary: Dictionary::new(DIRECT_LIMIT),
            labels: PerCode::default(),
            vertices: 0,
            witnesses: Vec::new(),
            pending: Mutex::default(),
            pending_edges: 0.into(),
            numbers: PerCode::default(),
            batch_edges: None,
        }
    }

    /// The vertices of the batches that have been merged.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// Step 1.
    pub fn take(&self, batch: Batch) -> Result<()> {
        let (mut edges, label) = (self.dictionary.encode(batch)?, self.labels.reader());
        // With no branch on what is loaded, many cache misses are under way at once.
        let mut kept = 0;
        for index in 0..edges.len() {
            let edge = edges[index];
            let (a, b) = (label(edge[0]), label(edge[1]));
            edges[kept] = edge;
            kept += usize::from((a != b) | (a == UNSEEN));
        }
        if kept > 0 {
            self.pending.lock().unwrap_or_else(PoisonError::into_inner).push(edges[..kept].to_vec());
            self.pending_edges.fetch_add(kept, Relaxed);
        }
        Ok(())
    }

    /// A merge passes over all labels, so a batch grows with their number.
    pub fn is_full(&self) -> bool {
        let usual = || LEAST_BATCH.max(self.vertices / 4).max(self.labels.lengths().iter().sum::<usize>() / 32);
        self.pending_edges.load(Relaxed) >= self.batch_edges.unwrap_or_else(usual)
    }

    /// Adds declared vertices at once, unless some of them may have other codes. Returns whether it did.
    pub fn declare(&mut self, numbers: Range<u32>) -> Result<bool> {
        if !self.dictionary.raise_limit(numbers.end) {
            return Ok(false);
        }
        memory::require(32 * numbers.len() as u64, || format!("a graph of {} vertices", numbers.len()))?;
        self.labels.cover_lengths([numbers.end as usize, 0])?;
        let mut labels = self.labels.words();
        for code in numbers {
            self.vertices += usize::from(see(labels.at(code), code));
        }
        Ok(true)
    }

    /// Steps 2 and 3, with the proven components that `solve` gives. Returns an edge that the merge
    /// has wrongly left between two labels, if there is one.
    pub fn reduce(&mut self, solve: impl FnOnce(&Graph) -> Result<Components>) -> Result<Option<[String; 2]>> {
        let pending = std::mem::take(self.pending.get_mut().unwrap_or_else(PoisonError::into_inner));
        let count = std::mem::take(self.pending_edges.get_mut());
        memory::require(64 * count as u64, || format!("a batch of {count} edges"))?;
        let small = self.small_graph(&pending)?;
        check_count(self.vertices as u64)?;
        let ids = crate::ids::list::Ids::range(0, small.labels.len() as u64)?;
        let components = solve(&Graph::from_chunks(ids, small.edges.clone())?)?;
        self.keep_witnesses(&pending, &small, components.parents());
        self.merge(&small, components.labels());

        let label = self.labels.reader();
        let split = pending.par_iter().flatten().find_any(|&&[a, b]| label(a) != label(b) || label(a) == UNSEEN);
        Ok(split.map(|edge| edge.map(|code| self.dictionary.name(code))))
    }

    fn small_graph(&mut self, pending: &EdgeChunks) -> Result<Small> {
        self.labels.cover(pending.iter().flat_map(|chunk| chunk.as_flattened()))?;
        self.numbers.cover_lengths(self.labels.lengths())?;
        let (mut labels, mut numbers) = (self.labels.words(), self.numbers.words());
        let mut small = Small { labels: Vec::new(), edges: pending.clone() };
        for chunk in &mut small.edges {
            for end in chunk.as_flattened_mut() {
                let label = labels.at(*end);
                self.vertices += usize::from(see(label, *end));
                *end = *label - 1;
            }
            for end in chunk.as_flattened_mut() {
                let number = numbers.at(*end);
                if *number == 0 {
                    small.labels.push(*end);
                    *number = small.labels.len() as u32;
                }
                *end = *number - 1;
            }
        }
        small.labels.iter().for_each(|&label| *numbers.at(label) = 0);
        Ok(small)
    }

    /// Keeps one pending edge for each edge between a vertex of the small graph and its parent.
    fn keep_witnesses(&mut self, pending: &EdgeChunks, small: &Small, mut parents: Vec<u32>) {
        let mut witnesses = Vec::new();
        for (&edge, &[a, b]) in pending.iter().flatten().zip(small.edges.iter().flatten()).filter(|(_, [a, b])| a != b)
        {
            if let Some((child, _)) =
                [(a, b), (b, a)].into_iter().find(|&(child, parent)| parents[child as usize] == parent)
            {
                parents[child as usize] = child;
                witnesses.push(edge);
            }
        }
        witnesses.shrink_to_fit();
        self.witnesses.extend((!witnesses.is_empty()).then_some(witnesses));
    }

    /// Gives the labels in the small graph those of their `roots`, and then every vertex its label's label.
    fn merge(&mut self, small: &Small, roots: &[u32]) {
        let mut labels = self.labels.words();
        for (&label, &root) in small.labels.iter().zip(roots) {
            *labels.at(label) = small.labels[root as usize] + 1;
        }
        let halves = self.labels.halves.each_mut().map(|words| atomics(words));
        for half in halves {
            half.par_chunks(1 << 14).for_each(|words| {
                for word in words {
                    let label = word.load(Relaxed);
                    let (half, index) = place(label.wrapping_sub(1));
                    let merged = halves[half].get(index).map_or(label, |word| word.load(Relaxed));
                    // Untouched stretches must stay so, or they would take memory.
                    if merged != label {
                        word.store(merged, Relaxed);
                    }
                }
            });
        }
    }

    /// The witnesses as a graph on all ids, and the labels as an answer that is yet to be checked.
    pub fn forest(&self) -> Result<(Graph, Answer)> {
        memory::require(40 * self.vertices as u64, || format!("a forest of {} vertices", self.vertices))?;
        let is_seen = |words: &[u32]| {
            words.iter().enumerate().fold(0, |bits, (bit, &label)| bits | u32::from(label != UNSEEN) << bit)
        };
        let numbering = Numbering::new(&self.dictionary, Present::new(self.labels.halves[0].chunks(32).map(is_seen)))?;

        // Each vertex's label becomes a member's vertex, and then the smallest member.
        let mut labels = WordArray::zeroed(numbering.ids.len());
        let shared = atomics(&mut labels);
        for (words, first) in self.labels.halves.iter().zip([0, KEYED]) {
            words.par_chunks(1 << 14).enumerate().for_each(|(index, words)| {
                let seen = (first + (index << 14) as u32..).zip(words).filter(|&(_, &label)| label != UNSEEN);
                let mut pairs: Vec<[u32; 2]> = seen.map(|(code, &label)| [code, label - 1]).collect();
                numbering.renumber(pairs.as_flattened_mut());
                pairs.into_iter().for_each(|[vertex, member]| shared[vertex as usize].store(member, Relaxed));
            });
        }
        let mut smallest = WordArray::filled(labels.len(), |_| u32::MAX);
        for (vertex, label) in (0..).zip(labels.iter_mut()) {
            let first = &mut smallest[*label as usize];
            *first = vertex.min(*first);
            *label = *first;
        }
        drop(smallest);

        let mut edges = self.witnesses.clone();
        edges.par_iter_mut().for_each(|chunk| numbering.renumber(chunk.as_flattened_mut()));
        let graph = Graph::from_chunks(numbering.into_ids(), edges)?;
        let later_slots = |vertex: u32| {
            let smaller = graph.neighbours(vertex).iter().take_while(|&&other| other < vertex).count() as u32;
            (1..smaller).map(move |slot| Witness { vertex, slot })
        };
        let evidence =
            Evidence::BesideFirstSlots(graph.vertices().into_par_iter().flat_map_iter(later_slots).collect());
        Ok((graph, Answer { labels, evidence }))
    }

    /// Does to the state what a bug in the merge might.
    #[cfg(test)]
    pub fn damage(&mut self, damage: impl FnOnce(&mut [u32], &mut EdgeChunks)) {
        damage(&mut self.labels.halves[0], &mut self.witnesses);
    }
}

/// Makes a code that is unseen its own label. Returns whether it was.
#[inline(always)]
fn see(label: &mut u32, code: u32) -> bool {
    let is_new = *label == UNSEEN;
    *label = std::hint::select_unpredictable(is_new, code + 1, *label);
    is_new
}
