//! Edge lists: one edge a row, from SNAP's plain integers to what a spreadsheet saves.
//! The vertices are exactly the ids that appear.

pub(crate) mod cell;
mod columns;
mod header;
mod layout;
mod names;
mod record;
mod sample;
mod separator;

use crate::formats::Format;
use crate::graph::Graph;
use crate::ids::list::{Ids, is_integer};
use crate::ids::numbering::Interner;
use crate::source::problem::{Parsed, Problem, show};
use crate::source::scan::Lines;
use crate::source::text::{Block, Text};
use layout::Layout;
use record::{BLANKS, Field, Marker};

/// What the user has said about the layout.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub columns: Option<[String; 2]>,
    pub header: Option<bool>,
    pub separator: Option<u8>,
    pub comments: Option<String>,
}

impl Hints {
    pub fn are_given(&self) -> bool {
        self.columns.is_some() || self.header.is_some() || self.separator.is_some() || self.comments.is_some()
    }

    /// Refuses hints that would be ignored in a file of this format.
    pub fn refuse_for(&self, format: Format) -> Parsed<()> {
        if format == Format::Edges || !self.are_given() {
            return Ok(());
        }
        Err(Problem::new(format!(
            "columns, header, separator and comments apply to edge lists, not {format}; see --format"
        )))
    }

    fn marker(&self, line: &[u8]) -> Marker {
        match &self.comments {
            Some(markers) if line.first().is_some_and(|byte| markers.as_bytes().contains(byte)) => Marker::Loose,
            Some(_) => Marker::None,
            None => record::marker(line),
        }
    }

    /// The columns, if both are given by number.
    fn column_numbers(&self) -> Option<[usize; 2]> {
        let [source, target] =
            self.columns.as_ref()?.each_ref().map(|column| column.parse::<usize>().ok()?.checked_sub(1));
        Some([source?, target?])
    }

    /// The columns that are given by name.
    fn column_names(&self) -> Vec<&String> {
        self.columns.iter().flatten().filter(|column| column.parse::<usize>().is_err()).collect()
    }
}

/// A kind of row that the user should hear of.
#[derive(Clone, Copy)]
enum Oddity {
    EmptyEnd,
    TextAmongIntegers,
    MarkedId,
    NullAsId,
    RepeatedHeader,
    Total,
    SeveralLines,
}

/// By [`Oddity`]: what such rows have, and how they were read.
const ODDITIES: [&str; 7] = [
    "an empty or missing end; the other end counts as a vertex, with no edge",
    "an id that is not an integer, among integers; all ids are ordered as text",
    "a first id that starts like a comment; it counts as an id, unless --comments says otherwise",
    "an id that may stand for a missing value; it counts as an id like any other",
    "the header again; it was skipped",
    "a spreadsheet's total, with no second end; it was skipped",
    "a quote that closes on a later line; the lines between are one field",
];

/// The edges of a block, as codes, and for each [`Oddity`] its first line and its count.
#[derive(Default)]
struct Rows {
    edges: Vec<[u32; 2]>,
    oddities: [Option<(u64, u64)>; ODDITIES.len()],
}

impl Rows {
    fn note(&mut self, oddity: Oddity, line: u64) {
        self.oddities[oddity as usize].get_or_insert((line, 0)).1 += 1;
    }
}

pub(crate) fn read(mut text: Text, hints: &Hints, notes: &mut Vec<String>) -> Parsed<Graph> {
    if hints
        .separator
        .is_some_and(|byte| !byte.is_ascii() || byte.is_ascii_digit() || matches!(byte, b'"' | b'\n' | b'\r'))
    {
        return Err(Problem::new("the separator must be ASCII, and no digit, quote or line ending"));
    }
    // The layout is found from the first rows, however many comments come before them.
    loop {
        let head = text.head()?;
        let mut lines = head.lines();
        if head.complete
            || !lines.by_ref().all(|(_, line)| line.trim_ascii().is_empty() || hints.marker(line) == Marker::Loose)
        {
            break;
        }
        let end = (head.bytes.len(), lines.line);
        text.skip_to(end);
    }
    let layout = layout::find(text.head()?, hints, notes)?;
    text.skip_to(layout.start);
    let parser = Parser { layout, hints, interner: Interner::default() };
    let blocks = text.parse(
        |bytes| record::whole_records(bytes, parser.layout.separator, |line| parser.is_surely_comment(line)),
        |block| parser.rows(block),
    )?;

    for (kind, reading) in ODDITIES.iter().enumerate() {
        let found = blocks.iter().filter_map(|rows| rows.oddities[kind]).reduce(|(line, a), (_, b)| (line, a + b));
        notes.extend(found.map(|(line, count)| match count {
            1 => format!("line {line} has {reading}"),
            _ => format!("{count} rows, the first on line {line}, have {reading}"),
        }));
    }
    let mut chunks = blocks.into_iter().map(|rows| rows.edges).collect();
    let ids = parser.interner.number(&mut chunks, notes)?;
    notes.extend(note_on_floats(&ids));
    if ids.len() == 0 {
        notes.push("the file lists no edges, so the graph has no vertices".into());
    }
    Ok(Graph::from_chunks(ids, chunks)?)
}

/// Data frames and spreadsheets turn integer ids into floats, which splits or merges them.
fn note_on_floats(ids: &Ids) -> Option<String> {
    let Ids::Words { words, integers: false } = ids else { return None };
    words.iter().find_map(|id| match id.strip_suffix(".0") {
        Some(whole) if is_integer(whole.as_bytes()) && ids.find(whole).is_some() => {
            Some(format!("`{id}` and `{whole}` count as different ids; if they are one, save the columns as integers"))
        }
        _ if (id.contains("E+") || id.contains("e+")) && sample::is_number(id.as_bytes()) => {
            Some(format!("the id `{id}` looks rounded, so distinct ids may have become one before the file was saved"))
        }
        _ => None,
    })
}

