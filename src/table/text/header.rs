//! Finding an edge list's title and header.

use super::names;
use super::record::{BLANKS, Field, Marker};
use super::sample::{Row, Sample, are_integers, is_arrow, is_number, is_word, mostly};

/// The most rows of title above a header.
const MOST_TITLES: usize = 20;

/// The last comment above the rows that has a word for each column, without its marker.
pub(super) fn in_comment<'a>(all: &[Row<'a>], width: usize) -> Option<Row<'a>> {
    let names = |row: &Row<'a>| {
        // A lone `#` may also be the name of a column of row numbers.
        let skipped = usize::from(row.fields.len() == width + 1 && matches!(row.text(0), b"#" | b"%"));
        let fields = row.fields[skipped..].to_vec();
        (fields.len() == width && !row.texts().any(is_arrow)).then(|| Row { fields, ..row.clone() })
    };
    all.iter().take_while(|row| row.marker != Marker::None).filter_map(names).last()
}

/// The number of title rows, and the header below them.
pub(super) fn find<'t, 'a>(sample: &Sample<'t, 'a>, comment: Option<&Row>) -> (usize, Option<&'t Row<'a>>) {
    let Sample { rows, width, hints, .. } = *sample;
    let ends = hints.column_numbers().unwrap_or_else(|| sample.first_filled_columns());
    let is_title = |&index: &usize| {
        let (row, Some(below)) = (rows[index], rows.get(index + 1)) else { return false };
        let stands_apart = below.follows_blank && (row.filled() == 1 || row.fields.len() != width);
        width > 0 && is_wordy(row, ends) && (row.fields.len() == 1 || stands_apart)
    };
    let titles = (0..rows.len().min(MOST_TITLES)).take_while(is_title).count();
    if hints.header == Some(false) {
        return (titles, None);
    }
    if let Some(index) = recognise(sample, ends) {
        return (index, Some(rows[index]));
    }

    // Above integers, a line of words that is no header is a title, whatever its length.
    let is_odd = |row: &&&Row| is_wordy(row, ends) && (row.fields.len() != width || row.filled() == 1);
    let odd = rows.iter().take(MOST_TITLES).take_while(is_odd).count();
    let titles = if are_integers(&rows[odd..], ends) { titles.max(odd) } else { titles };
    let is_header = |comment: &Row| comment.marker == Marker::Tight || names::find_ends(comment.texts()).is_some();
    (titles, rows.get(titles).copied().filter(|_| hints.header == Some(true) && !comment.is_some_and(is_header)))
}

/// The row that is a header by the user's column names, by its own names, or by what lies below it.
fn recognise(sample: &Sample, ends: [usize; 2]) -> Option<usize> {
    let Sample { rows, width, hints, .. } = *sample;
    let candidates = || (0..rows.len().min(MOST_TITLES + 1)).filter(|&index| rows[index].filled() > 1);
    let wanted = hints.column_names();
    if !wanted.is_empty() {
        return candidates().find(|&index| wanted.iter().all(|name| rows[index].column(name).is_some()));
    }
    // Rows above a header must not look like edges, unless a blank row sets them apart.
    let may_head = |index: usize| {
        let over_integers = are_integers(&rows[index + 1..], ends);
        let is_odd =
            |row: &&Row| row.filled() < 2 || row.fields.len() != width || (over_integers && is_wordy(row, ends));
        rows[index].follows_blank || rows[..index].iter().all(is_odd)
    };
    // A spreadsheet may have a row of group names above the header.
    let is_second =
        |index: usize| index == 1 && names::find_ends(rows[1].texts()).is_some_and(|ends| ends.stem.is_none());
    let named = |&index: &usize| (may_head(index) || is_second(index)) && has_header_names(sample, index);
    // Data frames leave their index without a name.
    let heads_index = |&index: &usize| {
        width > 2 && may_head(index) && rows[index].text(0).is_empty() && Row::are_numbered(&rows[index + 1..])
    };
    let over_numbers = |&index: &usize| {
        let fits = rows[index].fields.len() + 1 >= width && rows[..index].iter().all(|row| is_wordy(row, ends));
        fits && may_head(index) && heads_numbers(rows[index], &rows[index + 1..], ends)
    };
    candidates().find(named).or_else(|| candidates().find(heads_index)).or_else(|| candidates().rfind(over_numbers))
}

/// Whether a row has a word where its first end would be, or else in its first filled field.
fn is_wordy(row: &Row, ends: [usize; 2]) -> bool {
    let filled = |field: &&Field| !field.text.is_empty();
    row.fields.get(ends[0]).filter(filled).or(row.fields.iter().find(filled)).is_some_and(is_word)
}

/// Whether a row has names that headers have, and that the rows below do not use as ids.
fn has_header_names(sample: &Sample, index: usize) -> bool {
    let (row, below) = (sample.rows[index], &sample.rows[index + 1..]);
    let is_sentence = sample.separator == BLANKS && row.fields.len() > sample.width.max(2) + 1;
    let (columns, stem) = match names::find_ends(row.texts()) {
        _ if is_sentence => return false,
        // No edge would have its ends anywhere else.
        Some(ends) if ends.columns != [0, 1] && ends.stem.is_none() => return true,
        Some(ends) => (ends.columns, ends.stem),
        None if (0..2).all(|column| names::is_generic(row.text(column))) => ([0, 1], None),
        None => return false,
    };
    let shares_stem =
        |id: &[u8]| stem.as_ref().is_some_and(|stem| id.to_ascii_lowercase().starts_with(stem.as_bytes()));
    let is_like_a_name = |id: &[u8]| columns.iter().any(|&column| row.text(column) == id) || shares_stem(id);
    !ids_below(row, below, columns).any(is_like_a_name) && (stem.is_none() || !below.is_empty())
}

/// Whether a row has words above numbers: in both ends, or in a column of weights.
fn heads_numbers(row: &Row, below: &[&Row], ends: [usize; 2]) -> bool {
    let has_word = |column: usize| row.fields.get(column).is_some_and(is_word);
    let over_numbers = |column: usize| mostly(below, &[column], is_number);
    let names_end = |end: usize| has_word(end) && !ids_below(row, below, ends).any(|id| id == row.text(end));
    let heads_weights = |column: usize| !ends.contains(&column) && has_word(column) && over_numbers(column);
    ends.into_iter().all(|end| names_end(end) || (end == 0 && row.text(0).is_empty()))
        && (ends.into_iter().all(over_numbers) || (0..row.fields.len()).any(heads_weights))
}

/// The ids in the rows `below`, but for repeats of `row`.
fn ids_below<'r>(row: &'r Row, below: &'r [&Row], columns: [usize; 2]) -> impl Iterator<Item = &'r [u8]> {
    below
        .iter()
        .filter(|other| !other.texts().eq(row.texts()))
        .flat_map(move |other| columns.map(|column| other.text(column)))
}
