//! The overhead experiment: Figure 7 of Sao et al. (2019), and the slides of 2016.

use sscc::Algorithm;
use sscc::unstable::Bytes;

use super::chart::{Axis, Figure, Marks, Panel, Point, Series};
use super::journal::Measures;
use super::plan::Plan;
use super::section::ReportSection;
use super::statistics::median;
use super::study::Study;
use super::table::{ReportTable, rate_name};

const PARTS: [&str; 5] = ["sweeps", "detection", "correction", "other", "check"];

/// Median times over the median solve time of fault-free `lp`.
#[derive(Debug, PartialEq)]
struct Cost {
    /// The solve, without the injector.
    solve: f64,
    /// By [`PARTS`]. The check is no part of the solve.
    parts: [f64; 5],
    injector: f64,
}

impl Cost {
    /// The cost of those `trials` that ended right, if any did.
    ///
    /// The injector's hashing is no work of the algorithm's. It is taken to be the time in sweeps
    /// beyond what as many sweeps take in the algorithm's `fault_free` trials.
    fn of(trials: &[&Measures], fault_free: Option<&[&Measures]>, baseline: &[&Measures]) -> Option<Self> {
        let unit = median(baseline.iter().map(|trial| trial.solve_seconds)).filter(|&seconds| seconds > 0.0)?;
        let a_sweep =
            fault_free.and_then(|trials| median(trials.iter().map(|trial| trial.sweep_seconds / trial.sweeps as f64)));
        let injector = |trial: &Measures| {
            a_sweep.map_or(0.0, |seconds| (trial.sweep_seconds - seconds * trial.sweeps as f64).max(0.0))
        };
        let ratio = |seconds: &dyn Fn(&Measures) -> f64| {
            Some(median(trials.iter().filter(|trial| trial.succeeded()).map(|trial| seconds(trial)))? / unit)
        };
        let in_passes = |trial: &Measures| trial.sweep_seconds + trial.detection_seconds + trial.correction_seconds;
        Some(Self {
            solve: ratio(&|trial| trial.solve_seconds - injector(trial))?,
            parts: [
                ratio(&|trial| trial.sweep_seconds - injector(trial))?,
                ratio(&|trial| trial.detection_seconds)?,
                ratio(&|trial| trial.correction_seconds)?,
                ratio(&|trial| (trial.solve_seconds - in_passes(trial)).max(0.0))?,
                ratio(&|trial| trial.check_seconds)?,
            ],
            injector: ratio(&injector)?,
        })
    }

    fn cells(&self) -> impl Iterator<Item = String> {
        [self.solve].into_iter().chain(self.parts).map(|ratio| format!("{ratio:.2}"))
    }
}

fn timed<'a>(study: &'a Study, algorithm: Algorithm, synchronous: bool, rate: f64) -> Vec<&'a Measures> {
    study.select(|case| case.timed && (case.algorithm, case.synchronous, case.rate) == (algorithm, synchronous, rate))
}

fn cost(plan: &Plan, study: &Study, algorithm: Algorithm, rate: f64) -> Option<Cost> {
    let trials = |algorithm_run, rate| timed(study, algorithm_run, plan.is_synchronous(algorithm), rate);
    let fault_free = (rate > 0.0).then(|| trials(algorithm, 0.0));
    Cost::of(&trials(algorithm, rate), fault_free.as_deref(), &trials(Algorithm::Lp, 0.0))
}

