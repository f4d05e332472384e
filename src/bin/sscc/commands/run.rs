//! `sscc run`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use anyhow::Result;
use sscc::{Algorithm, Device, FaultModel, Faults, Progress, Solver};

use crate::console::note;
use crate::files::{self, Content, Inputs, Name};
use crate::input::{ReadOptions, load_certificate};
use crate::job::Job;
use crate::results::{Writing, probe};
use crate::summary::Summary;
use crate::tuning::Tuning;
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
    /// The algorithm
    #[arg(long, default_value_t, value_parser = values::one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    /// Where it runs: `auto` takes a hardware GPU for a large graph, `gpu` any adapter
    #[arg(long, default_value_t, value_parser = values::one_of(Device::ALL, Device::name))]
    device: Device,
    /// The chance that a fault strikes a word, as 2^-8, 1/256 or 0.0039
    #[arg(long, value_name = "RATE", default_value = "0", value_parser = values::rate)]
    fault_rate: f64,
    /// What a fault does: flip a bit of a read (read), garble a read (burst) or a store (write), flip a stored bit
    /// (memory) or one on the bus (transfer), or last for the whole run in a word (stuck) or a lane
    #[arg(long, value_name = "MODEL", default_value_t, value_parser = values::one_of(FaultModel::ALL, FaultModel::name))]
    fault_model: FaultModel,
    /// Give up after this many sweeps, under --stream in one batch [default: no cap without faults; at least 1000 with them]
    #[arg(long, value_name = "N")]
    max_sweeps: Option<u64>,
    /// The most further tries after a failed check [default: until three in a row gain nothing]
    #[arg(long, value_name = "N")]
    retries: Option<u32>,
    /// Let the algorithm's own answer decide: rebuild nothing after a failed check, and try no more
    #[arg(long, conflicts_with = "retries")]
    no_recovery: bool,
    /// Start from the certificate of an earlier version of the graph; a stream has no use for one
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// Write a certificate, for `sscc verify` and --resume
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a CSV row for each sweep, also when the run fails
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    writing: Writing,
}

impl Arguments {
    fn solver(&self) -> Result<Solver> {
        let Tuning { fault_scope, seed, sync, protocol, .. } = self.tuning;
        let faults =
            Faults::at_rate(self.fault_rate)?.model(self.fault_model).scope(fault_scope.unwrap_or_default()).seed(seed);
        let builder = self.tuning.solver(self.device).algorithm(self.algorithm).faults(faults);
        let mut builder = builder.synchronous(sync).period(self.tuning.period()).protocol(protocol);
        if let Some(retries) = self.retries {
            builder = builder.retries(retries);
        }
        if self.no_recovery {
            builder = builder.without_recovery();
        }
        if let Some(sweeps) = self.max_sweeps {
            builder = builder.max_sweeps(sweeps);
        }
        Ok(builder.build()?)
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job = Job { paths: &arguments.graph, options: &arguments.reading, stream: arguments.stream };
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
    let mut sweeps = Vec::new();
    let keep_sweep = |progress: &Progress| sweeps.extend(trace.is_some().then(|| progress.clone()));
    // The process is about to end, and need not wait for the device to open or to close.
    let mut solver = ManuallyDrop::new(arguments.solver()?);
    let outcome = job.solve(&mut solver, earlier.as_ref(), keep_sweep)?;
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
    files::write_all(contents)?;
    let taken = destinations.iter().any(|file| file.is_standard_output());
    Summary::new(&outcome, Some(arguments.algorithm)).print(arguments.writing.json, taken)?;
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
