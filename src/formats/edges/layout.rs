//! Finding an edge list's layout: its title, its header, and the columns that hold the ends.
//!
//! `docs/formats.md` states the rules. Every choice that could be wrong leaves a note.

use std::collections::HashSet;

use super::record::{BLANKS, Field, Marker};
use super::sample::{self, Row, is_null, is_number};
use super::{Hints, cell, names};
use crate::formats::problem::{Parsed, Problem, show};
use crate::formats::text::Block;
use crate::graph::ids::is_integer;

/// The most rows of title above a header.
const MOST_TITLES: usize = 20;

#[derive(Debug)]
pub(super) struct Layout {
    pub separator: u8,
    pub columns: [usize; 2],
    /// The usual number of fields.
    pub width: usize,
    /// Whether nearly all ids in the first rows are integers.
    pub integers: bool,
    pub header: Option<Vec<Vec<u8>>>,
    /// Whether sscc wrote the file, with apostrophes before formulas.
    pub guarded: bool,
    /// Where the rows of edges start: an offset into the head, and a line.
    pub start: (usize, u64),
}

pub(super) fn find(head: Block, hints: &Hints, notes: &mut Vec<String>) -> Parsed<Layout> {
    // Excel reads and writes the separator on a first line of its own.
    let mut lines = head.lines();
    let (declared, body) = match lines.next() {
        Some((_, &[b's', b'e', b'p', b'=', separator])) => {
            (Some(separator), Block { bytes: lines.rest, line: lines.line, ..head })
        }
        _ => (None, head),
    };
    let separator = hints.separator.or(declared).unwrap_or_else(|| sample::separator(body, hints));
    let all = sample::rows(body, separator, hints);
    let rows = sample::plain(&all);
    let width = sample::usual_width(&rows).0;
    let table = Table { rows: &rows, width, separator, hints };

    let (titles, header) = table.titles_and_header()?;
    let data = &rows[titles + usize::from(header.is_some())..];
    let comment =
        all.iter().take_while(|row| row.marker != Marker::None).filter(|row| row.fields.len() == width).last();
    let columns = table.columns(header, comment, data, notes)?;
    let integers = are_integers(data, columns);
    table.refuse_adjacency_lists(data)?;

    if let Some(last) = titles.checked_sub(1) {
        notes.push(format!("the text up to line {} was skipped as a title", rows[last].start.line));
    }
    if hints.header.is_none() {
        notes.extend(note_on_first_row(header, data, columns, integers, head.complete && rows.len() == all.len()));
    }
    let first = match data.first() {
        Some(&first) if header.is_none() && titles == 0 && !integers => {
            Some(first_with_marked_ids(&all, first, width, notes))
        }
        _ if header.is_none() && titles == 0 => all.first(),
        // What follows the header or the title may start with a marker.
        _ => all.iter().find(|row| row.start.line > rows[titles + usize::from(header.is_some()) - 1].start.line),
    };
    let guards = |header: &Row| {
        [cell::LABELS_HEADER, cell::EDGES_HEADER].iter().any(|names| header.texts().eq(names.map(str::as_bytes)))
    };
    Ok(Layout {
        separator,
        columns,
        width: width.max(header.map_or(0, |header| header.fields.len())),
        integers,
        header: header.map(|header| header.texts().map(<[u8]>::to_vec).collect()),
        guarded: header.is_some_and(guards),
        start: match first {
            Some(row) => (head.bytes.len() - row.start.rest.len(), row.start.line),
            None => (head.bytes.len(), head.line + crate::formats::scan::count_lines(head.bytes)),
        },
    })
}

fn is_word(field: &Field) -> bool {
    !field.text.is_empty() && !is_null(field) && !is_number(&field.text)
}

/// Whether nine in ten of the ids in these columns are integers.
fn are_integers(rows: &[&Row], columns: [usize; 2]) -> bool {
    let ids = rows.iter().flat_map(|row| columns.map(|column| row.fields.get(column))).flatten();
    let ids = ids.filter(|field| !field.text.is_empty() && !is_null(field));
    let (all, integers) =
        ids.fold((0, 0), |(all, integers), id| (all + 1, integers + usize::from(is_integer(&id.text))));
    all > 0 && 10 * integers >= 9 * all
}

