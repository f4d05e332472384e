//! The values that link a table's records, and the edges that stand for them.

use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;

use super::entry::{self, Entry};
use super::key::Key;
use super::linker::Rules;
use super::value;
use crate::error::Result;
use crate::graph::Graph;
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::ids::list::Ids;
use crate::ids::sink::Sink;

/// How many of the most shared values are reported.
const REPORTED: usize = 10;

/// A value of a key that several records have. [`Reading::shared`](crate::Reading::shared) lists the commonest.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct SharedValue {
    /// The key's columns, joined by commas.
    pub key: String,
    /// The value. Its parts, if the key has several columns, are joined by `|`.
    pub value: String,
    /// The number of distinct records that have it.
    pub records: u64,
    /// Whether it links them. One that is ignored, or shared by too many, does not.
    pub linked: bool,
}

pub(crate) struct Links {
    pub ids: Arc<Ids>,
    pub rules: Rules,
    /// An [entry](entry) for each value that links, with its records' vertices in ascending order.
    pub piles: Vec<Vec<u8>>,
    pub most_shared: Vec<SharedValue>,
    /// The vertex of each row, if the table has ids and was loaded whole.
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    pub row_vertices: Option<Vec<u32>>,
}

impl Links {
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.piles.iter().flat_map(|pile| entry::all(pile))
    }

    /// The name of the key, and the value as text.
    pub fn spell(&self, value: &[u8]) -> (String, String) {
        let (key, text) = value::spell(value).expect("it was made as a value");
        (self.rules.named_keys[key].name(), String::from_utf8_lossy(&text).into())
    }

    pub fn graph(&self) -> Result<Graph> {
        Graph::from_chunks(self.ids.clone(), self.piles.par_iter().map(|pile| edges(pile).collect()).collect())
    }

    /// Hands the vertices and the edges of the [`graph`](Self::graph) to a `sink`.
    pub fn feed(&self, sink: &mut dyn Sink) -> Result<()> {
        if let Ids::Range { first, count } = *self.ids {
            sink.declare(first..first + count)?;
        } else {
            self.feed_edges((0..self.ids.len() as u32).map(|vertex| [vertex; 2]), sink)?;
        }
        self.feed_edges(self.piles.iter().flat_map(|pile| edges(pile)), sink)
    }

    fn feed_edges(&self, mut edges: impl Iterator<Item = [u32; 2]>, sink: &mut dyn Sink) -> Result<()> {
        loop {
            let side_by_side: Vec<[u32; 2]> = edges.by_ref().take(BATCH_ROWS * rayon::current_num_threads()).collect();
            if side_by_side.is_empty() {
                return Ok(());
            }
            side_by_side.par_chunks(BATCH_ROWS).try_for_each(|edges| sink.take(Batch::between(&self.ids, edges)))?;
            if sink.is_full() {
                sink.drain()?;
            }
        }
    }
}

/// An edge from the smallest record of each value to each other one. So the edges depend on no order of rows or threads.
fn edges(pile: &[u8]) -> impl Iterator<Item = [u32; 2]> {
    entry::all(pile).flat_map(|entry| {
        let mut records = entry.holders();
        let smallest = records.next().unwrap_or_default();
        records.map(move |record| [smallest, record])
    })
}

impl std::fmt::Debug for Links {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Links").field("rules", &self.rules).finish_non_exhaustive()
    }
}

/// The values that the most records have, in order. Ties go to the earlier key, and then to the smaller text.
#[derive(Default)]
pub(super) struct MostShared(Vec<Candidate>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    records: Reverse<usize>,
    key: usize,
    text: Vec<u8>,
    links: bool,
}

impl MostShared {
    #[inline]
    pub fn offer(&mut self, value: &[u8], records: &[u32], links: bool) {
        let (records, last) = (Reverse(records.len()), self.0.get(REPORTED - 1));
        if last.is_some_and(|last| last.records < records) {
            return;
        }
        let (key, text) = value::spell(value).expect("it was made as a value");
        if last.is_none_or(|last| (records, key, &*text) < (last.records, last.key, &last.text)) {
            self.insert(Candidate { records, key, text: text.into(), links });
        }
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|candidate| self.insert(candidate));
    }

    fn insert(&mut self, candidate: Candidate) {
        self.0.insert(self.0.partition_point(|other| *other < candidate), candidate);
        self.0.truncate(REPORTED);
    }

    pub fn named(self, keys: &[Key]) -> Vec<SharedValue> {
        let named = |candidate: Candidate| SharedValue {
            key: keys[candidate.key].name(),
            value: String::from_utf8_lossy(&candidate.text).into(),
            records: candidate.records.0 as u64,
            linked: candidate.links,
        };
        self.0.into_iter().map(named).collect()
    }
}
