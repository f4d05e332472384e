//! The fast path: rows that start with two integers and hold nothing that needs thought.
//!
//! It takes a row only if the tokenizer would give the same edge and nothing to note. At any other
//! row it stops, and the tokenizer takes over. A seeded test holds the two equal.

use super::tokenizer::{BLANKS, Dialect};
use crate::ids::batch::Batch;
use crate::ids::spelling::Integer;
use crate::input::bytes::lines::{Lines, after_ending, leading_number};

/// Takes as many rows of `width` fields as it can, and returns their number.
#[inline]
pub(crate) fn take_rows(lines: &mut Lines, dialect: Dialect, width: usize, batch: &mut Batch) -> u64 {
    let (mut rest, before) = (lines.rest, batch.len());
    // Small integers have a loop of their own, which does about half the work.
    while let Some(([a, b], after)) = row(rest, dialect, width, leading_number) {
        batch.link(batch.number(a), batch.number(b));
        rest = after;
    }
    while let Some(([a, b], after)) = row(rest, dialect, width, leading_integer) {
        let ends = (batch.integer(a), batch.integer(b));
        batch.link(ends.0, ends.1);
        rest = after;
    }
    let rows = (batch.len() - before) as u64;
    (lines.rest, lines.line, batch.rows) = (rest, lines.line + rows, batch.rows + rows);
    rows
}

#[inline(always)]
fn leading_integer(bytes: &[u8]) -> Option<(Integer, &[u8])> {
    let (integer, length) = Integer::leading(bytes.first_chunk()?)?;
    Some((integer, &bytes[length..]))
}

/// The two ends of the row with which `rest` starts, and what follows the row.
#[inline(always)]
fn row<'a, T>(
    rest: &'a [u8],
    dialect: Dialect,
    width: usize,
    end: impl Fn(&[u8]) -> Option<(T, &[u8])>,
) -> Option<([T; 2], &'a [u8])> {
    let (a, rest) = end(rest)?;
    let (b, mut rest) = end(after_separator(rest, dialect)?)?;
    for _ in 2..width {
        rest = after_plain_field(after_separator(rest, dialect)?, dialect)?;
    }
    Some(([a, b], after_ending(rest)?))
}

#[inline(always)]
fn after_separator<'a>(rest: &'a [u8], dialect: Dialect) -> Option<&'a [u8]> {
    let (&first, mut rest) = rest.split_first()?;
    while let (BLANKS, [b' ' | b'\t', after @ ..]) = (dialect.separator, rest) {
        rest = after;
    }
    dialect.separates(first).then_some(rest)
}

/// What follows a field that starts with a printable character other than a quote.
#[inline(always)]
fn after_plain_field<'a>(rest: &'a [u8], dialect: Dialect) -> Option<&'a [u8]> {
    let is_plain =
        rest.first().is_some_and(|&byte| byte.is_ascii_graphic() && byte != b'"' && byte != dialect.separator);
    is_plain.then(|| &rest[dialect.field_length(rest)..])
}
