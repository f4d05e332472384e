//! Running the trials of a plan, or taking them from the journal.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Result;
use indicatif::ProgressBar;
use sscc::unstable::{Testbed, Trial, Verdict, guard_formula};
use sscc::{Algorithm, Device, Error, Solver};

use super::failure;
use super::journal::{Journal, Measures, Setup, TrialOutcome};
use super::plan::{Case, Experiments, Plan};
use super::study::Study;
use super::subject::StudiedGraph;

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
        let mut testbed = Testbed::new(solver, &subject.graph, &settings)?;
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
        let interrupted = self.interrupted;
        let cancelled = || interrupted.load(Relaxed);
        let mut warm = Vec::new();
        for &case in cases {
            let setup = self.setup(study, case)?;
            if let Some(measures) = self.journal.get(&setup) {
                study.trials.push((case, measures.clone()));
                self.reused += 1;
                self.bar.dec_length(1);
                continue;
            }
            if cancelled() {
                return Err(Error::Cancelled.into());
            }
            // Drivers finish compiling a shader when it first runs, so a first run is not timed.
            let (settings, code) = (self.plan.settings(case)?, (case.algorithm, case.synchronous, case.rate > 0.0));
            if case.timed && !warm.contains(&code) {
                testbed.run(&settings, true, &cancelled)?;
                warm.push(code);
            }
            let measures = measures(testbed.run(&settings, case.timed, &cancelled)?, replay(study.subject, &setup));
            study.trials.push((case, measures.clone()));
            self.journal.append(setup, measures)?;
            self.bar.inc(1);
        }
        Ok(())
    }

    fn setup(&self, study: &Study, case: Case) -> Result<Setup> {
        Ok(Setup {
            graph: guard_formula(&study.subject.name).into(),
            fingerprint: study.subject.fingerprint.clone(),
            device: study.device().into(),
            adapter: study.adapter.as_ref().map(|adapter| adapter.name.clone()).unwrap_or_default(),
            threads: rayon::current_num_threads(),
            algorithm: case.algorithm.to_string(),
            sync: case.synchronous,
            period: self.plan.period,
            fault_model: self.plan.fault_model.to_string(),
            fault_scope: self.plan.fault_scope.to_string(),
            fault_rate: case.rate.to_string(),
            max_sweeps: self.plan.settings(case)?.max_sweeps,
            seed: self.plan.seed_of(case),
            timed: case.timed,
        })
    }
}

fn replay(subject: &StudiedGraph, setup: &Setup) -> String {
    let Setup { device, threads, algorithm, period, fault_model, fault_scope, fault_rate, seed, .. } = setup;
    format!(
        "sscc run {} --algorithm {algorithm} --device {device} --threads {threads} --period {period} --fault-rate \
         {fault_rate} --fault-model {fault_model} --fault-scope {fault_scope} --seed {seed} --retries 0{}{}",
        subject.command_words,
        setup.max_sweeps.map(|cap| format!(" --max-sweeps {cap}")).unwrap_or_default(),
        if setup.sync { " --sync" } else { "" },
    )
}

fn measures(Trial { verdict, report, phases, state_bytes }: Trial, replay: String) -> Measures {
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
    }
}
