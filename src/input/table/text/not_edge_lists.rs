//! Things that pass for an edge list and are none, as far as the first rows show them.
//! These checks only refuse or note, and never change how a row is read.

use std::collections::HashSet;

use super::widths::first_two_columns;
use crate::ids::spelling::is_integer;
use crate::input::table::kind::{self, Kind};
use crate::input::table::text::sample::{Row, Sample, mostly};
use crate::input::table::text::tokenizer::{BLANKS, Field};
use crate::input::{Doubt, DoubtKind, Format, Setting};

/// The first rows of a table, parted from its header.
pub(crate) struct FirstRows<'s, 'a> {
    pub header: Option<&'s Row<'a>>,
    /// Whether that has names for the ends.
    pub names_ends: bool,
    pub data: &'s [Row<'a>],
}

/// A table whose rows are not edges at all. Its ends have not been given.
pub(crate) fn in_table(sample: &Sample, top: &FirstRows) -> Option<Doubt> {
    let first = top.data.first()?;
    if is_adjacency_matrix(sample, top) {
        let doubt = Doubt::new(DoubtKind::Format, "this looks like an adjacency matrix").at(first.line_number());
        return Some(doubt.cure(Setting::Format(Format::Matrix), "reads each cell that is not zero as an edge"));
    }
    let cause = if is_incidence_matrix(sample, top) {
        "this looks like a matrix of two kinds of thing; reshape it into a row for each pair that is linked"
    } else if has_ids_of_two_words(sample, top) {
        "the ids seem to hold blanks; write the file with tabs"
    } else if lies_on_its_side(sample, top) {
        "the table seems to have an edge in each column, not in each row; transpose or reshape the table"
    } else if late_dictionaries(sample, top).is_some_and(|columns| columns.iter().any(|&column| column != columns[0])) {
        BLANKS_IN_IDS
    } else {
        return None;
    };
    // No setting gives the graph that such a file means, so there is no cure to offer.
    Some(Doubt::new(DoubtKind::Format, cause).at(first.line_number()))
}

const BLANKS_IN_IDS: &str =
    "more than two words come before the attributes, so ids seem to hold blanks; write the file with tabs";

/// Where a dictionary of attributes starts, after the two ends.
pub(crate) fn dictionary_column(fields: &[Field]) -> Option<usize> {
    (2..fields.len()).find(|&column| fields[column].text.starts_with(b"{"))
}

/// The columns of the rows' dictionaries, if any comes later than NetworkX would put it among text ids.
fn late_dictionaries(sample: &Sample, top: &FirstRows) -> Option<Vec<usize>> {
    let columns: Vec<usize> = top.data.iter().filter_map(|row| dictionary_column(&row.fields)).collect();
    let could_be_networkx = sample.separator == BLANKS && top.header.is_none() && columns.len() == top.data.len();
    (could_be_networkx && !mostly(top.data, &[0, 1], is_integer) && columns.iter().any(|&column| column > 2))
        .then_some(columns)
}

/// Whether the rows are like `Ann Lee Bob Ray` or `Ann Lee -> Bob Ray`, with ids of two words.
fn has_ids_of_two_words(sample: &Sample, top: &FirstRows) -> bool {
    let is_wordy = |columns: &[usize]| mostly(top.data, columns, |text| Kind::of(text) == Kind::Word);
    if sample.separator != BLANKS || top.header.is_some() || sample.width < 4 || !is_wordy(&[0, 1]) {
        return false;
    }
    let has_late_arrow = top.data.iter().all(|row| matches!(row.text(2), b"->" | b"--" | b"=>") && row.has_word(3));
    let words = |column: usize| top.data.iter().map(|row| row.text(column)).collect::<HashSet<_>>();
    let shared = |a: usize, b: usize| words(a).intersection(&words(b)).count();
    has_late_arrow || (is_wordy(&[2, 3]) && shared(0, 2).min(shared(1, 3)) > 2 + 4 * shared(0, 1))
}

