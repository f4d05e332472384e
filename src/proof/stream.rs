//! The check of a stream, whose edges are seen once and not kept.
//!
//! Every edge that is read goes to [`StreamCheck`], which keeps some of them as witnesses. It holds that:
//!
//! 1. every witness is an edge that was read, because the solver can only point at one: [`edges_at`]. Those of the
//!    first batch come from its proven components: [`StreamCheck::adopt`];
//! 2. two vertices share a set only if witnesses connect them, because nothing else unites sets:
//!    [`StreamCheck::settle`];
//! 3. an edge is forgotten only when its ends share a set: [`StreamCheck::take`] and [`StreamCheck::settle`].
//!
//! By 2 and 3, witnesses connect the ends of every edge, and by 1 they connect nothing that the edges
//! do not. So the forest of the witnesses has the components of the stream. [`StreamCheck::prove`]
//! then holds the solver's labels against that forest, with the [check](super::check) of a whole graph.
//!
//! The solver may read this state, and cannot change it. The check trusts the numbering of ids and
//! the CSR build, as that of a whole graph does.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use super::answer::{ClaimedAnswer, WitnessEvidence};
use super::check::Proven;
use super::code_sets::CodeSets;
use super::components::Components;
use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::graph::{EdgeChunks, Graph, Witness};
use crate::ids::batch::Batch;
use crate::ids::dictionary::Dictionary;
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::ids::numbering::Numbering;
use crate::ids::per_code::DIRECT_LIMIT;
use crate::limits::check_count;
use crate::memory;
use crate::printable::printable;
use crate::report::Report;

/// Names a pending edge. Any position in range is an edge that was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub chunk: u32,
    pub index: u32,
}

/// All that is kept of a stream. Its edges are between the codes of the dictionary, and a vertex
/// with no edge is a self-loop. Where the solver is wrong, a method returns [`Error::Refuted`].
pub(crate) struct StreamCheck {
    dictionary: Dictionary,
    sets: CodeSets,
    witnesses: EdgeChunks,
    /// The edges whose ends are not yet known to share a set, and their number.
    pending: Mutex<EdgeChunks>,
    pending_count: AtomicUsize,
}

impl StreamCheck {
    pub fn new() -> Self {
        Self {
            dictionary: Dictionary::new(DIRECT_LIMIT),
            sets: CodeSets::default(),
            witnesses: Vec::new(),
            pending: Mutex::default(),
            pending_count: 0.into(),
        }
    }

    pub fn sets(&self) -> &CodeSets {
        &self.sets
    }

    pub fn pending_count(&self) -> usize {
        self.pending_count.load(Relaxed)
    }

    /// Adds declared vertices at once, unless some of them may have other codes. Returns whether it did.
    pub fn declare(&mut self, numbers: Range<u32>) -> Result<bool> {
        if !self.dictionary.raise_limit(numbers.end) {
            return Ok(false);
        }
        memory::require(32 * numbers.len() as u64, || format!("a graph of {} vertices", numbers.len()))?;
        self.sets.make_room_below(numbers.end)?;
        self.sets.add(numbers);
        Ok(true)
    }

    /// Takes the spanning forest of some proven `components` in place of their edges.
    pub fn adopt(&mut self, components: &Components) -> Result<()> {
        let ids = components.ids();
        if let Ids::Range { first, count } = **ids {
            self.dictionary.raise_limit(first + count);
        }
        let codes = self.dictionary.codes_of(ids)?;
        self.sets.add_with_room(&codes)?;
        let mut edges: Vec<[u32; 2]> =
            components.witness_edges().map(|ends| ends.map(|vertex| codes[vertex as usize])).collect();
        self.sets.unite_along(&mut edges);
        self.witnesses.push(edges);
        Ok(())
    }

    /// Forgets the edges whose ends share a set. The others become a chunk of pending edges.
    pub fn take(&self, batch: Batch) -> Result<()> {
        let (mut edges, is_within_a_set) = (self.dictionary.encode(batch)?, self.sets.edge_test());
        // With no branch on what is loaded, many cache misses are under way at once.
        let mut kept = 0;
        for index in 0..edges.len() {
            let edge = edges[index];
            edges[kept] = edge;
            kept += usize::from(!is_within_a_set(edge));
        }
        if kept > 0 {
            self.pending.lock().unwrap_or_else(PoisonError::into_inner).push(edges[..kept].to_vec());
            self.pending_count.fetch_add(kept, Relaxed);
        }
        Ok(())
    }

