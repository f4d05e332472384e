//! Pajek: `*Vertices N` with any labels, and then sections of edges, lists or a matrix.
//! If every vertex has a label of its own, the labels are the ids; otherwise the numbers are.

use std::collections::{BTreeMap, HashSet};

use super::filter::{Filter, VALUE};
use super::mtx::is_nonzero;
use super::named_ids::NamedIds;
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::{self, has_content, unsigned, words};
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Condition;
use crate::limits::check_count;
use crate::memory;
use crate::printable::show;

/// The most lines of title, and of a project's names, above the first `*Vertices`.
const MOST_ABOVE: usize = 4;

pub(super) fn recognise(head: Block) -> bool {
    let mut lines = head.lines().map(|(_, line)| line).filter(|line| has_content(line, b'%')).peekable();
    let starts_with =
        |line: &[u8], keyword: &[u8]| words(line).next().is_some_and(|word| word.eq_ignore_ascii_case(keyword));
    let counts_vertices =
        |line: &[u8]| starts_with(line, b"*vertices") && words(line).nth(1).and_then(unsigned).is_some();
    lines.peek().is_some_and(|first| starts_with(first, b"*vertices") || starts_with(first, b"*network"))
        || lines.take(MOST_ABOVE + 1).any(counts_vertices)
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    Vertices,
    Edges,
    Lists,
    /// With the count of its values so far.
    Matrix(u64),
    /// A partition or the like, in a project file.
    Other,
}

struct Network<'f, 'i, 'a> {
    section: Section,
    /// Whether the network's own `*Vertices` has come. A partition has one too.
    has_vertices: bool,
    vertices: u32,
    /// The words of the section's last line, and the fewest of any line before that.
    words: (usize, usize),
    /// In a two-mode network, the vertices of the first mode.
    first_mode: Option<u32>,
    labels: BTreeMap<u32, Vec<u8>>,
    /// Once the vertices are all known: their labels in order, if those are the ids.
    names: Option<Vec<Vec<u8>>>,
    filter: Filter<'f>,
    ids: NamedIds<'i, 'a>,
}

pub(crate) fn read(text: Text, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let (filter, ids) = (Filter::new(conditions, &VALUE)?, NamedIds::new(intake));
    let mut network = Network {
        section: Section::Start,
        has_vertices: false,
        vertices: 0,
        words: (usize::MAX, usize::MAX),
        first_mode: None,
        labels: BTreeMap::new(),
        names: None,
        filter,
        ids,
    };
    let mut last = 1;
    let is_open = text.for_each_line(|number, line| {
        last = number;
        match line.trim_ascii_start() {
            _ if !has_content(line, b'%') => Ok(()),
            line @ [b'*', ..] => network.begin_section(line, number),
            line => network.take(line, number),
        }
    })?;
    if !network.has_vertices {
        return Err(Problem::at(last, "the line `*Vertices` is missing"));
    }
    network.refuse_if_cut(is_open, last)?;
    network.end_section(last)?;
    network.ids.finish()
}

