//! The files that proven components can be written to.

use std::path::PathBuf;

use anyhow::Result;
use sscc::{Components, GraphFile, Reading, TableFormat};

use crate::annotating::{Annotated, Annotating};
use crate::files::{Content, Destination, Name};
use crate::job::{self, Job};
use crate::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Writing the answer")]
pub struct Writing {
    /// Write each vertex and its label; `-` is standard output, and .csv and .parquet give those formats
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What names a component in --output, --sizes and --annotate
    #[arg(long, value_name = "KIND", default_value = "smallest")]
    labels: LabelKind,
    /// Write each component and its size, largest first
    #[arg(long, value_name = "FILE")]
    sizes: Option<PathBuf>,
    /// Write only the components with at least so many vertices to --output and --sizes
    #[arg(long, value_name = "N", value_parser = values::count)]
    min_size: Option<u64>,
    /// Write only the component that holds this id to --output and --sizes; may be repeated
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    containing: Vec<String>,
    /// Write the largest component: an edge list in the input's ids, or renumbered as .mtx or .sg
    #[arg(long, value_name = "FILE")]
    largest: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    annotating: Annotating,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum LabelKind {
    /// Its smallest id
    Smallest,
    /// Its rank by size: 0 for the largest
    Rank,
}

/// The outputs that were asked for, all found writable.
pub struct Results<'a> {
    writing: &'a Writing,
    job: Job<'a>,
    output: Option<(Destination, TableFormat)>,
    sizes: Option<(Destination, TableFormat)>,
    largest: Option<(Destination, GraphFile)>,
    annotated: Option<Annotated<'a>>,
}

/// The destination at `path`, and the kind of content that its name asks for.
pub fn probe<T>(path: Option<&PathBuf>, kind: fn(&Name) -> Result<T>) -> Result<Option<(Destination, T)>> {
    let Some(path) = path else { return Ok(None) };
    let destination = Destination::probe(path)?;
    let kind = destination.kind(kind)?;
    Ok(Some((destination, kind)))
}

impl Writing {
    pub fn probe<'a>(&'a self, job: Job<'a>) -> Result<Results<'a>> {
        if job.stream && self.largest.is_some() {
            job.options.require_second_pass(job.paths, "--largest")?;
        }
        let selects = self.min_size.is_some() || !self.containing.is_empty();
        anyhow::ensure!(
            !selects || self.output.is_some() || self.sizes.is_some(),
            "--min-size and --containing choose what --output and --sizes write"
        );
        Ok(Results {
            writing: self,
            job,
            output: probe(self.output.as_ref(), Name::table)?,
            sizes: probe(self.sizes.as_ref(), Name::table)?,
            largest: probe(self.largest.as_ref(), Name::graph)?,
            annotated: self.annotating.probe(job)?,
        })
    }
}

impl Results<'_> {
    pub fn destinations(&self) -> Vec<&Destination> {
        let tables = self.output.iter().chain(&self.sizes).map(|(file, _)| file);
        tables
            .chain(self.largest.iter().map(|(file, _)| file))
            .chain(self.annotated.iter().map(|one| &one.file))
            .collect()
    }

    pub fn contents<'a>(
        &'a self,
        components: &'a Components,
        reading: Option<&'a Reading>,
    ) -> Result<Vec<(&'a Destination, Content<'a>)>> {
        let Writing { labels, min_size, containing, .. } = self.writing;
        let mut export =
            components.export().by_rank(*labels == LabelKind::Rank).min_size(min_size.unwrap_or(0) as usize);
        for id in containing {
            export = export.containing(job::vertex(components.graph(), id)?);
        }
        let mut contents: Vec<(_, Content)> = Vec::new();
        if let Some((file, format)) = &self.output {
            let export = export.clone();
            contents.push((file, Box::new(move |out| Ok(export.write_labels(out, *format)?))));
        }
        if let Some((file, format)) = &self.sizes {
            contents.push((file, Box::new(move |out| Ok(export.write_sizes(out, *format)?))));
        }
        if let Some((file, kind)) = &self.largest {
            let largest = components.largest_label();
            let graph =
                largest.map_or(Ok(components.graph().clone()), |label| self.job.edges_around(components, label))?;
            let kept = move |vertex: u32| Some(components.labels()[vertex as usize]) == largest;
            contents.push((file, Box::new(move |out| Ok(graph.write_part(out, *kind, kept)?))));
        }
        if let (Some(annotated), Some(reading)) = (&self.annotated, reading) {
            contents.push(annotated.content(components.annotate(reading).by_rank(*labels == LabelKind::Rank)));
        }
        Ok(contents)
    }
}
