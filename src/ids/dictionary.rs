//! From ids to codes: 32-bit stand-ins, given in any order, that are equal only for equal ids.
//!
//! A small integer below the dictionary's limit is its own code, so the common file needs no table.
//! Any other id is kept whole in one of several shards. A thread sorts its batch by shard, and so
//! takes each lock once a batch, and not once an id.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::quality::RandomState;
use rayon::prelude::*;

use super::batch::{BATCH_ROWS, Batch, IdKey, KEYED, KeyKind};
use super::list::{Ids, SMALL};
pub(crate) use super::shard::KeptId;
use super::shard::{Probe, Shard};
use crate::error::{Error, Result};
use crate::memory;

pub(crate) struct Dictionary {
    /// Randomly keyed, so that no input can be made to collide.
    hasher: RandomState,
    shards: Vec<Mutex<Shard>>,
    /// Small integers below this are their own codes.
    limit: u32,
    /// Batches start at different shards, so that threads seldom meet.
    turn: AtomicUsize,
}

impl Dictionary {
    pub fn new(limit: u32) -> Self {
        let shards = (4 * rayon::current_num_threads()).next_power_of_two().clamp(16, 128);
        let shards = (0..shards).map(|_| Mutex::default()).collect();
        Self { hasher: RandomState::default(), shards, limit, turn: 0.into() }
    }

    /// Makes the small integers below `limit` their own codes too, unless some id is already kept.
    /// Returns whether they now are.
    pub fn raise_limit(&mut self, limit: u32) -> bool {
        if limit > self.limit && self.kept().len() == 0 {
            self.limit = limit;
        }
        limit <= self.limit
    }

    /// The code of each of some `ids`.
    pub fn encode_each<'a>(&self, ids: impl Iterator<Item = KeptId<'a>>) -> Result<Vec<u32>> {
        let mut batch = Batch::default();
        for id in ids {
            let id = batch.kept(id);
            batch.mention(id);
        }
        Ok(self.encode(batch)?.into_iter().map(|[code, _]| code).collect())
    }

    /// The code of each id of a list.
    pub fn codes_of(&self, ids: &Ids) -> Result<Vec<u32>> {
        memory::require(8 * ids.len() as u64, || format!("a list of {} ids", ids.len()))?;
        let firsts = (0..ids.len() as u32).into_par_iter().step_by(BATCH_ROWS);
        let encode =
            |first: u32| self.encode_each((first..ids.len() as u32).take(BATCH_ROWS).map(|vertex| ids.get(vertex)));
        Ok(firsts.map(encode).collect::<Result<Vec<_>>>()?.concat())
    }

    /// The edges of `batch`, between codes.
    pub fn encode(&self, mut batch: Batch) -> Result<Vec<[u32; 2]>> {
        batch.key_numbers_from(self.limit);
        if batch.keys.is_empty() {
            return Ok(batch.edges);
        }
        let codes = self.codes(&batch.keys, &batch.text)?;
        for word in batch.edges.as_flattened_mut().iter_mut().filter(|word| **word >= KEYED) {
            *word = codes[(*word - KEYED) as usize];
        }
        Ok(batch.edges)
    }

    /// The code of each key: [`KEYED`], plus its index times the number of shards, plus its shard.
    fn codes(&self, keys: &[IdKey], text: &[u8]) -> Result<Vec<u32>> {
        let count = self.shards.len();
        let (probes, starts) = self.deal(keys, text);
        let mut codes = vec![0; keys.len()];
        let first = self.turn.fetch_add(count / 2 + 1, Relaxed);
        for number in (0..count).map(|step| first.wrapping_add(step) % count) {
            let (probes, mut shard) = (&probes[starts[number]..starts[number + 1]], lock(&self.shards[number]));
            if (shard.len() + probes.len()) * count >= SMALL as usize {
                return Err(Error::too_large("there are too many distinct ids; the limit is about 2^31"));
            }
            if !shard.has_places_for(probes.len(), text.len()) {
                return Err(Error::too_large("the distinct ids are too long; the limit is about 256 GiB"));
            }
            // The hash spreads ids evenly, so all shards grow at about the same time.
            let growth = shard.growth(probes.len(), text.len() / count);
            memory::require((growth * (count - number)) as u64, || "the table of ids".into())?;
            shard.resolve(probes, text, |position, index| {
                codes[position as usize] = KEYED | (index * count as u32 + number as u32);
            });
        }
        Ok(codes)
    }

    /// A probe for each key, sorted by shard, and where each shard's probes start.
    fn deal(&self, keys: &[IdKey], text: &[u8]) -> (Vec<Probe>, Vec<usize>) {
        let hash = |key: &IdKey| match key.kind {
            KeyKind::Text => self.hasher.hash_one(key.text(text)),
            _ => self.hasher.hash_one(key.bits),
        };
        let hashes: Vec<u64> = keys.iter().map(hash).collect();
        let shard_of = |hash: u64| hash as usize & (self.shards.len() - 1);
        let mut starts = vec![0; self.shards.len() + 1];
        for &hash in &hashes {
            starts[shard_of(hash) + 1] += 1;
        }
        for shard in 0..self.shards.len() {
            starts[shard + 1] += starts[shard];
        }
        let mut cursors = starts.clone();
        let mut probes = vec![Probe { tag: 0, position: 0, key: keys[0] }; keys.len()];
        for (position, (&key, &hash)) in (0..).zip(keys.iter().zip(&hashes)) {
            let cursor = &mut cursors[shard_of(hash)];
            probes[*cursor] = Probe { tag: ((hash >> 32) as u32 & !3) | key.kind as u32, position, key };
            *cursor += 1;
        }
        (probes, starts)
    }

    /// Frees what only [`encode`](Self::encode) needs, which must not be called after this.
    pub fn close(&mut self) {
        self.shards.iter().for_each(|shard| lock(shard).close());
    }

    /// The ids that are not their own codes. No batch is encoded while this lives.
    pub fn kept(&self) -> Kept<'_> {
        Kept(self.shards.iter().map(lock).collect())
    }

    /// The id that has `code`.
    pub fn name(&self, code: u32) -> String {
        let Some(place) = code.checked_sub(KEYED) else { return code.to_string() };
        let (index, shard) = (place as usize / self.shards.len(), place as usize % self.shards.len());
        match lock(&self.shards[shard]).entry(index) {
            KeptId::Integer(integer) => integer.value().to_string(),
            KeptId::Text(text) => String::from_utf8_lossy(text).into(),
        }
    }
}

fn lock(shard: &Mutex<Shard>) -> MutexGuard<'_, Shard> {
    shard.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The ids that a dictionary keeps.
pub(crate) struct Kept<'a>(Vec<MutexGuard<'a, Shard>>);

impl Kept<'_> {
    pub fn len(&self) -> usize {
        self.0.iter().map(|shard| shard.len()).sum()
    }

    pub fn text_bytes(&self) -> usize {
        self.0.iter().map(|shard| shard.text_bytes()).sum()
    }

    /// No code is [`KEYED`] plus this or more.
    pub fn span(&self) -> usize {
        self.0.iter().map(|shard| shard.len()).max().unwrap_or(0) * self.0.len()
    }

    pub fn shards(&self) -> usize {
        self.0.len()
    }

    /// The ids of one shard, each with its code.
    pub fn entries(&self, number: usize) -> impl ExactSizeIterator<Item = (KeptId<'_>, u32)> {
        let (shard, count) = (&*self.0[number], self.0.len());
        (0..shard.len()).map(move |index| (shard.entry(index), KEYED | (index * count + number) as u32))
    }
}
