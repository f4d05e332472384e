//! `sscc verify`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::files;
use crate::input::{ReadOptions, load_certificate};
use crate::job::Job;
use crate::results::Writing;
use crate::summary::Summary;

const EXAMPLES: &str = "\
Examples:
  sscc verify roads.mtx.gz roads.cert
  sscc verify roads.mtx.gz roads.cert --output labels.tsv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph: a file or a folder of parts; `-` is standard input
    graph: PathBuf,
    /// The certificate that `sscc run --certificate` wrote
    certificate: PathBuf,
    /// Read the graph once, in memory that follows the vertices and not the edges
    #[arg(long)]
    pub stream: bool,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    writing: Writing,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job =
        Job { paths: std::slice::from_ref(&arguments.graph), options: &arguments.reading, stream: arguments.stream };
    let results = arguments.writing.probe(job)?;
    files::check_distinct(&results.destinations(), &job.options.inputs(job.paths, &[&arguments.certificate])?)?;

    let outcome = job.verify(&load_certificate(&arguments.certificate)?)?;
    if let Ok(components) = &outcome.components {
        files::write_all(results.contents(components, outcome.reading.as_ref())?)?;
    }
    let taken = results.destinations().iter().any(|file| file.is_standard_output());
    Summary::new(&outcome, None).print(arguments.writing.json, taken)?;
    outcome.components.map(drop).with_context(|| arguments.certificate.display().to_string())
}
