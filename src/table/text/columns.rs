//! Finding the columns that hold an edge's ends, and refusing tables that are no edge lists.

use std::collections::HashSet;

use super::names;
use super::sample::{Row, Sample, is_arrow, is_number, is_word};
use crate::ids::list::is_integer;
use crate::source::problem::{Parsed, Problem, show};

/// A `comment` just above the rows may name the columns, if no `header` does.
pub(super) fn find(
    sample: &Sample,
    header: Option<&Row>,
    comment: Option<&Row>,
    data: &[&Row],
    notes: &mut Vec<String>,
) -> Parsed<[usize; 2]> {
    let named = header.or(comment);
    let shift = match header {
        Some(header) if sample.hints.column_numbers().is_none() => usize::from(has_row_names(header, data)?),
        _ => 0,
    };
    if let Some(wanted) = &sample.hints.columns {
        let [source, target] = wanted.each_ref().map(|name| chosen(sample, named, name, shift, data.is_empty()));
        let (source, target) = (source?, target?);
        return if source == target {
            Err(Problem::new("the two ends need two different columns"))
        } else {
            Ok([source, target])
        };
    }

    refuse_adjacency(sample, header, data, notes)?;
    let is_index =
        |row: &Row| sample.width > 2 && matches!(row.text(0), b"" | b"#") && !data.is_empty() && are_distinct(data);
    let columns = match named.and_then(|row| names::find_ends(row.texts())) {
        Some(ends) => ends.columns.map(|column| column + shift),
        None if shift == 1 || named.is_some_and(is_index) => [1, 2],
        None if sample.width > 2 && !data.is_empty() && data.iter().all(|row| is_arrow(row.text(1))) => [0, 2],
        None => {
            let is_key = |header: &&Row| {
                let third_may_be_an_end = sample.width > 3 || !names::is_attribute(header.text(2));
                sample.width > 2
                    && third_may_be_an_end
                    && names::numbers_rows(header.text(0))
                    && data.len() > 1
                    && are_distinct(data)
            };
            if let Some(header) = header.filter(is_key) {
                let cause = format!(
                    "the column {} may be an end or a row's key; pick the ends with --columns",
                    show(header.text(0))
                );
                return Err(Problem::at(header.start.line, cause));
            }
            sample.first_filled_columns()
        }
    };
    if header.is_none() && columns[0] + columns[1] != 1 {
        notes.push(format!(
            "the ends were taken from columns {} and {}; --columns picks others",
            columns[0] + 1,
            columns[1] + 1
        ));
    }
    Ok(columns)
}

/// The column that the user has given by `name` or number.
fn chosen(sample: &Sample, named: Option<&Row>, name: &str, shift: usize, any_number: bool) -> Parsed<usize> {
    match name.parse::<usize>() {
        Ok(number) if number > 0 && (any_number || number <= sample.width.max(2)) => Ok(number - 1),
        Ok(_) => {
            Err(Problem::new(format!("there is no column {name}: the rows have {}, numbered from 1", sample.width)))
        }
        Err(_) => named.and_then(|row| row.column(name)).map(|column| column + shift).ok_or_else(|| {
            let (line, text) = sample.rows.first().map_or((1, &[][..]), |row| (row.start.line, row.line()));
            Problem::at(line, format!("no column is named `{name}` in {}", show(text)))
        }),
    }
}

/// Whether the rows' first fields are all there, and all different.
fn are_distinct(rows: &[&Row]) -> bool {
    let mut seen = HashSet::new();
    rows.iter().all(|row| !row.text(0).is_empty() && seen.insert(row.text(0)))
}

/// Whether the header is one name short because it leaves out the row names, as R does, and not
/// because it leaves out a weight.
fn has_row_names(header: &Row, data: &[&Row]) -> Parsed<bool> {
    let last = header.fields.len();
    if last < 2 || data.is_empty() || data.iter().any(|row| row.fields.len() != last + 1) || !are_distinct(data) {
        return Ok(false);
    }
    let all = |test: &dyn Fn(&Row) -> bool| data.iter().all(|row| test(row));
    if all(&|row| {
        is_integer(row.text(0)) && (row.fields[0].quoted || is_word(&row.fields[last]) || is_word(&row.fields[1]))
    }) {
        return Ok(true);
    }
    if Row::are_numbered(data) && data[0].text(0) == b"1" && all(&|row| is_integer(row.text(last))) {
        let cause =
            "the header is one name short, for row numbers or for a weight; pick the ends with --columns and numbers";
        return Err(Problem::at(header.start.line, cause));
    }
    Ok(false)
}

/// The first two columns of adjacency lists or of an adjacency matrix would be a misreading.
fn refuse_adjacency(sample: &Sample, header: Option<&Row>, data: &[&Row], notes: &mut Vec<String>) -> Parsed<()> {
    let Some(first) = data.first() else { return Ok(()) };
    let all = |test: fn(&[u8]) -> bool| data.iter().all(|row| row.texts().all(test));
    let zeros_and_ones = all(|text| matches!(text, b"0" | b"1" | b"0.0" | b"1.0"));
    let (top, below) = header.map_or((*first, &data[1..]), |header| (header, data));
    let names_rows = below.len() > 1 && top.texts().skip(1).take(below.len()).eq(below.iter().map(|row| row.text(0)));
    let is_square = zeros_and_ones && (data.len() == sample.width || sample.width > 4);
    if sample.width > 2 && (is_square || (names_rows && !is_integer(top.text(0)) && is_number(below[0].text(1)))) {
        let cause = "this looks like an adjacency matrix; save it as Matrix Market, or pick the ends with --columns";
        return Err(Problem::at(first.start.line, cause));
    }
    if header.is_some() || !all(|text| text.is_empty() || is_integer(text)) {
        return Ok(());
    }
    let mut widths = HashSet::new();
    match data.iter().filter(|row| widths.insert(row.fields.len())).collect::<Vec<_>>()[..] {
        [_, _, third, ..] => Err(Problem::at(
            third.start.line,
            "the rows differ in length like adjacency lists; use --format metis for METIS, or --columns 1,2 for edges",
        )),
        [_, second] => {
            notes.push(format!(
                "the rows differ in length from line {} on; only two fields of each are ends",
                second.start.line
            ));
            Ok(())
        }
        _ => Ok(()),
    }
}
