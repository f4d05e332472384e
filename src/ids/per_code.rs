//! A word for each code of a dictionary.

use super::batch::KEYED;
use crate::array::WordArray;
use crate::error::Result;
use crate::memory;

/// Where there is a word for each code, only the integers below this are their own codes. So a few
/// large ones cost 64 MiB of address space at most.
pub(crate) const DIRECT_LIMIT: u32 = 1 << 24;

/// Every word is zero until it is set. Stretches that are never set take no memory.
#[derive(Default)]
pub(crate) struct PerCode {
    /// For the integers that are their own codes, and for the other codes.
    pub halves: [WordArray; 2],
}

/// The half that holds a code's word, and its place there.
#[inline(always)]
pub(crate) fn place(code: u32) -> (usize, usize) {
    (usize::from(code >= KEYED), (code & !KEYED) as usize)
}

impl PerCode {
    /// Makes room to set the word of each of `codes`.
    pub fn cover<'a>(&mut self, codes: impl IntoIterator<Item = &'a u32>) -> Result<()> {
        let mut needed = [0; 2];
        for &code in codes {
            let (half, index) = place(code);
            needed[half] = needed[half].max(index + 1);
        }
        self.cover_lengths(needed)
    }

    pub fn cover_lengths(&mut self, lengths: [usize; 2]) -> Result<()> {
        const STRETCH: usize = 1024;
        for (words, needed) in self.halves.iter_mut().zip(lengths).filter(|(words, needed)| words.len() < *needed) {
            let length = needed.max(words.len() + words.len() / 2).min(KEYED as usize);
            memory::require(4 * length as u64, || format!("the state of {needed} vertices"))?;
            let old = std::mem::replace(words, WordArray::zeroed(length));
            for (from, to) in old.chunks(STRETCH).zip(words.chunks_mut(STRETCH)) {
                if from.iter().any(|&word| word != 0) {
                    to[..from.len()].copy_from_slice(from);
                }
            }
        }
        Ok(())
    }

    pub fn lengths(&self) -> [usize; 2] {
        self.halves.each_ref().map(|words| words.len())
    }

    /// A view for many reads.
    pub fn reader(&self) -> impl Fn(u32) -> u32 + Sync + Copy {
        let halves = self.halves.each_ref().map(|words| &words[..]);
        move |code| {
            let (half, index) = place(code);
            halves[half].get(index).copied().unwrap_or(0)
        }
    }

    /// A view for many writes, to codes that are covered.
    pub fn words(&mut self) -> WordsMut<'_> {
        WordsMut(self.halves.each_mut().map(|words| &mut words[..]))
    }
}

pub(crate) struct WordsMut<'a>([&'a mut [u32]; 2]);

impl WordsMut<'_> {
    #[inline(always)]
    pub fn at(&mut self, code: u32) -> &mut u32 {
        let (half, index) = place(code);
        &mut self.0[half][index]
    }
}
