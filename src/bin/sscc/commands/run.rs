//! `sscc run`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use sscc::Progress;

use crate::console::note;
use crate::files::{self, Content, Inputs, Name};
use crate::input::{ReadOptions, load_certificate};
use crate::job::Job;
use crate::results::{Writing, probe};
use crate::solving::Solving;
use crate::summary::Summary;
use crate::values;

const EXAMPLES: &str = "\
Examples:
  sscc run roads.mtx.gz --output labels.tsv --certificate roads.cert
  sscc run friends.csv --columns user,friend --sizes sizes.csv --largest core.csv
  sscc run web.graph --device gpu --algorithm sslp --fault-rate 2^-12 --trace sweeps.csv
  sscc run roads-today.mtx --resume roads.cert
  sscc run pairs.parquet --where 'score>=0.9' --vertices records.parquet --output clusters.parquet
  sscc run parts/ --stream --min-size 2 --output clusters.csv
  cat edges.txt | sscc run - --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph: files and folders of parts, which together are one; `-` is standard input
    #[arg(required = true, value_name = "GRAPH")]
    graph: Vec<PathBuf>,
    /// Read the graph once, in batches, in memory that follows the vertices and not the edges
    #[arg(long)]
    pub stream: bool,
    /// With --score or --distance: split each cluster of more vertices at its weakest links
    #[arg(long, value_name = "N", value_parser = values::count, requires = "measure", conflicts_with_all = ["resume", "largest"])]
    max_size: Option<u64>,
    /// Write a certificate, for `sscc verify` and --resume
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Start from the certificate of an earlier version of the whole graph; to add rows, see `sscc update`
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    solving: Solving,
    /// Write a CSV row for each sweep, also when the run fails
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job = Job { paths: &arguments.graph, options: &arguments.reading, stream: arguments.stream };
    anyhow::ensure!(
        arguments.max_size.is_none() || arguments.certificate.is_none(),
        "clusters under --max-size are no components of the graph, so no certificate can prove them"
    );
    let results = arguments.writing.probe(job)?;
    let certificate = probe(arguments.certificate.as_ref(), Name::certificate)?;
    let trace = probe(arguments.trace.as_ref(), Name::trace)?;
    let mut destinations = results.destinations();
    destinations.extend(trace.iter().map(|(file, _)| file));
    // A new certificate may replace the one that the run resumes from.
    files::check_distinct(
        &destinations,
        &Inputs { files: Vec::from_iter(arguments.resume.clone()), ..Inputs::default() },
    )?;
    destinations.extend(certificate.iter().map(|(file, _)| file));
    files::check_distinct(&destinations, &job.options.inputs(job.paths, &[])?)?;

    let earlier = arguments.resume.as_deref().map(load_certificate).transpose()?;
    let (mut sweeps, mut warnings) = (Vec::new(), Vec::new());
    let keep_sweep = |progress: &Progress| sweeps.extend(trace.is_some().then(|| progress.clone()));
    let outcome = match arguments.max_size {
        Some(max_size) => {
            let spanned = job.span(&mut *arguments.solving.solver_of_forests()?, keep_sweep)?;
            spanned.cut(|thresholds| thresholds.capped(max_size as usize))?
        }
        None => job.resume(&mut *arguments.solving.solver()?, earlier.as_ref(), &mut warnings, keep_sweep)?,
    };
    outcome.report().iter().flat_map(|report| report.warnings()).for_each(note);

    let mut contents: Vec<(_, Content)> = Vec::new();
    if let Some((file, separator)) = &trace {
        contents.push((file, Box::new(|out| Ok(write_trace(out, *separator, &sweeps)?))));
    }
    if let Ok(components) = &outcome.components {
        if let Some((file, ())) = &certificate {
            contents.push((file, Box::new(|out| Ok(components.write_certificate(out)?))));
        }
        contents.extend(results.contents(components, outcome.reading.as_ref())?);
    }
    rayon::in_place_scope(|scope| {
        // One thread counts the sizes for the summary, while the outputs wait for the disk.
        if let Ok(components) = &outcome.components {
            scope.spawn(|_| _ = components.size_counts());
        }
        files::write_all(contents)
    })?;
    let taken = destinations.iter().any(|file| file.is_standard_output());
    Summary::new(&outcome, Some(arguments.solving.algorithm))
        .with_warnings(warnings)
        .print(arguments.writing.json, taken)?;
    Ok(outcome.components.map(drop)?)
}

fn write_trace(out: &mut dyn Write, separator: char, sweeps: &[Progress]) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    let mut put = |row: &str| writeln!(out, "{}", row.replace(',', separator.encode_utf8(&mut [0; 4])));
    put("sweep,reliable,changes,faults,corrections,vertices_repaired,seconds")?;
    for Progress { sweep, reliable, changes, faults, corrections, repaired, time, .. } in sweeps {
        put(&format!("{sweep},{reliable},{changes},{faults},{corrections},{repaired},{:.9}", time.as_secs_f64()))?;
    }
    out.flush()
}
