//! Ranking many keys, one cache-sized range of values at a time.
//!
//! One large hash table misses the cache for nearly every key. So the keys are first dealt into ranges, whose
//! bounds come from a sample. Each range is then deduplicated and sorted by itself, and the ranges in their
//! order give all distinct keys in theirs.

use std::hash::{BuildHasher, Hash};
use std::hint::select_unpredictable;
use std::panic::{RefUnwindSafe, UnwindSafe};

use bytemuck::Pod;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use crate::array::LargeArray;
use crate::error::Result;
use crate::limits::check_count;
use crate::memory;

/// About so many keys make a range. They and their table fit the second-level cache.
const KEYS_A_RANGE: usize = 1 << 14;
/// Dealing into more ranges at once would itself miss the cache.
const MOST_RANGES: usize = 1 << 12;
const SAMPLES_A_RANGE: usize = 16;

/// An unsigned integer that stands for an id, and is ordered as the ids are.
pub(super) trait Key:
    Pod + Ord + Hash + Send + Sync + UnwindSafe + RefUnwindSafe + From<u32> + Into<u128>
{
    /// The lowest bits of `wide`.
    fn truncate(wide: u128) -> Self;

    /// `yes` if this is at most `other`, and else `no`. It must take no branch, which would miss half the time.
    fn if_at_most(self, other: Self, yes: usize, no: usize) -> usize;
}

impl Key for u64 {
    #[inline(always)]
    fn truncate(wide: u128) -> Self {
        wide as Self
    }

    #[inline(always)]
    fn if_at_most(self, other: Self, yes: usize, no: usize) -> usize {
        select_unpredictable(self <= other, yes, no)
    }
}

impl Key for u128 {
    #[inline(always)]
    fn truncate(wide: u128) -> Self {
        wide
    }

    /// The compiler makes a branch of any comparison of this width. So this picks the half that decides.
    #[inline(always)]
    fn if_at_most(self, other: Self, yes: usize, no: usize) -> usize {
        let is_tied = (self >> 64) as u64 == (other >> 64) as u64;
        let deciding = |key: Self| select_unpredictable(is_tied, key as u64, (key >> 64) as u64);
        deciding(self).if_at_most(deciding(other), yes, no)
    }
}

/// Some keys, with room for more.
pub(super) struct Block<K> {
    pub keys: LargeArray<K>,
    pub filled: usize,
}

/// A block whose keys lie range by range.
struct Dealt<K> {
    keys: LargeArray<K>,
    /// The range of each key, in the order that they came in.
    ranges: LargeArray<u16>,
    /// How many keys each range has.
    counts: Vec<u32>,
}

/// Returns the distinct keys of the `blocks` in ascending order. `take` gets the position of each block and, for each
/// of its keys, the rank among those. What it makes of them is returned too.
pub(super) fn rank<K: Key, T: Send>(
    blocks: Vec<Block<K>>,
    take: impl Fn(usize, &mut dyn FnMut(&mut [u32])) -> T + Sync,
) -> Result<(LargeArray<K>, Vec<T>)> {
    let total: usize = blocks.iter().map(|block| block.filled).sum();
    let scratch = blocks.iter().map(|block| size_of_val(&block.keys[..])).max().unwrap_or(0);
    let threads = rayon::current_num_threads().min(blocks.len());
    memory::require((total * (2 + size_of::<K>()) + threads * scratch) as u64, || format!("numbering {total} ends"))?;

    let bounds = sample_bounds(&blocks, total);
    let deal = |scratch: &mut LargeArray<K>, block| deal(block, &bounds, scratch);
    let mut dealt: Vec<Dealt<K>> = in_shares(blocks, deal);

    let distinct: Vec<Vec<K>> = in_shares(runs_by_range(&mut dealt, bounds.len()), RangeTable::rank);
    check_count(distinct.iter().map(|keys| keys.len() as u64).sum())?;
    let firsts = starts(distinct.iter().map(|keys| keys.len() as u32));
    let taken = in_shares(dealt.into_iter().enumerate().collect(), |ranks: &mut Vec<u32>, (position, block)| {
        block.gather_ranks(&firsts, ranks);
        let (mut cursors, mut ranges) = (starts(block.counts.iter().copied()), block.ranges.iter());
        take(position, &mut |next: &mut [u32]| {
            for (rank, &range) in next.iter_mut().zip(&mut ranges) {
                *rank = ranks[cursors[usize::from(range)] as usize];
                cursors[usize::from(range)] += 1;
            }
        })
    });
    Ok((concatenate(distinct), taken))
}

