//! `sscc selftest`: does this adapter compute what the CPU does, and how fast?

use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::json;
use sscc::{FaultModel, Faults, Mismatch, SelfTest, Solver};

use crate::exit::Failure;
use crate::summary::{json_line, print_lines};
use crate::values;

const EXAMPLES: &str = "\
Examples:
  sscc selftest
  sscc selftest --adapter intel --json > report.json
  sscc selftest --duration 2h
  sscc selftest --fault-rate 2^-8 --fault-model stuck";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Test the adapter whose name contains this [default: the most capable]
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// Repeat the test with new seeds for this long, as 90, 90s, 10m or 2h [default: once]
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    duration: Option<Duration>,
    /// The seed of the first round's graphs and faults
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Inject faults at this rate into the adapter alone, to see how a faulty one is reported
    #[arg(long, value_name = "RATE", default_value = "0", value_parser = values::rate)]
    fault_rate: f64,
    /// What those faults do
    #[arg(long, value_name = "MODEL", default_value_t, value_parser = values::one_of(FaultModel::ALL, FaultModel::name))]
    fault_model: FaultModel,
    /// Print one JSON object, as for a bug report
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let mut builder = Solver::builder();
    if let Some(name) = &arguments.adapter {
        builder = builder.adapter(name);
    }
    let (mut solver, start) = (builder.build()?, Instant::now());
    let faults = Faults::at_rate(arguments.fault_rate)?.model(arguments.fault_model);
    let mut round = |seed| solver.self_test_under(seed, faults.seed(seed));
    let (mut test, mut seed, mut rounds) = (round(arguments.seed)?, arguments.seed, 1);
    while test.mismatch.is_none() && start.elapsed() < arguments.duration.unwrap_or_default() {
        (seed, rounds) = (seed.wrapping_add(1), rounds + 1);
        let before = std::mem::replace(&mut test, round(seed)?);
        test.runs += before.runs;
        test.comparisons += before.comparisons;
    }

    let soak = Soak { rounds, last_seed: seed, seconds: start.elapsed().as_secs_f64() };
    print_lines(&if arguments.json { vec![json_line(&as_json(&test, &soak))?] } else { as_lines(&test, &soak) })?;
    match &test.mismatch {
        None => Ok(()),
        Some(Mismatch { run, sweep, pass, what, .. }) => {
            let cause =
                format!("{} differs from the CPU in {pass}, in sweep {sweep} of {run}: {what}", test.adapter.name);
            Err(Failure::No(format!("{cause}; --seed {seed} repeats this round")).into())
        }
    }
}

struct Soak {
    rounds: u64,
    last_seed: u64,
    seconds: f64,
}

fn as_lines(test: &SelfTest, Soak { rounds, seconds, .. }: &Soak) -> Vec<String> {
    let SelfTest { adapter, kernels, runs, comparisons, .. } = test;
    let rounds = if *rounds > 1 { format!(" in {rounds} rounds") } else { String::new() };
    let mut lines = vec![
        format!("adapter     {} ({}, {}; {})", adapter.name, adapter.backend, adapter.kind, adapter.driver),
        format!(
            "compared    {comparisons} states of {runs} runs{rounds}, with the {kernels} kernels, in {seconds:.1} s"
        ),
    ];
    lines.extend(test.timings.first().map(|timing| format!("timed       a proven solve of {}", timing.graph)));
    for timing in &test.timings {
        let [gpu, cpu] = [timing.gpu, timing.cpu].map(|time| 1e3 * time.as_secs_f64());
        lines.push(format!("  {:<10}adapter {gpu:8.1} ms   CPU {cpu:8.1} ms", timing.algorithm.name()));
    }
    if !adapter.hardware && !test.timings.is_empty() {
        lines.push("  This adapter runs on the CPU, so its times say nothing of a GPU's.".into());
    }
    if let Some((pattern, evidence)) = test.mismatch.as_ref().and_then(|mismatch| mismatch.pattern.as_ref()) {
        lines.push(format!("pattern     {pattern}: {evidence}"));
    }
    lines.push(match &test.mismatch {
        None => "verdict     passed: the adapter computes what the CPU does".into(),
        Some(mismatch) => format!("verdict     FAILED in {}", mismatch.pass),
    });
    lines
}

fn as_json(test: &SelfTest, soak: &Soak) -> serde_json::Value {
    let timing = |timing: &sscc::Timing| {
        let [gpu, cpu] = [timing.gpu, timing.cpu].map(|time| time.as_secs_f64());
        json!({ "algorithm": timing.algorithm.name(), "graph": timing.graph, "gpu_seconds": gpu, "cpu_seconds": cpu })
    };
    let mismatch = |found: &Mismatch| {
        let (pattern, evidence) = found.pattern.as_ref().map(|(pattern, evidence)| (pattern.name(), evidence)).unzip();
        json!({
            "run": found.run, "sweep": found.sweep, "pass": found.pass, "what": found.what,
            "pattern": pattern, "evidence": evidence,
        })
    };
    let adapter = &test.adapter;
    json!({
        "passed": test.mismatch.is_none(),
        "mismatch": test.mismatch.as_ref().map(mismatch),
        "version": env!("CARGO_PKG_VERSION"),
        "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        "adapter": {
            "name": adapter.name,
            "backend": adapter.backend,
            "kind": adapter.kind,
            "driver": adapter.driver,
            "hardware": adapter.hardware,
        },
        "kernels": test.kernels,
        "threads": rayon::current_num_threads(),
        "rounds": soak.rounds,
        "seed": soak.last_seed,
        "runs": test.runs,
        "comparisons": test.comparisons,
        "seconds": soak.seconds,
        "timings": test.timings.iter().map(timing).collect::<Vec<_>>(),
    })
}
