//! Running the trials of a plan, or taking them from the journal.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Result;
use indicatif::ProgressBar;
use sscc::unstable::{Testbed, Trial, Verdict, guard_formula};
use sscc::{Algorithm, Device, Error, Protocol, Solver};

use super::failure;
use super::journal::{Journal, Measures, Method, Setup, TrialOutcome};
use super::plan::{Case, Experiments, Plan};
use super::study::Study;
use super::subject::StudiedGraph;

/// So many trials for each thread run side by side before they are written down.
const TRIALS_A_THREAD: usize = 8;

pub struct Campaign<'a> {
    plan: &'a Plan,
    journal: &'a mut Journal,
    bar: &'a ProgressBar,
    interrupted: &'a AtomicBool,
    /// The trials that the journal already had.
    pub reused: usize,
}

impl<'a> Campaign<'a> {
    pub fn new(plan: &'a Plan, journal: &'a mut Journal, bar: &'a ProgressBar, interrupted: &'a AtomicBool) -> Self {
        Self { plan, journal, bar, interrupted, reused: 0 }
    }

    /// A study of each graph on each device. A graph is uploaded once for all its trials.
    pub fn run<'s>(
        &mut self,
        subjects: &'s [StudiedGraph],
        solvers: &mut [(Device, Solver)],
    ) -> Result<Vec<Study<'s>>> {
        let mut studies = Vec::new();
        for subject in subjects {
            for (device, solver) in &mut *solvers {
                self.bar.set_message(format!("{} on the {}", subject.name, device.name().to_uppercase()));
                studies.push(self.study(subject, *device, solver)?);
            }
        }
        Ok(studies)
    }

    fn study<'s>(&mut self, subject: &'s StudiedGraph, device: Device, solver: &mut Solver) -> Result<Study<'s>> {
        let (plan, cases) = (self.plan, self.plan.trials_on(device));
        let settings = cases
            .iter()
            .filter(|case| case.number == 0)
            .map(|&case| plan.settings(case))
            .collect::<Result<Vec<_>>>()?;
        let mut testbed = Testbed::new(solver, &subject.graph, &settings)?.recovering(plan.recovers());
        let mut study = Study { subject, adapter: testbed.adapter().cloned(), trials: Vec::new() };
        self.run_cases(&mut study, &mut testbed, &cases)?;

        if plan.search && plan.kind != Experiments::Overhead && plan.algorithms.contains(&Algorithm::Tmr) {
            let mut more = |study: &mut Study, algorithms: &[Algorithm], rate: f64| {
                let mut cases = plan.untimed(device, algorithms, &[rate]);
                cases.retain(|case| !study.trials.iter().any(|(done, _)| done == case));
                self.bar.inc_length(cases.len() as u64);
                self.run_cases(study, &mut testbed, &cases)
            };
            while let Some(rate) = failure::next_rate_to_try(&study.tmr_failures()) {
                more(&mut study, &[Algorithm::Tmr], rate)?;
            }
            if let Some(rate) = failure::half_rate(&study.tmr_failures()) {
                more(&mut study, &plan.algorithms, rate)?;
            }
        }
        Ok(study)
    }

    fn run_cases(&mut self, study: &mut Study, testbed: &mut Testbed, cases: &[Case]) -> Result<()> {
        let mut new = Vec::new();
        for &case in cases {
            match self.journal.get(&self.setup(study, case)?) {
                Some(measures) => {
                    study.trials.push((case, measures.clone()));
                    self.reused += 1;
                    self.bar.dec_length(1);
                }
                None => new.push(case),
            }
        }
        let (side_by_side, one_by_one): (Vec<_>, Vec<_>) =
            new.into_iter().partition(|&case| is_on_one_thread(study, case));
        self.run_side_by_side(study, testbed, &side_by_side)?;
        self.run_one_by_one(study, testbed, &one_by_one)
    }

    fn run_side_by_side(&mut self, study: &mut Study, testbed: &Testbed, cases: &[Case]) -> Result<()> {
        for cases in cases.chunks(TRIALS_A_THREAD * rayon::current_num_threads()) {
            let settings = cases.iter().map(|&case| self.plan.settings(case)).collect::<Result<Vec<_>>>()?;
            let interrupted = self.interrupted;
            let mut failure = None;
            for (&case, trial) in cases.iter().zip(testbed.run_side_by_side(&settings, &|| interrupted.load(Relaxed))?)
            {
                match trial {
                    Ok(trial) => self.record(study, case, trial)?,
                    Err(error) => failure = failure.or(Some(error)),
                }
            }
            failure.map_or(Ok(()), Err)?;
        }
        Ok(())
    }

    fn run_one_by_one(&mut self, study: &mut Study, testbed: &mut Testbed, cases: &[Case]) -> Result<()> {
        let interrupted = self.interrupted;
        let (cancelled, mut warm) = (|| interrupted.load(Relaxed), Vec::new());
        for &case in cases {
            if cancelled() {
                return Err(Error::Cancelled.into());
            }
            // Drivers finish compiling a shader when it first runs, so a first run is not timed.
            let (settings, code) = (self.plan.settings(case)?, (case.algorithm, case.synchronous, case.rate > 0.0));
            if case.timed && !warm.contains(&code) {
                testbed.run(&settings, true, &cancelled)?;
                warm.push(code);
            }
            self.record(study, case, testbed.run(&settings, case.timed, &cancelled)?)?;
        }
        Ok(())
    }

    fn record(&mut self, study: &mut Study, case: Case, trial: Trial) -> Result<()> {
        let setup = self.setup(study, case)?;
        let measures = measures(trial, self.replay(study, case, &setup));
        study.trials.push((case, measures.clone()));
        self.bar.inc(1);
        self.journal.append(setup, measures)
    }

    fn setup(&self, study: &Study, case: Case) -> Result<Setup> {
        let settings = self.plan.settings(case)?;
        Ok(Setup {
            graph: guard_formula(&study.subject.name).into(),
            fingerprint: study.subject.fingerprint.clone(),
            device: study.device().into(),
            adapter: study.adapter.as_ref().map(|adapter| adapter.name.clone()).unwrap_or_default(),
            threads: rayon::current_num_threads(),
            algorithm: case.algorithm.to_string(),
            sync: case.synchronous,
            period: self.plan.period,
            fault_model: case.model.to_string(),
            fault_scope: self.plan.fault_scope.to_string(),
            fault_rate: case.rate.to_string(),
            max_sweeps: settings.max_sweeps,
            seed: self.plan.seed_of(case),
            timed: case.timed,
            method: Method {
                protocol: settings.protocol.to_string(),
                revision: settings.revision(),
                recovery: self.plan.recovers(),
            },
        })
    }

    /// The command that runs a trial again. It exits 0 exactly if the outcome is `right`.
    fn replay(&self, study: &Study, case: Case, setup: &Setup) -> String {
        let Setup { device, algorithm, period, fault_model, fault_scope, fault_rate, seed, method, .. } = setup;
        let threads = if is_on_one_thread(study, case) { 1 } else { setup.threads };
        let mut words = vec![format!(
            "sscc run {} --algorithm {algorithm} --device {device} --threads {threads} --period {period} --fault-rate \
             {fault_rate} --fault-model {fault_model} --fault-scope {fault_scope} --seed {seed}",
            study.subject.command_words,
        )];
        words.extend((!method.recovery).then(|| "--no-recovery".into()));
        words.extend(setup.max_sweeps.map(|cap| format!("--max-sweeps {cap}")));
        words.extend(setup.sync.then(|| "--sync".into()));
        words.extend((self.plan.protocol != Protocol::Sscc).then(|| format!("--protocol {}", method.protocol)));
        words.extend(self.plan.device_words.iter().filter(|_| study.adapter.is_some()).cloned());
        words.join(" ")
    }
}

