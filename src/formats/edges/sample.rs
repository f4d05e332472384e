//! The first rows of an edge list, and the separator that splits them best.

use std::collections::HashMap;

use super::Hints;
use super::record::{self, BLANKS, Field, Marker};
use crate::formats::scan::Lines;
use crate::formats::text::Block;
use crate::graph::ids::is_integer;

const SAMPLE_ROWS: usize = 2000;
/// Of separators that split equally well, the earlier wins: a comma is the likeliest inside a field.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];

/// A row that is not blank.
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
            let text = if marker == Marker::Loose { line[1..].trim_ascii_start() } else { line };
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

/// The separator of the rows in `head`.
pub(super) fn separator(head: Block, hints: &Hints) -> u8 {
    let by_blanks = rows(head, BLANKS, hints);
    let by_blanks = plain(&by_blanks);
    let integers = |rows: &[&Row]| rows.iter().filter(|row| (0..2).all(|column| is_integer(row.text(column)))).count();
    // NetworkX writes an edge's attributes as a dictionary, commas and all.
    if by_blanks.last().is_some_and(|row| row.text(2).starts_with(b"{") && !row.text(0).contains(&b',')) {
        return BLANKS;
    }

    let below_titles: Vec<_> = by_blanks.iter().copied().skip_while(|row| row.fields.len() == 1).collect();
    let blanks_are_regular =
        below_titles.len() > by_blanks.len() / 2 && usual_width(&below_titles).1 == below_titles.len();
    let mut best = (BLANKS, (0, 0));
    for separator in SEPARATORS {
        let rows = rows(head, separator, hints);
        let rows = plain(&rows);
        let (_, regular) = usual_width(&rows);
        let split = rows.iter().filter(|row| row.fields.len() > 1).count();
        let spoils =
            |row: &&&Row| (0..2).any(|column| row.text(column).iter().any(|&byte| matches!(byte, b' ' | b'\t')));
        // As in `1 2 0,5`.
        let cuts_a_weight = 2 * integers(&by_blanks).min(rows.iter().filter(spoils).count()) > rows.len();
        // As when tabs line the columns up, or some rows have spaces.
        let aligns = separator == b'\t' && regular < rows.len() && blanks_are_regular;
        // As in `a b` and `c d,e`, or in `a "b;c"`.
        let skips_rows = 2 * split < rows.len()
            || rows.iter().skip_while(|row| row.fields.len() < 2).any(|row| row.fields.len() < 2);
        let opens_quote = |field: &Field| {
            !field.quoted
                && field.text.windows(2).any(|pair| pair == b" \"")
                && field.text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
        };
        let cuts_quotes = rows.iter().flat_map(|row| &row.fields).any(opens_quote);
        let cuts_an_id = (skips_rows || cuts_quotes) && blanks_are_regular;
        // A title may have a comma where the rows below have none.
        let reaches_the_end = rows.last().is_some_and(|row| row.fields.len() > 1) || 2 * split > rows.len();
        let score = (regular, integers(&rows));
        if reaches_the_end && 4 * split >= rows.len() && !cuts_a_weight && !cuts_an_id && !aligns && score > best.1 {
            best = (separator, score);
        }
    }
    best.0
}

/// Whether `text` is a decimal number, with a point or a comma.
pub(super) fn is_number(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit)
        && str::from_utf8(text).is_ok_and(|text| text.replace(',', ".").parse::<f64>().is_ok())
}

/// Whether a field is how databases and data frames write a missing value.
pub(super) fn is_null(field: &Field) -> bool {
    let markers = ["\\N", "NULL", "null", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "<NA>"];
    !field.quoted && markers.iter().any(|marker| *marker.as_bytes() == *field.text)
}
