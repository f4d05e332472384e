//! The options that hand a table of records back with its clusters.

use std::path::PathBuf;

use anyhow::Result;
use sscc::{Annotation, Only, Preference, TableFormat};

use crate::files::{Content, Destination, Name};
use crate::job::Job;
use crate::results::probe;
use crate::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Writing the records")]
pub struct Annotating {
    /// Write the table of records (the keyed input, or --vertices) whole, with a last column `component`
    #[arg(long, value_name = "FILE")]
    annotate: Option<PathBuf>,
    /// Add a column `keep`, true for the record of each cluster that is best by this column; may be repeated
    #[arg(long, value_name = "COLUMN:max|min", requires = "annotate")]
    prefer: Vec<Preference>,
    /// Write only the rows of the records that are kept, or of the others [without --prefer: the smallest id is kept]
    #[arg(long, value_name = "ROWS", requires = "annotate", value_parser = values::one_of(Only::ALL, Only::name))]
    only: Option<Only>,
    /// Another name for the column `component`
    #[arg(long, value_name = "NAME", requires = "annotate")]
    component_column: Option<String>,
    /// Another name for the column `keep`
    #[arg(long, value_name = "NAME", requires = "prefer")]
    keep_column: Option<String>,
}

/// The file of `--annotate`, found writable.
pub struct Annotated<'a> {
    options: &'a Annotating,
    job: Job<'a>,
    pub file: Destination,
    format: Option<TableFormat>,
}

impl Annotating {
    pub fn probe<'a>(&'a self, job: Job<'a>) -> Result<Option<Annotated<'a>>> {
        let Some((file, format)) = probe(self.annotate.as_ref(), Name::records)? else { return Ok(None) };
        job.options.require_records(job.paths)?;
        Ok(Some(Annotated { options: self, job, file, format }))
    }
}

impl Annotated<'_> {
    pub fn content<'a>(&'a self, mut annotation: Annotation<'a>) -> (&'a Destination, Content<'a>) {
        let Annotating { prefer, only, component_column, keep_column, .. } = self.options;
        annotation = prefer.iter().cloned().fold(annotation, Annotation::prefer);
        annotation = only.iter().copied().fold(annotation, Annotation::only);
        annotation = self.format.into_iter().fold(annotation, Annotation::format);
        annotation = component_column.iter().fold(annotation, Annotation::component_column);
        annotation = keep_column.iter().fold(annotation, Annotation::keep_column);
        let source = || self.job.options.source(self.job.paths);
        (&self.file, Box::new(move |out| Ok(annotation.write(source, out)?)))
    }
}
