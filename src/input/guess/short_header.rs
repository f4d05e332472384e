//! A header that is one name short: it leaves out the rows' names, as R and pandas may, or else a weight.

use super::header::are_numbered;
use crate::ids::spelling::is_integer;
use crate::input::bytes::lines::unsigned;
use crate::input::table::text::sample::Row;
use crate::input::table::text::widths::first_two_columns;
use crate::input::{Doubt, DoubtKind, Layout, Setting};

/// Fewer rows than this may be numbered by chance.
const FEWEST_ROWS: usize = 8;

pub(super) enum Unnamed {
    RowNames,
    /// The last column, or none.
    Last,
    /// The last column, though it could be the first.
    DoubtfulLast(Doubt),
    Unclear(Doubt),
}

/// The column of `data` that the `header` has no name for.
pub(super) fn unnamed_column(header: &Row, data: &[Row], separator: u8) -> Unnamed {
    let last = header.fields.len();
    if last < 2 || data.iter().any(|row| row.fields.len() != last + 1) || !are_distinct(data) {
        return Unnamed::Last;
    }
    let is_row_name =
        |row: &Row| is_integer(row.text(0)) && (row.fields[0].quoted || row.has_word(last) || row.has_word(1));
    if data.iter().all(is_row_name) {
        return Unnamed::RowNames;
    }
    let could_be_an_end = data.iter().all(|row| row.value(last).is_empty() || is_integer(row.text(last)));
    let firsts: Option<Vec<u64>> = data.iter().map(|row| unsigned(row.text(0))).collect();
    if data.len() < 2 || !firsts.is_some_and(|firsts| firsts.is_sorted()) || (last == 2 && !could_be_an_end) {
        return Unnamed::Last;
    }

    let layout = Layout { separator: Some(separator), header: true, columns: header.names(), ..Layout::default() };
    let doubt = Doubt::new(DoubtKind::Ends, "the header is one name short, for row numbers or for a weight");
    let doubt = doubt.at(header.line_number()).found(&layout);
    let doubt = doubt.cure(Setting::Columns("2".into(), "3".into()), "skips the row numbers");
    let doubt = doubt.cure(first_two_columns(), "ignores the weight");
    // A weighted path has its first column numbered too, and mostly from 0.
    let is_path = data.windows(2).all(|rows| rows[0].text(1) == rows[1].text(0));
    let is_from_1 = data[0].text(0) == b"1" && could_be_an_end;
    if are_numbered(data) && (is_from_1 || (!is_path && (last > 2 || data.len() >= FEWEST_ROWS))) {
        Unnamed::Unclear(doubt)
    } else if is_path {
        Unnamed::Last
    } else {
        Unnamed::DoubtfulLast(doubt)
    }
}

/// Whether the rows' first fields are all there, and all different.
pub(super) fn are_distinct(rows: &[Row]) -> bool {
    let mut seen = std::collections::HashSet::new();
    !rows.is_empty() && rows.iter().all(|row| !row.text(0).is_empty() && seen.insert(row.text(0)))
}
