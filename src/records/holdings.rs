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
use crate::array::LargeArray;
use crate::error::Result;
use crate::{memory, sorting};

const PARTITIONS: usize = 1024;
/// Values wait until they take so many bytes, and are then dealt together.
const RUN_BYTES: usize = 1 << 20;
const SLAB_BYTES: usize = 32 << 20;

type Waiting = Vec<(Values, RowCodes)>;

pub(super) struct Holdings {
    /// Randomly keyed, so that no input can be made to fill one partition.
    hasher: quality::RandomState,
    waiting: Mutex<(Waiting, usize)>,
    /// Those that have room left. A thread takes one out while it fills it.
    open: Mutex<Vec<Slab>>,
    full: Mutex<Vec<Slab>>,
    run_bytes: AtomicUsize,
    /// For each partition, the entries of earlier runs, with each value once.
    piles: Vec<Vec<u8>>,
}

/// Runs of [entries](entry), each sorted by partition. They share one array, which is large enough for huge pages.
struct Slab {
    bytes: LargeArray<u8>,
    filled: usize,
    /// Where each partition of each run starts, and where the last ends.
    starts: Vec<[usize; PARTITIONS + 1]>,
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
        let (hasher, waiting, open, full, run_bytes) = Default::default();
        Self { hasher, waiting, open, full, run_bytes, piles: vec![Vec::new(); PARTITIONS] }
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
        let mut starts = [0; PARTITIONS + 1];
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
        let mut slab = self.slab_for(starts[PARTITIONS])?;
        let starts = starts.map(|start| slab.filled + start);

        let (bytes, mut cursors, mut partitions) = (&mut slab.bytes[..], starts, partitions.iter());
        for (values, codes) in waiting {
            for ((value, row), &partition) in values.iter().zip(&mut partitions) {
                let cursor = &mut cursors[usize::from(partition)];
                *cursor += entry::write_single(&mut bytes[*cursor..], value, codes.of(row));
            }
        }
        slab.filled = starts[PARTITIONS];
        slab.starts.push(starts);
        self.open.lock().unwrap_or_else(PoisonError::into_inner).push(slab);
        Ok(())
    }

    /// A slab with room for a run of so many `bytes`. Slabs grow with the runs so far, so a small table takes little memory.
    fn slab_for(&self, bytes: usize) -> Result<Slab> {
        let before = self.run_bytes.fetch_add(bytes, Relaxed);
        let last = self.open.lock().unwrap_or_else(PoisonError::into_inner).pop();
        match last {
            Some(slab) if slab.filled + bytes <= slab.bytes.len() => return Ok(slab),
            last => self.full.lock().unwrap_or_else(PoisonError::into_inner).extend(last),
        }
        let room = bytes.max(before.min(SLAB_BYTES));
        memory::require(room as u64, || "keeping the keys' values".into())?;
        Ok(Slab { bytes: LargeArray::zeroed(room), filled: 0, starts: Vec::new() })
    }

    /// Whether the runs have outgrown what [`compact`](Self::compact) last left.
    pub fn is_worth_compacting(&self) -> bool {
        const LEAST_BYTES: usize = 64 << 20;
        let bytes = self.run_bytes.load(Relaxed);
        bytes > LEAST_BYTES && bytes > self.piles.iter().map(Vec::len).sum::<usize>() / 2
    }

    /// Keeps each value only once, and each of its holders. A value that just one row has is dropped, unless it `keeps_singles`.
    pub fn compact(&mut self, keeps_singles: bool) -> Result<()> {
        let slabs = self.take_runs()?;
        self.piles.par_iter_mut().enumerate().with_max_len(1).for_each(|(partition, pile)| {
            let mut compacted = Vec::with_capacity(pile.len());
            let mut groups = group(pile, &slabs, partition, keeps_singles);
            groups.for_each(|value, holders| entry::push(&mut compacted, value, holders));
            compacted.shrink_to_fit();
            *pile = compacted;
        });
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

    fn take_runs(&mut self) -> Result<Vec<Slab>> {
        let (waiting, _) = std::mem::take(self.waiting.get_mut().unwrap_or_else(PoisonError::into_inner));
        self.deal(&waiting)?;
        *self.run_bytes.get_mut() = 0;
        let take =
            |slabs: &mut Mutex<Vec<Slab>>| std::mem::take(slabs.get_mut().unwrap_or_else(PoisonError::into_inner));
        Ok(take(&mut self.full).into_iter().chain(take(&mut self.open)).collect())
    }
}

/// Groups the entries of one partition by their values.
fn group<'a>(pile: &'a [u8], slabs: &'a [Slab], partition: usize, with_singles: bool) -> Groups<'a> {
    let mut stretches = vec![pile];
    for slab in slabs {
        stretches.extend(slab.starts.iter().map(|starts| &slab.bytes[starts[partition]..starts[partition + 1]]));
    }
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
