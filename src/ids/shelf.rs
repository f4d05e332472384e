//! Edges whose ends wait as packed keys until all have come, and can be ranked.

use std::collections::HashSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::batch::{Batch, KEYED};
use super::collector::Chunk;
use super::dictionary::{Dictionary, KeptId};
use super::list::Ids;
use super::packing::{Digits, Integers, Packing, Suffixes};
use super::ranges::{self, Block};
use crate::array::LargeArray;
use crate::error::Result;
use crate::memory;

const BLOCK_BYTES: usize = 4 << 20;
/// The ends of a batch by which a packing is chosen.
const SAMPLED_ENDS: usize = 4096;

pub(super) trait Shelf: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Keeps the edges of a `batch`. Ids that do not fit the packing get their codes from the `dictionary`.
    fn take(&self, batch: Batch, dictionary: &Dictionary) -> Result<()>;

    /// Keeps edges between small integers, which the packing must take, and codes of other ids.
    fn take_coded(&self, chunk: &Chunk) -> Result<()>;

    /// The memory that it holds.
    fn bytes(&self) -> usize;

    /// The packed ids in order, and the edges of each batch. An end is a rank among those ids, or else a code.
    fn rank(self: Box<Self>) -> Result<(Ids, Vec<Chunk>)>;
}

pub(super) fn for_integers(signed: bool) -> Box<dyn Shelf> {
    shelf(Integers { signed })
}

/// A shelf for most ids of this `batch`, unless the dictionary serves them better.
pub(super) fn for_ids_like(batch: &Batch) -> Option<Box<dyn Shelf>> {
    let ends = batch.edges.as_flattened();
    let (mut texts, mut integers) = (Vec::new(), Vec::new());
    for &word in ends.iter().step_by((ends.len() / SAMPLED_ENDS) | 1) {
        match batch.id(word) {
            KeptId::Text(text) => texts.push(text),
            KeptId::Integer(integer) => integers.push(integer.value()),
        }
    }
    if integers.len() >= texts.len() {
        return Some(for_integers(integers.iter().all(|&value| value <= i64::MAX.into())));
    }
    // A dictionary of few ids stays in the cache, and takes less memory than their keys would.
    if 2 * texts.iter().collect::<HashSet<_>>().len() < texts.len() {
        return None;
    }
    let of_digits = Digits::<u64>::of(&texts).map(shelf).or_else(|| Digits::<u128>::of(&texts).map(shelf));
    of_digits.or_else(|| Suffixes::of(&texts).map(shelf))
}

fn shelf(packing: impl Packing) -> Box<dyn Shelf> {
    Box::new(PackedEdges { packing, open: Mutex::default(), full: Mutex::default(), bytes: 0.into() })
}

struct PackedEdges<P: Packing> {
    packing: P,
    /// The blocks that have room left. A thread takes one out while it fills it.
    open: Mutex<Vec<Shelved<P::Key>>>,
    full: Mutex<Vec<Shelved<P::Key>>>,
    bytes: AtomicUsize,
}

/// The keys of some batches, in the order of their ends.
struct Shelved<K> {
    block: Block<K>,
    batches: Vec<Contents>,
}

/// What a batch has beside its keys.
struct Contents {
    ticket: u32,
    ends: usize,
    /// The position and the code of each end that has no key, in order.
    others: Vec<(u32, u32)>,
}

impl<P: Packing> PackedEdges<P> {
    /// A block with room for so many `keys`. Blocks grow with the shelf, so a small graph takes little memory.
    fn block_for(&self, keys: usize) -> Result<Shelved<P::Key>> {
        let last = lock(&self.open).pop();
        match last {
            Some(shelved) if shelved.block.filled + keys <= shelved.block.keys.len() => return Ok(shelved),
            last => lock(&self.full).extend(last),
        }
        let room = keys.max(self.bytes().min(BLOCK_BYTES) / size_of::<P::Key>());
        let bytes = room * size_of::<P::Key>();
        memory::require(bytes as u64, || "reading on".into())?;
        self.bytes.fetch_add(bytes, Relaxed);
        Ok(Shelved { block: Block { keys: LargeArray::zeroed(room), filled: 0 }, batches: Vec::new() })
    }

    /// Keeps the keys that `pack` gives the `ends`. For the words of those that have none, `encode` gives codes.
    #[inline(always)]
    fn keep(
        &self,
        ticket: u32,
        ends: &[u32],
        pack: impl Fn(u32) -> Option<P::Key>,
        encode: impl FnOnce(Vec<u32>) -> Result<Vec<u32>>,
    ) -> Result<()> {
        let mut shelved = self.block_for(ends.len())?;
        let (keys, mut filled) = (&mut shelved.block.keys[..], shelved.block.filled);
        let (mut positions, mut words) = (Vec::new(), Vec::new());
        for (position, &word) in (0..).zip(ends) {
            if let Some(key) = pack(word) {
                keys[filled] = key;
                filled += 1;
            } else {
                positions.push(position);
                words.push(word);
            }
        }
        let others: Vec<_> = positions.into_iter().zip(encode(words)?).collect();
        self.bytes.fetch_add(size_of_val(&others[..]), Relaxed);
        shelved.block.filled = filled;
        shelved.batches.push(Contents { ticket, ends: ends.len(), others });
        lock(&self.open).push(shelved);
        Ok(())
    }
}

impl<P: Packing> Shelf for PackedEdges<P> {
    fn take(&self, batch: Batch, dictionary: &Dictionary) -> Result<()> {
        let encode = |words: Vec<u32>| dictionary.encode_each(words.iter().map(|&word| batch.id(word)));
        self.keep(batch.ticket, batch.edges.as_flattened(), |word| self.packing.pack(batch.id(word)), encode)
    }

    fn take_coded(&self, chunk: &Chunk) -> Result<()> {
        let pack = |word: u32| self.packing.pack(KeptId::Integer(u64::from(word).into())).filter(|_| word < KEYED);
        self.keep(chunk.ticket, chunk.edges.as_flattened(), pack, Ok)
    }

    fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    fn rank(self: Box<Self>) -> Result<(Ids, Vec<Chunk>)> {
        let all = [self.full, self.open].map(|blocks| blocks.into_inner().unwrap_or_else(PoisonError::into_inner));
        let (blocks, batches): (Vec<_>, Vec<_>) =
            all.into_iter().flatten().map(|shelved| (shelved.block, shelved.batches)).unzip();
        let (keys, edges) = ranges::rank(blocks, |block, next_ranks| {
            batches[block].iter().map(|contents| contents.edges(next_ranks)).collect::<Vec<_>>()
        })?;
        Ok((self.packing.unpack(keys)?, edges.into_iter().flatten().collect()))
    }
}

impl Contents {
    /// The batch's edges. `next_ranks` fills a slice with the ranks of the next keys.
    fn edges(&self, next_ranks: &mut dyn FnMut(&mut [u32])) -> Chunk {
        let (mut edges, mut start) = (vec![[0; 2]; self.ends / 2], 0);
        let ends = edges.as_flattened_mut();
        for &(position, code) in &self.others {
            next_ranks(&mut ends[start..position as usize]);
            ends[position as usize] = code;
            start = position as usize + 1;
        }
        next_ranks(&mut ends[start..]);
        Chunk { ticket: self.ticket, edges }
    }
}

fn lock<T>(shared: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
