//! Reading a whole source: its edges, and then any tables of vertices.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::again::TableAgain;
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
use crate::error::{Error, Result};
use crate::graph::GraphBuilder;
use crate::graph::scored::{ScoredBuilder, ScoredGraph};
use crate::ids::id_type::IdType;
use crate::ids::sink::Sink;
use crate::input::{Doubt, DoubtKind, Format, Loaded, Reading};
use crate::records::ignored::{Ignored, IgnoredEnds};
use crate::records::linker::Linker;
use crate::records::links::Links;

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
    /// [`Error::Input`], which names the file, the line and the cause, and
    /// [`Error::TooLarge`] for a graph past the limits or the memory.
    pub fn load(&self, source: Source) -> Result<Loaded> {
        let name = source.name();
        let (graph, reading) = if self.links_records()? {
            let (links, reading) = self.link(source, false)?;
            (links.graph(), reading)
        } else {
            let (source, mut builder) = (source.expanded(false)?, GraphBuilder::new());
            let mut intake = self.intake(&source, &mut builder.collector);
            intake.holds_edges = true;
            intake.takes_whole =
                source.items.len() == 1 && source.vertices.is_empty() && self.hints.rules.ignored.is_empty();
            let reading = self.read_all(&name, source, &mut intake)?;
            (intake.whole.take().map_or_else(|| builder.build(), Ok), reading)
        };
        let graph = graph.map_err(|error| Problem::from(error).in_file(&name))?;
        let notes = reading.doubts.iter().map(Doubt::remark).collect();
        Ok(Loaded {
            graph: graph.with_id_type(reading.id_type.unwrap_or_default()),
            format: reading.format,
            notes,
            reading,
        })
    }

    /// Reads all of `source` with the [scores](Self::score) of its edges. [`Thresholds`](crate::Thresholds) has an example.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load), and [`Error::Invalid`] if no column of scores is given.
    pub fn load_scored(&self, source: Source) -> Result<(ScoredGraph, Reading)> {
        let (name, measure, mut builder) = (source.name(), self.measure()?, ScoredBuilder::new());
        let reading = self.feed(source, &mut builder)?;
        let graph = builder.build(measure, reading.id_type.unwrap_or_default());
        Ok((graph.map_err(|error| Problem::from(error).in_file(&name))?, reading))
    }

    /// Hands all of `source` to a `sink`.
    pub(crate) fn feed(&self, source: Source, sink: &mut dyn Sink) -> Result<Reading> {
        if self.links_records()? {
            let (links, reading) = self.link(source, true)?;
            return links.feed(sink).map(|()| reading);
        }
        let (name, source) = (source.name(), source.expanded(false)?);
        let mut intake = self.intake(&source, sink);
        self.read_all(&name, source, &mut intake)
    }

    /// Whether the rows are records with keys. Settings that do not go with that are refused.
    fn links_records(&self) -> Result<bool> {
        let Hints { rules, ends, bipartite, purpose, .. } = &self.hints;
        let cause = match rules.keys.is_empty() {
            _ if *purpose != Purpose::Edges => return Ok(false),
            true if !self.id.is_empty() => "an id names the records that keys link, but no key is given",
            true if rules.max_share.is_some() => "a cap on shares applies to the values of keys, but no key is given",
            true => return Ok(false),
            false if rules.keys.iter().any(|key| key.columns.is_empty()) => "a key needs a column",
            false if ends.iter().any(|end| !end.is_empty()) => {
                "rows are either pairs with two ends or records with keys"
            }
            false if self.hints.measure().is_some() => "a score belongs to a pair, and keys link records without one",
            false if *bipartite => "records that keys link have one id space, and their values are no vertices",
            false => return Ok(true),
        };
        Err(Error::invalid(cause))
    }

    /// Reads a table of records.
    fn link(&self, source: Source, is_streamed: bool) -> Result<(Arc<Links>, Reading)> {
        if self.id.is_empty() && !source.vertices.is_empty() {
            return Err(Error::invalid("a table of vertices lists ids, so the records need an id too"));
        }
        let mut reader = self.clone();
        (reader.hints.purpose, reader.hints.ends[0]) = (Purpose::Records, self.id.clone());
        let (name, source) = (source.name(), source.expanded(true)?);
        let mut linker = Linker::new(self.hints.rules.clone(), !self.id.is_empty(), is_streamed);
        let mut intake = reader.intake(&source, &mut linker);
        let mut reading = reader.read_all(&name, source, &mut intake)?;
        let links = Arc::new(linker.finish().map_err(|error| Problem::from(error).in_file(&name))?);
        reading.links = Some(links.clone());
        if self.id.is_empty() {
            reading.id_type = Some(IdType::Integer { bits: 64, signed: true });
        }
        Ok((links, reading))
    }

    fn intake<'a>(&self, source: &Source, sink: &'a mut dyn Sink) -> Intake<'a> {
        let (watch, may_guess) =
            (Watch::new(self.listeners.iter().flatten().cloned().collect(), source.size()), self.planner.may_guess());
        let mut intake = Intake::new(sink, watch, self.strict || !may_guess);
        intake.may_guess = may_guess;
        if self.hints.purpose == Purpose::Edges {
            intake.ignored = IgnoredEnds {
                values: Ignored::new(&self.hints.rules.ignored),
                has_side: self.hints.bipartite,
                has_parts: self.hints.ends[0].len() > 1,
            };
        }
        intake
    }

    /// A change to a file also explains any damage that was found in it, so it is reported first.
    fn read_all(&self, name: &str, source: Source, intake: &mut Intake) -> Result<Reading> {
        let stamps = Stamps::take(source.files()?);
        let mut reading = self.read_tables(name, source, intake);
        if !intake.watch.is_cancelled() {
            stamps.require_unchanged()?;
        }
        if let Ok(Reading { records: Some(records), .. }) = &mut reading {
            Arc::make_mut(records).stamps = stamps;
        }
        reading
    }

    fn read_tables(&self, name: &str, source: Source, intake: &mut Intake) -> Result<Reading> {
        let watch = intake.watch.clone();
        if !source.vertices.is_empty() {
            intake.overlap = Overlap::Edges(Default::default());
        }
        let table = Table::new(self.hints.clone(), self.planner);
        let records = (self.hints.purpose == Purpose::Records && source.vertices.is_empty())
            .then(|| Arc::new(TableAgain::new(&table, self.format, self.member.clone())));
        let mut parts = Parts::new(self.format, self.member.as_deref(), table, intake);
        parts.read(source.items)?;
        parts.conclude(name, watch.rows()).map_err(|problem| problem.in_file(name))?;
        let mut reading = Reading {
            id_columns: parts.table.id_columns(),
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
            links: None,
            number_forms: parts.table.gaps.number_forms,
            is_partial: false,
            records,
        };
        let is_typed = matches!(reading.id_type, Some(IdType::Integer { .. }));
        let ids = EdgeIds {
            are_integers: parts.table.has_integer_ids == Some(true),
            digits: if is_typed { Some(Digits::Plain(1)) } else { parts.table.digits },
        };
        intake.ignored = IgnoredEnds::default();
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
        let parts =
            layout.map_or(self.vertex_columns.len().max(1), |layout| [&layout.source, &layout.target][side].len());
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
        let mut again = TableAgain::new(&parts.table, None, None);
        let result =
            parts.read(table.items).and_then(|()| parts.conclude(&name, 0).map_err(|problem| problem.in_file(&name)));
        if parts.parts > 1 {
            again.keep_layout_of(&parts.table);
        }
        reading.records.get_or_insert_with(|| Arc::new(again));
        reading.id_type = reading.id_type.or(parts.table.id_type);
        reading.warnings.extend(intake.overlap.warning().map(|warning| Doubt { file: name, ..warning }));
        intake.doubts[before..].iter_mut().for_each(Doubt::concern_vertices);
        intake.assumed[assumed_before..].iter_mut().for_each(|assumption| assumption.doubt.concern_vertices());
        result.map_err(|mut error| {
            if let Error::Input { doubt, .. } = &mut error {
                doubt.concern_vertices();
            }
            error
        })
    }
}