/// Maps the `items` on all threads, in their order. Each thread keeps one `Scratch`, and frees its items as it goes.
fn in_shares<Item: Send, Scratch: Default, T: Send>(
    items: Vec<Item>,
    work: impl Fn(&mut Scratch, Item) -> T + Sync,
) -> Vec<T> {
    let threads = rayon::current_num_threads().min(items.len());
    let queue = std::sync::Mutex::new(items.into_iter().enumerate());
    let drain = |_| {
        let (mut scratch, mut done) = (Scratch::default(), Vec::new());
        loop {
            let next = queue.lock().unwrap_or_else(std::sync::PoisonError::into_inner).next();
            let Some((position, item)) = next else { return done };
            done.push((position, work(&mut scratch, item)));
        }
    };
    let mut done: Vec<(usize, T)> = (0..threads).into_par_iter().flat_map_iter(drain).collect();
    done.sort_unstable_by_key(|&(position, _)| position);
    done.into_iter().map(|(_, result)| result).collect()
}

/// The least key of each range, the first of which is never looked at. Their number is a power of two.
fn sample_bounds<K: Key>(blocks: &[Block<K>], total: usize) -> Vec<K> {
    let ranges = 1 << (total / KEYS_A_RANGE).clamp(1, MOST_RANGES).ilog2();
    // An odd step takes both ends of edges.
    let step = (total / (ranges * SAMPLES_A_RANGE)) | 1;
    let mut sample: Vec<K> = Vec::new();
    for block in blocks {
        sample.extend(block.keys[..block.filled].iter().step_by(step));
    }
    sample.sort_unstable();
    (0..ranges).map(|range| sample.get(range * sample.len() / ranges).copied().unwrap_or(0.into())).collect()
}

/// Moves the keys of a `block` into the `scratch`, range by range, and leaves the block's memory as the next scratch.
fn deal<K: Key>(Block { keys, filled }: Block<K>, bounds: &[K], scratch: &mut LargeArray<K>) -> Dealt<K> {
    // The searches of so many keys go step by step together, so that none waits for its own loads.
    const GROUP: usize = 8;
    let (mut ranges, mut counts) = (LargeArray::<u16>::zeroed(filled), vec![0; bounds.len()]);
    for (keys, ranges) in keys[..filled].chunks(GROUP).zip(ranges.chunks_mut(GROUP)) {
        let group = keys
            .first_chunk::<GROUP>()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|index| keys[index % keys.len()]));
        let (mut found, mut step) = ([0; GROUP], bounds.len() / 2);
        while step > 0 {
            for (range, key) in found.iter_mut().zip(group) {
                let middle = (*range + step) & (bounds.len() - 1);
                *range = bounds[middle].if_at_most(key, middle, *range);
            }
            step /= 2;
        }
        for (range, found) in ranges.iter_mut().zip(found) {
            *range = found as u16;
            counts[found] += 1;
        }
    }

    if scratch.len() < filled {
        *scratch = LargeArray::zeroed(keys.len());
    }
    let (mut cursors, places) = (starts(counts.iter().copied()), &mut scratch[..]);
    for (&key, &range) in keys.iter().zip(ranges.iter()) {
        places[cursors[usize::from(range)] as usize] = key;
        cursors[usize::from(range)] += 1;
    }
    Dealt { keys: std::mem::replace(scratch, keys), ranges, counts }
}

/// For each range, its keys in each block.
fn runs_by_range<K: Key>(blocks: &mut [Dealt<K>], ranges: usize) -> Vec<Vec<&mut [K]>> {
    let mut runs: Vec<Vec<&mut [K]>> = (0..ranges).map(|_| Vec::with_capacity(blocks.len())).collect();
    for block in blocks {
        let mut rest = &mut block.keys[..];
        for (of_range, &count) in runs.iter_mut().zip(&block.counts) {
            of_range.extend(rest.split_off_mut(..count as usize));
        }
    }
    runs
}

/// What ranking one range takes.
struct RangeTable<K> {
    /// Randomly keyed, so that no input can be made to collide.
    hasher: RandomState,
    /// Open addressing. A slot is zero, or a position in `distinct` plus one.
    slots: Vec<u32>,
    /// Each key, with the position at which it was added.
    distinct: Vec<(K, u32)>,
}

