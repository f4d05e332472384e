//! Why records are in one cluster: the chain of values between two, and the one value that holds many together.

use rayon::prelude::*;

use super::entry::{self, Entry};
use super::links::{Links, SharedValue};
use crate::error::Result;
use crate::graph::Graph;
use crate::graph::disjoint_sets::DisjointSets;
use crate::ids::list::Ids;
use crate::proof::Components;

/// A smaller cluster is too ordinary to be worth a remark.
const SMALLEST_CHAINED_CLUSTER: usize = 10;

/// Two records, and a value that they share. [`Reading::steps`](crate::Reading::steps) gives a chain of these.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The id of one record.
    pub from: String,
    /// The id of the next.
    pub to: String,
    /// The key's columns, joined by commas.
    pub key: String,
    /// The value that both have in that key.
    pub value: String,
}

impl Links {
    /// A shortest chain between two vertices. The same table always gives the same chain.
    pub fn steps(&self, from: u32, to: u32) -> Result<Option<Vec<Step>>> {
        // In this graph the values are vertices too, after the records.
        let mut entries: Vec<Entry> = self.entries().filter(|entry| entry.holders().len() > 1).collect();
        entries.sort_unstable_by_key(|entry| entry.value);
        let (records, mut edges) = (self.ids.len() as u32, Vec::new());
        let ids = Ids::range(0, u64::from(records) + entries.len() as u64)?;
        for (entry, vertex) in entries.iter().zip(records..) {
            edges.extend(entry.holders().map(|record| [record, vertex]));
        }
        let Some(chain) = Graph::from_chunks(ids, vec![edges])?.shortest_path(from, to) else { return Ok(None) };

        let mut steps = Vec::new();
        for hop in chain.windows(3).step_by(2) {
            let (key, value) = self.spell(entries[(hop[1] - records) as usize].value);
            steps.push(Step { from: self.ids.name(hop[0]).into(), to: self.ids.name(hop[2]).into(), key, value });
        }
        Ok(Some(steps))
    }

    /// The most shared value of the largest cluster, and the largest piece that is left without it, if that is at most
    /// half of the cluster.
    pub fn chaining_value(&self, components: &Components) -> Option<(SharedValue, usize)> {
        let (labels, label, size) = (components.labels(), components.largest_label()?, components.largest());
        if size < SMALLEST_CHAINED_CLUSTER || labels.len() != self.ids.len() {
            return None;
        }
        let is_inside = |entry: &Entry| entry.holders().next().is_some_and(|record| labels[record as usize] == label);
        let inside: Vec<Entry> =
            self.piles.par_iter().flat_map_iter(|pile| entry::all(pile).filter(is_inside)).collect();
        let commonest = inside.iter().max_by_key(|entry| (entry.holders().len(), std::cmp::Reverse(entry.value)))?;

        let (mut pieces, mut largest_piece) = (DisjointSets::new(labels.len()), 1);
        for entry in inside.iter().filter(|entry| entry.value != commonest.value) {
            for (a, b) in entry.holders().zip(entry.holders().skip(1)) {
                pieces.unite(a, b);
                largest_piece = largest_piece.max(pieces.size_of(a));
            }
        }
        let ((key, value), records) = (self.spell(commonest.value), commonest.holders().len() as u64);
        (2 * largest_piece <= size).then_some((SharedValue { key, value, records, linked: true }, largest_piece))
    }
}
