//! Splitting an edge list into records and fields.
//!
//! The `csv` crate cannot serve here: a run of blanks must count as one separator, padding may
//! stand outside quotes, and it matters whether a field was quoted and whether a quote closes.

use std::borrow::Cow;

use memchr::memchr;

use crate::source::problem::{Parsed, Problem};
use crate::source::scan::{Lines, after_ending, count_lines, is_blank, whole_lines};

/// The separator that stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

/// What databases and spreadsheets write for a missing value, and nobody for an id.
const NO_VALUE: [&str; 8] = ["\\N", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#NULL!", "#NUM!", "#DIV/0!"];

pub(super) fn is_no_value(text: &[u8]) -> bool {
    NO_VALUE.iter().any(|word| word.as_bytes() == text)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Field<'a> {
    pub text: Cow<'a, [u8]>,
    pub quoted: bool,
}

/// How a line starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marker {
    None,
    /// With `#` or `%` right before a word, as a comment may, but also a hashtag.
    Tight,
    /// As only a comment does.
    Loose,
}

pub(super) fn marker(line: &[u8]) -> Marker {
    match line {
        [b'#', ..] if NO_VALUE.iter().any(|word| line.starts_with(word.as_bytes())) => Marker::None,
        [b'#' | b'%'] | [b'#' | b'%', b' ' | b'\t' | b'#' | b'%' | b'\r' | b'\n', ..] | [b'/', b'/', b' ', ..] => {
            Marker::Loose
        }
        [b'#' | b'%', ..] | [b'/', b'/', ..] => Marker::Tight,
        _ => Marker::None,
    }
}

/// `text` without the blanks and no-break spaces around it.
pub(super) fn trim(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text {
            [b' ' | b'\t' | 0x1a, rest @ ..] | [0xc2, 0xa0, rest @ ..] => rest,
            [rest @ .., b' ' | b'\t' | 0x1a] | [rest @ .., 0xc2, 0xa0] => rest,
            _ => return text,
        };
    }
}

/// `rest` from the first thing on its line: past padding, and the byte-order mark of a joined file.
pub(super) fn line_start(rest: &[u8], separator: u8) -> &[u8] {
    skip_padding(rest.strip_prefix(b"\xef\xbb\xbf").unwrap_or(rest), separator)
}

fn skip_padding(rest: &[u8], separator: u8) -> &[u8] {
    &rest[rest.iter().take_while(|&&byte| is_blank(byte) && (byte != separator || separator == BLANKS)).count()..]
}

#[inline(always)]
pub(super) fn separates(byte: u8, separator: u8) -> bool {
    byte == separator || (separator == BLANKS && byte == b'\t')
}

/// Reads the next record into `fields`. It spans several lines if a quoted field does.
pub(super) fn split<'a>(lines: &mut Lines<'a>, separator: u8, fields: &mut Vec<Field<'a>>) -> Parsed<()> {
    let ends = |byte: &u8| separates(*byte, separator) || matches!(byte, b'\n' | b'\r');
    let (mut rest, mut breaks) = (line_start(lines.rest, separator), 0);
    fields.clear();
    loop {
        let mut field = None;
        if let [b'"', inside @ ..] = rest {
            let length = quoted_length(inside).ok_or_else(|| Problem::at(lines.line, "a quote is never closed"))?;
            let (text, after) = (&inside[..length], &inside[length + 1..]);
            let padded = if separator == BLANKS { after } else { skip_padding(after, separator) };
            if padded.first().is_none_or(ends) {
                (rest, breaks) = (padded, breaks + count_lines(text));
                field = Some(Field { text: unescape(text), quoted: true });
            } else if separator != b'\t' || count_lines(text) > 0 || text.contains(&b'\t') {
                // Only tab-separated text is often written with no regard for quotes.
                return Err(Problem::at(
                    lines.line,
                    "text follows a closing quote; a quote inside quotes is written twice",
                ));
            }
        }
        let field = field.unwrap_or_else(|| {
            let text;
            (text, rest) = rest.split_at(rest.iter().position(ends).unwrap_or(rest.len()));
            Field { text: trim(text).into(), quoted: false }
        });
        if separator != BLANKS || field.quoted || !field.text.is_empty() {
            fields.push(field);
        }
        if let Some(next) = after_ending(rest).or(rest.is_empty().then_some(rest)) {
            (lines.rest, lines.line) = (next, lines.line + breaks + 1);
            return Ok(());
        }
        rest = skip_padding(&rest[1..], separator);
    }
}

/// The distance to the closing quote.
fn quoted_length(inside: &[u8]) -> Option<usize> {
    let mut length = 0;
    loop {
        length += memchr(b'"', &inside[length..])?;
        if inside.get(length + 1) != Some(&b'"') {
            return Some(length);
        }
        length += 2;
    }
}

fn unescape(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'"') {
        return text.into();
    }
    let mut second = true;
    let keep = |&byte: &u8| {
        second ^= byte == b'"';
        byte != b'"' || second
    };
    text.iter().copied().filter(keep).collect::<Vec<_>>().into()
}

/// The length of the whole records with which `bytes` start: lines, unless a quoted field is open.
pub(super) fn whole_records(bytes: &[u8], separator: u8, is_comment: impl Fn(&[u8]) -> bool) -> usize {
    let bytes = &bytes[..whole_lines(bytes)];
    let first_thing = |record: usize| bytes.len() - line_start(&bytes[record..], separator).len();
    // The start of the record in hand, of its text, and of what has not been searched for quotes.
    let (mut record, mut text, mut at) = (0, first_thing(0), 0);
    while let Some(distance) = memchr(b'"', &bytes[at..]) {
        let quote = at + distance;
        if let Some(ending) = memchr::memrchr2(b'\n', b'\r', &bytes[at..quote]) {
            record = at + ending + 1;
            text = first_thing(record);
        }
        at = quote + 1;
        let before = bytes[text..quote].iter().rev().find(|&&byte| separates(byte, separator) || !is_blank(byte));
        if before.is_none_or(|&byte| separates(byte, separator)) && !is_comment(&bytes[text..]) {
            let Some(length) = quoted_length(&bytes[at..]) else { return record };
            at += length + 1;
        }
    }
    bytes.len()
}
