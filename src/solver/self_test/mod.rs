//! Holding a GPU against the CPU engine.

mod pattern;
mod spanning;

use std::ops::ControlFlow;
use std::time::Duration;

use super::attempts::{Attempts, Ending};
use super::options::{Device, Options};
use super::solve::Solver;
use crate::algorithms::{Algorithm, Settings};
use crate::engine::Engine;
use crate::engine::fault::{FaultModel, FaultScope, Faults};
use crate::engine::gpu::{AdapterSummary, Gpu};
use crate::engine::twins::{Comparison, Difference};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::generate::Shape;
use crate::report::Report;
pub use pattern::FaultPattern;

/// The sweeps of one comparison. Label propagation under faults might never end.
const MOST_SWEEPS: u64 = 7;
const FAULT_RATE: f64 = 1.0 / 128.0;

/// What [`Solver::self_test`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SelfTest {
    /// The adapter that was tested.
    pub adapter: AdapterSummary,
    /// The variant of the kernels that ran: `software`, `hardware` or `dx12`.
    pub kernels: &'static str,
    /// The runs that were compared.
    pub runs: u64,
    /// How often the two engines' states were compared.
    pub comparisons: u64,
    /// The first difference, at which the test stopped.
    pub mismatch: Option<Mismatch>,
    /// The two engines' times on a larger graph. There are none after a mismatch.
    pub timings: Vec<Timing>,
}

/// Where a GPU has computed something else than the CPU.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// The graph, the algorithm and the faults, in words.
    pub run: String,
    /// The sweep, counted from 1.
    pub sweep: u64,
    /// The pass. If a second run did not repeat the mismatch, all passes that may have caused it.
    pub pass: String,
    /// What differed.
    pub what: String,
    /// Where the device goes wrong, if that could be told, and the evidence for it in words.
    pub pattern: Option<(FaultPattern, String)>,
}

/// One algorithm's proven solve on both engines, upload and check included, and compiling not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// The graph, in words.
    pub graph: String,
    /// The time on the GPU.
    pub gpu: Duration,
    /// The time on the CPU.
    pub cpu: Duration,
}

impl Solver {
    /// Runs every algorithm, and that of [`thresholds`](Self::thresholds), on the solver's adapter and on the CPU, with and without faults, and
    /// compares the two after every sweep. The `seed` decides the graphs and the faults.
    ///
    /// ```no_run
    /// let test = sscc::Solver::builder().build()?.self_test(0)?;
    /// assert!(test.mismatch.is_none(), "{} is not to be trusted", test.adapter.name);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if there is no adapter, or it fails outright.
    pub fn self_test(&mut self, seed: u64) -> Result<SelfTest> {
        self.self_test_under(seed, Faults::default())
    }

    /// As [`self_test`](Self::self_test), but these `faults` strike all that the adapter does, and nothing on the CPU.
    /// It shows what the test makes of a faulty device.
    ///
    /// # Errors
    ///
    /// As [`self_test`](Self::self_test).
    pub fn self_test_under(&mut self, seed: u64, faults: Faults) -> Result<SelfTest> {
        let faults = faults.scope(FaultScope::All);
        let mut options = Options { device: Device::Gpu, ..self.options.clone() };
        self.install(|| {
            let gpu = options.choose_gpu(&Graph::from_edges(0, [])?, &mut Report::default())?;
            let gpu = gpu.ok_or_else(|| Error::device("no adapter was chosen"))?;
            let mut test = SelfTest::compare(&gpu, seed, faults)?;
            if test.mismatch.is_none() {
                test.time(&gpu, seed)?;
            }
            if let Some(mismatch) = &mut test.mismatch {
                // A device that fails outright now has still shown its mismatch.
                let plain = pattern::of_plain_copies(&gpu, seed, faults).ok().flatten();
                mismatch.pattern = plain.or(mismatch.pattern.take());
            }
            Ok(test)
        })
    }
}

/// Every algorithm with no faults, and then in each scope that engines agree on under every second model.
/// The graphs take `turn`s, so each model meets half of them.
fn comparable_settings(seed: u64, turn: usize) -> Vec<Settings> {
    let mut all = Vec::new();
    for &algorithm in Algorithm::ALL {
        let plain = Settings { algorithm, synchronous: true, max_sweeps: Some(MOST_SWEEPS), ..Settings::default() };
        all.push(plain);
        let scopes = if algorithm == Algorithm::Forest { &[FaultScope::Sweeps] } else { FaultScope::ALL };
        for (index, &scope) in scopes.iter().enumerate() {
            let faulty = |&model| Settings { faults: Faults { rate: FAULT_RATE, model, scope, seed }, ..plain };
            all.extend(FaultModel::ALL.iter().skip((turn + index) % 2).step_by(2).map(faulty));
        }
    }
    all
}

fn attempt(engine: &mut Engine, graph: &Graph, settings: &Settings) -> (Result<Ending>, Report) {
    let mut attempts = Attempts { graph, report: Report::default(), observer: &mut |_| ControlFlow::Continue(()) };
    (attempts.attempt(engine, settings, None).map(|(ending, _)| ending), attempts.report)
}

fn describe(algorithm: impl std::fmt::Display, graph: &str, Faults { rate, model, scope, seed }: Faults) -> String {
    match rate {
        0.0 => format!("{algorithm} on {graph}, with no faults"),
        _ => format!("{algorithm} on {graph}, with {model} faults at {rate} in scope {scope}, seed {seed}"),
    }
}

