//! `sscc update`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use indicatif::HumanCount;
use serde::Serialize;
use sscc::{Error, StateFile, UpdateCounts, Updated};

use crate::advice::Subject;
use crate::annotating::Annotating;
use crate::console::note;
use crate::files::{self, Content, Destination, Name};
use crate::input::{ReadOptions, tell_doubts, with_progress};
use crate::job::{Job, Outcome, time_to_load};
use crate::results::probe;
use crate::solving::Solving;
use crate::summary::{Summary, json_line, many, tell_summary};

const EXAMPLES: &str = "\
Examples:
  sscc update customers.state today.parquet --id id --key email --key phone --changes changes.csv
  sscc update customers.state all.parquet --id id --key email --key phone --replace --annotate clustered.parquet
  sscc update pairs.state today.csv --columns id_l,id_r --dry-run --changes -
  sscc update pairs.state --output clusters.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The file that keeps the clusters and their numbers; it is made if there is none
    state: PathBuf,
    /// Today's pairs or records: files and folders of parts; `-` is standard input [default: none, to write the outputs]
    #[arg(value_name = "GRAPH")]
    graph: Vec<PathBuf>,
    /// These rows are the whole of today's data, so records can go and clusters can split
    #[arg(long, requires = "graph")]
    replace: bool,
    /// Allow --replace to drop over half of the records
    #[arg(long, requires = "replace")]
    drop_most: bool,
    /// Allow other columns or ids of another type and, with --replace, other keys, --ignore or --max-share than the state has
    #[arg(long)]
    new_rules: bool,
    /// Only show the changes: write --changes, and neither the state nor any other output
    #[arg(long)]
    dry_run: bool,
    /// Write each record of the state and the lasting number of its cluster; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write how many records have moved between each two clusters
    #[arg(long, value_name = "FILE")]
    changes: Option<PathBuf>,
    /// Read today's rows in batches, in memory that follows the vertices and not the edges
    #[arg(long)]
    pub stream: bool,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    annotating: Annotating,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    solving: Solving,
}

#[derive(Serialize)]
struct UpdateSummary<'a> {
    #[serde(flatten)]
    whole: Summary<'a>,
    changes: Option<UpdateCounts>,
    /// Whether the state has been replaced.
    stored: bool,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job = Job { paths: &arguments.graph, options: &arguments.reading, stream: arguments.stream };
    let (output, changes) =
        (probe(arguments.output.as_ref(), Name::table)?, probe(arguments.changes.as_ref(), Name::table)?);
    let annotated = arguments.annotating.probe(job)?;
    let state = Destination::probe(&arguments.state)?;
    state.kind(Name::state)?;
    anyhow::ensure!(state.is_a_file(), "a state must be a plain file, and {} is none", arguments.state.display());
    let mut destinations: Vec<_> = output.iter().chain(&changes).map(|(file, _)| file).collect();
    destinations.extend(annotated.iter().map(|annotated| &annotated.file).chain([&state]));
    files::check_distinct(&destinations, &job.options.inputs(job.paths, &[])?)?;

    let (clock, file) = (Instant::now(), (!arguments.dry_run).then(|| StateFile::lock(&arguments.state)).transpose()?);
    let (updated, outcome) = match arguments.update(job, file.as_ref()) {
        Ok(updated) => {
            let outcome = outcome_of(&updated, clock);
            (Some(updated), outcome)
        }
        Err(error @ Error::Unproven { .. }) => (
            None,
            Outcome { vertices: None, edges: None, reading: None, load: clock.elapsed(), components: Err(error) },
        ),
        Err(other) => return Err(other.into()),
    };

    let mut stored = false;
    if let Some(updated) = &updated {
        let mut contents: Vec<(_, Content)> = Vec::new();
        if let Some((file, format)) = &changes {
            contents.push((file, Box::new(|out| Ok(updated.write_changes(out, *format)?))));
        }
        if let Some((file, format)) = output.as_ref().filter(|_| !arguments.dry_run) {
            contents.push((file, Box::new(|out| Ok(updated.write_clusters(out, *format)?))));
        }
        contents.extend(
            annotated.iter().filter(|_| !arguments.dry_run).map(|annotated| annotated.content(updated.annotate())),
        );
        stored = arguments.write(contents, file, updated)?;
    }

    let (whole, counts) =
        (Summary::new(&outcome, Some(arguments.solving.algorithm)), updated.as_ref().map(Updated::counts));
    whole.tell_warnings();
    let summary = UpdateSummary { whole, changes: counts, stored };
    let lines = if arguments.json { vec![json_line(&summary)?] } else { summary.lines(arguments) };
    tell_summary(&lines, destinations.iter().any(|file| file.is_standard_output()))?;
    Ok(outcome.components.map(drop)?)
}

impl Arguments {
    fn update(&self, job: Job, file: Option<&StateFile>) -> sscc::Result<Updated> {
        let before = file.map_or_else(|| StateFile::read_unlocked(&self.state), StateFile::read)?;
        let mut solver = self.solving.solver()?;
        let update = solver.update(before).replace(self.replace).stream(self.stream).new_rules(self.new_rules);
        let update = update.drop_most(self.drop_most || self.dry_run);
        let updated = with_progress(job.options.reader(), |reader| update.run(reader, job.options.source(job.paths)))?;
        tell_doubts(updated.reading(), Subject::Graph);
        updated.components().report().warnings().for_each(note);
        Ok(updated)
    }

    /// The state is written first, so that a full disk changes nothing. It is put in place last, so that a run that is
    /// killed can be repeated. Returns whether it was.
    fn write(
        &self,
        contents: Vec<(&Destination, Content)>,
        file: Option<StateFile>,
        updated: &Updated,
    ) -> Result<bool> {
        let failure = || format!("cannot write {}", self.state.display());
        let Some(file) = file else { return files::write_all(contents).map(|()| false) };
        if !updated.is_changed() {
            // The lock is held until the outputs are in place, so that no later update's are replaced by these.
            return files::write_all(contents).map(|()| false);
        }
        let staged = file.stage(updated.state()).with_context(failure)?;
        files::write_all(contents)?;
        staged.commit().with_context(failure).map(|()| true)
    }
}

fn outcome_of(updated: &Updated, since: Instant) -> Outcome {
    let (components, reading) = (updated.components().clone(), Some(updated.reading().clone()));
    let (vertices, load) = (Some(components.labels().len()), time_to_load(since.elapsed(), Some(components.report())));
    Outcome { vertices, edges: None, reading, load, components: Ok(components) }
}

impl UpdateSummary<'_> {
    fn lines(&self, arguments: &Arguments) -> Vec<String> {
        let mut lines = self.whole.findings();
        if let Some(UpdateCounts { new, merged, split, gone, added_records, removed_records, .. }) = self.changes {
            let [new, merged, split, gone, removed] = [new, merged, split, gone, removed_records].map(HumanCount);
            let added = many(added_records, "record", "records");
            lines.push(format!("changes     {added} added, {removed} removed; clusters: {new} new, {merged} merged, {split} split, {gone} gone"));
        }
        let what = match (self.stored, arguments.dry_run) {
            (true, _) => "is stored",
            (false, true) => "is left as it was, as this is a dry run",
            (false, false) => "is left as it was",
        };
        lines.push(format!("state       {} {what}", arguments.state.display()));
        lines.extend(self.whole.details());
        lines
    }
}
