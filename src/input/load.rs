//! Reading a whole source: its edges, and then any tables of vertices.

use std::io::Read;
use std::path::Path;

use super::bytes::progress::Watch;
use super::bytes::stamp::Stamps;
use super::intake::Intake;
use super::overlap::Overlap;
use super::parts::Parts;
use super::problem::Problem;
use super::reader::Reader;
use super::source::Source;
use super::table::hints::{Hints, Purpose};
use super::table::leading_zeros::Digits;
use super::table::state::Table;
use crate::error::Result;
use crate::graph::{Graph, GraphBuilder};
use crate::ids::id_type::IdType;
use crate::ids::sink::Sink;
use crate::input::{Assumption, Doubt, DoubtKind, Format, Layout, Skipped};

/// A graph, and how its file was understood. [`Reader`] has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph, with the file's own ids.
    pub graph: Graph,
    /// The format that it was read as.
    pub format: Format,
    /// Remarks for a person, wherever the file left room for doubt.
    pub notes: Vec<String>,
    /// All that is known of how it was read.
    pub reading: Reading,
}

/// How a source was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its format.
    pub format: Format,
    /// Its layout, if it is a table.
    pub layout: Option<Layout>,
    /// The rows of edges, whether they linked anything or not. In a format that is no table, they
    /// are its entries or its listed neighbours.
    pub rows: u64,
    /// The rows that lack an end, and so link nothing.
    pub rows_lacking_an_end: u64,
    /// The files that its edges came in.
    pub parts: usize,
    /// The file that was picked from a folder or an archive, if just one was. It is named as in messages.
    pub picked: Option<String>,
    /// Wherever it left room for doubt.
    pub doubts: Vec<Doubt>,
    /// The decisions that neither a setting nor the format had settled.
    pub assumed: Vec<Assumption>,
    /// The lines of its edges that were left out, if it is a table of text.
    pub skipped: Skipped,
    /// What looks like a mistake, though the reading is not in doubt. A [`strict`](Reader::strict) reader lets these pass.
    pub warnings: Vec<Doubt>,
    pub(crate) id_type: Option<IdType>,
    pub(crate) is_verbatim: bool,
}

/// What the edges have shown of their ids, against which a table of vertices is held.
#[derive(Clone, Copy)]
struct EdgeIds {
    are_integers: bool,
    digits: Option<Digits>,
}

