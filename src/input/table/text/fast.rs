//! The fast paths: rows that start with two integers, or whose ends are plain words, and that hold nothing that
//! needs thought.
//!
//! They take a row only if the tokenizer would give the same edge and nothing to note. At any other
//! row they stop, and the tokenizer takes over. A seeded test holds the two equal.

use super::fields::LONGER_THAN_A_NUMBER;
use super::plan::{TextPlan, is_total};
use super::tokenizer::{BLANKS, Dialect, Marker};
use crate::graph::scored_edge::Measure;
use crate::ids::batch::Batch;
use crate::ids::spelling::{EXACT_DOUBLE, Integer};
use crate::input::bytes::lines::{Lines, after_ending, leading_number};
use crate::input::table::kind::is_null_word;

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

/// As [`take_rows`], for rows that have a plain decimal as their score in a later `column`.
pub(crate) fn take_scored_rows(
    lines: &mut Lines,
    plan: &TextPlan,
    (column, measure): (usize, Measure),
    batch: &mut Batch,
) -> u64 {
    let (dialect, before) = (plan.dialect(), batch.len());
    let scored_row = |rest| {
        let (a, rest) = leading_integer(rest)?;
        let ((b, mut rest), mut score) = (leading_integer(after_separator(rest, dialect)?)?, 0.0);
        for index in 2..plan.width {
            let field = after_separator(rest, dialect)?;
            rest = after_plain_field(field, dialect)?;
            if index == column {
                score = plain_decimal(&field[..field.len() - rest.len()])?;
            }
        }
        Some(([a, b], score, after_ending(rest)?))
    };
    let mut rest = lines.rest;
    batch.scores.resize(before, measure.weakness(0.0));
    while let Some(([a, b], score, after)) = scored_row(rest) {
        let ends = (batch.integer(a), batch.integer(b));
        batch.link(ends.0, ends.1);
        batch.scores.push(measure.weakness(score));
        rest = after;
    }
    let rows = (batch.len() - before) as u64;
    (lines.rest, lines.line, batch.rows) = (rest, lines.line + rows, batch.rows + rows);
    rows
}

/// The value of a number that needs no thought: it is finite, and neither lost to zero nor an integer too long for a float.
#[inline(always)]
fn plain_decimal(text: &[u8]) -> Option<f64> {
    let value: f64 = str::from_utf8(text).ok()?.parse().ok()?;
    (value.abs() < EXACT_DOUBLE && (value != 0.0 || text.len() < 5)).then_some(value)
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

/// Takes as many rows as it can whose two `ends` are plain words, and returns their number. The lines must be ASCII.
pub(crate) fn take_rows_of_words(lines: &mut Lines, plan: &TextPlan, ends: [usize; 2], batch: &mut Batch) -> u64 {
    let (mut rest, mut rows) = (lines.rest, 0);
    while let Some((ids, after)) = row_of_words(rest, plan, ends) {
        let ends = (batch.word(ids[0]), batch.word(ids[1]));
        batch.link(ends.0, ends.1);
        (rest, rows) = (after, rows + 1);
    }
    (lines.rest, lines.line, batch.rows) = (rest, lines.line + rows, batch.rows + rows);
    rows
}

#[inline(always)]
fn row_of_words<'a>(line: &'a [u8], plan: &TextPlan, ends: [usize; 2]) -> Option<([&'a [u8]; 2], &'a [u8])> {
    let dialect = plan.dialect();
    let is_a_name = |text: &[u8]| plan.names.iter().any(|name| name.eq_ignore_ascii_case(text));
    let (first, mut rest) = simple_field(line, dialect)?;
    if !first[0].is_ascii_alphanumeric() || dialect.marker(line) != Marker::None || is_a_name(first) || is_total(first)
    {
        return None;
    }
    let mut ids = [first; 2];
    for column in 1..plan.width {
        let (field, after) = simple_field(after_separator(rest, dialect)?, dialect)?;
        for (id, end) in ids.iter_mut().zip(ends) {
            *id = if column == end { field } else { id };
        }
        rest = after;
    }
    let are_plain = ids.iter().all(|id| is_a_word(id) && !is_a_name(id));
    Some((ids, after_ending(rest)?)).filter(|_| are_plain)
}

/// The text of the field with which `rest` starts, and what follows it. The text is not empty, and has no padding
/// and no quote to undo.
#[inline(always)]
fn simple_field<'a>(rest: &'a [u8], dialect: Dialect) -> Option<(&'a [u8], &'a [u8])> {
    let (field, after) = rest.split_at(dialect.field_length(rest));
    let text = match field {
        [b'"', inside @ .., b'"'] if !inside.contains(&b'"') => inside,
        [b'"', ..] => return None,
        _ => field,
    };
    (text.first()?.is_ascii_graphic() && text.last()?.is_ascii_graphic()).then_some((text, after))
}

/// Whether an id is text under any plan: no number, no missing value, and nothing guarded.
#[inline(always)]
fn is_a_word(id: &[u8]) -> bool {
    let is_no_number = || {
        id.len() >= LONGER_THAN_A_NUMBER
            || id.iter().any(|byte| byte.is_ascii_alphabetic() && !byte.eq_ignore_ascii_case(&b'e'))
    };
    id[0].is_ascii_alphanumeric() && !is_null_word(id) && is_no_number()
}
