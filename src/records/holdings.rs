//! Which records hold which values.
//!
//! One table of all values would miss the cache at every step. So values are dealt into partitions by a hash as they
//! come, and one partition at a time is grouped, in a table that stays in the cache. Values are compared whole.

use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use foldhash::{fast, quality};
use rayon::prelude::*;

use super::block::Values;
use super::codes::RowCodes;
use super::entry::{self, Entry};
use crate::error::Result;
use crate::memory;

const PARTITIONS: usize = 1024;
/// Values wait until they take so many bytes, and are then dealt together.
const RUN_BYTES: usize = 1 << 20;

type Waiting = Vec<(Values, RowCodes)>;

pub(super) struct Holdings {
    /// Randomly keyed, so that no input can be made to fill one partition.
    hasher: quality::RandomState,
    waiting: Mutex<(Waiting, usize)>,
    runs: Mutex<Vec<Run>>,
    run_bytes: AtomicUsize,
    /// For each partition, the entries of earlier runs, with each value once.
    piles: Vec<Vec<u8>>,
}

/// [Entries](entry) that are sorted by partition.
struct Run {
    bytes: Vec<u8>,
    starts: Vec<usize>,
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
        let (hasher, waiting, runs, run_bytes) = Default::default();
        Self { hasher, waiting, runs, run_bytes, piles: vec![Vec::new(); PARTITIONS] }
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
        self.deal(&waiting)
    }

    fn deal(&self, waiting: &Waiting) -> Result<()> {
        let mut partitions = Vec::with_capacity(waiting.iter().map(|(values, _)| values.len()).sum());
        let mut starts = vec![0; PARTITIONS + 1];
        for (values, _) in waiting {
            for (value, _) in values.iter() {
                let partition = self.hasher.hash_one(value) as usize % PARTITIONS;
                starts[partition + 1] += entry::single_size(value);
                partitions.push(partition as u16);
            }
        }
        for partition in 0..PARTITIONS {
            starts[partition + 1] += starts[partition];
        }
        self.require_room(starts[PARTITIONS])?;

        let (mut bytes, mut cursors, mut partitions) = (vec![0; starts[PARTITIONS]], starts.clone(), partitions.iter());
        for (values, codes) in waiting {
            for ((value, row), &partition) in values.iter().zip(&mut partitions) {
                let cursor = &mut cursors[usize::from(partition)];
                *cursor += entry::write_single(&mut bytes[*cursor..], value, codes.of(row));
            }
        }
        self.runs.lock().unwrap_or_else(PoisonError::into_inner).push(Run { bytes, starts });
        Ok(())
    }

    /// The system is consulted only for large amounts, so now and then room for the runs to come is asked for.
    fn require_room(&self, bytes: usize) -> Result<()> {
        const STRIDE: usize = 64 << 20;
        let before = self.run_bytes.fetch_add(bytes, Relaxed);
        let ahead = if before / STRIDE == (before + bytes) / STRIDE { 0 } else { 2 * STRIDE };
        memory::require((bytes + ahead) as u64, || "keeping the keys' values".into())
    }

    /// Whether the runs have outgrown what [`compact`](Self::compact) last left.
    pub fn is_worth_compacting(&self) -> bool {
        const LEAST_BYTES: usize = 64 << 20;
        let bytes = self.run_bytes.load(Relaxed);
        bytes > LEAST_BYTES && bytes > self.piles.iter().map(Vec::len).sum::<usize>() / 2
    }

    /// Keeps each value only once, and each of its holders.
    pub fn compact(&mut self) -> Result<()> {
        let runs = self.take_runs()?;
        self.piles.par_iter_mut().enumerate().for_each(|(partition, pile)| {
            let mut compacted = Vec::with_capacity(pile.len());
            let mut groups = group(pile, &runs, partition, true);
            groups.for_each(|value, holders| entry::push(&mut compacted, value, holders));
            compacted.shrink_to_fit();
            *pile = compacted;
        });
        Ok(())
    }

    /// What `digest` makes of each partition. Values that just one row has are left out, unless `with_singles`.
    pub fn digest<T: Send>(mut self, with_singles: bool, digest: impl Fn(Groups) -> T + Sync) -> Result<Vec<T>> {
        let runs = self.take_runs()?;
        let piles = self.piles.into_par_iter().enumerate().with_max_len(1);
        Ok(piles.map(|(partition, pile)| digest(group(&pile, &runs, partition, with_singles))).collect())
    }

    fn take_runs(&mut self) -> Result<Vec<Run>> {
        let (waiting, _) = std::mem::take(self.waiting.get_mut().unwrap_or_else(PoisonError::into_inner));
        self.deal(&waiting)?;
        *self.run_bytes.get_mut() = 0;
        Ok(std::mem::take(self.runs.get_mut().unwrap_or_else(PoisonError::into_inner)))
    }
}

/// Groups the entries of one partition by their values.
fn group<'a>(pile: &'a [u8], runs: &'a [Run], partition: usize, with_singles: bool) -> Groups<'a> {
    let stretch = |run: &'a Run| &run.bytes[run.starts[partition]..run.starts[partition + 1]];
    let stretches: Vec<&[u8]> = std::iter::once(pile).chain(runs.iter().map(stretch)).collect();
    // Most entries have 20 bytes or more. A table for more than these would be one for a value that fills the partition.
    let expected = (stretches.iter().map(|stretch| stretch.len()).sum::<usize>() / 20).min(1 << 16);

    // The first entry of each value and its count of holders, and the holders of all later entries.
    let mut firsts: Vec<(Entry, usize)> = Vec::with_capacity(expected);
    let mut later: Vec<(u32, u32)> = Vec::new();
    let mut numbers = HashMap::with_capacity_and_hasher(expected, fast::RandomState::default());
    for (index, stretch) in stretches.iter().enumerate() {
        if let Some(next) = stretches.get(index + 1) {
            crate::prefetch::stretch(&next[..next.len().min(4096)]);
        }
        for entry in entry::all(stretch) {
            match numbers.entry(entry.value) {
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
            holders.par_sort_unstable();
            let mut distinct = 1;
            for index in 1..holders.len() {
                holders[distinct] = holders[index];
                distinct += usize::from(holders[index] != holders[distinct - 1]);
            }
            visit(value, &holders[..distinct]);
        }
    }
}
