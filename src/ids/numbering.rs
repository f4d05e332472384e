//! From the ids of a file to vertex numbers in the ids' ascending order.
//!
//! While a file is read, each id becomes a code. A plain number below 2^31 is its own code, so the
//! common file needs no table. Any other id is interned, byte for byte, so distinct ids never merge.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use crate::graph::EdgeChunks;
use crate::ids::list::{Ids, Words, compare, is_integer, plain_number};
use crate::limits::check_count;
use crate::memory;
use crate::source::problem::{Parsed, Problem, show};

/// Set in the code of an interned id, whose other bits are its index and its shard.
const INTERNED: u32 = 1 << 31;
/// Threads seldom meet at the same lock.
const SHARDS: u32 = 64;

pub(crate) struct Interner {
    hasher: RandomState,
    shards: Vec<Mutex<Shard>>,
    /// The first line with an id that is not UTF-8.
    first_not_utf8: AtomicU64,
}

#[derive(Default)]
struct Shard {
    table: HashTable<u32>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

fn word<'a>(bytes: &'a [u8], ends: &[usize], index: u32) -> &'a [u8] {
    &bytes[index.checked_sub(1).map_or(0, |before| ends[before as usize])..ends[index as usize]]
}

impl Default for Interner {
    fn default() -> Self {
        let shards = (0..SHARDS).map(|_| Mutex::default()).collect();
        Self { hasher: RandomState::default(), shards, first_not_utf8: u64::MAX.into() }
    }
}

impl Interner {
    /// The code of an id on this line.
    pub fn code(&self, id: &[u8], line: u64) -> Parsed<u32> {
        if let Some(number) = plain_number(id).filter(|&number| number < INTERNED) {
            return Ok(number);
        }
        let hash = self.hasher.hash_one(id);
        let shard = (hash >> 40) as u32 % SHARDS;
        let Shard { table, bytes, ends } = &mut *self.shards[shard as usize].lock().expect("no parser panics");
        let index = match table.find(hash, |&index| word(bytes, ends, index) == id) {
            Some(&index) => index,
            None if id.contains(&0) => return Err(Problem::at(line, format!("the id {} holds a NUL byte", show(id)))),
            None if ends.len() as u32 == INTERNED / SHARDS => {
                return Err(Problem::at(line, "there are too many distinct ids"));
            }
            None => {
                if str::from_utf8(id).is_err() {
                    self.first_not_utf8.fetch_min(line, Relaxed);
                }
                if bytes.capacity() - bytes.len() < id.len() || ends.len() == ends.capacity() {
                    // All shards grow at about the same time.
                    let growth = u64::from(SHARDS) * (bytes.len() + 16 * ends.len()) as u64;
                    memory::require(growth, || "the table of ids".into()).map_err(|why| Problem::met(line, why))?;
                }
                bytes.extend_from_slice(id);
                ends.push(bytes.len());
                let rehash = |&index: &u32| self.hasher.hash_one(word(bytes, ends, index));
                *table.insert_unique(hash, ends.len() as u32 - 1, rehash).get()
            }
        };
        Ok(INTERNED | (index * SHARDS + shard))
    }

    /// Turns the codes in `chunks` into vertex numbers, and returns the vertices' ids.
    pub fn number(self, chunks: &mut EdgeChunks, notes: &mut Vec<String>) -> Parsed<Ids> {
        let numbers = Numbers::of(chunks)?;
        let shards: Vec<Shard> =
            self.shards.into_iter().map(|shard| shard.into_inner().expect("no parser panics")).collect();
        let interned: usize = shards.iter().map(|shard| shard.ends.len()).sum();
        let count = numbers.sorted.len() + interned;
        check_count(count as u64)?;
        if interned == 0 {
            let first = numbers.sorted.first().copied().unwrap_or(0);
            let consecutive = numbers.sorted.last().is_none_or(|&last| (last - first) as usize + 1 == count);
            if !consecutive {
                recode(chunks, |code| numbers.rank(code));
                return Ok(Ids::Numbers(numbers.sorted));
            }
            if first > 0 {
                recode(chunks, |code| code - first);
            }
            return Ok(Ids::range(first, count as u64)?);
        }

        let text: usize = shards.iter().map(|shard| shard.bytes.len()).sum();
        memory::require((2 * text + 64 * count) as u64, || format!("sorting {count} ids"))?;
        let mut spelled = Words::default();
        numbers.sorted.iter().for_each(|&number| spelled.push(itoa::Buffer::new().format(number)));
        let mut all = decode(&shards, self.first_not_utf8.into_inner(), notes)?;
        all.extend(spelled.iter().map(Cow::from).zip(0..));
        let integers = all.par_iter().all(|(id, _)| is_integer(id.as_bytes()));
        all.par_sort_unstable_by(|(a, _), (b, _)| compare(a, b, integers));

        let longest = shards.iter().map(|shard| shard.ends.len()).max().unwrap_or(0);
        let (mut of_number, mut of_interned) = (vec![0; spelled.len()], vec![0; longest * SHARDS as usize]);
        let mut words = Words::default();
        for ((id, place), vertex) in all.into_iter().zip(0..) {
            words.push(&id);
            let table = if place < INTERNED { &mut of_number } else { &mut of_interned };
            table[(place & !INTERNED) as usize] = vertex;
        }
        recode(chunks, |code| match code.checked_sub(INTERNED) {
            Some(place) => of_interned[place as usize],
            None => of_number[numbers.rank(code) as usize],
        });
        Ok(Ids::Words { words, integers })
    }
}

