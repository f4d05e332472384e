//! Things that pass for an edge list and are none, as far as the first rows show them.

use super::header::Top;
use super::sample::{Row, Sample, mostly};
use super::tokenizer::{BLANKS, Field};
use crate::ids::spelling::is_integer;
use crate::printable::show;
use crate::reading::{Doubt, DoubtKind, Format, Setting};
use crate::source::scan::words;
use crate::source::text::Block;
use crate::table::kind::{self, Kind};

/// The second word of KONECT's first comment, which says what kind of graph follows, with its line.
pub(super) fn konect_kind(head: Block<'_>) -> Option<(u64, &[u8])> {
    let comments =
        head.lines().take_while(|(_, line)| matches!(line.trim_ascii_start().first(), None | Some(b'%' | b'#')));
    comments.filter(|(_, line)| line.starts_with(b"%")).find_map(|(number, line)| {
        let mut words = words(&line[1..]);
        let kind = words.next().filter(|kind| matches!(*kind, b"sym" | b"asym" | b"bip"))?;
        (kind == b"bip" || words.count() <= 1).then_some((number, kind))
    })
}

pub(super) fn first_two_columns() -> Setting {
    Setting::Columns("1".into(), "2".into())
}

pub(super) fn bipartite_konect(line: u64) -> Doubt {
    let doubt = Doubt::new(DoubtKind::IdSpaces, "a bipartite KONECT file numbers its two sides apart").at(line);
    doubt.cure(Setting::Bipartite, "keeps the two apart").cure(first_two_columns(), "takes equal ids for one vertex")
}

pub(super) fn adjacency_lists(line: u64) -> Doubt {
    let doubt = Doubt::new(DoubtKind::Row, "the rows differ in length like adjacency lists").at(line);
    let doubt = doubt.cure(Setting::Format(Format::AdjacencyList), "reads a vertex and then its neighbours");
    doubt
        .cure(Setting::Format(Format::Metis), "reads METIS")
        .cure(first_two_columns(), "reads the first two fields as an edge")
}

/// A table whose rows are not edges at all. Its ends have not been given.
pub(super) fn in_table(sample: &Sample, top: &Top) -> Option<Doubt> {
    let first = top.data.first()?;
    let cause = if is_adjacency_matrix(sample, top) {
        "this looks like an adjacency matrix; save it as Matrix Market"
    } else if lies_on_its_side(sample, top) {
        "the edges seem to lie along the rows, and not one to a row; transpose or reshape the table"
    } else if late_dictionaries(sample, top).is_some_and(|columns| columns.iter().any(|&column| column != columns[0])) {
        BLANKS_IN_IDS
    } else {
        return None;
    };
    Some(
        Doubt::new(DoubtKind::Format, cause)
            .at(first.line_number())
            .cure(first_two_columns(), "reads the first two fields as an edge"),
    )
}

const BLANKS_IN_IDS: &str =
    "more than two words come before the attributes, so ids seem to hold blanks; write the file with tabs";

/// Where a dictionary of attributes starts, after the two ends.
pub(super) fn dictionary_column(fields: &[Field]) -> Option<usize> {
    (2..fields.len()).find(|&column| fields[column].text.starts_with(b"{"))
}

/// The columns of the rows' dictionaries, if any comes later than NetworkX would put it among text ids.
fn late_dictionaries(sample: &Sample, top: &Top) -> Option<Vec<usize>> {
    let columns: Vec<usize> = top.data.iter().filter_map(|row| dictionary_column(&row.fields)).collect();
    let could_be_networkx = sample.separator == BLANKS && top.header.is_none() && columns.len() == top.data.len();
    (could_be_networkx && !mostly(top.data, &[0, 1], is_integer) && columns.iter().any(|&column| column > 2))
        .then_some(columns)
}

/// One end that is often -1, among ids that are otherwise not negative, as for "no match".
pub(super) fn doubt_about_minus_one(data: &[Row], ends: &[usize]) -> Option<Doubt> {
    let &[source, target] = ends else { return None };
    let marked: Vec<&Row> = data.iter().filter(|row| row.text(target) == b"-1").collect();
    let is_natural = |text: &[u8]| text.is_empty() || text.iter().all(u8::is_ascii_digit);
    let is_plain =
        |row: &Row| is_natural(row.text(source)) && (row.text(target) == b"-1" || is_natural(row.text(target)));
    let cause = "the id -1 may stand for a missing value; it counts as an id like any other";
    (marked.len() > 1 && data.iter().all(is_plain))
        .then(|| Doubt::new(DoubtKind::Id, cause).at(marked[0].line_number()))
}

fn is_adjacency_matrix(sample: &Sample, top: &Top) -> bool {
    let zeros_and_ones =
        top.data.iter().all(|row| row.texts().all(|text| matches!(text, b"0" | b"1" | b"0.0" | b"1.0")));
    let is_square = zeros_and_ones && (top.data.len() == sample.width || sample.width > 4);
    let (names, below) = top.header.map_or((&top.data[0], &top.data[1..]), |header| (header, top.data));
    let names_its_rows =
        below.len() > 1 && names.texts().skip(1).take(below.len()).eq(below.iter().map(|row| row.text(0)));
    sample.width > 2
        && (is_square || (names_its_rows && !is_integer(names.text(0)) && kind::number(below[0].text(1)).is_some()))
}

/// As one line of pairs, or the two rows of an `edge_index`.
fn lies_on_its_side(sample: &Sample, top: &Top) -> bool {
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
pub(super) fn doubt_about_table(sample: &Sample, top: &Top) -> Option<Doubt> {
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

/// Ends that still have the punctuation of some other notation on them.
pub(super) fn in_ends(data: &[Row], ends: [usize; 2]) -> Option<Doubt> {
    let is_usual = |column: usize, test: &dyn Fn(&[u8]) -> bool| {
        let passes = |row: &&Row| row.fields.get(column).is_some_and(|field| !field.quoted && test(&field.text));
        4 * data.iter().filter(passes).count() >= 3 * data.len()
    };
    let is_unbalanced = |text: &[u8]| {
        [b"()", b"[]", b"{}"].iter().any(|&&[open, close]| {
            (text.first() == Some(&open) && !text.contains(&close))
                || (text.last() == Some(&close) && !text.contains(&open))
        })
    };
    let is_punctuated = |text: &[u8]| text.len() > 1 && matches!(text.last(), Some(b';' | b',' | b':'));
    let first = data.first()?;
    let (column, what) = if let Some(&column) = ends.iter().find(|&&column| is_usual(column, &is_unbalanced)) {
        (column, "a bracket")
    } else {
        match ends.map(|column| is_usual(column, &is_punctuated)) {
            [true, false] => (ends[0], "punctuation"),
            [false, true] => (ends[1], "punctuation"),
            _ => return None,
        }
    };
    let cause = format!(
        "ids such as {} have {what} on them, so these rows are no plain table of ids; remove it",
        show(first.text(column))
    );
    Some(Doubt::new(DoubtKind::Id, cause).at(first.line_number()))
}