pub fn section(plan: &Plan, studies: &[Study]) -> ReportSection {
    let columns = |first: &[&'static str], last: &[&'static str]| [first, &["solve"], &PARTS, last].concat();
    let caption = "Time without faults, over the solve time of lp in the same mode; and memory";
    let mut fault_free = ReportTable::new(caption, columns(&["algorithm", "ms"], &["state", "memory over lp"]));
    let caption = "Time of the trials that ended right, by fault rate, over the solve time of fault-free lp";
    let mut by_rate = ReportTable {
        detail: true,
        ..ReportTable::new(caption, columns(&["algorithm", "rate", "right"], &["injector"]))
    };

    for study in studies {
        let graph = &study.subject.graph;
        let csr_bytes = 4 * (graph.vertex_count() + 1 + 2 * graph.edge_count()) as u64;
        for &algorithm in &plan.algorithms {
            let trials = |algorithm_run, rate| timed(study, algorithm_run, plan.is_synchronous(algorithm), rate);
            if let Some(cost) = cost(plan, study, algorithm, 0.0) {
                let seconds =
                    median(trials(algorithm, 0.0).iter().map(|trial| trial.solve_seconds)).unwrap_or_default();
                let [state, lp_state] =
                    [algorithm, Algorithm::Lp].map(|algorithm| trials(algorithm, 0.0)[0].state_bytes);
                let memory = [
                    Bytes(state).to_string(),
                    format!("{:.2}", (csr_bytes + state) as f64 / (csr_bytes + lp_state) as f64),
                ];
                let first = [algorithm.to_string(), format!("{:.2}", 1000.0 * seconds)];
                fault_free.rows.push(study.row(first.into_iter().chain(cost.cells()).chain(memory)));
            }
            for rate in plan.faulty_rates() {
                let trials = trials(algorithm, rate);
                let right = format!("{}/{}", trials.iter().filter(|trial| trial.succeeded()).count(), trials.len());
                let cells = match cost(plan, study, algorithm, rate) {
                    Some(cost) => cost.cells().chain([format!("{:.2}", cost.injector)]).collect(),
                    None => vec!["-".to_owned(); PARTS.len() + 2],
                };
                by_rate.rows.push(study.row([algorithm.to_string(), rate_name(rate), right].into_iter().chain(cells)));
            }
        }
    }
    let mut figures = Figure::for_each_graph("overhead", "time without faults", studies, |study| stacks(plan, study));
    figures.extend(Figure::for_each_graph("overhead-by-rate", "solve time against the fault rate", studies, |study| {
        lines(plan, study)
    }));
    ReportSection {
        title: "Overhead",
        text: "Medians over the solve time of fault-free lp on the same device and in the same mode, which for sclp is \
               synchronous. \"Other\" is setting up the state, waiting for the device and reading back. The check comes on \
               top of the solve. Under faults, only trials that ended right count, and the injector's own time is left out."
            .into(),
        figures,
        tables: vec![fault_free, by_rate],
    }
}

fn stacks(plan: &Plan, study: &Study) -> Panel {
    let stack = |&algorithm: &Algorithm| Some((algorithm, cost(plan, study, algorithm, 0.0)?.parts.to_vec()));
    let stacks: Vec<_> = plan.algorithms.iter().filter_map(stack).collect();
    let tallest = stacks.iter().map(|(_, parts)| parts.iter().sum()).fold(1.0, f64::max);
    Panel {
        note: format!("n = {}", plan.timed_trials),
        x: Axis::categories("algorithm", stacks.iter().map(|(algorithm, _)| algorithm.to_string())),
        y: Axis::linear("time over the solve time of lp", 0.0, tallest),
        content: Marks::Stacks { parts: &PARTS, stacks },
    }
}

fn lines(plan: &Plan, study: &Study) -> Panel {
    let series = plan.algorithms.iter().map(|&algorithm| {
        let point =
            |rate: f64| Some(Point::new(rate.log2(), cost(plan, study, algorithm, rate)?.solve.max(1e-3).log2()));
        Series { of: algorithm.into(), points: plan.faulty_rates().filter_map(point).collect() }
    });
    let series: Vec<Series> = series.collect();
    Panel {
        note: "trials that ended right".into(),
        x: Axis::rates(plan.faulty_rates()),
        y: Axis::ratios("time over fault-free lp (log scale)", Series::bounds(&series)),
        content: Marks::Lines(series),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::journal::TrialOutcome;

    #[test]
    fn the_injector_is_kept_apart_and_failed_trials_are_left_out() {
        let trial = |outcome, sweeps, solve_seconds, sweep_seconds| Measures {
            outcome,
            sweeps,
            solve_seconds,
            sweep_seconds,
            detection_seconds: 1.0,
            correction_seconds: 0.5,
            check_seconds: 2.0,
            ..Measures::default()
        };
        let (lp, fault_free) = (trial(TrialOutcome::Right, 4, 4.0, 4.0), trial(TrialOutcome::Right, 5, 7.0, 5.0));
        // Eight sweeps would take 8 s without the injector, so 12 of their 20 s are its own.
        let (right, late) =
            (trial(TrialOutcome::Right, 8, 22.0, 20.0), trial(TrialOutcome::Timeout, 100, 300.0, 250.0));
        let cost = Cost::of(&[&right, &late], Some(&[&fault_free]), &[&lp]);
        assert_eq!(cost, Some(Cost { solve: 2.5, parts: [2.0, 0.25, 0.125, 0.125, 0.5], injector: 3.0 }));
        assert_eq!(Cost::of(&[&late], Some(&[&fault_free]), &[&lp]), None);
    }
}