/// The interned ids as text, each with its code. They are all UTF-8, or all Windows-1252.
fn decode<'a>(shards: &'a [Shard], first_not_utf8: u64, notes: &mut Vec<String>) -> Parsed<Vec<(Cow<'a, str>, u32)>> {
    let ids = shards.iter().zip(0..).flat_map(|(Shard { bytes, ends, .. }, shard)| {
        (0..ends.len() as u32).map(move |index| (word(bytes, ends, index), INTERNED | (index * SHARDS + shard)))
    });
    if first_not_utf8 == u64::MAX {
        return Ok(ids.map(|(id, code)| (String::from_utf8_lossy(id), code)).collect());
    }
    if let Some((id, _)) = ids.clone().find(|(id, _)| !id.is_ascii() && str::from_utf8(id).is_ok()) {
        let cause = format!("an id is not UTF-8, but {} elsewhere is; save the file in one encoding", show(id));
        return Err(Problem::at(first_not_utf8, cause));
    }
    notes.push(format!("line {first_not_utf8} is not UTF-8, so the ids were read as Windows-1252"));
    Ok(ids.map(|(id, code)| (encoding_rs::WINDOWS_1252.decode_without_bom_handling(id).0, code)).collect())
}

fn recode(chunks: &mut EdgeChunks, vertex: impl Fn(u32) -> u32 + Sync) {
    chunks.par_iter_mut().for_each(|chunk| chunk.as_flattened_mut().iter_mut().for_each(|code| *code = vertex(*code)));
}

/// The plain numbers among the codes.
struct Numbers {
    sorted: Vec<u32>,
    index: Index,
}

enum Index {
    /// For each 32 numbers, a bit for those that occur, and how many occur before them.
    Dense(Vec<[u32; 2]>),
    /// For numbers so far apart that a bitmap would outweigh the edges.
    Sparse(HashMap<u32, u32, RandomState>),
}

impl Numbers {
    fn of(chunks: &EdgeChunks) -> Parsed<Self> {
        fn numbers(chunk: &[[u32; 2]]) -> impl Iterator<Item = u32> {
            chunk.as_flattened().iter().copied().filter(|&code| code < INTERNED)
        }
        let ends = 2 * chunks.iter().map(Vec::len).sum::<usize>();
        let largest = chunks.par_iter().map(|chunk| numbers(chunk).fold(0, u32::max)).max().unwrap_or(0) as usize;
        if largest > 16 * ends {
            let mut set = HashSet::with_hasher(RandomState::default());
            for chunk in chunks {
                if set.capacity() - set.len() < 2 * chunk.len() {
                    memory::require(40 * set.len() as u64, || "the table of ids".into())?;
                }
                set.extend(numbers(chunk));
            }
            let mut sorted: Vec<u32> = set.into_iter().collect();
            sorted.par_sort_unstable();
            return Ok(Self { index: Index::Sparse(sorted.iter().copied().zip(0..).collect()), sorted });
        }

        memory::require((largest / 2 + 4 * largest.min(ends)) as u64, || "the table of ids".into())?;
        let bitmap: Vec<AtomicU64> = (0..=largest / 64).map(|_| 0.into()).collect();
        chunks.par_iter().for_each(|chunk| {
            for number in numbers(chunk) {
                let (word, bit) = (&bitmap[number as usize / 64], 1 << (number % 64));
                if word.load(Relaxed) & bit == 0 {
                    word.fetch_or(bit, Relaxed);
                }
            }
        });
        let (mut sorted, mut index) = (Vec::new(), Vec::with_capacity(2 * bitmap.len()));
        for mut bits in
            bitmap.into_iter().map(AtomicU64::into_inner).flat_map(|word| [word as u32, (word >> 32) as u32])
        {
            let first = 32 * index.len() as u32;
            index.push([bits, sorted.len() as u32]);
            while bits != 0 {
                sorted.push(first + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        Ok(Self { sorted, index: Index::Dense(index) })
    }

    /// The position of a number that occurs.
    #[inline(always)]
    fn rank(&self, number: u32) -> u32 {
        match &self.index {
            Index::Dense(index) => {
                let [bits, before] = index[number as usize / 32];
                before + (bits & ((1 << (number % 32)) - 1)).count_ones()
            }
            Index::Sparse(index) => look_up(index, number),
        }
    }
}

/// Kept out of line, so that the loop over dense numbers stays small.
#[inline(never)]
fn look_up(index: &HashMap<u32, u32, RandomState>, number: u32) -> u32 {
    index[&number]
}
