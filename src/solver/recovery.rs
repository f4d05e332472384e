//! Running an algorithm, checking its answer, and trying again when the check fails.

use std::time::Instant;

use crate::algorithms::{self, Halt, Observer, Settings, Starter};
use crate::engine::{Engine, PhaseTimes};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::spanning::State;
use crate::proof::Components;
use crate::proof::answer::{ClaimedAnswer, Flaw, WitnessEvidence};
use crate::proof::check::Proven;
use crate::report::Report;

#[derive(Debug)]
pub(crate) enum Ending {
    Proven(Proven),
    Rejected { answer: ClaimedAnswer, flaw: Flaw },
    SweepCap,
}

/// A graph to solve, and the accounts of all tries at it.
pub(crate) struct Attempts<'a, 'o> {
    pub graph: &'a Graph,
    pub report: Report,
    pub observer: &'a mut Observer<'o>,
}

impl Attempts<'_, '_> {
    /// Runs the algorithm once, and checks its answer.
    pub fn attempt(
        &mut self,
        engine: &mut Engine,
        settings: &Settings,
        start: Option<&State>,
    ) -> Result<(Ending, PhaseTimes)> {
        let cap = settings.cap(self.graph);
        let clock = Instant::now();
        let starter = Starter { engine, settings, cap, report: &mut self.report, observer: self.observer };
        let result = algorithms::solve(starter, self.graph, start);
        let (elapsed, costs) = (clock.elapsed(), engine.take_costs());
        let report = &mut self.report;
        report.setup_time += costs.compiling;
        report.upload_time += costs.uploading;
        report.solve_time += elapsed.saturating_sub(costs.compiling + costs.uploading);
        report.dispatches += costs.dispatches;
        report.round_trips += costs.round_trips;
        report.bytes_uploaded += costs.bytes_uploaded;
        report.bytes_downloaded += costs.bytes_downloaded;
        report.converged = result.is_ok();

        let clock = Instant::now();
        let ending = match result.map(|answer| Proven::check(self.graph, answer)) {
            Ok(Ok(proven)) => Ending::Proven(proven),
            Ok(Err((answer, flaw))) => Ending::Rejected { answer, flaw },
            Err(Halt::SweepCap) => Ending::SweepCap,
            Err(Halt::Failed(error)) => return Err(error),
        };
        report.check_time += clock.elapsed();
        Ok((ending, costs.phases))
    }

    /// Runs the algorithm, and after a failed check up to `retries` times more.
    ///
    /// Faults that spoil labels mostly spare the witnesses. So the host first rebuilds the labels from
    /// those, and checks again. Only then comes another try, which starts from the rebuilt labels. It
    /// gets a fresh `upload`, since the graph on the device may be what is damaged.
    pub fn with_retries(
        &mut self,
        settings: &Settings,
        mut retries: u32,
        start: Option<&State>,
        mut upload: impl FnMut() -> Result<Engine>,
    ) -> Result<Ending> {
        let mut salvaged = None;
        loop {
            let clock = Instant::now();
            let mut engine = upload()?;
            self.report.upload_time += clock.elapsed();
            let (answer, flaw) = match self.attempt(&mut engine, settings, salvaged.as_ref().or(start))?.0 {
                Ending::Rejected { answer, flaw } if settings.algorithm.is_protected() => (answer, flaw),
                ending => return Ok(ending),
            };
            let state = self.rebuild(&mut engine, &answer)?;

            let clock = Instant::now();
            let evidence = WitnessEvidence::Parents(state.parents.clone().into());
            let checked = Proven::check(self.graph, ClaimedAnswer { labels: state.labels.clone().into(), evidence });
            self.report.check_time += clock.elapsed();
            match checked {
                Ok(proven) => return Ok(Ending::Proven(proven)),
                Err((answer, _)) if retries == 0 => return Ok(Ending::Rejected { answer, flaw }),
                Err(_) => salvaged = Some(state),
            }
            self.report.retries += 1;
            retries -= 1;
        }
    }

    /// Rebuilds the labels from an engine's witnesses, and accounts for that.
    fn rebuild(&mut self, engine: &mut Engine, rejected: &ClaimedAnswer) -> Result<State> {
        let clock = Instant::now();
        let state = algorithms::salvage(engine, self.graph, rejected)?;
        let (costs, report) = (engine.take_costs(), &mut self.report);
        report.round_trips += costs.round_trips;
        report.bytes_downloaded += costs.bytes_downloaded;
        report.corrections += 1;
        report.vertices_repaired +=
            state.labels.iter().zip(&*rejected.labels).filter(|(now, before)| now != before).count() as u64;
        report.solve_time += clock.elapsed();
        Ok(state)
    }

    /// The components if they are proven, and otherwise the reason why not.
    pub fn conclude(self, ending: Ending) -> Result<Components> {
        let cause = match ending {
            Ending::Proven(proven) => return Ok(Components::new(self.graph, proven, self.report)),
            Ending::SweepCap => format!("the run was unfinished at the cap of {} sweeps", self.report.sweeps),
            Ending::Rejected { flaw, .. } => {
                let tries = match self.report.retries {
                    0 => String::new(),
                    retries => format!(" in each of {} tries", u64::from(retries) + 1),
                };
                let verdict = match flaw {
                    Flaw::NoEdge(_) | Flaw::FalseMerge { .. } => "wrong or unsupported by its witnesses",
                    _ => "wrong",
                };
                format!("the answer was {verdict}{tries}: {}", flaw.describe(self.graph))
            }
        };
        Err(Error::Unproven { cause, report: Box::new(self.report) })
    }
}