/// Whether named rows and named columns hold counts that are mostly zero, as a cross table's do.
fn is_incidence_matrix(sample: &Sample, top: &FirstRows) -> bool {
    let cells = || top.data.iter().flat_map(|row| row.texts().skip(1).map(kind::number));
    let zeros = cells().filter(|&cell| cell == Some(0.0)).count();
    let is_count = |row: &Row| kind::number(row.text(1)).is_some_and(|count| count < 10.0);
    let has_row_names = top.header.is_some_and(|header| header.text(0).is_empty() || top.data[0].has_word(0));
    let row_names: HashSet<&[u8]> = top.data.iter().map(|row| row.text(0)).collect();
    sample.width > 4
        && has_row_names
        && row_names.len() == top.data.len()
        && top.data.len() > 2
        && top.data.iter().all(is_count)
        && cells().all(|cell| cell.is_some())
        && 2 * zeros >= cells().count()
        && !top.names_ends
        && top.header.is_some()
}

fn is_adjacency_matrix(sample: &Sample, top: &FirstRows) -> bool {
    let zeros_and_ones =
        top.data.iter().all(|row| row.texts().all(|text| matches!(text, b"0" | b"1" | b"0.0" | b"1.0")));
    let is_square = zeros_and_ones && !top.names_ends && (top.data.len() == sample.width || sample.width > 4);
    let (names, below) = top.header.map_or((&top.data[0], &top.data[1..]), |header| (header, top.data));
    let names_its_rows =
        below.len() > 1 && names.texts().skip(1).take(below.len()).eq(below.iter().map(|row| row.text(0)));
    sample.width > 2
        && (is_square || (names_its_rows && !is_integer(names.text(0)) && kind::number(below[0].text(1)).is_some()))
}

/// As one line of pairs, or the two rows of an `edge_index`.
fn lies_on_its_side(sample: &Sample, top: &FirstRows) -> bool {
    let is_counted =
        |row: &Row| row.texts().zip(0..).all(|(text, number): (_, u32)| text == number.to_string().as_bytes());
    let rows = if top.data.len() == 3 && is_counted(&top.data[0]) { &top.data[1..] } else { top.data };
    let kinds = || rows.iter().flat_map(|row| (0..row.fields.len()).map(|column| row.kind(column)));
    let is_uniform =
        kinds().all(|kind| kind == rows[0].kind(0)) && rows.iter().all(|row| row.fields.len() == sample.width);
    // In a line of `1 2 1 1300000000`, the last is a time.
    let lengths = || rows.iter().flat_map(|row| row.texts().map(<[u8]>::len));
    let are_alike = lengths().max() <= lengths().min().map(|shortest| shortest + 5);
    let are_words = matches!(rows[0].kind(0), Some(Kind::Word | Kind::Code));
    let fewest = if are_words { 6 } else { 5 };
    top.header.is_none() && rows.len() <= 2 && sample.width >= fewest && is_uniform && are_alike
}

/// A table that may be something else, and may as well be what it seems. Its ends have not been given.
pub(crate) fn doubt_about_table(sample: &Sample, top: &FirstRows) -> Option<Doubt> {
    // People line columns up with a second tab.
    if top.header.is_none() && sample.separator != b'\t' && sample.first_filled_columns() == [0, 2] {
        let doubt = Doubt::new(DoubtKind::Ends, "column 2 is empty, so the ends were taken from columns 1 and 3");
        return Some(doubt.cure(Setting::Columns("1".into(), "3".into()), "keeps this reading"));
    }
    if late_dictionaries(sample, top).is_some() {
        let doubt = Doubt::new(DoubtKind::Id, BLANKS_IN_IDS).at(top.data[0].line_number());
        return Some(doubt.cure(first_two_columns(), "keeps this reading"));
    }
    let [row] = top.data else { return None };
    let doubt = Doubt::new(DoubtKind::Format, "the only row was read as one edge, though it could be two");
    (top.header.is_none() && row.fields.len() == 4 && row.texts().all(is_integer))
        .then(|| doubt.at(row.line_number()).cure(first_two_columns(), "keeps this reading"))
}
