//! `sscc run`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use sscc::unstable::DEFAULT_PERIOD;
use sscc::{Algorithm, Device, Error, FaultModel, FaultScope, Faults, Progress, Solver, SolverBuilder};

use crate::console::note;
use crate::files::{self, Content};
use crate::input::{Reading, load_certificate};
use crate::results::{Writing, probe};
use crate::summary::Summary;
use crate::values;

const EXAMPLES: &str = "\
Examples:
  sscc run roads.mtx.gz --output labels.tsv --certificate roads.cert
  sscc run friends.csv --columns user,friend --sizes sizes.csv --largest core.csv
  sscc run web.graph --device gpu --algorithm sslp --fault-rate 2^-12 --trace sweeps.csv
  sscc run roads-today.mtx --resume roads.cert
  cat edges.txt | sscc run - --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph file; `-` is standard input
    graph: PathBuf,
    /// The algorithm
    #[arg(long, default_value_t, value_parser = values::one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    /// Where it runs: `auto` takes a hardware GPU for a large graph, `gpu` any adapter
    #[arg(long, default_value_t, value_parser = values::one_of(Device::ALL, Device::name))]
    device: Device,
    /// The chance that a fault strikes a read, as 2^-8, 1/256 or 0.0039
    #[arg(long, value_name = "RATE", default_value = "0", value_parser = values::rate)]
    fault_rate: f64,
    /// Give up after this many sweeps [default: no cap without faults; at least 1000 with them]
    #[arg(long, value_name = "N")]
    max_sweeps: Option<u64>,
    /// Further tries after a failed check
    #[arg(long, value_name = "N", default_value_t = 3)]
    retries: u32,
    /// Start from the certificate of an earlier version of the graph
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
    reading: Reading,
    #[command(flatten)]
    writing: Writing,
}

/// The options that `run` and `experiment` share.
#[derive(clap::Args)]
pub struct Tuning {
    /// What a fault does: flip a bit of a read, flip a stored bit for good, or garble a read
    #[arg(long, value_name = "MODEL", default_value_t, value_parser = values::one_of(FaultModel::ALL, FaultModel::name))]
    pub fault_model: FaultModel,
    /// Whether faults strike only unreliable sweeps, or reliable passes too; never the check
    #[arg(long, value_name = "SCOPE", default_value_t, value_parser = values::one_of(FaultScope::ALL, FaultScope::name))]
    pub fault_scope: FaultScope,
    /// The seed of the faults
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Make sweeps synchronous, and so the same on every device
    #[arg(long)]
    pub sync: bool,
    /// Unreliable sweeps between the corrections of sslp; 0 corrects only at apparent convergence
    #[arg(long, value_name = "F", default_value_t = DEFAULT_PERIOD)]
    pub period: u32,
    /// Use the adapter whose name contains this
    #[arg(long, value_name = "NAME")]
    pub adapter: Option<String>,
    /// The most to hold on the GPU, such as 256M; the other arcs pass through in windows
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub gpu_memory: Option<u64>,
}

impl Tuning {
    /// A solver for `device`, with the options that concern the device.
    pub fn solver(&self, device: Device) -> SolverBuilder {
        let mut builder = Solver::builder().device(device);
        if let Some(name) = &self.adapter {
            builder = builder.adapter(name);
        }
        if let Some(bytes) = self.gpu_memory {
            builder = builder.gpu_memory(bytes);
        }
        builder
    }
}

impl Arguments {
    fn solver(&self) -> Result<Solver> {
        let Tuning { fault_model, fault_scope, seed, sync, period, .. } = self.tuning;
        let faults = Faults::at_rate(self.fault_rate)?.model(fault_model).scope(fault_scope).seed(seed);
        let builder = self.tuning.solver(self.device).algorithm(self.algorithm).faults(faults);
        let mut builder = builder.synchronous(sync).period(period).retries(self.retries);
        if let Some(sweeps) = self.max_sweeps {
            builder = builder.max_sweeps(sweeps);
        }
        Ok(builder.build()?)
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let results = arguments.writing.probe()?;
    let (certificate, trace) = (probe(arguments.certificate.as_ref())?, probe(arguments.trace.as_ref())?);
    let mut destinations = results.destinations();
    destinations.extend(&trace);
    // A new certificate may replace the one that the run resumes from.
    files::check_distinct(&destinations, arguments.resume.as_deref().as_slice())?;
    destinations.extend(&certificate);
    files::check_distinct(&destinations, &[&arguments.graph])?;
    let mut solver = arguments.solver()?;

    let clock = Instant::now();
    let earlier = arguments.resume.as_deref().map(load_certificate).transpose()?;
    let graph = arguments.reading.load(&arguments.graph)?;
    let load = clock.elapsed();

    let mut sweeps = Vec::new();
    let mut solve = solver.prepare(&graph).on_progress(|progress| {
        sweeps.extend(trace.is_some().then(|| progress.clone()));
        ControlFlow::Continue(())
    });
    if let Some(earlier) = &earlier {
        solve = solve.resume(earlier);
    }
    let outcome = solve.run();
    let report = match &outcome {
        Ok(components) => components.report(),
        Err(Error::Unproven { report, .. }) => report,
        Err(_) => return Ok(outcome.map(drop)?),
    };
    report.notes.iter().for_each(note);

    let mut contents: Vec<(_, Content)> = Vec::new();
    if let Some(file) = &trace {
        contents.push((file, Box::new(|out| write_trace(out, &sweeps))));
    }
    if let Ok(components) = &outcome {
        if let Some(file) = &certificate {
            contents.push((file, Box::new(|out| out.write_all(&components.certificate().to_bytes()))));
        }
        contents.extend(results.contents(&graph, components)?);
    }
    files::write_all(contents)?;
    let taken = destinations.iter().any(|file| file.is_standard_output());
    Summary::new(&graph, outcome.as_ref().ok(), Some(arguments.algorithm), report, load)
        .print(arguments.writing.json, taken)?;
    Ok(outcome.map(drop)?)
}

fn write_trace(out: &mut dyn Write, sweeps: &[Progress]) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "sweep,reliable,changes,faults,corrections,vertices_repaired,seconds")?;
    for Progress { sweep, reliable, changes, faults, corrections, repaired, time, .. } in sweeps {
        writeln!(out, "{sweep},{reliable},{changes},{faults},{corrections},{repaired},{:.9}", time.as_secs_f64())?;
    }
    out.flush()
}