fn note_on_first_row(
    header: Option<&Row>,
    data: &[&Row],
    columns: [usize; 2],
    integers: bool,
    complete: bool,
) -> Option<String> {
    if let Some(header) = header {
        let [source, target] = columns.map(|column| column + 1);
        let (line, text) = (header.start.line, show(header.line()));
        return Some(format!(
            "line {line} {text} was read as a header, with the ends in columns {source} and {target}; --no-header reads it as an edge"
        ));
    }
    let first = data.first().filter(|first| first.fields.len() > 1)?;
    let counts_rows = complete && data.len() > 3 && first.text(1) == (data.len() - 1).to_string().as_bytes();
    let stands_out = data.len() > 2 && data[1..].iter().all(|row| row.fields.len() != first.fields.len());
    let doubtful =
        !columns.iter().all(|&column| is_integer(first.text(column))) || !integers || counts_rows || stands_out;
    doubtful.then(|| {
        let choice = if first.fields.len() > 2 { ", and --columns picks its ends" } else { "" };
        format!("line {} {} was read as an edge; --header skips it{choice}", first.start.line, show(first.line()))
    })
}

/// The first row of edges in a file with text ids, which may lie above `first` and start like a
/// comment. It counts as an edge if its ids appear again, or if later rows start so too.
fn first_with_marked_ids<'r, 'a>(
    all: &'r [Row<'a>],
    first: &'r Row<'a>,
    width: usize,
    notes: &mut Vec<String>,
) -> &'r Row<'a> {
    let marked = |row: &&Row| row.marker == Marker::Tight && row.fields.len() == width;
    let Some(top) = all.iter().find(marked).filter(|top| top.start.line < first.start.line) else { return first };
    let uses = |id: &[u8]| all.iter().flat_map(Row::texts).filter(|&text| text == id).count();
    if all.iter().filter(marked).any(|row| row.start.line > first.start.line)
        || top.texts().take(2).any(|id| uses(id) > 1)
    {
        return top;
    }
    notes.push(format!(
        "line {} {} was read as a comment; --comments '' reads it as an edge",
        top.start.line,
        show(top.line())
    ));
    first
}

struct Table<'t, 'a> {
    rows: &'t [&'t Row<'a>],
    width: usize,
    separator: u8,
    hints: &'t Hints,
}

impl<'t, 'a> Table<'t, 'a> {
    /// The number of title rows, and the header below them.
    fn titles_and_header(&self) -> Parsed<(usize, Option<&'t Row<'a>>)> {
        let rows = self.rows;
        let columns = self.hints.column_numbers().unwrap_or_else(|| first_filled_columns(rows));
        let is_wordy = |row: &Row| {
            let filled = |field: &&Field| !field.text.is_empty();
            row.fields.get(columns[0]).filter(filled).or(row.fields.iter().find(filled)).is_some_and(is_word)
        };
        let is_title = |index: usize| {
            let (row, gap_below) = (rows[index], rows.get(index + 1).is_some_and(|below| below.follows_blank));
            index + 1 < rows.len()
                && is_wordy(row)
                && (row.fields.len() == 1 || (gap_below && (row.filled() == 1 || row.fields.len() != self.width)))
        };
        let titles = (0..rows.len().min(MOST_TITLES)).take_while(|&index| self.width > 0 && is_title(index)).count();
        if self.hints.header == Some(false) {
            return Ok((titles, None));
        }

        // Rows above a header must not look like edges, unless a blank row sets them apart.
        let may_head = |index: usize| {
            let odd = |row: &&Row| {
                row.filled() < 2
                    || row.fields.len() != self.width
                    || (is_wordy(row) && are_integers(&rows[index + 1..], columns))
            };
            rows[index].follows_blank || rows[..index].iter().all(odd)
        };
        let candidates = || (0..rows.len().min(MOST_TITLES + 1)).filter(|&index| rows[index].filled() > 1);
        let header = if self.hints.column_names().is_empty() {
            // A spreadsheet may have a row of group names above the header.
            let is_second =
                |index: usize| index == 1 && names::find_ends(rows[1].texts()).is_some_and(|ends| ends.stem.is_none());
            candidates().find(|&index| (may_head(index) || is_second(index)) && self.has_header_names(index)).or_else(
                || {
                    candidates().filter(|&index| may_head(index)).rfind(|&index| {
                        rows[index].fields.len() + 1 >= self.width
                            && self.heads_numbers(index, columns)
                            && rows[..index].iter().all(|row| is_wordy(row))
                    })
                },
            )
        } else {
            let names = self.hints.column_names();
            candidates().find(|&index| names.iter().all(|name| position(rows[index], name).is_some()))
        };
        // Above integers, a line of words that is no header is a title, whatever its length.
        let wordy = rows
            .iter()
            .take(MOST_TITLES)
            .take_while(|row| is_wordy(row) && (row.fields.len() != self.width || row.filled() == 1))
            .count();
        let titles = if are_integers(&rows[wordy..], columns) { titles.max(wordy) } else { titles };
        let header = header.or((self.hints.header == Some(true) && titles < rows.len()).then_some(titles));
        Ok(header.map_or((titles, None), |index| (index, Some(rows[index]))))
    }