impl<K> Default for RangeTable<K> {
    fn default() -> Self {
        Self { hasher: RandomState::default(), slots: Vec::new(), distinct: Vec::new() }
    }
}

impl<K: Key> RangeTable<K> {
    /// Replaces each key of the `runs` by its rank within the range, and returns the distinct keys in order.
    fn rank(&mut self, mut runs: Vec<&mut [K]>) -> Vec<K> {
        self.distinct.clear();
        self.resize(runs.iter().map(|run| run.len()).sum::<usize>().min(2 * KEYS_A_RANGE));
        for index in 0..runs.len() {
            if let Some(next) = runs.get(index + 1) {
                crate::prefetch::stretch(&next[..next.len().min(1024)]);
            }
            for keys in runs[index].chunks_mut(KEYS_A_RANGE / 4) {
                if 2 * (self.distinct.len() + keys.len()) > self.slots.len() {
                    self.resize(2 * (self.distinct.len() + keys.len()));
                }
                self.replace_by_positions(keys);
            }
        }

        self.distinct.sort_unstable_by_key(|&(key, _)| key);
        // The slots have done their work, and are at least as many as the keys.
        let ranks = &mut self.slots[..];
        for (rank, &(_, position)) in (0..).zip(&self.distinct) {
            ranks[position as usize] = rank;
        }
        for run in runs {
            for key in run {
                *key = ranks[Into::<u128>::into(*key) as usize].into();
            }
        }
        self.distinct.iter().map(|&(key, _)| key).collect()
    }

    /// Makes the table at most half full with so many `keys`.
    fn resize(&mut self, keys: usize) {
        self.slots.clear();
        self.slots.resize((2 * keys).next_power_of_two(), 0);
        let last = self.slots.len() - 1;
        for &(key, position) in &self.distinct {
            let mut at = self.hasher.hash_one(key) as usize & last;
            while self.slots[at] != 0 {
                at = (at + 1) & last;
            }
            self.slots[at] = position + 1;
        }
    }

    fn replace_by_positions(&mut self, keys: &mut [K]) {
        let (slots, mut count) = (&mut self.slots[..], self.distinct.len());
        let last = slots.len() - 1;
        self.distinct.resize(count + keys.len(), (0.into(), 0));
        let distinct = &mut self.distinct[..];
        for key in keys {
            // The key is written where a new one would go, and an empty slot is made to point there. Then a new key
            // and a known one take the same branch, and only a collision takes another.
            distinct[count] = (*key, count as u32);
            let mut at = self.hasher.hash_one(*key) as usize & last;
            let position = loop {
                let position = (slots[at].wrapping_sub(1) as usize).min(count);
                if distinct[position].0 == *key {
                    break position;
                }
                at = (at + 1) & last;
            };
            slots[at] = position as u32 + 1;
            count += usize::from(position == count);
            *key = (position as u32).into();
        }
        self.distinct.truncate(count);
    }
}

impl<K: Key> Dealt<K> {
    /// Turns the ranks within the ranges into `ranks` among all keys, given the `firsts` of the ranges.
    fn gather_ranks(&self, firsts: &[u32], ranks: &mut Vec<u32>) {
        ranks.clear();
        for (&first, &count) in firsts.iter().zip(&self.counts) {
            let run = &self.keys[ranks.len()..][..count as usize];
            ranks.extend(run.iter().map(|&rank| first + Into::<u128>::into(rank) as u32));
        }
    }
}

/// Where each of some groups of these `sizes` starts, if they follow each other.
fn starts(sizes: impl Iterator<Item = u32>) -> Vec<u32> {
    let (mut starts, mut total) = (Vec::new(), 0);
    for size in sizes {
        starts.push(total);
        total += size;
    }
    starts
}

fn concatenate<K: Key>(parts: Vec<Vec<K>>) -> LargeArray<K> {
    let mut all = LargeArray::zeroed(parts.iter().map(Vec::len).sum());
    let mut rest = &mut all[..];
    let places: Vec<&mut [K]> = parts.iter().filter_map(|part| rest.split_off_mut(..part.len())).collect();
    parts.into_par_iter().zip(places).for_each(|(part, place)| place.copy_from_slice(&part));
    all
}