struct Parser<'a> {
    layout: Layout,
    hints: &'a Hints,
    interner: Interner,
}

impl Parser<'_> {
    fn is_surely_comment(&self, line: &[u8]) -> bool {
        match self.hints.marker(line) {
            Marker::None => false,
            Marker::Tight => self.layout.integers,
            Marker::Loose => true,
        }
    }

    fn rows(&self, block: Block) -> Parsed<Rows> {
        let Layout { separator, columns, integers, .. } = self.layout;
        let plain = integers
            && columns[0] + columns[1] == 1
            && self.hints.comments.as_ref().is_none_or(|markers| !markers.contains(char::is_numeric));
        let (mut lines, mut rows, mut fields) = (block.lines(), Rows::default(), Vec::new());
        rows.edges.reserve(block.bytes.len() / 12);
        while !lines.rest.is_empty() {
            if plain {
                while let Some(edge) = lines.plain_pair(|byte| record::separates(byte, separator), |_| true) {
                    rows.edges.push(edge);
                }
            }
            let line = lines.line;
            if self.next_record(&mut lines, &mut fields, &mut rows)? {
                self.take(&fields, line, &mut rows)?;
            }
        }
        rows.edges.shrink_to_fit();
        Ok(rows)
    }

    /// Reads the next record into `fields`. False if it is blank, a comment or decoration.
    fn next_record<'a>(&self, lines: &mut Lines<'a>, fields: &mut Vec<Field<'a>>, rows: &mut Rows) -> Parsed<bool> {
        let Layout { separator, width, integers, .. } = self.layout;
        let (mut before, start) = (lines.clone(), record::line_start(lines.rest, separator));
        let is_decoration = || before.clone().next().is_some_and(|(_, line)| sample::is_decoration(line));
        if self.is_surely_comment(start)
            || (matches!(start.first(), Some(b'-' | b'+' | b'(' | b'|')) && is_decoration())
        {
            lines.next();
            return Ok(false);
        }
        let split = record::split(lines, separator, fields);
        if self.hints.marker(start) == Marker::Tight {
            if split.is_err() || fields.len() != width {
                before.next();
                *lines = before;
                return Ok(false);
            }
            rows.note(Oddity::MarkedId, before.line);
        }
        split?;
        if lines.line > before.line + 1 {
            rows.note(Oddity::SeveralLines, before.line);
        }
        if integers && separator == b'\t' && fields.len() == 1 {
            *lines = before;
            record::split(lines, BLANKS, fields)?;
        }
        Ok(fields.iter().any(|field| !field.text.is_empty()))
    }

    fn take(&self, fields: &[Field], line: u64, rows: &mut Rows) -> Parsed<()> {
        let Layout { columns, integers, guarded, ref header, .. } = self.layout;
        if header.as_ref().is_some_and(|header| {
            !guarded && fields.iter().map(|field| &*field.text).eq(header.iter().map(Vec::as_slice))
        }) {
            rows.note(Oddity::RepeatedHeader, line);
            return Ok(());
        }
        self.check_width(fields, line)?;
        let is_total =
            |text: &[u8]| ["total", "grand total", "sum"].iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
        if fields[columns[0].max(columns[1])].text.is_empty() && is_total(&fields[0].text) {
            rows.note(Oddity::Total, line);
            return Ok(());
        }
        let mut codes = [None; 2];
        for (code, column) in codes.iter_mut().zip(columns) {
            let field = &fields[column];
            let odd = !is_integer(&field.text);
            let null = odd && sample::is_null(field);
            if field.text.is_empty() || (null && (integers || record::is_no_value(&field.text))) {
                continue;
            }
            if null {
                rows.note(Oddity::NullAsId, line);
            } else if odd && integers {
                rows.note(Oddity::TextAmongIntegers, line);
            }
            *code = Some(self.interner.code(if guarded { cell::unguard(&field.text) } else { &field.text }, line)?);
        }
        match codes {
            [Some(a), Some(b)] => rows.edges.push([a, b]),
            [a, b] => {
                rows.edges.extend(a.or(b).map(|code| [code; 2]));
                rows.note(Oddity::EmptyEnd, line);
            }
        }
        Ok(())
    }

    /// Refuses a row that lacks an end, or whose extra words suggest a separator inside an id.
    fn check_width(&self, fields: &[Field], line: u64) -> Parsed<()> {
        let Layout { columns, width, integers, ref header, .. } = self.layout;
        let needed = columns[0].max(columns[1]) + 1;
        if fields.len() < needed {
            let (count, first) = (fields.len(), show(&fields[0].text));
            return Err(Problem::at(
                line,
                format!("an edge needs {needed} fields, but the row that starts with {first} has {count}"),
            ));
        }
        let extra =
            fields.get(width).map(|field| &*field.text).filter(|text| !matches!(text, [] | [b'#' | b'%' | b'{', ..]));
        let is_weight = |text: &[u8]| header.is_none() && sample::is_number(text);
        if !integers && self.hints.column_numbers().is_none() && extra.is_some_and(|text| !is_weight(text)) {
            return Err(Problem::at(
                line,
                format!(
                    "the row has {} fields and the others {width}; quote an id that holds the separator, or pick the ends with --columns 1,2",
                    fields.len()
                ),
            ));
        }
        Ok(())
    }
}