    /// Whether a row has names that headers have, and that the rows below do not use as ids.
    fn has_header_names(&self, index: usize) -> bool {
        let (row, below) = (self.rows[index], &self.rows[index + 1..]);
        let ends = names::find_ends(row.texts());
        if (ends.is_none() && !(0..2).all(|column| names::is_generic(row.text(column))))
            || row.fields.len() > self.width.max(2) + 1 && self.separator == BLANKS
        {
            return false;
        }
        let columns = ends.as_ref().map_or([0, 1], |ends| ends.columns);
        let stem = ends.and_then(|ends| ends.stem);
        let is_like_a_name = |id: &[u8]| {
            columns.iter().any(|&column| row.text(column) == id)
                || stem.as_ref().is_some_and(|stem| id.to_ascii_lowercase().starts_with(stem.as_bytes()))
        };
        let as_ids = below
            .iter()
            .filter(|other| other.fields != row.fields)
            .any(|other| columns.iter().any(|&column| is_like_a_name(other.text(column))));
        !as_ids && (stem.is_none() || !below.is_empty()) || columns != [0, 1] && stem.is_none()
    }

    /// Whether a row has words above numbers: in both ends, or in a column of weights.
    fn heads_numbers(&self, index: usize, ends: [usize; 2]) -> bool {
        let (row, below) = (self.rows[index], &self.rows[index + 1..]);
        let is_word = |column: usize| row.fields.get(column).is_some_and(is_word);
        let over_numbers = |column: usize| {
            let values = below
                .iter()
                .filter_map(|row| row.fields.get(column))
                .filter(|field| !field.text.is_empty() && !is_null(field));
            let (all, numbers) =
                values.fold((0, 0), |(all, numbers), field| (all + 1, numbers + usize::from(is_number(&field.text))));
            all > 0 && 10 * numbers >= 9 * all
        };
        let unused = |column: usize| {
            !below
                .iter()
                .any(|other| other.fields != row.fields && ends.iter().any(|&end| other.text(end) == row.text(column)))
        };
        let ends_are_words =
            ends.iter().all(|&end| (is_word(end) && unused(end)) || (end == 0 && row.text(0).is_empty()));
        let heads_weights =
            (0..row.fields.len()).any(|column| !ends.contains(&column) && is_word(column) && over_numbers(column));
        ends_are_words && (ends.iter().all(|&end| over_numbers(end)) || heads_weights)
    }

