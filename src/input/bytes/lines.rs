//! Lines, words and numbers, straight from bytes. A line ends with LF, CRLF or CR.

use memchr::{memchr, memchr_iter, memchr2, memrchr, memrchr2};

use crate::ids::list::SMALL;
use crate::ids::spelling::eight_digits;
use crate::input::problem::{Parsed, Problem};
use crate::printable::show;

/// Lines without their endings, each with its number.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    pub rest: &'a [u8],
    /// The number of the next line.
    pub line: u64,
}

impl<'a> Iterator for Lines<'a> {
    type Item = (u64, &'a [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, ending) = self.rest.split_at(memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()));
        self.rest = after_ending(ending).unwrap_or_default();
        self.line += 1;
        Some((self.line - 1, line))
    }
}

impl Lines<'_> {
    /// The fast path of the formats that number their `vertices` from 1. Takes the next line if
    /// it starts with two such numbers.
    #[inline(always)]
    pub fn plain_pair(&mut self, vertices: u32) -> Option<[u32; 2]> {
        let (a, rest) = leading_number(self.rest)?;
        let (b, mut rest) = leading_number(rest.split_first().filter(|&(&byte, _)| is_blank(byte))?.1)?;
        if is_blank(*rest.first()?) {
            rest = &rest[rest.iter().position(|&byte| matches!(byte, b'\n' | b'\r'))?..];
        }
        let rest = after_ending(rest).filter(|_| a.min(b) > 0 && a.max(b) <= vertices)?;
        (self.rest, self.line) = (rest, self.line + 1);
        Some([a, b])
    }
}

/// What follows the line ending with which `bytes` start, if they do.
#[inline(always)]
pub(crate) fn after_ending(bytes: &[u8]) -> Option<&[u8]> {
    match bytes {
        [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [b'\r', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// The small integer, with no sign or leading zero, with which `bytes` start, and the rest.
/// It gives up near the end of `bytes`.
#[inline(always)]
pub(crate) fn leading_number(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (mut value, mut length) = eight_digits(bytes.first_chunk::<8>()?);
    if length == 0 || (length > 1 && bytes[0] == b'0') {
        return None;
    }
    if length == 8 {
        while let Some(digit @ b'0'..=b'9') = bytes.get(length) {
            (value, length) = (10 * value + u64::from(digit - b'0'), length + 1);
            if value >= SMALL.into() {
                return None;
            }
        }
    }
    Some((value as u32, &bytes[length..]))
}

/// The length of the whole lines with which `bytes` start. A last CR may yet be half of a CRLF.
pub(crate) fn whole_lines(bytes: &[u8]) -> usize {
    memrchr(b'\n', bytes)
        .or_else(|| memrchr2(b'\n', b'\r', &bytes[..bytes.len().saturating_sub(1)]))
        .map_or(0, |end| end + 1)
}

/// The number of line endings.
pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    let lone = |&at: &usize| bytes.get(at + 1) != Some(&b'\n');
    let returns = if memchr(b'\r', bytes).is_some() { memchr_iter(b'\r', bytes).filter(lone).count() } else { 0 };
    (memchr_iter(b'\n', bytes).count() + returns) as u64
}

#[inline(always)]
pub(crate) fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// The words of a line. The end-of-file mark of DOS counts as a blank.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|&byte| byte.is_ascii_whitespace() || byte == 0x1a).filter(|word| !word.is_empty())
}

/// Whether a line has words, of which the first does not start with `comment`.
pub(crate) fn has_content(line: &[u8], comment: u8) -> bool {
    words(line).next().is_some_and(|word| word[0] != comment)
}

/// The value of digits. One too large for 64 bits becomes the largest.
#[inline]
pub(crate) fn unsigned(word: &[u8]) -> Option<u64> {
    let digits = word.strip_prefix(b"+").unwrap_or(word);
    let step =
        |value: u64, &byte: &u8| Some(value.saturating_mul(10).saturating_add(char::from(byte).to_digit(10)?.into()));
    digits.iter().try_fold(0, step).filter(|_| !digits.is_empty())
}

/// The number that `word` spells, in a file that numbers its `vertices` from 1.
#[inline]
pub(crate) fn vertex(word: Option<&[u8]>, vertices: u32, line: u64) -> Parsed<u32> {
    let word = word.ok_or_else(|| Problem::at(line, "two vertex numbers are needed"))?;
    match unsigned(word) {
        Some(number) if (1..=vertices.into()).contains(&number) => Ok(number as u32),
        Some(_) => Err(Problem::at(line, format!("the index {} is outside 1..{vertices}", show(word)))),
        None => Err(Problem::at(line, format!("{} is not a vertex number", show(word)))),
    }
}
