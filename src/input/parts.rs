//! Reading the parts of one table or graph, each by the reader of its format.

use super::bytes::archive::Archive;
use super::bytes::blocks::Text;
use super::bytes::lines::whole_lines;
use super::bytes::part::{Opened, Origin, Part, Partition};
use super::bytes::progress::Watch;
use super::bytes::{encoding, file_name};
use super::cures::{Trials, Tried};
use super::formats::{adjacency, binary, detect, dimacs, gml, graphalytics, graphml, matrix, metis, mtx, pajek, sif};
use super::intake::Intake;
use super::problem::{Parsed, Problem};
use super::reader::planner;
use super::source::SourceItem;
use super::table::hints::{Hints, Purpose};
use super::table::state::Table;
use super::table::{self, json_lines};
use crate::error::{Error, Result};
use crate::ids::batch::Batch;
use crate::ids::sink::Sink;
use crate::input::{Cure, Doubt, DoubtKind, Format, Setting};

/// Beside tables.
const FORMATS_WITH_SCORES: [Format; 4] = [Format::Mtx, Format::Matrix, Format::GraphMl, Format::Gml];

pub(super) struct Parts<'s, 'a> {
    given_format: Option<Format>,
    member: Option<&'s str>,
    intake: &'s mut Intake<'a>,
    pub table: Table,
    /// The first part that was not empty, and its format, which all others must have.
    pub found: Option<(String, Format)>,
    /// The files read, members of archives included.
    pub parts: usize,
    has_several_items: bool,
    has_met_archive: bool,
    /// The path that the part which settled the table came from.
    first_group: Option<usize>,
    /// Cures that earlier parts have had, and those of them that worked.
    tried: Vec<[Vec<Cure>; 2]>,
}

impl<'s, 'a> Parts<'s, 'a> {
    pub fn new(
        given_format: Option<Format>,
        member: Option<&'s str>,
        table: Table,
        intake: &'s mut Intake<'a>,
    ) -> Self {
        intake.topics.clear();
        Self {
            given_format,
            member,
            intake,
            table,
            found: None,
            parts: 0,
            has_several_items: false,
            has_met_archive: false,
            first_group: None,
            tried: Vec::new(),
        }
    }

    pub fn read(&mut self, items: Vec<SourceItem>) -> Result<()> {
        self.has_several_items = items.len() > 1;
        let mut pairs_read = Vec::new();
        for item in items {
            let (name, group) = (item.name().to_owned(), item.group());
            if self.table.settled.is_none() {
                self.first_group = group;
            }
            self.table.is_named_apart = self.table.settled.is_some() && (group.is_none() || group != self.first_group);
            let is_graph = self.table.hints.purpose == Purpose::Edges
                && matches!(self.given_format, None | Some(Format::Graphalytics));
            let result = match item.path().filter(|path| is_graph && path.exists()).and_then(graphalytics::pair) {
                Some(pair) if pairs_read.contains(&pair) => Ok(()),
                Some(pair) => {
                    self.settle_format(&name, Format::Graphalytics).map_err(|problem| problem.in_file(&name))?;
                    if self.given_format.is_none() {
                        self.intake.assume_format(Format::Graphalytics).map_err(|problem| problem.in_file(&name))?;
                    }
                    graphalytics::read(&pair, &self.table.hints.conditions, self.intake)?;
                    self.parts += 2;
                    pairs_read.push(pair);
                    Ok(())
                }
                None => self.read_item(item),
            };
            result.map_err(
                |problem| if self.intake.watch.is_cancelled() { Error::Cancelled } else { problem.in_file(&name) },
            )?;
        }
        Ok(())
    }

