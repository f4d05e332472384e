//! Running an algorithm once, checking its answer, and keeping the accounts.

use std::time::Instant;

use crate::algorithms::{self, Halt, Observer, Protocol, Settings, Starter};
use crate::array::WordArray;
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
    Rejected {
        answer: ClaimedAnswer,
        flaw: Flaw,
    },
    /// The algorithm had these labels when it was stopped.
    SweepCap {
        labels: WordArray,
    },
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
        let (answer, phases) = self.run(engine, settings, settings.cap(self.graph), start)?;
        let ending = match answer {
            Some(answer) => self.check(answer),
            None => self.at_the_cap(algorithms::unfinished_labels(engine, settings)?, settings.protocol),
        };
        Ok((ending, phases))
    }

    /// The authors count `labels` that are right when the run is stopped.
    fn at_the_cap(&mut self, labels: WordArray, protocol: Protocol) -> Ending {
        if protocol == Protocol::Sscc {
            return Ending::SweepCap { labels };
        }
        match self.check(ClaimedAnswer { labels, evidence: WitnessEvidence::None }) {
            Ending::Rejected { answer, .. } => Ending::SweepCap { labels: answer.labels },
            ending => ending,
        }
    }

    /// Runs the algorithm on the engine's graph. There is no answer if all tries together reach the `cap`.
    pub(super) fn run(
        &mut self,
        engine: &mut Engine,
        settings: &Settings,
        cap: u64,
        start: Option<&State>,
    ) -> Result<(Option<ClaimedAnswer>, PhaseTimes)> {
        let clock = Instant::now();
        let starter = Starter { engine, settings, cap, report: &mut self.report, observer: self.observer };
        let result = algorithms::solve(starter, start);
        let phases = self.account(engine, clock);
        self.report.converged = result.is_ok();
        match result {
            Ok(answer) => Ok((Some(answer), phases)),
            Err(Halt::SweepCap) => Ok((None, phases)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// Adds what the engine has spent `since` then to the report.
    pub(super) fn account(&mut self, engine: &mut Engine, since: Instant) -> PhaseTimes {
        let (elapsed, costs, report) = (since.elapsed(), engine.take_costs(), &mut self.report);
        report.setup_time += costs.compiling;
        report.upload_time += costs.uploading;
        report.solve_time += elapsed.saturating_sub(costs.compiling + costs.uploading);
        report.dispatches += costs.dispatches;
        report.round_trips += costs.round_trips;
        report.bytes_uploaded += costs.bytes_uploaded;
        report.bytes_downloaded += costs.bytes_downloaded;
        costs.phases
    }

    pub(super) fn check(&mut self, answer: ClaimedAnswer) -> Ending {
        let clock = Instant::now();
        let checked = Proven::check(self.graph, answer);
        self.report.check_time += clock.elapsed();
        match checked {
            Ok(proven) => Ending::Proven(proven),
            Err((answer, flaw)) => Ending::Rejected { answer, flaw },
        }
    }

    /// The components if they are proven, and otherwise the reason why not.
    pub fn conclude(self, ending: Ending) -> Result<Components> {
        let cause = match ending {
            Ending::Proven(proven) => return Ok(Components::new(self.graph, proven, self.report)),
            Ending::SweepCap { .. } => format!("the run was unfinished at the cap of {} sweeps", self.report.sweeps),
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
