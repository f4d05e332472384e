//! The ids of a graph's vertices.
//!
//! Vertices are numbered in the ascending order of their ids: by value if all ids are integers,
//! else by bytes. So the smallest vertex of a component is also its smallest id.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::shard::KeptId;
use super::spelling::{Integer, compare, is_integer};
use super::words::Words;
use crate::array::LargeArray;
use crate::error::Result;
use crate::limits::check_count;
use crate::{memory, prefetch};

/// The least memory that a vertex takes in a solve: offset, label, parent, the checker's word.
const BYTES_A_VERTEX: u64 = 16;
/// Integers from 0 up to this are small.
pub(crate) const SMALL: u32 = 1 << 31;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ids {
    /// Consecutive small integers.
    Range { first: u32, count: u32 },
    /// Other small integers.
    Numbers(Vec<u32>),
    /// Other integers of 64 bits, of which the first are `negatives`.
    Wide { bits: LargeArray<u64>, negatives: usize },
    /// Any other ids. `integers` says that all are integers, and so ordered by value.
    Words { words: Words, integers: bool },
}

impl Ids {
    /// The ids `first..first + count`, if the limits and the memory allow so many vertices.
    pub fn range(first: u32, count: u64) -> Result<Self> {
        check_count(count)?;
        memory::require(BYTES_A_VERTEX * count, || format!("a graph of {count} vertices"))?;
        Ok(Self::Range { first, count: count as u32 })
    }

    /// These ascending small integers, as a range if they are one.
    pub fn numbers(numbers: Vec<u32>) -> Self {
        let (first, count) = (numbers.first().copied().unwrap_or(0), numbers.len() as u32);
        if numbers.last().is_none_or(|&last| last - first + 1 == count) {
            return Self::Range { first, count };
        }
        Self::Numbers(numbers)
    }

    /// These ascending integers, in the narrowest form that holds them.
    pub fn integers(bits: LargeArray<u64>, negatives: usize) -> Self {
        if negatives == 0 && bits.last().is_none_or(|&last| last < SMALL.into()) {
            return Self::numbers(bits.iter().map(|&number| number as u32).collect());
        }
        Self::Wide { bits, negatives }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Range { count, .. } => *count as usize,
            Self::Numbers(numbers) => numbers.len(),
            Self::Wide { bits, .. } => bits.len(),
            Self::Words { words, .. } => words.len(),
        }
    }

    /// The memory that the list takes.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Range { .. } => 0,
            Self::Numbers(numbers) => size_of_val(&numbers[..]),
            Self::Wide { bits, .. } => size_of_val(&bits[..]),
            Self::Words { words, .. } => words.bytes(),
        }
    }

    /// The id of `vertex`, if it is an integer of 64 bits.
    #[inline(always)]
    pub fn integer(&self, vertex: u32) -> Option<Integer> {
        let index = vertex as usize;
        match self {
            Self::Range { first, .. } => Some((u64::from(*first) + u64::from(vertex)).into()),
            Self::Numbers(numbers) => Some(u64::from(numbers[index]).into()),
            Self::Wide { bits, negatives } => Some(Integer { bits: bits[index], negative: index < *negatives }),
            Self::Words { words, .. } => Integer::parse(words.get(index).as_bytes()),
        }
    }

    /// Replaces each of some `vertices` by the bits of its id. All ids must be integers of 64 bits.
    #[cfg(feature = "arrow")]
    pub fn replace_with_bits(&self, vertices: &mut [u64]) {
        // Each form has a loop of its own, which is short enough for its cache misses to overlap.
        match self {
            Self::Range { first, .. } => vertices.iter_mut().for_each(|cell| *cell += u64::from(*first)),
            Self::Numbers(numbers) => vertices.iter_mut().for_each(|cell| *cell = numbers[*cell as usize].into()),
            Self::Wide { bits, .. } => vertices.iter_mut().for_each(|cell| *cell = bits[*cell as usize]),
            Self::Words { .. } => unreachable!("words are never written as integers"),
        }
    }

    #[inline]
    pub fn get(&self, vertex: u32) -> KeptId<'_> {
        match self {
            Self::Words { words, .. } => KeptId::Text(words.get(vertex as usize).as_bytes()),
            _ => KeptId::Integer(self.integer(vertex).expect("the other forms hold integers")),
        }
    }

    /// The id of `vertex`, without allocating.
    #[inline]
    pub fn spell<'a>(&'a self, vertex: u32, digits: &'a mut itoa::Buffer) -> &'a str {
        match self {
            Self::Words { words, .. } => words.get(vertex as usize),
            _ => self.integer(vertex).expect("the other forms hold integers").spell(digits),
        }
    }

    /// Starts to bring the id of `vertex` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        match self {
            Self::Range { .. } => {}
            Self::Numbers(numbers) => prefetch::item(numbers, vertex as usize),
            Self::Wide { bits, .. } => prefetch::item(bits, vertex as usize),
            Self::Words { words, .. } => words.prefetch(vertex as usize),
        }
    }

    pub fn name(&self, vertex: u32) -> Cow<'_, str> {
        match self {
            Self::Words { words, .. } => words.get(vertex as usize).into(),
            _ => self.spell(vertex, &mut itoa::Buffer::new()).to_owned().into(),
        }
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        let integer = || Integer::parse(id.as_bytes());
        let number = || u32::try_from(integer()?.value()).ok();
        let position = match self {
            Self::Range { first, count } => return number()?.checked_sub(*first).filter(|vertex| vertex < count),
            Self::Numbers(numbers) => numbers.binary_search(&number()?).ok()?,
            Self::Wide { bits, negatives } => {
                let integer = integer()?;
                let same_sign = if integer.negative { 0..*negatives } else { *negatives..bits.len() };
                same_sign.start + bits[same_sign].binary_search(&integer.bits).ok()?
            }
            Self::Words { integers: true, .. } if !is_integer(id.as_bytes()) => return None,
            Self::Words { words, integers } => search(words, id, *integers)?,
        };
        Some(position as u32)
    }
}

fn search(words: &Words, id: &str, integers: bool) -> Option<usize> {
    let (mut low, mut high) = (0, words.len());
    while low < high {
        let middle = low.midpoint(high);
        match compare(words.get(middle).as_bytes(), id.as_bytes(), integers) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Some(middle),
            Ordering::Greater => high = middle,
        }
    }
    None
}
