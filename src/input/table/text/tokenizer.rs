//! Splitting text into records and fields. Nothing else knows what a quote means.
//!
//! The `csv` crate cannot serve here: a run of blanks must count as one separator, padding may
//! stand outside quotes, and it matters whether a field was quoted and whether a quote closes.

use std::borrow::Cow;

use memchr::{memchr, memrchr2};

use crate::input::bytes::lines::{Lines, after_ending, count_lines, is_blank, whole_lines};
use crate::input::table::kind::NO_VALUE;

/// The separator that stands for any run of spaces and tabs.
pub(crate) const BLANKS: u8 = b' ';
/// Fields past these are dropped, so that a row of nothing but separators takes little memory.
pub(crate) const MOST_FIELDS: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field<'a> {
    pub text: Cow<'a, [u8]>,
    pub quoted: bool,
}

/// Why a record cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BadQuote {
    NeverClosed,
    TextFollows,
}

impl BadQuote {
    pub fn cause(self) -> &'static str {
        match self {
            Self::NeverClosed => "a quote is never closed",
            Self::TextFollows => "text follows a closing quote; a quote inside quotes is written twice",
        }
    }
}

/// How a line starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    None,
    /// With `#`, `%` or `//` right before a word, as a comment may, but also a hashtag.
    Tight,
    /// With two of `#` and `%` right before a word, as a comment may, but also a word piece.
    Doubled,
    /// As only a comment does.
    Loose,
}

impl Marker {
    #[inline]
    pub fn of(line: &[u8]) -> Self {
        match line {
            [b'#', ..] if NO_VALUE.iter().any(|word| line.starts_with(word.as_bytes())) => Self::None,
            [b'#' | b'%', b'#' | b'%', next, ..] if next.is_ascii_alphanumeric() || !next.is_ascii() => Self::Doubled,
            [b'#' | b'%'] | [b'#' | b'%', b' ' | b'\t' | b'#' | b'%' | b'\r' | b'\n', ..] | [b'/', b'/', b' ', ..] => {
                Self::Loose
            }
            [b'#' | b'%', ..] | [b'/', b'/', ..] => Self::Tight,
            _ => Self::None,
        }
    }
}

/// What parts fields, and what starts a comment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect<'h> {
    pub separator: u8,
    /// The characters that start a comment, if the user has said.
    pub comments: Option<&'h str>,
}

