//! Text as a stream of blocks of whole lines, which threads parse side by side.
//!
//! One thread at a time reads, so a pipe or a decompressor works like a file, and no more than a
//! block a thread is ever in memory.

use std::io::Read;

use super::compression::Input;
use super::lines::{Lines, count_lines, whole_lines};
use crate::ids::batch::Batch;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::memory::{self, Bytes};

const BLOCK_BYTES: usize = 1 << 20;
/// The longest line, unless a format knows that it needs more.
pub(crate) const LONGEST_LINE: usize = 16 << 20;
/// What a line can turn into, as a multiple of its size.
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

    /// The file's last line and its number, if the block holds it and no line ending follows it.
    pub fn open_last_line(self) -> Option<(u64, &'a [u8])> {
        let start = memchr::memrchr2(b'\n', b'\r', self.bytes).map_or(0, |ending| ending + 1);
        (self.complete && start < self.bytes.len()).then(|| (self.line + count_lines(self.bytes), &self.bytes[start..]))
    }
}

/// A block that has been taken from a text. Its memory is used again for the next.
#[derive(Default)]
pub(crate) struct Taken {
    bytes: Vec<u8>,
    line: u64,
    complete: bool,
}

impl Taken {
    pub fn block(&self) -> Block<'_> {
        Block { bytes: &self.bytes, line: self.line, complete: self.complete }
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
        self.head_by(whole_lines)
    }

    /// The next bytes, as far as `cut` says. They stay unread.
    pub fn head_by(&mut self, cut: impl Fn(&[u8]) -> usize) -> Parsed<Block<'_>> {
        let length = self.fill(cut)?;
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

    /// Has all threads `parse` the rest in blocks. `cut` says how much of some bytes is whole
    /// records. `fold` gets the blocks' findings in the file's order.
    pub fn parse<Finding: Send>(
        mut self,
        intake: &mut Intake,
        cut: impl Fn(&[u8]) -> usize + Sync,
        parse: impl Fn(Block) -> Parsed<(Batch, Finding)> + Sync,
        fold: impl FnMut(Finding) -> Parsed<()>,
    ) -> Parsed<()> {
        intake.pump(|taken: &mut Taken| self.take(&cut, taken), |taken| parse(taken.block()), fold)
    }

    /// Calls `visit` with the number and the bytes of each remaining line, on this thread.
    /// Returns whether the last line lacks a line ending.
    pub fn for_each_line(mut self, mut visit: impl FnMut(u64, &[u8]) -> Parsed<()>) -> Parsed<bool> {
        let (mut taken, mut is_open) = (Taken::default(), false);
        while self.take(whole_lines, &mut taken)? {
            taken.block().lines().try_for_each(|(number, line)| visit(number, line))?;
            is_open = taken.block().open_last_line().is_some();
        }
        Ok(is_open)
    }

    /// Moves the next block into `taken`. False if there is none.
    pub fn take(&mut self, cut: impl Fn(&[u8]) -> usize, taken: &mut Taken) -> Parsed<bool> {
        let length = self.fill(cut)?;
        taken.bytes.clear();
        taken.bytes.extend_from_slice(&self.buffer[length..]);
        std::mem::swap(&mut taken.bytes, &mut self.buffer);
        taken.bytes.truncate(length);
        (taken.line, taken.complete) = (self.line, self.ended);
        self.line += count_lines(&taken.bytes);
        Ok(length > 0)
    }

    /// The rest, for a parser that does not go by lines.
    pub fn into_input(mut self) -> Input<'a> {
        self.buffer.drain(..self.start);
        let buffered = std::io::Cursor::new(self.buffer);
        if self.ended { Box::new(buffered) } else { Box::new(buffered.chain(self.input)) }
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
            memory::require((size * GROWTH) as u64, || "reading on".into())
                .map_err(|why| Problem::met(self.line, why))?;
        }
    }
}