/// A pass by the name of its shaders, as `verify_changes` or `propose(all)`.
fn name(pass: &str) -> String {
    let mut name = String::new();
    for letter in pass.chars().take_while(|&letter| letter != ' ') {
        if letter.is_uppercase() && name.ends_with(char::is_alphabetic) {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

impl SelfTest {
    fn compare(gpu: &Gpu, seed: u64, gpu_faults: Faults) -> Result<Self> {
        let (adapter, kernels) = (gpu.info().clone(), gpu.style.name());
        let mut test = Self { adapter, kernels, runs: 0, comparisons: 0, mismatch: None, timings: Vec::new() };
        // Rows of every length, many small components, long chains, and arcs that pass through in windows.
        let graphs = [
            ("a Kronecker graph", Shape::Kron { edge_factor: 8 }, 1 << 13, None),
            ("a broken grid", Shape::Grid { keep: 0.55 }, 10_000, None),
            ("a star", Shape::Star, 9000, None),
            ("dense clusters in windows", Shape::Clusters { size: 100, degree: 60.0 }, 2000, Some(200_000)),
        ];
        for (turn, (title, shape, vertices, memory)) in graphs.into_iter().enumerate() {
            let graph = Graph::generate(shape, vertices, seed)?;
            let mut twins = Engine::twins(gpu, &graph, 10, memory)?;
            comparison(&mut twins).gpu_faults = gpu_faults;
            for settings in comparable_settings(seed, turn) {
                test.runs += 1;
                test.mismatch =
                    compare_run(&mut twins, &graph, &settings, describe(settings.algorithm, title, settings.faults))?;
                test.comparisons += std::mem::take(&mut comparison(&mut twins).count);
                if test.mismatch.is_some() {
                    return Ok(test);
                }
            }
            test.compare_forests(&mut twins, title, turn, seed)?;
            if test.mismatch.is_some() {
                return Ok(test);
            }
        }
        Ok(test)
    }

    /// These runs are asynchronous, and large enough to fill a device. Their answers must be proven.
    fn time(&mut self, gpu: &Gpu, seed: u64) -> Result<()> {
        let scale = if gpu.info().hardware { 20 } else { 16 };
        let graph = Graph::generate(Shape::Kron { edge_factor: 16 }, 1 << scale, seed)?;
        let title = format!("a Kronecker graph of 2^{scale} vertices");
        for &algorithm in Algorithm::ALL {
            let settings = Settings { algorithm, max_sweeps: Some(1000), ..Settings::default() };
            let mut times = Vec::new();
            for engine in [&mut Engine::gpu(gpu, &graph, 0, None)?, &mut Engine::cpu(&graph)] {
                let (ending, report) = attempt(engine, &graph, &settings);
                self.mismatch = unproven(&ending?, &graph, &report, describe(algorithm, &title, settings.faults));
                if self.mismatch.is_some() {
                    self.timings.clear();
                    return Ok(());
                }
                times.push(report.upload_time + report.solve_time + report.check_time);
            }
            self.runs += 1;
            self.timings.push(Timing { algorithm, graph: title.clone(), gpu: times[0], cpu: times[1] });
        }
        Ok(())
    }
}

fn comparison(twins: &mut Engine) -> &mut Comparison {
    twins.comparison().expect("the self-test compares twins")
}

fn compare_run(twins: &mut Engine, graph: &Graph, settings: &Settings, run: String) -> Result<Option<Mismatch>> {
    let (ending, report) = attempt(twins, graph, settings);
    let Some(first) = comparison(twins).difference.take() else {
        // The witnesses are the GPU's alone, so only the check can tell that they are sound.
        let must_be_proven = settings.algorithm == Algorithm::Forest;
        return Ok(unproven(&ending?, graph, &report, run).filter(|_| must_be_proven));
    };
    Ok(Some(mismatch(twins, (first, report.sweeps), run, |twins| attempt(twins, graph, settings).1)))
}

/// The mismatch of a run whose `first` difference came in some sweep. It is repeated, to find the pass and the pattern.
fn mismatch(
    twins: &mut Engine,
    first: (Difference, u64),
    run: String,
    repeat: impl Fn(&mut Engine) -> Report,
) -> Mismatch {
    comparison(twins).after_each_pass = true;
    let [second, third] = [(); 2].map(|()| {
        let report = repeat(twins);
        comparison(twins).difference.take().map(|difference| (difference, report.sweeps))
    });
    let pattern = if second.is_some() && second == third {
        (FaultPattern::Words, "plain copies are right, and each repeat of the run differs in the same way")
    } else {
        (FaultPattern::Scattered, "plain copies are right, and repeats of the run do not differ in the same way")
    };
    let (Difference { passes, what }, sweep) = second.unwrap_or(first);
    let pass = passes.iter().map(|pass| name(pass)).collect::<Vec<_>>().join(" or ");
    Mismatch { run, sweep, pass, what, pattern: Some((pattern.0, pattern.1.into())) }
}

fn unproven(ending: &Ending, graph: &Graph, report: &Report, run: String) -> Option<Mismatch> {
    let what = match ending {
        Ending::Proven(_) => return None,
        Ending::Rejected { flaw, .. } => flaw.describe(graph),
        Ending::SweepCap { .. } => "the run did not end".into(),
    };
    Some(Mismatch { run, sweep: report.sweeps, pass: "the check".into(), what, pattern: None })
}

#[cfg(test)]
mod tests;
