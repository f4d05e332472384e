//! The ids that vertices have in their file.
//!
//! Vertices are numbered in the ascending order of their ids: by value if all ids are integers,
//! else by bytes. So the smallest vertex of a component is also its smallest id.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::error::Result;
use crate::limits::check_count;
use crate::memory;

/// The least memory that a vertex takes in a solve: offset, label, parent, the checker's word.
const BYTES_A_VERTEX: u64 = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ids {
    /// Consecutive integers.
    Range { first: u32, count: u32 },
    /// Ascending integers.
    Numbers(Vec<u32>),
    /// Any ids, in order. `integers` says that all are integers, and so ordered by value.
    Words { words: Words, integers: bool },
}

impl Ids {
    /// The ids `first..first + count`, if the limits and the memory allow so many vertices.
    pub fn range(first: u32, count: u64) -> Result<Self> {
        check_count(count)?;
        memory::require(BYTES_A_VERTEX * count, || format!("a graph of {count} vertices"))?;
        Ok(Self::Range { first, count: count as u32 })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Range { count, .. } => *count as usize,
            Self::Numbers(numbers) => numbers.len(),
            Self::Words { words, .. } => words.len(),
        }
    }

    /// The id of `vertex`, without allocating.
    #[inline]
    pub fn spell<'a>(&'a self, vertex: u32, digits: &'a mut itoa::Buffer) -> &'a str {
        match self {
            Self::Range { first, .. } => digits.format(u64::from(*first) + u64::from(vertex)),
            Self::Numbers(numbers) => digits.format(numbers[vertex as usize]),
            Self::Words { words, .. } => words.get(vertex as usize),
        }
    }

    pub fn name(&self, vertex: u32) -> Cow<'_, str> {
        match self {
            Self::Words { words, .. } => words.get(vertex as usize).into(),
            _ => self.spell(vertex, &mut itoa::Buffer::new()).to_owned().into(),
        }
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        let number = || plain_number(id.as_bytes());
        match self {
            Self::Range { first, count } => number()?.checked_sub(*first).filter(|vertex| vertex < count),
            Self::Numbers(numbers) => numbers.binary_search(&number()?).ok().map(|vertex| vertex as u32),
            Self::Words { integers: true, .. } if !is_integer(id.as_bytes()) => None,
            Self::Words { words, integers } => {
                let (mut low, mut high) = (0, words.len());
                while low < high {
                    let middle = low.midpoint(high);
                    match compare(words.get(middle), id, *integers) {
                        Ordering::Less => low = middle + 1,
                        Ordering::Equal => return Some(middle as u32),
                        Ordering::Greater => high = middle,
                    }
                }
                None
            }
        }
    }
}

/// A list of strings in one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Words {
    text: String,
    ends: Vec<usize>,
}

impl Words {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, word: &str) {
        self.text.push_str(word);
        self.ends.push(self.text.len());
    }

    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// Whether `id` is digits, with or without a sign, of any length.
pub(crate) fn is_integer(id: &[u8]) -> bool {
    let digits = id.strip_prefix(b"-").or_else(|| id.strip_prefix(b"+")).unwrap_or(id);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

/// The value of `id` if printing that value gives `id` back: no sign and no leading zero.
pub(crate) fn plain_number(id: &[u8]) -> Option<u32> {
    if id.is_empty() || (id[0] == b'0' && id.len() > 1) {
        return None;
    }
    id.iter().try_fold(0u32, |value, &byte| value.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?))
}

/// The order of ids. Integers of equal value, such as `007` and `7`, are ordered by their bytes.
pub(crate) fn compare(a: &str, b: &str, integers: bool) -> Ordering {
    fn parts(id: &str) -> (bool, (usize, &str)) {
        let digits = id.trim_start_matches(['-', '+', '0']);
        (id.starts_with('-') && !digits.is_empty(), (digits.len(), digits))
    }
    if !integers {
        return a.cmp(b);
    }
    let by_value = match (parts(a), parts(b)) {
        ((false, a), (false, b)) => a.cmp(&b),
        ((true, a), (true, b)) => b.cmp(&a),
        ((a_negative, _), (b_negative, _)) => b_negative.cmp(&a_negative),
    };
    by_value.then_with(|| a.cmp(b))
}
