//! Which trials an experiment consists of.

use anyhow::Result;
use sscc::unstable::Settings;
use sscc::{Algorithm, Device, FaultModel, FaultScope, Faults, Protocol};

/// Fault-free trials that give the sweeps from which extra ones are counted. Asynchronous sweeps
/// on several threads vary a little.
const BASELINE_TRIALS: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Experiments {
    /// Wrong answers and time-outs against the fault rate
    Failure,
    /// Time and memory over fault-free lp
    Overhead,
    /// Extra sweeps against the fault rate
    Convergence,
    /// The three above, which are the papers'
    All,
    /// Success, tries and work of forest by fault model and rate, when faults strike everything
    Recovery,
}

pub struct Plan {
    pub kind: Experiments,
    pub algorithms: Vec<Algorithm>,
    /// Ascending.
    pub rates: Vec<f64>,
    /// Whether to try other rates too, to find where `tmr` fails half the time.
    pub search: bool,
    pub trials: u32,
    pub gpu_trials: u32,
    pub timed_trials: u32,
    /// With none, that of `sscc run`.
    pub max_sweeps: Option<u64>,
    pub synchronous: bool,
    pub period: u32,
    pub protocol: Protocol,
    /// Only the recovery experiment has several.
    pub fault_models: Vec<FaultModel>,
    pub fault_scope: FaultScope,
    pub seed: u64,
    /// The options by which `sscc run` takes the same adapter.
    pub device_words: Vec<String>,
}

/// What tells one trial of a plan from the others on the same graph and device.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Case {
    pub algorithm: Algorithm,
    pub synchronous: bool,
    pub model: FaultModel,
    pub rate: f64,
    pub timed: bool,
    pub number: u32,
}

impl Plan {
    pub fn includes(&self, kind: Experiments) -> bool {
        self.kind == kind || (self.kind == Experiments::All && kind != Experiments::Recovery)
    }

    pub fn is_synchronous(&self, algorithm: Algorithm) -> bool {
        self.synchronous || algorithm == Algorithm::Sclp
    }

    /// The rates that a logarithmic axis can show.
    pub fn faulty_rates(&self) -> impl Iterator<Item = f64> + Clone {
        self.rates.iter().copied().filter(|&rate| rate > 0.0)
    }

    /// The trials that are known in advance.
    pub fn trials_on(&self, device: Device) -> Vec<Case> {
        let mut cases = Vec::new();
        if self.kind != Experiments::Overhead {
            cases.extend(self.untimed(device, &self.algorithms, &self.rates));
        }
        if self.includes(Experiments::Convergence) && !self.rates.contains(&0.0) {
            let baseline = self.untimed(device, &self.algorithms, &[0.0]);
            cases.extend(baseline.into_iter().filter(|case| case.number < BASELINE_TRIALS));
        }
        if self.includes(Experiments::Overhead) {
            cases.extend(self.timed(device));
        }
        cases
    }

    /// Trials are interleaved, so that the estimate of the time left is steady from the start.
    pub fn untimed(&self, device: Device, algorithms: &[Algorithm], rates: &[f64]) -> Vec<Case> {
        let trials = if device == Device::Gpu { self.gpu_trials } else { self.trials };
        let round = self.cases(algorithms, rates, false);
        (0..trials).flat_map(|number| round.iter().map(move |&case| Case { number, ..case })).collect()
    }

    /// Each round has every algorithm beside its baseline, so that drift affects all alike.
    fn timed(&self, device: Device) -> Vec<Case> {
        let mut round = self.cases(&self.algorithms, &[0.0], true);
        for baseline in round.clone().into_iter().map(|case| Case { algorithm: Algorithm::Lp, ..case }) {
            if !round.contains(&baseline) {
                round.push(baseline);
            }
        }
        round.extend(self.cases(&self.algorithms, &self.faulty_rates().collect::<Vec<_>>(), true));
        let fewer = device == Device::Gpu && self.gpu_trials < self.trials;
        let cases = (0..self.timed_trials).flat_map(|number| round.iter().map(move |&case| Case { number, ..case }));
        cases.filter(|case| !fewer || case.rate == 0.0 || case.number < self.gpu_trials).collect()
    }

    fn cases(&self, algorithms: &[Algorithm], rates: &[f64], timed: bool) -> Vec<Case> {
        let mut cases = Vec::new();
        for &model in &self.fault_models {
            for &rate in rates {
                for &algorithm in algorithms {
                    cases.push(Case {
                        algorithm,
                        synchronous: self.is_synchronous(algorithm),
                        model,
                        rate,
                        timed,
                        number: 0,
                    });
                }
            }
        }
        cases
    }

    /// All algorithms face the same seeds.
    pub fn seed_of(&self, case: Case) -> u64 {
        self.seed.wrapping_add(case.number.into())
    }

    /// A fault-free run always ends, and is not capped.
    pub fn settings(&self, case: Case) -> Result<Settings> {
        let settings = Settings {
            algorithm: case.algorithm,
            synchronous: case.synchronous,
            period: self.period,
            max_sweeps: self.max_sweeps.filter(|_| case.rate > 0.0),
            faults: Faults::at_rate(case.rate)?.model(case.model).scope(self.fault_scope).seed(self.seed_of(case)),
            protocol: self.protocol,
        };
        settings.validate()?;
        Ok(settings)
    }

    pub fn recovers(&self) -> bool {
        self.kind == Experiments::Recovery
    }

    /// The sweep cap under faults, in words.
    pub fn cap(&self) -> String {
        self.max_sweeps.map_or("the default cap".into(), |cap| format!("the cap of {cap} sweeps"))
    }
}