    /// Weighs what all parts together have shown, in so many `rows`. `name` stands for them all.
    pub fn conclude(&mut self, name: &str, rows: u64) -> Parsed<()> {
        self.intake.file = name.into();
        if self.member.is_some() && !self.has_met_archive {
            return Err(Doubt::new(DoubtKind::Setting, "a member is asked for, but this is no archive").into());
        }
        self.table.conclude(rows, self.intake)?;
        match self.found {
            _ if !matches!(self.table.hints.purpose, Purpose::Edges | Purpose::Records) || rows > 0 => Ok(()),
            _ if self.table.hints.may_be_empty && (self.found.is_some() || self.parts == 0) => Ok(()),
            None => self.intake.note(Doubt::new(DoubtKind::Damage, "the file is empty, so it gives no vertices")),
            Some(_) if self.table.hints.purpose == Purpose::Records => {
                self.intake.note(Doubt::new(DoubtKind::Damage, "it lists no records"))
            }
            Some((_, format)) if format.is_table() => {
                self.intake.note(Doubt::new(DoubtKind::Damage, "it lists no edges, so it gives no vertices"))
            }
            Some(_) => Ok(()),
        }
    }

    fn read_item(&mut self, item: SourceItem) -> Parsed<()> {
        match item {
            SourceItem::Part(part) => self.read_part(part),
            #[cfg(feature = "arrow")]
            SourceItem::Arrow(name, batches) => {
                self.settle_format(&name, Format::Arrow)?;
                self.parts += 1;
                table::arrow::read_batches(
                    batches,
                    "the table cannot be read",
                    &mut self.table,
                    &Vec::new(),
                    self.intake,
                )
            }
        }
    }

    fn read_part(&mut self, Part { name, origin, partition, picked, .. }: Part) -> Parsed<()> {
        self.intake.file.clone_from(&name);
        picked.map_or(Ok(()), |doubt| self.intake.assume("member", *doubt, false))?;
        let is_member = matches!(origin, Origin::Member(_));
        let opened = origin.open(&self.intake.watch)?;
        match Archive::recognise(&opened.content.start) {
            Some(_) if is_member => {
                Err(Doubt::new(DoubtKind::Parts, "this is an archive within an archive; unpack the outer one").into())
            }
            Some(archive) => {
                (self.has_met_archive, self.intake.takes_whole) = (true, false);
                archive.read(&name, opened, self.member, &mut |member| {
                    let name = member.name.clone();
                    self.read_part(member).map_err(|problem| problem.in_member(&name))
                })
            }
            None => {
                self.parts += 1;
                self.read_file(&name, opened, &partition)
            }
        }
    }

    fn read_file(&mut self, name: &str, opened: Opened, partition: &Partition) -> Parsed<()> {
        let (extension, start) = (file_name::extension(name), opened.content.start.clone());
        let lacks_compression =
            !opened.content.was_compressed && file_name::COMPRESSED.iter().any(|suffix| name.ends_with(suffix));
        let needs_bytes = matches!(&*extension, "parquet" | "arrow" | "feather" | "graphml" | "gml" | "zip" | "tar")
            || (lacks_compression && self.has_several_items)
            || matches!(self.given_format, Some(Format::Parquet | Format::Arrow | Format::GraphMl | Format::Gml));
        if start.is_empty() && needs_bytes {
            return Err(Problem::new("the file is truncated: it has no bytes, which its format does not allow"));
        }
        let binary = match self.given_format {
            _ if start.is_empty() => return Ok(()),
            Some(format) => Some(format).filter(|format| format.is_binary()),
            None => match detect::binary_format(&start)? {
                None => self.table.planner.binary_format(&start, opened.size(), &extension, self.intake)?,
                fixed => fixed,
            },
        };
        if let Some(format) = binary {
            self.settle_format(name, format)?;
            return self.read_binary(format, opened, partition);
        }

        let text = Text::new(encoding::decode(&start, opened.content.input)?);
        self.read_text_and_try_cures(name, text, encoding::utf16(&start).is_some(), partition)
    }

