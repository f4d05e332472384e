//! Text as a stream of blocks of whole lines, which threads parse side by side.
//!
//! One thread at a time reads, so a pipe or a decompressor works like a file, and no more than a
//! block a thread is ever in memory.

use std::io::Read;
use std::sync::Mutex;

use rayon::prelude::*;

use super::bytes::Input;
use super::problem::{Parsed, Problem};
use super::scan::{Lines, count_lines, whole_lines};
use crate::memory::{self, Bytes};

const BLOCK_BYTES: usize = 1 << 20;
/// The longest line, unless a format knows that it needs more.
pub(crate) const LONGEST_LINE: usize = 16 << 20;
/// Memory is checked after this many blocks, with room for what as many more can turn into.
const BLOCKS_A_CHECK: usize = 8;
const GROWTH: usize = 8;

/// Whole lines of a file.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub bytes: &'a [u8],
    /// The number of the first line.
    pub line: u64,
    /// Whether the file ends here.
    pub complete: bool,
}

impl<'a> Block<'a> {
    pub fn lines(self) -> Lines<'a> {
        Lines { rest: self.bytes, line: self.line }
    }
}

pub(crate) struct Text<'a> {
    input: Input<'a>,
    /// Read, and not yet handed out from `start` on.
    buffer: Vec<u8>,
    start: usize,
    line: u64,
    ended: bool,
    pub longest_line: usize,
}

impl<'a> Text<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self { input, buffer: Vec::new(), start: 0, line: 1, ended: false, longest_line: LONGEST_LINE }
    }

    /// The next lines, which stay unread.
    pub fn head(&mut self) -> Parsed<Block<'_>> {
        let length = self.fill(whole_lines)?;
        Ok(Block { bytes: &self.buffer[..length], line: self.line, complete: self.ended })
    }

    /// Skips to an offset into the [`head`](Self::head), where the line of this number starts.
    pub fn skip_to(&mut self, (offset, line): (usize, u64)) {
        (self.start, self.line) = (offset, line);
    }

    /// The next line that is `wanted`, and its number. The lines before it are skipped.
    pub fn find_line(&mut self, wanted: impl Fn(&[u8]) -> bool) -> Parsed<Option<(u64, Vec<u8>)>> {
        loop {
            let head = self.head()?;
            let mut lines = head.lines();
            let found = lines.find(|(_, line)| wanted(line)).map(|(number, line)| (number, line.to_vec()));
            let (position, complete) = ((head.bytes.len() - lines.rest.len(), lines.line), head.complete);
            self.skip_to(position);
            if found.is_some() || complete {
                return Ok(found);
            }
        }
    }

    /// Parses the rest in blocks. `cut` says how much of some bytes is whole records.
    /// The results are in the file's order, and the problem is the first in the file.
    pub fn parse<T: Send>(
        self,
        cut: impl Fn(&[u8]) -> usize + Sync,
        parse: impl Fn(Block) -> Parsed<T> + Sync,
    ) -> Parsed<Vec<T>> {
        // The text and the number of its next block, until it ends or a block fails.
        let shared = Mutex::new(Some((self, 0)));
        let lock = || shared.lock().expect("no parser panics");
        let work = |_| {
            let (mut bytes, mut results) = (Vec::new(), Vec::new());
            loop {
                let mut guard = lock();
                let Some((text, next)) = guard.as_mut() else { return results };
                let index = std::mem::replace(next, *next + 1);
                let taken = text.take_block(index, &cut, &mut bytes);
                let complete = text.ended;
                if complete || taken.is_err() {
                    *guard = None;
                }
                drop(guard);
                let result = taken.and_then(|line| parse(Block { bytes: &bytes, line, complete }));
                if result.is_err() {
                    *lock() = None;
                }
                results.push((index, result));
            }
        };
        let mut results: Vec<_> = (0..rayon::current_num_threads()).into_par_iter().flat_map_iter(work).collect();
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Moves the next block into `bytes`, and returns the number of its first line.
    fn take_block(&mut self, index: usize, cut: impl Fn(&[u8]) -> usize, bytes: &mut Vec<u8>) -> Parsed<u64> {
        if index % BLOCKS_A_CHECK == BLOCKS_A_CHECK - 1 {
            self.require(BLOCKS_A_CHECK * BLOCK_BYTES * GROWTH)?;
        }
        let length = self.fill(cut)?;
        bytes.clear();
        bytes.extend_from_slice(&self.buffer[length..]);
        std::mem::swap(bytes, &mut self.buffer);
        bytes.truncate(length);
        let first = self.line;
        self.line += count_lines(bytes);
        Ok(first)
    }

    /// Reads until the buffer starts with a block, and returns its length.
    fn fill(&mut self, cut: impl Fn(&[u8]) -> usize) -> Parsed<usize> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let mut size = BLOCK_BYTES;
        loop {
            let wanted = size.saturating_sub(self.buffer.len());
            if !self.ended {
                self.buffer.reserve_exact(wanted);
                self.ended = self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer)? < wanted;
            }
            let length = if self.ended { return Ok(self.buffer.len()) } else { cut(&self.buffer) };
            if length > 0 {
                return Ok(length);
            }
            if size >= self.longest_line {
                let most = Bytes(self.longest_line as u64);
                return Err(Problem::at(
                    self.line,
                    format!("the line is longer than {most}, or a quote is never closed"),
                ));
            }
            size = (2 * size).min(self.longest_line);
            self.require(size * GROWTH)?;
        }
    }

    fn require(&self, bytes: usize) -> Parsed<()> {
        memory::require(bytes as u64, || "reading on".into()).map_err(|why| Problem::met(self.line, why))
    }
}