/// Threads that share a sweep would race, so a trial has them all only if its time is what counts.
fn is_on_one_thread(study: &Study, case: Case) -> bool {
    study.adapter.is_none() && !case.timed
}

fn measures(Trial { verdict, wrong_labels, report, phases, state_bytes }: Trial, replay: String) -> Measures {
    let [sweep_seconds, detection_seconds, correction_seconds] = phases.map(|time| time.as_secs_f64());
    Measures {
        outcome: match verdict {
            Verdict::Right => TrialOutcome::Right,
            Verdict::Unproven => TrialOutcome::Unproven,
            Verdict::Wrong => TrialOutcome::Wrong,
            Verdict::TimedOut => TrialOutcome::Timeout,
        },
        sweeps: report.sweeps,
        reliable_sweeps: report.reliable_sweeps,
        corrections: report.corrections,
        faults_injected: report.faults_injected,
        unreliable_arcs_read: report.unreliable_arcs_read,
        reliable_arcs_read: report.reliable_arcs_read,
        state_bytes,
        solve_seconds: report.solve_time.as_secs_f64(),
        sweep_seconds,
        detection_seconds,
        correction_seconds,
        check_seconds: report.check_time.as_secs_f64(),
        replay,
        wrong_labels: Some(wrong_labels),
        retries: report.retries,
        retried_arcs_read: report.retried_arcs_read,
    }
}
