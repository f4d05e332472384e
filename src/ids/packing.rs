//! Families of ids that fit a key of 64 or 128 bits.
//!
//! A packing gives different ids different keys, in the ids' order, and gives each id back from its key. It is chosen
//! by the first ids of a source. Any later id that it does not take goes to the dictionary, so a poor choice costs
//! only time.

use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

use rayon::prelude::*;

use super::dictionary::KeptId;
use super::list::Ids;
use super::ranges::Key;
use super::spelling::is_integer;
use super::words::Words;
use crate::array::LargeArray;
use crate::error::Result;
use crate::memory;

pub(super) trait Packing: Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    type Key: Key;

    fn pack(&self, id: KeptId) -> Option<Self::Key>;

    /// The ids of these ascending `keys`. Text is in the order of its bytes, even if all of it spells integers.
    fn unpack(&self, keys: LargeArray<Self::Key>) -> Result<Ids>;
}

/// The integers of 64 bits, signed or not.
pub(super) struct Integers {
    pub signed: bool,
}

const SIGN: u64 = 1 << 63;

impl Packing for Integers {
    type Key = u64;

    #[inline(always)]
    fn pack(&self, id: KeptId) -> Option<u64> {
        let KeptId::Integer(integer) = id else { return None };
        let fits = integer.negative == (self.signed & (integer.bits >= SIGN));
        fits.then_some(integer.bits ^ (SIGN * u64::from(self.signed)))
    }

    fn unpack(&self, mut keys: LargeArray<u64>) -> Result<Ids> {
        if !self.signed {
            return Ok(Ids::integers(keys, 0));
        }
        let negatives = keys.partition_point(|&key| key < SIGN);
        keys.par_iter_mut().with_min_len(1 << 16).for_each(|key| *key ^= SIGN);
        Ok(Ids::integers(keys, negatives))
    }
}

/// Text of one length that differs only in some hexadecimal digits, such as UUIDs, hashes and `CUST-000417`.
pub(super) struct Digits<K> {
    /// One such id, with a zero byte in the place of each digit.
    pattern: Vec<u8>,
    /// 0xff for each other byte.
    fixed: Vec<u8>,
    /// The digits, from the first to the last. The key has four bits for each.
    runs: Vec<Run>,
    /// The digit for ten: `a` or `A`.
    ten: u8,
    key: PhantomData<K>,
}

/// Up to eight digits in a row, which are converted together.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    count: usize,
}

const EACH: u64 = 0x0101_0101_0101_0101;

impl<K: Key> Digits<K> {
    /// The packing that takes all of the `sample`, if there is one.
    pub fn of(sample: &[&[u8]]) -> Option<Self> {
        [b'a', b'A'].into_iter().find_map(|ten| Self::with_ten(sample, ten))
    }

    fn with_ten(sample: &[&[u8]], ten: u8) -> Option<Self> {
        let mut pattern = sample.first().filter(|id| id.len() >= 8)?.to_vec();
        // As many of the last digits as fit may vary, whether or not they do in the sample.
        let is_digit = |&place: &usize| pattern[place].is_ascii_digit() || (ten..ten + 6).contains(&pattern[place]);
        let places: Vec<usize> = (0..pattern.len()).rev().filter(is_digit).take(2 * size_of::<K>()).collect();
        let (mut fixed, mut runs) = (vec![0xff; pattern.len()], Vec::<Run>::new());
        for place in places.into_iter().rev() {
            (pattern[place], fixed[place]) = (0, 0);
            match runs.last_mut() {
                Some(run) if run.start + run.count == place && run.count < 8 => run.count += 1,
                _ => runs.push(Run { start: place, count: 1 }),
            }
        }
        let packing = Self { pattern, fixed, runs, ten, key: PhantomData };
        sample.iter().all(|id| packing.pack(KeptId::Text(id)).is_some()).then_some(packing)
    }

    /// The digit for each byte of `values`, which are all below 16.
    #[inline(always)]
    fn spell(&self, values: u64) -> u64 {
        let are_letters = (values + 6 * EACH) >> 4 & EACH;
        values + u64::from(b'0') * EACH + are_letters * u64::from(self.ten - b'0' - 10)
    }