    /// Reads a text file. Each cure that its doubts offer is then tried on a copy of its first lines.
    fn read_text_and_try_cures(
        &mut self,
        name: &str,
        mut text: Text,
        is_utf16: bool,
        partition: &Partition,
    ) -> Parsed<()> {
        let bytes = text.head_by(<[u8]>::len)?;
        if bytes.complete && bytes.bytes.trim_ascii().is_empty() {
            return Ok(());
        }
        detect::require_text(bytes.bytes)?;
        let is_whole = bytes.complete;
        let start = bytes.bytes[..if is_whole { bytes.bytes.len() } else { whole_lines(bytes.bytes) }].to_vec();
        let (notes, assumed) = (self.intake.doubts.len(), self.intake.assumed.len());
        let mut result = self.read_text(name, text, is_utf16, partition);

        let (given_format, hints) = (self.given_format, &self.table.hints);
        let read = |settings: &[Setting]| try_reading(name, &start, is_whole, partition, given_format, hints, settings);
        let trials = Trials { read: &read, start: &start, is_whole, may_guess: self.intake.may_guess };
        let refusal = if let Err(Problem::Refused(doubt, _)) = &mut result { Some(&mut **doubt) } else { None };
        // Assumed ends are pinned by their own layout, which has just been read.
        let about_lines = self.intake.assumed[assumed..].iter_mut().filter(|assumption| assumption.is_told);
        let about_lines =
            about_lines.map(|assumption| &mut assumption.doubt).filter(|doubt| doubt.kind != DoubtKind::Ends);
        for doubt in self.intake.doubts[notes..].iter_mut().chain(about_lines).chain(refusal) {
            trials.explain_gap(doubt);
            if doubt.cures.is_empty() {
                continue;
            }
            let known = self.tried.iter().find(|[offered, _]| *offered == doubt.cures);
            let working = known.map_or_else(|| trials.working_cures(doubt), |[_, working]| working.clone());
            let entry = [std::mem::replace(&mut doubt.cures, working.clone()), working];
            self.tried.extend((!self.tried.contains(&entry)).then_some(entry));
        }
        result
    }

    fn read_text(&mut self, name: &str, mut text: Text, is_utf16: bool, partition: &Partition) -> Parsed<()> {
        let extension = file_name::extension(name);
        let format = match self.given_format.or(detect::markup_format(text.head_by(<[u8]>::len)?)) {
            Some(format) => format,
            None => match detect::text_format(text.head()?, &extension, &self.table.hints)? {
                Some(format) => format,
                None => self.table.planner.text_format(text.head()?, &extension, self.intake)?,
            },
        };
        self.settle_format(name, format)?;

        let Self { table, intake, .. } = self;
        let conditions = &table.hints.conditions;
        match format {
            Format::Edges => table::text::read(text, &extension, table, partition, intake),
            Format::JsonLines => json_lines::read(text, table, partition, intake),
            Format::Mtx => mtx::read(text, &table.hints, intake),
            Format::Matrix => matrix::read(text, &table.hints, intake),
            Format::Metis => metis::read(text, conditions, intake),
            Format::Dimacs => dimacs::read(text, conditions, intake),
            Format::GraphMl => graphml::read(text, is_utf16, conditions, intake),
            Format::Gml => gml::read(text, conditions, intake),
            Format::Pajek => pajek::read(text, conditions, intake),
            Format::Sif => sif::read(text, conditions, intake),
            Format::AdjacencyList => adjacency::read(text, &table.hints, intake),
            _ => Err(graphalytics::lone_file()),
        }
    }

    #[cfg_attr(not(feature = "arrow"), allow(unused_variables))]
    fn read_binary(&mut self, format: Format, opened: Opened, partition: &Partition) -> Parsed<()> {
        match format {
            #[cfg(feature = "arrow")]
            Format::Parquet => {
                table::arrow::parquet::read(opened.into_seekable()?, &mut self.table, partition, self.intake)
            }
            #[cfg(feature = "arrow")]
            Format::Arrow => table::arrow::ipc::read(opened, &mut self.table, partition, self.intake),
            Format::Sg | Format::Wsg | Format::Egr => {
                binary::read(format, opened.content.input, &self.table.hints.conditions, self.intake)
            }
            _ => Err(Doubt::new(DoubtKind::Format, format!("reading {format} needs the feature `arrow`")).into()),
        }
    }

