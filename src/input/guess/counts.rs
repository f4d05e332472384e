//! A first row that may count the vertices and the edges, and be no edge.

use super::header::Top;
use crate::input::bytes::lines::unsigned;
use crate::input::table::text::tally::Tally;
use crate::input::{Doubt, DoubtKind, Format, Setting};

/// The numbers in a first row that may be a line of counts.
pub(super) struct Counts {
    line: u64,
    numbers: Vec<u64>,
    /// Whether no other row has as many fields.
    stands_out: bool,
    /// Whether it is like `10 9` above `9 8`, where a path that counts down seems to count its rows.
    starts_a_path: bool,
}

/// The numbers of the first row, if it could be a line of counts.
pub(super) fn of(top: &Top) -> Option<Counts> {
    let (first, below) = top.data.split_first().filter(|_| top.header.is_none())?;
    let stands_out = below.len() > 1 && below.iter().all(|row| row.fields.len() != first.fields.len());
    let numbers: Vec<u64> = first.texts().map(unsigned).collect::<Option<_>>()?;
    let steps_down = matches!(numbers[..], [a, b, ..] if a.checked_sub(1) == Some(b));
    let starts_a_path = steps_down && below.first().is_some_and(|next| next.text(0) == first.text(1));
    Some(Counts { line: first.line_number(), numbers, stands_out, starts_a_path })
}

/// Whether the first row counts the vertices and the rows below it: `Err` if it surely does.
pub(super) fn weigh(counts: &Counts, tally: &Tally) -> Result<Option<Doubt>, Box<Doubt>> {
    let (below, largest) = (tally.rows.saturating_sub(1), u64::from(tally.largest));
    // The entries come last in Matrix Market. Contests and benchmarks may add a third number of their own.
    let (vertices, edges, is_usual) = match counts.numbers[..] {
        [edges, vertices] if edges == below && vertices != below => (vertices, edges, true),
        [vertices, edges] => (vertices, edges, true),
        [vertices, edges, other] if edges == below && other != below => (vertices, edges, false),
        [rows, columns, entries] => (rows.max(columns), entries, true),
        _ => return Ok(None),
    };
    let counts_rows = below > 1 && (edges == below || edges.saturating_mul(2) == below);
    let is_square = matches!(counts.numbers[..], [rows, columns, _] if rows == columns);
    let is_no_edge = counts.stands_out
        || (is_usual && !counts.starts_a_path && (below >= 8 || (below > 2 && (edges > vertices || is_square))));
    // A last row may be a query, or mark the end.
    let counts_all_but_one = below >= 20 && edges == below - 1 && !counts.starts_a_path;
    let doubt = |cause: &str| {
        let doubt = Doubt::new(DoubtKind::Header, cause).at(counts.line);
        let doubt = if counts.numbers.last() == Some(&below) {
            doubt.cure(Setting::Format(Format::Mtx), "takes the vertices from it, numbered from 1")
        } else {
            doubt
        };
        doubt.cure(Setting::Header(true), "skips it").cure(Setting::Header(false), "reads it as an edge")
    };
    match (counts_rows || counts_all_but_one) && largest <= vertices {
        true if counts_rows && is_no_edge && (edges == below || counts.stands_out || edges > vertices) => {
            Err(Box::new(doubt("the first row seems to count the vertices and the edges, and to be no edge")))
        }
        true if below > 2 && (is_usual || (below >= 8 && !counts.starts_a_path)) => {
            Ok(Some(doubt("the first row was read as an edge, though it could count the vertices and the edges")))
        }
        _ if counts.stands_out => {
            Ok(Some(doubt("the first row was read as an edge, though no other has its number of fields")))
        }
        _ => Ok(None),
    }
}