    /// The columns of the two ends. A `comment` just above the rows may name them too.
    fn columns(
        &self,
        header: Option<&Row>,
        comment: Option<&Row>,
        data: &[&Row],
        notes: &mut Vec<String>,
    ) -> Parsed<[usize; 2]> {
        let counts_rows = data.len() > 2
            && data.iter().zip(0..).all(|(row, index)| {
                let number = |row: &Row| crate::formats::scan::unsigned(row.text(0));
                number(data[0]).is_some_and(|first| first <= 1 && number(row) == Some(first + index))
            });
        // R leaves its column of row names out of the header.
        let shift = usize::from(header.is_some_and(|header| {
            header.fields.len() + 1 == self.width
                && header.fields[0].quoted
                && data.first().is_some_and(|row| row.text(0) == b"1")
        }));
        if let Some(wanted) = &self.hints.columns {
            let named = header.or(comment);
            let find = |name: &String| match name.parse::<usize>() {
                Ok(number) if (1..=self.width.max(2)).contains(&number) || (number > 0 && data.is_empty()) => {
                    Ok(number - 1)
                }
                Ok(_) => Err(Problem::new(format!(
                    "there is no column {name}: the rows have {}, numbered from 1",
                    self.width
                ))),
                Err(_) => named.and_then(|row| position(row, name)).map(|column| column + shift).ok_or_else(|| {
                    let first = self.rows.first().copied();
                    Problem::at(
                        first.map_or(1, |row| row.start.line),
                        format!("no column is named `{name}` in {}", show(first.map_or(&[], Row::line))),
                    )
                }),
            };
            let columns = [find(&wanted[0])?, find(&wanted[1])?];
            return if columns[0] == columns[1] {
                Err(Problem::new("the two ends need two different columns"))
            } else {
                Ok(columns)
            };
        }

        if let Some(ends) = header.or(comment).and_then(|row| names::find_ends(row.texts())) {
            let [source, target] = ends.columns;
            if header.is_none() && source + target != 1 {
                notes.push(format!(
                    "the ends were taken from columns {} and {}, as a comment names them",
                    source + 1,
                    target + 1
                ));
            }
            return Ok([source + shift, target + shift]);
        }
        if let Some(header) = header.filter(|_| self.width > 2) {
            // Data frames leave their index without a name.
            if shift == 1 || (header.text(0).is_empty() && data.iter().any(|row| !row.text(0).is_empty())) {
                return Ok([1, 2]);
            }
            if counts_rows && names::numbers_rows(header.text(0)) {
                let cause = format!(
                    "the column {} may be an end or a row number; pick the ends with --columns",
                    show(header.text(0))
                );
                return Err(Problem::at(header.start.line, cause));
            }
        }
        let is_arrow = |text: &[u8]| !text.is_empty() && text.iter().all(|byte| b"-<>=:".contains(byte));
        if self.width > 2 && !data.is_empty() && data.iter().all(|row| is_arrow(row.text(1))) {
            notes.push(format!("the ends were taken from both sides of {}", show(data[0].text(1))));
            return Ok([0, 2]);
        }
        Ok(first_filled_columns(self.rows))
    }

    /// Rows of integers in many lengths list neighbours, and their first two would be a misreading.
    fn refuse_adjacency_lists(&self, data: &[&Row]) -> Parsed<()> {
        let mut widths = HashSet::new();
        let integers = data.iter().all(|row| row.texts().all(|text| text.is_empty() || is_integer(text)));
        match data.iter().find(|row| widths.insert(row.fields.len()) && widths.len() > 2) {
            Some(row) if integers && self.hints.columns.is_none() => Err(Problem::at(
                row.start.line,
                "the rows differ in length like adjacency lists; use --format metis for METIS, or --columns 1,2 for edges",
            )),
            _ => Ok(()),
        }
    }
}

/// The first two columns that are not empty throughout.
fn first_filled_columns(rows: &[&Row]) -> [usize; 2] {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0).min(64);
    let mut filled = (0..width).filter(|&column| rows.iter().any(|row| !row.text(column).is_empty()));
    match (filled.next(), filled.next()) {
        // A lone row with a gap is an edge with an empty end, and its weight.
        (Some(first), Some(second)) if rows.len() > 1 => [first, second],
        _ => [0, 1],
    }
}

/// The column with this name, in its exact spelling or else in any case.
fn position(row: &Row, name: &str) -> Option<usize> {
    let names: Vec<String> = row
        .texts()
        .map(|text| {
            str::from_utf8(text).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(text).0.into(), str::to_owned)
        })
        .collect();
    let loosely = |other: &String| other.trim_start_matches(['#', '%']).trim().to_lowercase() == name.to_lowercase();
    names.iter().position(|other| other == name).or_else(|| names.iter().position(loosely))
}
