//! The first rows of an edge list, from which its layout is found.

use std::borrow::Cow;
use std::collections::HashMap;

use super::Hints;
use super::record::{self, BLANKS, Field, Marker};
use crate::ids::list::is_integer;
use crate::source::scan::{Lines, unsigned};
use crate::source::text::Block;

const SAMPLE_ROWS: usize = 2000;

/// The rows that are no comments, split by one separator.
#[derive(Clone, Copy)]
pub(super) struct Sample<'t, 'a> {
    pub rows: &'t [&'t Row<'a>],
    /// The usual number of fields.
    pub width: usize,
    pub separator: u8,
    pub hints: &'t Hints,
}

impl Sample<'_, '_> {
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

/// A row that is not blank.
#[derive(Clone)]
pub(super) struct Row<'a> {
    /// The text from this row on.
    pub start: Lines<'a>,
    pub marker: Marker,
    /// For a comment, the fields after its marker.
    pub fields: Vec<Field<'a>>,
    pub follows_blank: bool,
}

impl Row<'_> {
    /// A field's text, which is empty if there is no such field.
    pub fn text(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| &field.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.fields.iter().map(|field| &*field.text)
    }

    pub fn filled(&self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }

    /// The column with this name, in its exact spelling or else in any case.
    pub fn column(&self, name: &str) -> Option<usize> {
        let decode = |text| str::from_utf8(text).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(text).0, Cow::from);
        let loosely =
            |other: Cow<str>| other.trim_start_matches(['#', '%']).trim().to_lowercase() == name.to_lowercase();
        self.texts().map(decode).position(|other| other == name).or_else(|| self.texts().map(decode).position(loosely))
    }

    /// Whether the first fields of several rows count up from 0 or 1.
    pub fn are_numbered(rows: &[&Self]) -> bool {
        let first = rows.first().and_then(|row| unsigned(row.text(0))).filter(|&first| first <= 1 && rows.len() > 1);
        first.is_some_and(|first| rows.iter().zip(first..).all(|(row, number)| unsigned(row.text(0)) == Some(number)))
    }

    pub fn line(&self) -> &[u8] {
        self.start.clone().next().map_or(&[], |(_, line)| line)
    }
}

/// Whether a line is a rule or a row count, as database shells print them around a table.
pub(super) fn is_decoration(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let counts_rows = line.starts_with(b"(")
        && line.get(1).is_some_and(u8::is_ascii_digit)
        && [&b" rows)"[..], b" row)", b" rows affected)"].iter().any(|end| line.ends_with(end));
    counts_rows || (line.iter().all(|byte| b"-+|, \t".contains(byte)) && line.windows(3).any(|run| run == b"---"))
}

/// The first rows, split by `separator`. A line that cannot be split has no fields.
pub(super) fn rows<'a>(head: Block<'a>, separator: u8, hints: &Hints) -> Vec<Row<'a>> {
    let (mut lines, mut rows, mut follows_blank, mut plain) = (head.lines(), Vec::new(), false, 0);
    while let (Some((number, line)), true) = (lines.clone().next(), plain < SAMPLE_ROWS) {
        let (start, line) = (lines.clone(), record::line_start(line, separator));
        let (marker, mut fields) = (hints.marker(line), Vec::new());
        let split = if marker == Marker::None {
            record::split(&mut lines, separator, &mut fields).inspect_err(|_| _ = lines.next())
        } else {
            lines.next();
            let is_own_field = separator != BLANKS && line.get(1) == Some(&separator);
            let text = if marker == Marker::Loose && !is_own_field { line[1..].trim_ascii_start() } else { line };
            record::split(&mut Lines { rest: text, line: number }, separator, &mut fields)
        };
        let row = Row { start, marker, fields: if split.is_ok() { fields } else { Vec::new() }, follows_blank };
        follows_blank = (split.is_ok() && row.filled() == 0) || is_decoration(line);
        if !follows_blank {
            plain += usize::from(marker != Marker::Loose);
            rows.push(row);
        }
    }
    rows
}

/// The rows that are surely no comments or, if there are none, those that may not be.
pub(super) fn plain<'r, 'a>(rows: &'r [Row<'a>]) -> Vec<&'r Row<'a>> {
    let having = |marker| rows.iter().filter(|row| row.marker == marker).collect::<Vec<_>>();
    Some(having(Marker::None)).filter(|rows| !rows.is_empty()).unwrap_or_else(|| having(Marker::Tight))
}

/// The commonest number of fields above 1, and how many rows have it. Later rows break a tie.
pub(super) fn usual_width(rows: &[&Row]) -> (usize, usize) {
    let mut counts = HashMap::new();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.fields.len() > 1) {
        let (count, last) = counts.entry(row.fields.len()).or_insert((0, 0));
        (*count, *last) = (*count + 1, index);
    }
    counts.into_iter().max_by_key(|&(_, rank)| rank).map_or((0, 0), |(width, (count, _))| (width, count))
}

/// Whether nine in ten of the values in these columns pass `test`.
pub(super) fn mostly(rows: &[&Row], columns: &[usize], test: fn(&[u8]) -> bool) -> bool {
    let fields = rows.iter().flat_map(|row| columns.iter().filter_map(|&column| row.fields.get(column)));
    let values = fields.filter(|field| !field.text.is_empty() && !is_null(field));
    let (all, passed) = values.fold((0, 0), |(all, passed), value| (all + 1, passed + usize::from(test(&value.text))));
    all > 0 && 10 * passed >= 9 * all
}

pub(super) fn are_integers(rows: &[&Row], columns: [usize; 2]) -> bool {
    mostly(rows, &columns, is_integer)
}

pub(super) fn is_word(field: &Field) -> bool {
    !field.text.is_empty() && !is_null(field) && !is_number(&field.text)
}

/// Whether `text` is a sign such as `->` between two ends.
pub(super) fn is_arrow(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|byte| b"-<>=:".contains(byte))
}

/// Whether `text` is a decimal number, with a point or a comma.
pub(super) fn is_number(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit)
        && str::from_utf8(text).is_ok_and(|text| text.replace(',', ".").parse::<f64>().is_ok())
}

/// Whether a field may be how a database, a data frame or a spreadsheet writes a missing value.
pub(super) fn is_null(field: &Field) -> bool {
    let words = ["NULL", "null", "NA", "N/A", "n/a", "NaN", "nan", "None", "<NA>"];
    !field.quoted && (record::is_no_value(&field.text) || words.iter().any(|word| *word.as_bytes() == *field.text))
}