impl Reader {
    /// Reads the file at `path`, or the part files in that folder.
    ///
    /// ```
    /// let loaded = sscc::Reader::new().read_path("graphs/islands.mtx")?;
    /// assert_eq!(sscc::components(&loaded.graph)?.count(), 11);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        self.load(Source::path(path))
    }

    /// Reads from `input`. Its `name` hints at the format, and appears in errors.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn read(&self, name: &str, input: impl Read + Send) -> Result<Loaded> {
        self.load(Source::reader(name, input))
    }

    /// Reads all of `source` into a graph. [`Stream::read`](crate::Stream::read) needs less memory.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input), which names the file, the line and the cause, and
    /// [`Error::TooLarge`](crate::Error::TooLarge) for a graph past the limits or the memory.
    pub fn load(&self, source: Source) -> Result<Loaded> {
        let (name, source, mut builder) = (source.name(), source.expanded()?, GraphBuilder::new());
        let mut intake = self.intake(&source, &mut builder.collector);
        intake.holds_edges = true;
        intake.takes_whole = source.items.len() == 1 && source.vertices.is_empty();
        let reading = self.read_all(&name, source, &mut intake)?;
        let graph = match intake.whole.take() {
            Some(graph) => graph,
            None => builder.build().map_err(|error| Problem::from(error).in_file(&name))?,
        };
        let notes = reading.doubts.iter().map(Doubt::remark).collect();
        Ok(Loaded {
            graph: graph.with_id_type(reading.id_type.unwrap_or_default()),
            format: reading.format,
            notes,
            reading,
        })
    }

    /// Hands all of `source` to a `sink` that does not keep its edges.
    pub(crate) fn feed(&self, source: Source, sink: &mut dyn Sink) -> Result<Reading> {
        let (name, source) = (source.name(), source.expanded()?);
        let mut intake = self.intake(&source, sink);
        self.read_all(&name, source, &mut intake)
    }

    fn intake<'a>(&self, source: &Source, sink: &'a mut dyn Sink) -> Intake<'a> {
        let (watch, may_guess) =
            (Watch::new(self.listeners.iter().flatten().cloned().collect(), source.size()), self.planner.may_guess());
        let mut intake = Intake::new(sink, watch, self.strict || !may_guess);
        intake.may_guess = may_guess;
        intake
    }

    /// A change to a file also explains any damage that was found in it, so it is reported first.
    fn read_all(&self, name: &str, source: Source, intake: &mut Intake) -> Result<Reading> {
        let stamps = Stamps::take(source.files()?);
        let reading = self.read_tables(name, source, intake);
        if !intake.watch.is_cancelled() {
            stamps.require_unchanged()?;
        }
        reading
    }

    fn read_tables(&self, name: &str, source: Source, intake: &mut Intake) -> Result<Reading> {
        let watch = intake.watch.clone();
        if !source.vertices.is_empty() {
            intake.overlap = Overlap::Edges(Default::default());
        }
        let mut parts =
            Parts::new(self.format, self.member.as_deref(), Table::new(self.hints.clone(), self.planner), intake);
        parts.read(source.items)?;
        parts.conclude(name, watch.rows()).map_err(|problem| problem.in_file(name))?;
        let mut reading = Reading {
            picked: parts.found.as_ref().map(|(file, _)| file.clone()).filter(|file| parts.parts == 1 && file != name),
            format: parts.found.map(|(_, format)| format).or(self.format).unwrap_or(Format::Edges),
            layout: parts.table.settled.map(|(_, layout)| layout),
            rows: watch.rows(),
            rows_lacking_an_end: parts.table.gaps.lacking,
            parts: parts.parts,
            doubts: Vec::new(),
            assumed: Vec::new(),
            skipped: parts.table.skipped,
            warnings: Vec::new(),
            id_type: parts.table.id_type,
            is_verbatim: parts.table.is_verbatim,
        };
        let is_typed = matches!(reading.id_type, Some(IdType::Integer { .. }));
        let ids = EdgeIds {
            are_integers: parts.table.has_integer_ids == Some(true),
            digits: if is_typed { Some(Digits::Plain(1)) } else { parts.table.digits },
        };
        for (side, table) in source.vertices {
            self.read_vertices(side, table, ids, &mut reading, intake)?;
        }
        reading.doubts = std::mem::take(&mut intake.doubts);
        reading.assumed = std::mem::take(&mut intake.assumed);
        Ok(reading)
    }

    /// If the edges have integer ids, `2.0` is 2 here too, and text is cause for doubt.
    fn read_vertices(
        &self,
        side: usize,
        table: Source,
        ids: EdgeIds,
        reading: &mut Reading,
        intake: &mut Intake,
    ) -> Result<()> {
        let (name, layout) = (table.name(), reading.layout.as_ref());
        let parts = layout.map_or(1, |layout| [&layout.source, &layout.target][side].len());
        let mut columns = self.vertex_columns.clone();
        if columns.is_empty() && parts > 1 {
            columns = (1..=parts).map(|number| number.to_string()).collect();
        }
        if columns.len().max(1) != parts {
            let cause = format!("the edges' ids have {parts} columns, and the vertices' {}", columns.len());
            return Err(Problem::from(Doubt::new(DoubtKind::Setting, cause)).in_file(&name));
        }
        let hints = Hints {
            purpose: Purpose::Vertices { side },
            ends: [columns, Vec::new()],
            ends_are_default: self.vertex_columns.is_empty(),
            header: self.vertex_header,
            separator: self.vertex_separator,
            comments: self.hints.comments.clone().filter(|_| !self.planner.may_guess()),
            bipartite: self.hints.bipartite,
            graphs_separator: layout.and_then(|layout| layout.separator),
            edge_ids: intake.overlap.start_vertices(),
            ..Hints::default()
        };
        let (before, assumed_before) = (intake.doubts.len(), intake.assumed.len());
        let mut parts = Parts::new(None, None, Table::new(hints, self.planner), intake);
        parts.table.has_integer_ids = ids.are_integers.then_some(true);
        parts.table.digits = ids.digits;
        let result =
            parts.read(table.items).and_then(|()| parts.conclude(&name, 0).map_err(|problem| problem.in_file(&name)));
        reading.id_type = reading.id_type.or(parts.table.id_type);
        reading.warnings.extend(intake.overlap.warning().map(|warning| Doubt { file: name, ..warning }));
        intake.doubts[before..].iter_mut().for_each(Doubt::concern_vertices);
        intake.assumed[assumed_before..].iter_mut().for_each(|assumption| assumption.doubt.concern_vertices());
        result.map_err(|mut error| {
            if let crate::Error::Input { doubt, .. } = &mut error {
                doubt.concern_vertices();
            }
            error
        })
    }
}