impl Network<'_, '_, '_> {
    fn begin_section(&mut self, line: &[u8], number: u64) -> Parsed<()> {
        self.end_section(number)?;
        let mut words = words(line);
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        self.section = match (&keyword[..], self.section) {
            (b"*network", _) if !self.has_vertices => Section::Start,
            (b"*vertices", Section::Start) => {
                let count = words
                    .next()
                    .and_then(unsigned)
                    .ok_or_else(|| Problem::at(number, "`*Vertices` lacks their number"))?;
                check_count(count)
                    .and_then(|()| memory::require(24 * count, || format!("a graph of {count} vertices")))
                    .map_err(|why| Problem::met(number, why))?;
                (self.has_vertices, self.vertices) = (true, count as u32);
                self.first_mode = words
                    .next()
                    .and_then(unsigned)
                    .filter(|first| (1..count).contains(first))
                    .map(|first| first as u32);
                Section::Vertices
            }
            (b"*partition" | b"*vector" | b"*permutation" | b"*cluster" | b"*hierarchy", _)
            | (b"*vertices", Section::Other) => Section::Other,
            _ if !self.has_vertices => {
                return Err(Problem::at(number, format!("`*Vertices` should come before {}", show(line))));
            }
            (b"*network" | b"*vertices", _) | (_, Section::Other) => {
                return Err(Problem::at(number, "a second network starts here; a file must hold one"));
            }
            (b"*edges" | b"*arcs", _) => Section::Edges,
            (b"*edgeslist" | b"*arcslist", _) => Section::Lists,
            (b"*matrix", _) => Section::Matrix(0),
            _ => return Err(Problem::at(number, format!("{} is no section that sscc knows", show(line)))),
        };
        self.words = (usize::MAX, usize::MAX);
        Ok(())
    }

    /// The format has no count of edges and no closing mark, so only some cuts show. `is_open` says
    /// that the last `line` has no line ending.
    fn refuse_if_cut(&self, is_open: bool, line: u64) -> Parsed<()> {
        let (last, fewest) = self.words;
        let sign = match self.section {
            Section::Vertices if (1..self.vertices as usize).contains(&self.labels.len()) => {
                "it ends before the last vertex, and before any edges"
            }
            Section::Edges if is_open && last < fewest.min(3) && fewest != usize::MAX => {
                "the last line has fewer fields than all others, and no line ending"
            }
            _ => return Ok(()),
        };
        Err(Problem::at(line, format!("the file seems to be cut short: {sign}")))
    }

    fn end_section(&mut self, line: u64) -> Parsed<()> {
        let (rows, columns) = self.matrix_size();
        match self.section {
            Section::Matrix(values) if values != rows * columns => {
                Err(Problem::at(line, format!("the matrix needs {} values, but {values} are present", rows * columns)))
            }
            Section::Vertices => {
                let labels = std::mem::take(&mut self.labels);
                let are_ids = labels.values().collect::<HashSet<_>>().len() == self.vertices as usize;
                self.names = are_ids.then(|| labels.into_values().collect());
                (1..=self.vertices)
                    .try_for_each(|vertex| self.ids.vertex(name(&self.names, vertex, &mut itoa::Buffer::new()), line))
            }
            _ => Ok(()),
        }
    }

    fn matrix_size(&self) -> (u64, u64) {
        let all = u64::from(self.vertices);
        self.first_mode.map_or((all, all), |first| (first.into(), all - u64::from(first)))
    }

    fn take(&mut self, line: &[u8], number: u64) -> Parsed<()> {
        self.words = (words(line).count(), self.words.0.min(self.words.1));
        let (mut words, vertices) = (words(line), self.vertices);
        let vertex = |word| lines::vertex(word, vertices, number);
        match self.section {
            Section::Start if lines::words(line).all(|word| unsigned(word).is_some()) => {
                Err(Problem::at(number, "the line `*Vertices` should come first"))
            }
            Section::Start | Section::Other => Ok(()),
            Section::Vertices => {
                let first = words.next();
                let (vertex, label) = (vertex(first)?, label(&line[first.map_or(0, <[u8]>::len)..], number)?);
                match label.map(|label| self.labels.insert(vertex, label)) {
                    Some(Some(_)) => Err(Problem::at(number, format!("vertex {vertex} is listed twice"))),
                    _ => Ok(()),
                }
            }
            Section::Edges => {
                // A relation's number may lead, as in `2: 5 7`.
                let mut words = words.skip_while(|word| word.ends_with(b":"));
                let ends = [vertex(words.next())?, vertex(words.next())?];
                self.edge(ends, words.next().filter(|word| is_nonzero(word).is_some()).unwrap_or(b"1"), number)
            }
            Section::Lists => {
                let source = vertex(words.next())?;
                words.try_for_each(|word| {
                    self.edge([source, vertex(Some(word.strip_prefix(b"-").unwrap_or(word)))?], b"1", number)
                })
            }
            Section::Matrix(mut count) => {
                let (rows, columns) = self.matrix_size();
                for word in words {
                    let is_edge = is_nonzero(word)
                        .ok_or_else(|| Problem::at(number, format!("{} is not a number", show(word))))?;
                    if is_edge && count < rows * columns {
                        self.edge(
                            [(count / columns) as u32 + 1, (count % columns) as u32 + 1 + self.first_mode.unwrap_or(0)],
                            word,
                            number,
                        )?;
                    }
                    count += 1;
                }
                self.section = Section::Matrix(count);
                Ok(())
            }
        }
    }

    fn edge(&mut self, [a, b]: [u32; 2], weight: &[u8], line: u64) -> Parsed<()> {
        let mut digits = [itoa::Buffer::new(); 2];
        let [first, second] = &mut digits;
        self.ids.edge(
            [name(&self.names, a, first), name(&self.names, b, second)],
            self.filter.passes(Some(weight), line)?,
            line,
        )
    }
}

fn name<'a>(names: &'a Option<Vec<Vec<u8>>>, vertex: u32, digits: &'a mut itoa::Buffer) -> &'a [u8] {
    names.as_ref().map_or_else(|| digits.format(vertex).as_bytes(), |names| &names[vertex as usize - 1])
}

/// The label with which the `rest` of a vertex's line starts: a word, or anything in quotes.
fn label(rest: &[u8], line: u64) -> Parsed<Option<Vec<u8>>> {
    let [b'"', inside @ ..] = rest.trim_ascii_start() else { return Ok(words(rest).next().map(<[u8]>::to_vec)) };
    let closes = |at: &usize| inside[*at] == b'"' && inside.get(at + 1).is_none_or(u8::is_ascii_whitespace);
    let length = (0..inside.len()).find(closes).ok_or_else(|| Problem::at(line, "a quote is never closed"))?;
    Ok((length > 0).then(|| inside[..length].to_vec()))
}