    /// Makes `name` the file in hand. Its format must be that of the other parts, and fit the settings.
    fn settle_format(&mut self, name: &str, format: Format) -> Parsed<()> {
        self.intake.file = name.into();
        let (first, first_format) = self.found.get_or_insert_with(|| (name.into(), format));
        if *first_format != format && !(self.table.may_differ() && format.is_table()) {
            return Err(Doubt::new(
                DoubtKind::Parts,
                format!("this part is {format}, unlike {first}, which is {first_format}"),
            )
            .into());
        }
        let hints = &self.table.hints;
        let is_separated = hints.header.is_none() && hints.comments.is_none() && format == Format::AdjacencyList;
        let cause = if hints.purpose != Purpose::Edges && !format.is_table() {
            format!("this is {format}, and no table")
        } else if hints.have_ends() && !format.is_table() {
            format!("columns apply to edge lists and other tables, not {format}")
        } else if hints.describe_text() && !matches!(format, Format::Edges | Format::Matrix) && !is_separated {
            format!("a header, a separator and comments apply to edge lists of text, not {format}")
        } else if hints.measure().is_some() && !format.is_table() && !FORMATS_WITH_SCORES.contains(&format) {
            format!("scores are read from tables, matrices, GraphML and GML, not {format}")
        } else if hints.bipartite && !format.is_table() && format != Format::Mtx {
            format!("two id spaces apply to tables and matrices, not {format}")
        } else {
            return Ok(());
        };
        let doubt = Doubt::new(DoubtKind::Setting, cause);
        let has_no_rows = matches!(format, Format::GraphMl | Format::Gml | Format::Pajek | Format::JsonLines);
        Err(if format.is_binary() || has_no_rows {
            doubt
        } else {
            doubt.cure(Setting::Format(Format::Edges), "reads it as an edge list")
        }
        .into())
    }
}

/// Reads the `start` of a text file again with further `settings`, and keeps none of its edges.
fn try_reading(
    name: &str,
    start: &[u8],
    is_whole: bool,
    partition: &Partition,
    mut format: Option<Format>,
    hints: &Hints,
    settings: &[Setting],
) -> Result<Tried, Box<Doubt>> {
    struct Discard;
    impl Sink for Discard {
        fn take(&self, _: Batch) -> Result<()> {
            Ok(())
        }

        fn declare(&mut self, _: std::ops::Range<u32>) -> Result<()> {
            Ok(())
        }
    }

    let (mut hints, mut sink, may_guess) = (hints.clone(), Discard, !settings.contains(&Setting::NoGuess));
    for setting in settings {
        hints.set(setting);
        if let Setting::Format(given) = setting {
            format = Some(*given);
        }
    }
    let mut intake = Intake::new(&mut sink, Watch::new(Vec::new(), None), !may_guess);
    (intake.may_guess, intake.file) = (may_guess, name.into());
    let mut parts = Parts::new(format, None, Table::new(hints, planner(may_guess)), &mut intake);
    let result = parts.read_text(name, Text::new(Box::new(start)), false, partition);
    let layout = parts.table.settled.map(|(_, layout)| layout);
    match result {
        // The start of a file may end within a quoted field.
        Err(Problem::Refused(doubt, _)) if is_whole || doubt.kind != DoubtKind::Damage => Err(doubt),
        _ => Ok(Tried {
            rows: intake.watch.rows(),
            has_notes: !intake.doubts.is_empty(),
            assumed: intake.assumed,
            layout,
        }),
    }
}
