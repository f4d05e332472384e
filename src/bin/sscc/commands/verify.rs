//! `sscc verify`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use sscc::Report;

use crate::files;
use crate::input::{Reading, load_certificate};
use crate::results::Writing;
use crate::summary::Summary;

const EXAMPLES: &str = "\
Examples:
  sscc verify roads.mtx.gz roads.cert
  sscc verify roads.mtx.gz roads.cert --output labels.tsv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph file; `-` is standard input
    graph: PathBuf,
    /// The certificate that `sscc run --certificate` wrote
    certificate: PathBuf,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let results = arguments.writing.probe()?;
    files::check_distinct(&results.destinations(), &[&arguments.graph, &arguments.certificate])?;
    let clock = Instant::now();
    let certificate = load_certificate(&arguments.certificate)?;
    let graph = arguments.reading.load(&arguments.graph)?;
    let load = clock.elapsed();

    let outcome = certificate.verify(&graph);
    let mut report = Report::default();
    report.check_time = clock.elapsed() - load;
    if let Ok(components) = &outcome {
        files::write_all(results.contents(&graph, components)?)?;
    }
    let taken = results.destinations().iter().any(|file| file.is_standard_output());
    Summary::new(&graph, outcome.as_ref().ok(), None, &report, load).print(arguments.writing.json, taken)?;
    outcome.map(drop).with_context(|| arguments.certificate.display().to_string())
}
