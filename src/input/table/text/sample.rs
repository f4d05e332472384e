//! The first rows of a text table, split by one separator.

use std::collections::HashMap;

use super::tokenizer::{BLANKS, Dialect, Field, Marker};
use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::to_utf8;
use crate::input::bytes::lines::Lines;
use crate::input::table::kind::{self, Kind};
use crate::input::table::preview::SAMPLE_ROWS;

/// A row that is not blank.
#[derive(Clone)]
pub(crate) struct Row<'a> {
    /// The text from this row on.
    pub start: Lines<'a>,
    pub marker: Marker,
    /// For a comment, the fields after its marker. A line that cannot be split has none.
    pub fields: Vec<Field<'a>>,
    pub follows_blank: bool,
}

impl Row<'_> {
    pub fn line_number(&self) -> u64 {
        self.start.line
    }

    pub fn line(&self) -> &[u8] {
        self.start.clone().next().map_or(&[], |(_, line)| line)
    }

    /// A field's text, which is empty if there is no such field.
    pub fn text(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| &field.text)
    }

    /// A field's text, which is also empty if it may stand for a missing value.
    pub fn value(&self, column: usize) -> &[u8] {
        let is_null =
            |field: &Field| !field.quoted && (kind::is_no_value(&field.text) || kind::is_null_word(&field.text));
        self.fields.get(column).filter(|field| !is_null(field)).map_or(&[], |field| &field.text)
    }

    pub fn kind(&self, column: usize) -> Option<Kind> {
        Some(self.value(column)).filter(|text| !text.is_empty()).map(Kind::of)
    }

    /// Whether a field holds something that is no number.
    pub fn has_word(&self, column: usize) -> bool {
        let text = self.value(column);
        !text.is_empty() && kind::number(text).is_none()
    }

    pub fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.fields.iter().map(|field| &*field.text)
    }

    pub fn filled(&self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }

    /// The fields as the names of columns.
    pub fn names(&self) -> Vec<String> {
        self.texts().map(|text| to_utf8(text).into_owned()).collect()
    }
}

pub(crate) struct Sample<'a> {
    pub separator: u8,
    /// The rows that are surely no comments or, if there are none, those that may not be.
    pub rows: Vec<Row<'a>>,
    /// The other rows.
    pub comments: Vec<Row<'a>>,
    /// The commonest number of fields above 1, or else 0.
    pub width: usize,
    /// The rows that have so many.
    pub even_rows: usize,
}

impl<'a> Sample<'a> {
    pub fn new(head: Block<'a>, dialect: Dialect) -> Self {
        let all = first_rows(head, dialect);
        let plain = if all.iter().any(|row| row.marker == Marker::None) { Marker::None } else { Marker::Tight };
        let (rows, comments): (Vec<_>, Vec<_>) = all.into_iter().partition(|row| row.marker == plain);
        let (width, even_rows) = commonest(rows.iter().map(|row| row.fields.len()).filter(|&width| width > 1));
        Self { separator: dialect.separator, rows, comments, width, even_rows }
    }

    /// The offset into the `head`, and the number, of the first row or comment below this `line`.
    pub fn start_below(&self, line: u64, head: Block) -> (usize, u64) {
        let below = self.rows.iter().chain(&self.comments).filter(|row| row.line_number() > line);
        match below.min_by_key(|row| row.line_number()) {
            Some(row) => (head.bytes.len() - row.start.rest.len(), row.line_number()),
            None => (head.bytes.len(), head.line + head.lines().count() as u64),
        }
    }

    /// The first two columns that are not empty throughout.
    pub fn first_filled_columns(&self) -> [usize; 2] {
        let mut filled =
            (0..self.width.min(64)).filter(|&column| self.rows.iter().any(|row| !row.text(column).is_empty()));
        match (filled.next(), filled.next()) {
            // A lone row with a gap is an edge with an empty end, and its weight.
            (Some(first), Some(second)) if self.rows.len() > 1 => [first, second],
            _ => [0, 1],
        }
    }
}

fn first_rows<'a>(head: Block<'a>, dialect: Dialect) -> Vec<Row<'a>> {
    let (mut lines, mut rows, mut follows_blank, mut counted) = (head.lines(), Vec::new(), false, 0);
    while let Some((number, line)) = lines.clone().next().filter(|_| counted < SAMPLE_ROWS) {
        let (start, marker, line) = (lines.clone(), dialect.marker(line), dialect.line_start(line));
        let mut fields = Vec::new();
        let split = if marker == Marker::None {
            dialect.split(&mut lines, &mut fields).inspect_err(|_| _ = lines.next())
        } else {
            lines.next();
            let is_own_field = dialect.separator != BLANKS && line.get(1) == Some(&dialect.separator);
            let rest = if marker == Marker::Loose && !is_own_field { line[1..].trim_ascii_start() } else { line };
            dialect.split(&mut Lines { rest, line: number }, &mut fields)
        };
        let row = Row { start, marker, fields: if split.is_ok() { fields } else { Vec::new() }, follows_blank };
        follows_blank = (split.is_ok() && row.filled() == 0) || is_decoration(line);
        if !follows_blank {
            counted += usize::from(matches!(marker, Marker::None | Marker::Tight));
            rows.push(row);
        }
    }
    rows
}

/// The commonest of `widths`, and how often it comes. The later wins a tie.
pub(crate) fn commonest(widths: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts = HashMap::new();
    for (index, width) in widths.enumerate() {
        let (count, last) = counts.entry(width).or_insert((0, 0));
        (*count, *last) = (*count + 1, index);
    }
    counts.into_iter().max_by_key(|&(_, rank)| rank).map_or((0, 0), |(width, (count, _))| (width, count))
}

/// Whether a line is a rule or a row count, as database shells print them around a table.
pub(crate) fn is_decoration(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let counts_rows = line.starts_with(b"(")
        && line.get(1).is_some_and(u8::is_ascii_digit)
        && [&b" rows)"[..], b" row)", b" rows affected)"].iter().any(|end| line.ends_with(end));
    counts_rows || (line.iter().all(|byte| b"-+|,:# \t".contains(byte)) && line.windows(3).any(|run| run == b"---"))
}

/// Whether nine in ten of the values in these columns pass `test`.
pub(crate) fn mostly(rows: &[Row], columns: &[usize], test: impl Fn(&[u8]) -> bool) -> bool {
    let (mut all, mut passed) = (0, 0);
    for value in rows.iter().flat_map(|row| columns.iter().map(|&column| row.value(column))) {
        all += usize::from(!value.is_empty());
        passed += usize::from(!value.is_empty() && test(value));
    }
    all > 0 && 10 * passed >= 9 * all
}
