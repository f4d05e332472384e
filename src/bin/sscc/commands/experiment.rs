//! `sscc experiment`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use sscc::unstable::{adapter_from_environment, adapters, choose_adapter};
use sscc::{Algorithm, Device, Error, FaultModel, FaultScope, Protocol};

use crate::console::{note, print, tell};
use crate::experiment::{Campaign, Experiments, Journal, Plan, StudiedGraph, report};
use crate::files::{self, Content, Destination};
use crate::input::ReadOptions;
use crate::tuning::Tuning;
use crate::values::{self, shell_word};

const EXAMPLES: &str = "\
Examples:
  sscc experiment all graphs/islands.mtx --out results --quick
  sscc experiment failure a.graph b.mtx --out results --devices gpu --rates 2^-10,2^-8 --trials 50
  sscc experiment overhead web.graph --out results --algorithms sslp,sclp,tmr
  sscc experiment failure astro-ph.graph --out results --protocol authors
  sscc experiment recovery graphs/islands.mtx --out results --fault-models stuck,lane

Ctrl-C keeps the finished trials, and the same command carries on from them.";

/// Until the trials start, Ctrl-C has nothing to keep.
static IS_RUNNING: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The experiment
    kind: Experiments,
    /// The graph files
    #[arg(required = true, value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// The directory for trials.csv, the charts and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The algorithms [default: all; the papers' four under --protocol authors; forest for `recovery`]
    #[arg(long, alias = "algorithm", value_name = "A,B", value_delimiter = ',', value_parser = values::one_of(Algorithm::ALL, Algorithm::name))]
    algorithms: Vec<Algorithm>,
    /// The devices [default: the CPU, and a GPU if there is any adapter]
    #[arg(long, alias = "device", value_name = "A,B", value_delimiter = ',', value_parser = values::one_of(&[Device::Cpu, Device::Gpu], Device::name))]
    devices: Vec<Device>,
    /// The fault rates [default: 2^-12 to 2^-5, and others to find where tmr fails half the time; for `recovery` 2^-8 to 2^-1]
    #[arg(long, aliases = ["fault-rates", "fault-rate"], value_name = "A,B", value_delimiter = ',', value_parser = values::rate)]
    rates: Vec<f64>,
    /// The fault model, or for `recovery` several [default: read; for `recovery` all, in scope all]
    #[arg(long, alias = "fault-models", value_name = "A,B", value_delimiter = ',', value_parser = values::one_of(FaultModel::ALL, FaultModel::name))]
    fault_model: Vec<FaultModel>,
    /// Trials for each algorithm and rate [default: 100; for `recovery` 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    trials: Option<u32>,
    /// Trials on the GPU, if they should differ
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    gpu_trials: Option<u32>,
    /// Timed trials for `overhead` [default: --trials if given for `overhead` alone; else at most 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    timed_trials: Option<u32>,
    /// A trial under faults times out after this many sweeps [default: 100; for `recovery` as in `sscc run`]
    #[arg(long, value_name = "N")]
    max_sweeps: Option<u64>,
    /// A first look: 5 trials at three rates
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Arguments {
    fn plan(&self) -> Result<Plan> {
        let Tuning { fault_scope, seed, sync, protocol, .. } = self.tuning;
        let is_recovery = self.kind == Experiments::Recovery;
        let trials = self.trials.unwrap_or(match (self.quick, is_recovery) {
            (true, _) => 5,
            (false, true) => 10,
            (false, false) => 100,
        });
        let plan = Plan {
            kind: self.kind,
            algorithms: self.algorithms()?,
            rates: self.rates(),
            search: self.rates.is_empty() && !self.quick,
            trials,
            gpu_trials: self.gpu_trials.unwrap_or(trials),
            timed_trials: self
                .timed_trials
                .or(self.trials.filter(|_| self.kind == Experiments::Overhead))
                .unwrap_or(trials.min(10)),
            max_sweeps: self.max_sweeps.or((!is_recovery).then_some(100)),
            synchronous: sync,
            period: self.tuning.period(),
            protocol,
            fault_models: self.fault_models()?,
            fault_scope: fault_scope.unwrap_or(if is_recovery { FaultScope::All } else { FaultScope::Sweeps }),
            seed,
            device_words: self.tuning.device_words(),
        };
        // Settings that make no sense together are refused before anything is made.
        plan.trials_on(Device::Cpu).into_iter().try_for_each(|case| plan.settings(case).map(drop))?;
        Ok(plan)
    }

    fn algorithms(&self) -> Result<Vec<Algorithm>> {
        use Algorithm::{Forest, Lp, Sslp, SslpOc, Tmr};
        let wanted: &[Algorithm] = match (&self.algorithms[..], self.kind) {
            ([], Experiments::Recovery) => &[Forest],
            ([Lp | Tmr] | [_, _, ..], Experiments::Recovery) => {
                bail!("`recovery` takes one algorithm, and neither lp nor tmr, which keep no witnesses")
            }
            ([], _) if self.tuning.protocol == Protocol::Authors => &[Sslp, SslpOc, Tmr, Lp],
            ([], _) => Algorithm::ALL,
            (given, _) => given,
        };
        Ok(Algorithm::ALL.iter().copied().filter(|algorithm| wanted.contains(algorithm)).collect())
    }

    fn fault_models(&self) -> Result<Vec<FaultModel>> {
        let wanted: &[FaultModel] = match (&self.fault_model[..], self.kind == Experiments::Recovery) {
            ([], true) => FaultModel::ALL,
            ([], false) => &[FaultModel::Read],
            ([_, _, ..], false) => bail!("only `recovery` takes several fault models"),
            (given, _) => given,
        };
        Ok(FaultModel::ALL.iter().copied().filter(|model| wanted.contains(model)).collect())
    }

    fn rates(&self) -> Vec<f64> {
        let exponents: Vec<i32> = match (self.kind == Experiments::Recovery, self.quick) {
            (true, true) => vec![-7, -4, -1],
            (true, false) => (-8..=-1).collect(),
            (false, true) => vec![-12, -9, -6],
            (false, false) => (-12..=-5).collect(),
        };
        let mut rates = self.rates.clone();
        if rates.is_empty() {
            rates.extend(exponents.into_iter().map(|exponent| 2f64.powi(exponent)));
        }
        rates.sort_by(f64::total_cmp);
        rates.dedup();
        rates
    }

    /// The devices, CPU first. A GPU that was asked for must exist.
    fn devices(&self) -> Result<Vec<Device>> {
        let mut devices = vec![Device::Cpu, Device::Gpu];
        devices.retain(|device| self.devices.is_empty() || self.devices.contains(device));
        if devices.contains(&Device::Gpu) {
            let (adapters, name) = (adapters(), self.tuning.adapter.clone().or_else(adapter_from_environment));
            match choose_adapter(&adapters, name.as_deref(), true) {
                Ok(index) if adapters[index].hardware => {}
                Ok(index) => note(format_args!(
                    "{} is a software adapter; its times say nothing of a GPU's",
                    adapters[index].name
                )),
                Err(why) if self.devices.is_empty() && name.is_none() => {
                    note(format_args!("using only the CPU engine: {why}"));
                    devices.pop();
                }
                Err(why) => return Err(why.into()),
            }
        }
        Ok(devices)
    }

    /// Loads every graph, so that a bad file is found before the trials start.
    fn subjects(&self) -> Result<Vec<StudiedGraph>> {
        let mut subjects = Vec::new();
        for (index, path) in
            self.graphs.iter().enumerate().filter(|&(index, path)| !self.graphs[..index].contains(path))
        {
            let shares_name = |(other, file): (usize, &PathBuf)| {
                other != index && file != path && file.file_name() == path.file_name()
            };
            let name = path
                .file_name()
                .filter(|_| !self.graphs.iter().enumerate().any(shares_name))
                .unwrap_or(path.as_os_str());
            let file = if path.to_string_lossy().starts_with('-') && path.as_os_str() != "-" {
                PathBuf::from(".").join(path)
            } else {
                path.clone()
            };
            let words: Vec<String> =
                [file.display().to_string()].into_iter().chain(self.reading.words()).map(shell_word).collect();
            subjects.push(StudiedGraph::new(
                &name.to_string_lossy(),
                words.join(" "),
                self.reading.load(std::slice::from_ref(path))?.graph,
            ));
        }
        Ok(subjects)
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let (plan, out) = (arguments.plan()?, &arguments.out);
    std::fs::create_dir_all(out).with_context(|| format!("cannot make {}", out.display()))?;
    ctrlc::set_handler(|| {
        if IS_RUNNING.load(Relaxed) { INTERRUPTED.store(true, Relaxed) } else { crate::exit::at_once(130) }
    })?;
    Destination::probe(&out.join(report::FILE))?;
    let mut journal = Journal::open(out)?;
    let (devices, subjects) = (arguments.devices()?, arguments.subjects()?);
    IS_RUNNING.store(true, Relaxed);

    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} trials, {eta} left")?;
    let total = devices.iter().map(|&device| plan.trials_on(device).len() * subjects.len()).sum::<usize>();
    let bar = ProgressBar::new(total as u64).with_style(style);
    let mut campaign = Campaign::new(&plan, &mut journal, &bar, &INTERRUPTED);
    let mut solvers = devices
        .iter()
        .map(|&device| Ok((device, arguments.tuning.solver(device).build()?)))
        .collect::<Result<Vec<_>>>()?;
    let studies = campaign.run(&subjects, &mut solvers);
    let reused = campaign.reused;
    bar.finish_and_clear();
    let studies = studies.map_err(|error| match error.downcast_ref() {
        Some(Error::Cancelled) => {
            error.context(format!("{} trials are kept; the same command carries on", journal.len()))
        }
        _ => error,
    })?;
    if reused > 0 {
        note(format_args!("{reused} trials were taken from {}", journal.path().display()));
    }

    let command: Vec<String> = std::env::args_os().skip(1).map(|word| shell_word(word.display())).collect();
    let report = report::build(&plan, &studies, &format!("sscc {}", command.join(" ")))?;
    let destinations =
        report.files.iter().map(|(name, _)| Destination::probe(&out.join(name))).collect::<Result<Vec<_>>>()?;
    let contents = report.files.iter().map(|(_, text)| {
        Box::new(|out: &mut (dyn std::io::Write + Send)| Ok(out.write_all(text.as_bytes())?)) as Content
    });
    files::write_all(destinations.iter().zip(contents).collect())?;
    print(|out| out.write_all(report.summary.as_bytes()))?;
    tell(format_args!("wrote {}", out.join(report::FILE).display()));
    Ok(())
}