    /// The value of a `run` of `text`, and bits that are all clear only if it has nothing but digits.
    #[inline(always)]
    fn read(&self, text: &[u8], run: Run) -> (u64, u64) {
        let window = run.start.min(text.len() - 8);
        let bytes = u64::from_be_bytes(text[window..window + 8].try_into().expect("eight bytes"));
        let dropped = 64 - 8 * run.count;
        let bytes = bytes << (8 * (run.start - window)) >> dropped;
        // A letter has bit 6 set, and its lower bits count from one.
        let values = ((bytes & (15 * EACH)) + 9 * (bytes >> 6 & EACH)) & (15 * EACH);
        let errors = (self.spell(values) ^ bytes) << dropped;
        let pairs = (values | values >> 4) & 0x00ff_00ff_00ff_00ff;
        let quads = (pairs | pairs >> 8) & 0x0000_ffff_0000_ffff;
        ((quads | quads >> 16) & 0xffff_ffff, errors)
    }
}

impl<K: Key> Packing for Digits<K> {
    type Key = K;

    #[inline(always)]
    fn pack(&self, id: KeptId) -> Option<K> {
        let KeptId::Text(text) = id else { return None };
        if text.len() != self.pattern.len() {
            return None;
        }
        let mut differences = 0;
        for ((byte, fixed), expected) in text.iter().zip(&self.fixed).zip(&self.pattern) {
            differences |= (byte & fixed) ^ expected;
        }
        let (mut key, mut all_errors) = (0u128, u64::from(differences));
        for &run in &self.runs {
            let (value, errors) = self.read(text, run);
            key = key << (4 * run.count % 64) | u128::from(value);
            all_errors |= errors;
        }
        (all_errors == 0).then(|| K::truncate(key))
    }

    fn unpack(&self, keys: LargeArray<K>) -> Result<Ids> {
        let alphabet: [u8; 16] = std::array::from_fn(|value| self.spell(value as u64) as u8);
        as_ids(
            &keys,
            |_| self.pattern.len(),
            |&key, text| {
                text.copy_from_slice(&self.pattern);
                let mut key: u128 = key.into();
                for run in self.runs.iter().rev() {
                    for byte in text[run.start..][..run.count].iter_mut().rev() {
                        *byte = alphabet[key as usize % 16];
                        key >>= 4;
                    }
                }
            },
        )
    }
}

/// Text that has at most 16 bytes after a common start, such as short names and the URLs of one site.
pub(super) struct Suffixes {
    prefix: Vec<u8>,
}

const SUFFIX_BYTES: usize = size_of::<u128>();

impl Suffixes {
    /// The packing that takes all of the `sample`, if there is one.
    pub fn of(sample: &[&[u8]]) -> Option<Self> {
        let (first, longest) = (sample.first()?, sample.iter().map(|id| id.len()).max()?);
        let shared = sample.iter().map(|id| id.iter().zip(*first).take_while(|(a, b)| a == b).count()).min()?;
        // Later ids may be longer, or share less. Half of the spare bytes go to each.
        let spare = SUFFIX_BYTES.checked_sub(longest - shared)?;
        let packing = Self { prefix: first[..shared.saturating_sub(spare / 2)].to_vec() };
        sample.iter().all(|id| packing.pack(KeptId::Text(id)).is_some()).then_some(packing)
    }
}

impl Packing for Suffixes {
    type Key = u128;

    #[inline(always)]
    fn pack(&self, id: KeptId) -> Option<u128> {
        let KeptId::Text(text) = id else { return None };
        // The key is padded with zero bytes, which must not be taken for the id's own.
        let suffix = text.strip_prefix(&self.prefix[..]).filter(|suffix| suffix.last() != Some(&0))?;
        let mut bytes = [0; SUFFIX_BYTES];
        bytes.get_mut(..suffix.len())?.copy_from_slice(suffix);
        Some(u128::from_be_bytes(bytes))
    }

    fn unpack(&self, keys: LargeArray<u128>) -> Result<Ids> {
        let length = |key: &u128| self.prefix.len() + SUFFIX_BYTES - key.trailing_zeros() as usize / 8;
        as_ids(&keys, length, |key, text| {
            let (prefix, suffix) = text.split_at_mut(self.prefix.len());
            prefix.copy_from_slice(&self.prefix);
            suffix.copy_from_slice(&key.to_be_bytes()[..suffix.len()]);
        })
    }
}

/// The ids of `keys`, each of which has a `length` and can be made to `write` its text.
fn as_ids<K: Key>(
    keys: &[K],
    length: impl Fn(&K) -> usize + Sync,
    write: impl Fn(&K, &mut [u8]) + Sync,
) -> Result<Ids> {
    let bytes: usize = keys.iter().map(|key| length(key) + size_of::<usize>()).sum();
    memory::require(bytes as u64, || format!("a list of {} ids", keys.len()))?;
    let words = Words::build(keys, length, write);
    let integers = words.iter().all(|word| is_integer(word.as_bytes()));
    Ok(Ids::Words { words, integers })
}

#[cfg(test)]
mod tests;
