//! Which records hold which values.
//!
//! One table of all values would miss the cache at every step. So values are dealt into partitions by a hash as they
//! come, and one partition at a time is grouped, in a table that stays in the cache. Values are compared whole.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use foldhash::fast;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry::{Occupied, Vacant};
use rayon::prelude::*;

use super::block::Values;
use super::codes::RowCodes;
use super::entry::{self, Entry};
use super::runs::{PARTITIONS, Runs, SECTION_PARTITIONS};
use crate::error::Result;
use crate::sorting;

/// Values wait until they take so many bytes, and are then dealt together.
const RUN_BYTES: usize = 1 << 20;

pub(super) struct Holdings {
    /// Blocks that are too small to be dealt alone, and their bytes.
    waiting: Mutex<(Vec<(Values, RowCodes)>, usize)>,
    runs: Runs,
    /// For each partition, the entries of earlier runs, with each value once.
    piles: Vec<Vec<u8>>,
}

/// The values of a partition, each once, with their holders. A holder may be listed more than once.
#[derive(Default)]
pub(super) struct Groups<'a> {
    /// Each value, and where its holders end.
    values: Vec<(&'a [u8], usize)>,
    pub holders: Vec<u32>,
}

impl Holdings {
    pub fn new() -> Self {
        Self { waiting: Mutex::default(), runs: Runs::default(), piles: vec![Vec::new(); PARTITIONS] }
    }

    /// Adds the `values` of rows whose records have these `codes`.
    pub fn add(&self, values: Values, codes: RowCodes) -> Result<()> {
        let mut guard = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        let (waiting, bytes) = &mut *guard;
        *bytes += values.size() + size_of::<(Values, RowCodes)>();
        waiting.push((values, codes));
        if *bytes < RUN_BYTES {
            return Ok(());
        }
        let (waiting, _) = std::mem::take(&mut *guard);
        drop(guard);
        self.runs.deal(&waiting)
    }

    /// Whether the runs have outgrown what [`compact`](Self::compact) last left.
    pub fn is_worth_compacting(&self) -> bool {
        const LEAST_BYTES: usize = 64 << 20;
        let bytes = self.runs.bytes();
        bytes > LEAST_BYTES && bytes > self.piles.iter().map(Vec::len).sum::<usize>() / 2
    }

    /// Keeps each value only once, and each of its holders. A value that just one row has is dropped, unless it `keeps_singles`.
    pub fn compact(&mut self, keeps_singles: bool) -> Result<()> {
        let (waiting, _) = std::mem::take(self.waiting.get_mut().unwrap_or_else(PoisonError::into_inner));
        self.runs.deal(&waiting)?;
        for (piles, slabs) in self.piles.chunks_mut(SECTION_PARTITIONS).zip(self.runs.take_sections()) {
            piles.par_iter_mut().enumerate().with_max_len(1).for_each(|(partition, pile)| {
                let mut stretches = vec![&pile[..]];
                stretches.extend(slabs.iter().flat_map(|slab| slab.stretches(partition)));
                let mut compacted = Vec::with_capacity(pile.len());
                group(&stretches, keeps_singles).for_each(|value, holders| entry::push(&mut compacted, value, holders));
                compacted.shrink_to_fit();
                *pile = compacted;
            });
        }
        Ok(())
    }

    /// What `digest` makes of each partition, once all has been [compacted](Self::compact).
    pub fn digest<T: Send>(self, digest: impl Fn(Groups) -> T + Sync) -> Vec<T> {
        let of_pile = |pile: Vec<u8>| {
            let mut groups = Groups::default();
            for entry in entry::all(&pile) {
                groups.holders.extend(entry.holders());
                groups.values.push((entry.value, groups.holders.len()));
            }
            digest(groups)
        };
        self.piles.into_par_iter().with_max_len(1).map(of_pile).collect()
    }
}

/// Groups the entries of one partition by their values.
fn group<'a>(stretches: &[&'a [u8]], with_singles: bool) -> Groups<'a> {
    // Most entries have 20 bytes or more. A table for more than these would be one for a value that fills the partition.
    let expected = (stretches.iter().map(|stretch| stretch.len()).sum::<usize>() / 20).min(1 << 16);

    // The first entry of each value and its count of holders, and the holders of all later entries.
    let mut firsts: Vec<(Entry, usize)> = Vec::with_capacity(expected);
    let mut later: Vec<(u32, u32)> = Vec::new();
    // The table holds only places among the firsts, which keeps it small. Half empty, it seldom needs a second probe.
    let (mut numbers, hasher) = (HashTable::<u32>::with_capacity(2 * expected), fast::RandomState::default());
    for (index, stretch) in stretches.iter().enumerate() {
        if let Some(next) = stretches.get(index + 2) {
            crate::prefetch::stretch(&next[..next.len().min(4096)]);
        }
        for entry in entry::all(stretch) {
            let value_of = |&number: &u32| firsts[number as usize].0.value;
            let is_same = |number: &u32| value_of(number) == entry.value;
            match numbers.entry(hasher.hash_one(entry.value), is_same, |number| hasher.hash_one(value_of(number))) {
                Vacant(place) => {
                    place.insert(firsts.len() as u32);
                    firsts.push((entry, entry.holders().len()));
                }
                Occupied(place) => {
                    firsts[*place.get() as usize].1 += entry.holders().len();
                    later.extend(entry.holders().map(|holder| (*place.get(), holder)));
                }
            }
        }
    }

    // Each count becomes the place of the value's next holder.
    let mut groups = Groups::default();
    for (entry, count) in firsts.iter_mut().filter(|(_, count)| with_singles || *count > 1) {
        let end = groups.holders.len() + *count;
        groups.holders.extend(entry.holders());
        *count = groups.holders.len();
        groups.holders.resize(end, 0);
        groups.values.push((entry.value, end));
    }
    for (number, holder) in later {
        let cursor = &mut firsts[number as usize].1;
        groups.holders[*cursor] = holder;
        *cursor += 1;
    }
    groups
}

impl<'a> Groups<'a> {
    /// Visits each value with its distinct holders, in ascending order.
    pub fn for_each(&mut self, mut visit: impl FnMut(&'a [u8], &[u32])) {
        let mut start = 0;
        for &(value, end) in &self.values {
            let holders = &mut self.holders[std::mem::replace(&mut start, end)..end];
            if holders.len() < 1 << 14 {
                holders.sort_unstable()
            } else {
                sorting::sort_by_key(holders, &|&holder| holder)
            }
            let mut distinct = 1;
            for index in 1..holders.len() {
                holders[distinct] = holders[index];
                distinct += usize::from(holders[index] != holders[distinct - 1]);
            }
            visit(value, &holders[..distinct]);
        }
    }
}