    /// Has the solver `choose` witnesses among the pending edges, and unites the sets along them. Then
    /// it forgets the pending edges, if all of them lie within sets.
    pub fn settle(&mut self, choose: impl FnOnce(&EdgeChunks, &CodeSets) -> Result<Vec<Position>>) -> Result<()> {
        let pending = self.pending.get_mut().unwrap_or_else(PoisonError::into_inner);
        self.sets.make_room_for(pending)?;
        let mut chosen = edges_at(pending, choose(pending, &self.sets)?)?;

        for chunk in pending.iter() {
            self.sets.add(chunk.iter().filter(|[a, b]| a == b).map(|&[vertex, _]| vertex));
        }
        self.sets.unite_along(&mut chosen);
        if !chosen.is_empty() {
            self.witnesses.push(chosen);
        }
        check_count(self.sets.vertex_count() as u64)?;

        let is_within_a_set = self.sets.edge_test();
        if let Some(edge) = pending.par_iter().flatten().find_any(|&&edge| !is_within_a_set(edge)) {
            let [a, b] = edge.map(|code| printable(&self.dictionary.name(code)));
            return Err(Error::Refuted { cause: format!("the edge between {a} and {b} joins two labels") });
        }
        pending.clear();
        self.pending_count = 0.into();
        Ok(())
    }

    /// Proves that the labels which the solver will `propose` are the components of all edges so far.
    /// The time of the check is added to the `report`.
    pub fn prove(
        &mut self,
        propose: impl FnOnce(&CodeSets, &Numbering) -> WordArray,
        id_type: IdType,
        report: &mut Report,
    ) -> Result<Components> {
        if !self.pending.get_mut().unwrap_or_else(PoisonError::into_inner).is_empty() {
            return Err(Error::Refuted { cause: "some edges were never solved".into() });
        }
        let vertices = self.sets.vertex_count();
        memory::require(40 * vertices as u64, || format!("a forest of {vertices} vertices"))?;
        let numbering = Numbering::new(&self.dictionary, self.sets.present_integers())?;
        let labels = propose(&self.sets, &numbering);

        let mut edges = self.witnesses.clone();
        edges.par_iter_mut().for_each(|chunk| numbering.renumber(chunk.as_flattened_mut()));
        let forest = Graph::from_chunks(numbering.into_ids(), edges)?.with_id_type(id_type);

        let (answer, clock) = (ClaimedAnswer { labels, evidence: every_edge(&forest) }, Instant::now());
        let verdict = Proven::check(&forest, answer);
        report.check_time += clock.elapsed();
        let proven = verdict.map_err(|(_, flaw)| Error::Refuted { cause: flaw.describe(&forest) })?;
        Ok(Components::new(&forest, proven, report.clone()))
    }
}

/// Condition 1. Returns the pending edge at each of the `positions`.
fn edges_at(pending: &EdgeChunks, positions: Vec<Position>) -> Result<Vec<[u32; 2]>> {
    let edge_at = |Position { chunk, index }| {
        let edge = pending.get(chunk as usize).and_then(|edges| edges.get(index as usize));
        edge.copied().ok_or_else(|| Error::Refuted { cause: format!("witness {index} of chunk {chunk} is no edge") })
    };
    positions.into_iter().map(edge_at).collect()
}

/// Every edge of the `forest` as a witness, from its larger end.
fn every_edge(forest: &Graph) -> WitnessEvidence {
    let later_slots = |vertex: u32| {
        let smaller = forest.neighbours(vertex).iter().take_while(|&&other| other < vertex).count() as u32;
        (1..smaller).map(move |slot| Witness { vertex, slot })
    };
    WitnessEvidence::BesideFirstSlots(forest.vertices().into_par_iter().flat_map_iter(later_slots).collect(), None)
}

#[cfg(test)]
mod tests;
