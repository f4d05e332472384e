//! Finding an edge list's layout. `docs/formats.md` states the rules, and every choice that could
//! be wrong leaves a note.

use super::record::{BLANKS, Marker};
use super::sample::{self, Row, Sample};
use super::{Hints, cell, columns, header, separator};
use crate::ids::list::is_integer;
use crate::source::problem::{Parsed, Problem, show};
use crate::source::scan::{count_lines, words};
use crate::source::text::Block;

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
    let (mut lines, mut body, mut declared) = (head.lines(), head, None);
    match lines.next() {
        // Excel reads and writes the separator on a first line of its own.
        Some((_, &[b's', b'e', b'p', b'=', separator])) => {
            (declared, body) = (Some(separator), Block { bytes: lines.rest, line: lines.line, ..head });
        }
        Some((line, text)) if words(text).take(2).eq([&b"%"[..], b"bip"]) && hints.columns.is_none() => {
            let cause =
                "a bipartite KONECT file numbers its two sides apart; --columns 1,2 takes equal ids for one vertex";
            return Err(Problem::at(line, cause));
        }
        _ => {}
    }
    let separator = hints.separator.or(declared).unwrap_or_else(|| separator::find(body, hints, notes));
    let all = sample::rows(body, separator, hints);
    let rows = sample::plain(&all);
    let width = sample::usual_width(&rows).0;
    let sample = Sample { rows: &rows, width, separator, hints };

    let comment = header::in_comment(&all, width);
    let (titles, header) = header::find(&sample, comment.as_ref());
    let (above, data) = rows.split_at(titles + usize::from(header.is_some()));
    let columns = columns::find(&sample, header, comment.as_ref(), data, notes)?;
    let integers = sample::are_integers(data, columns);

    if let Some(last) = above[..titles].last() {
        notes.push(format!("the text up to line {} was skipped as a title", last.start.line));
    }
    let first = match (above.last(), data.first()) {
        // What follows the header or the title may start like a comment.
        (Some(above), _) => all.iter().find(|row| row.start.line > above.start.line),
        (None, Some(first)) if !integers && hints.header != Some(true) => {
            Some(first_with_marked_ids(&all, first, width, notes))
        }
        (None, first) => first.copied().filter(|_| hints.header == Some(true)).or(all.first()),
    };
    let is_own = |names: &[&str; 2]| header.is_some_and(|header| header.texts().eq(names.map(str::as_bytes)));
    let layout = Layout {
        separator,
        columns,
        width: width.max(header.map_or(0, |header| header.fields.len())),
        integers,
        header: header.map(|header| header.texts().map(<[u8]>::to_vec).collect()),
        guarded: [cell::LABELS_HEADER, cell::EDGES_HEADER].iter().any(is_own),
        start: match first {
            Some(row) => (head.bytes.len() - row.start.rest.len(), row.start.line),
            None => (head.bytes.len(), head.line + count_lines(head.bytes)),
        },
    };
    if hints.header.is_none() {
        notes.extend(layout.note_on_first_row(header, data, head.complete));
    }
    Ok(layout)
}

impl Layout {
    fn note_on_first_row(&self, header: Option<&Row>, data: &[&Row], complete: bool) -> Option<String> {
        let [source, target] = self.columns.map(|column| column + 1);
        let separator = match self.separator {
            BLANKS => "blanks".into(),
            b'\t' => "tabs".into(),
            other => show(&[other]),
        };
        let note = |row: &Row, reading: &str, other: &str| {
            let (line, text) = (row.start.line, show(row.line()));
            format!(
                "line {line} {text} was read as {reading} ({other}); the ends are columns {source} and {target}, split at {separator}"
            )
        };
        if let Some(header) = header {
            return Some(note(header, "a header", "--no-header makes it an edge"));
        }
        let (first, rest) = data.split_first().filter(|(first, _)| first.fields.len() > 1)?;
        let counts_rows = complete && rest.len() > 2 && first.text(1) == rest.len().to_string().as_bytes();
        let stands_out = rest.len() > 1 && rest.iter().all(|row| row.fields.len() != first.fields.len());
        let is_plain = self.integers && self.columns.iter().all(|&column| is_integer(first.text(column)));
        (!is_plain || counts_rows || stands_out).then(|| note(first, "an edge", "--header skips it"))
    }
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