impl Dialect<'_> {
    /// How the line starts with which `rest` starts.
    #[inline]
    pub fn marker(self, rest: &[u8]) -> Marker {
        let line = self.line_start(rest);
        match self.comments {
            Some(markers) if line.first().is_some_and(|byte| markers.as_bytes().contains(byte)) => Marker::Loose,
            Some(_) => Marker::None,
            None => Marker::of(line),
        }
    }

    #[inline(always)]
    pub fn separates(self, byte: u8) -> bool {
        byte == self.separator || (self.separator == BLANKS && byte == b'\t')
    }

    /// `rest` from the first thing on its line: past padding, and the byte-order mark of a joined file.
    #[inline]
    pub fn line_start(self, rest: &[u8]) -> &[u8] {
        self.skip_padding(rest.strip_prefix(b"\xef\xbb\xbf").unwrap_or(rest))
    }

    #[inline]
    fn skip_padding(self, mut rest: &[u8]) -> &[u8] {
        while let [byte @ (b' ' | b'\t'), after @ ..] = rest
            && (*byte != self.separator || self.separator == BLANKS)
        {
            rest = after;
        }
        rest
    }

    /// Reads the next record into `fields`. It spans several lines if a quoted field does.
    #[inline]
    pub fn split<'a>(self, lines: &mut Lines<'a>, fields: &mut Vec<Field<'a>>) -> Result<(), BadQuote> {
        fields.clear();
        self.scan(lines, |text, quoted| {
            let text = if quoted { unescape(text) } else { trim(text).into() };
            if (self.separator != BLANKS || quoted || !text.is_empty()) && fields.len() < MOST_FIELDS {
                fields.push(Field { text, quoted });
            }
        })
    }

    /// Steps over the next record, and shows `visit` each field as it stands and whether it is quoted.
    #[inline(always)]
    fn scan<'a>(self, lines: &mut Lines<'a>, mut visit: impl FnMut(&'a [u8], bool)) -> Result<(), BadQuote> {
        let (mut rest, mut line_breaks) = (self.line_start(lines.rest), 0);
        loop {
            if let Some([text, after]) = self.quoted_field(rest)? {
                visit(text, true);
                (rest, line_breaks) = (after, line_breaks + breaks_in(text));
            } else {
                let (text, after) = rest.split_at(self.field_length(rest));
                visit(text, false);
                rest = after;
            }
            if let Some(next) = after_ending(rest).or(rest.is_empty().then_some(rest)) {
                (lines.rest, lines.line) = (next, lines.line + line_breaks + 1);
                return Ok(());
            }
            rest = self.skip_padding(&rest[1..]);
        }
    }

    /// If a quoted field starts `rest`: what is between its quotes, and what follows the field.
    #[inline(always)]
    fn quoted_field(self, rest: &[u8]) -> Result<Option<[&[u8]; 2]>, BadQuote> {
        let [b'"', inside @ ..] = rest else { return Ok(None) };
        let mut length = 0;
        loop {
            length += memchr(b'"', &inside[length..]).ok_or(BadQuote::NeverClosed)?;
            if inside.get(length + 1) != Some(&b'"') {
                break;
            }
            length += 2;
        }
        let (text, after) = (&inside[..length], &inside[length + 1..]);
        let after = if self.separator == BLANKS { after } else { self.skip_padding(after) };
        if after.first().is_none_or(|&byte| self.ends_field(byte)) {
            return Ok(Some([text, after]));
        }
        // Tab-separated text is often written with no regard for quotes, which then are plain text.
        let is_plain = self.separator == b'\t' && breaks_in(text) == 0 && !text.contains(&b'\t');
        if is_plain { Ok(None) } else { Err(BadQuote::TextFollows) }
    }

    #[inline(always)]
    fn ends_field(self, byte: u8) -> bool {
        self.separates(byte) || matches!(byte, b'\n' | b'\r')
    }

    /// The length of the unquoted field with which `rest` starts.
    #[inline(always)]
    pub fn field_length(self, rest: &[u8]) -> usize {
        const EACH: u64 = 0x0101_0101_0101_0101;
        // The lowest top bit that this sets is that of the first byte below `limit`.
        let below = |word: u64, limit: u8| word.wrapping_sub(EACH * u64::from(limit)) & !word & (EACH * 0x80);
        let mut length = 0;
        // Eight bytes at a time, up to a separator or a control character.
        while let Some(word) = rest[length..].first_chunk().map(|&bytes| u64::from_le_bytes(bytes)) {
            let stops = below(word ^ (EACH * u64::from(self.separator)), 1) | below(word, b'\r' + 1);
            length += stops.trailing_zeros() as usize / 8;
            if stops != 0 {
                break;
            }
        }
        length + rest[length..].iter().position(|&byte| self.ends_field(byte)).unwrap_or(rest.len() - length)
    }

    /// The length of the whole records with which `bytes` start: lines, unless a quoted field is open.
    pub fn whole_records(self, bytes: &[u8], is_comment: impl Fn(Marker) -> bool) -> usize {
        let bytes = &bytes[..whole_lines(bytes)];
        let mut lines = Lines { rest: bytes, line: 0 };
        // A line with no quote is a record, so only the others are scanned.
        while let Some(quote) = memchr(b'"', lines.rest) {
            let record = &lines.rest[memrchr2(b'\n', b'\r', &lines.rest[..quote]).map_or(0, |ending| ending + 1)..];
            lines.rest = record;
            if is_comment(self.marker(record)) {
                lines.next();
                continue;
            }
            match self.scan(&mut lines, |_, _| {}) {
                Ok(()) => {}
                Err(BadQuote::NeverClosed) => return bytes.len() - record.len(),
                // The parser will refuse this line.
                Err(BadQuote::TextFollows) => _ = lines.next(),
            }
        }
        bytes.len()
    }
}

#[inline]
fn breaks_in(text: &[u8]) -> u64 {
    if text.iter().fold(false, |any, &byte| any | (byte <= b'\r')) { count_lines(text) } else { 0 }
}

/// `text` without the blanks and no-break spaces around it.
#[inline]
pub(crate) fn trim(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text {
            [first, rest @ ..] if is_blank(*first) || *first == 0x1a => rest,
            [rest @ .., last] if is_blank(*last) || *last == 0x1a => rest,
            [0xc2, 0xa0, rest @ ..] | [rest @ .., 0xc2, 0xa0] => rest,
            _ => return text,
        };
    }
}

/// The text between two quotes, with its doubled quotes made single.
#[inline]
fn unescape(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'"') {
        return text.into();
    }
    let (mut single, mut bytes) = (Vec::with_capacity(text.len()), text.iter());
    while let Some(&byte) = bytes.next() {
        single.push(byte);
        if byte == b'"' {
            bytes.next();
        }
    }
    single.into()
}

/// Appends `text` as a quoted field.
pub(crate) fn quote(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
    out.push(b'"');
}
