//! Recovery from a failed check: the host keeps the sound witnesses, and the engine solves what is left.
//!
//! More tries on the whole graph would not converge at high fault rates. Each would make new false merges
//! in proportion to the arcs that it reads, and a permanent fault would strike the same place again.

use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::attempts::{Attempts, Ending};
use super::contraction::Contraction;
use crate::algorithms::{self, Algorithm, Settings};
use crate::engine::Engine;
use crate::engine::fault::{FaultScope, Moment};
use crate::error::Result;
use crate::graph::spanning::State;
use crate::graph::{Graph, Witness};
use crate::proof::answer::ClaimedAnswer;

/// So many tries in a row that add no witness end a recovery.
const FRUITLESS_TRIES: u32 = 3;
/// A device that offers only a few edges a try would otherwise be tried for ever, in effect.
const MOST_RETRIES: u32 = 200;
/// The tries that share the sweep cap, where they are cut short.
const SHORT_TRIES: u64 = 16;
/// Even a tiny graph is spread over this many vertices, so that it can miss a faulty word or lane.
pub(super) const LEAST_ROOM: usize = 256;

/// What follows a failed check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recovery {
    /// Nothing: the algorithm's own answer decides.
    Off,
    /// The labels are rebuilt from the witnesses, and up to so many further tries follow.
    Retries(u32),
    /// The same, for as long as tries add witnesses.
    WhileTriesGain,
}

impl Recovery {
    pub(super) fn allows_a_try(self, retries: u32, fruitless: u32) -> bool {
        match self {
            Self::Off => false,
            Self::Retries(most) => retries < most,
            Self::WhileTriesGain => fruitless < FRUITLESS_TRIES && retries < MOST_RETRIES,
        }
    }
}

/// The most sweeps of all tries together, and of one.
#[derive(Clone, Copy)]
struct Caps {
    all_tries: u64,
    one_try: u64,
}

impl Caps {
    /// With no reliable mode, label propagation may never see a sweep that changes nothing. So unless the user has
    /// set the limits, a try is cut short, and its parents serve as its witnesses.
    fn new(settings: &Settings, recovery: Recovery, graph: &Graph) -> Self {
        let Settings { algorithm, faults, max_sweeps, .. } = *settings;
        let may_never_end =
            faults.scope == FaultScope::All && algorithm.is_protected() && algorithm != Algorithm::Forest;
        let is_cut_short = may_never_end && recovery == Recovery::WhileTriesGain && max_sweeps.is_none();
        let all_tries = settings.cap(graph);
        Self { all_tries, one_try: if is_cut_short { all_tries / SHORT_TRIES } else { all_tries } }
    }

    /// The cap for a try that starts after so many `sweeps`.
    fn after(self, sweeps: u64) -> u64 {
        self.all_tries.min(sweeps.saturating_add(self.one_try))
    }
}

/// Where the tries run.
pub(crate) trait Uploader {
    /// A new engine for `graph`.
    fn upload(&mut self, graph: &Graph) -> Result<Engine>;

    /// Whether a graph with more vertices than the first might not fit.
    fn is_capped(&self) -> bool {
        false
    }
}

impl<F: FnMut(&Graph) -> Result<Engine>> Uploader for F {
    fn upload(&mut self, graph: &Graph) -> Result<Engine> {
        self(graph)
    }
}

impl Attempts<'_, '_> {
    /// Runs the algorithm, and recovers if its answer fails the check.
    pub fn with_recovery(
        &mut self,
        settings: &Settings,
        recovery: Recovery,
        start: Option<&State>,
        device: &mut dyn Uploader,
    ) -> Result<Ending> {
        let (mut engine, sweeps_before) = (self.upload(device, self.graph)?, self.report.sweeps);
        let recovers = recovery != Recovery::Off && settings.algorithm.is_protected();
        let caps = Caps::new(settings, recovery, self.graph);
        let first_try = Settings { max_sweeps: Some(caps.after(sweeps_before)), ..*settings };
        let (rejected, labels) = match self.attempt(&mut engine, &first_try, start)?.0 {
            Ending::Rejected { answer, .. } if recovers => (Some(answer.clone()), answer.labels),
            Ending::SweepCap { labels } if recovers && self.report.sweeps < caps.all_tries => (None, labels),
            ending => return Ok(ending),
        };
        let offered = self.offered(engine, rejected.as_ref(), settings, sweeps_before)?;
        let mut contraction = self.on_the_host(|graph| Contraction::new(graph, offered))?;

        let has_ended = self.contract(&mut contraction, settings, recovery, caps, device)?;
        self.report.converged = has_ended;
        let answer = self.on_the_host(|graph| contraction.into_answer(graph));
        let repaired = answer.labels.iter().zip(&*labels).filter(|(now, before)| now != before).count();
        self.report.vertices_repaired += repaired as u64;
        Ok(if has_ended { self.check(answer) } else { Ending::SweepCap { labels: answer.labels } })
    }

    /// Has the engine solve the graph between the trees, again and again. False if the sweep cap ended that.
    fn contract(
        &mut self,
        contraction: &mut Contraction,
        settings: &Settings,
        recovery: Recovery,
        caps: Caps,
        device: &mut dyn Uploader,
    ) -> Result<bool> {
        let vertices = self.graph.vertex_count();
        let room = if device.is_capped() { vertices } else { vertices.max(LEAST_ROOM) };
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(settings.faults.seed);
        let (mut retries, mut fruitless) = (0, 0);
        self.report.corrections += 1;
        while !contraction.is_done() && recovery.allows_a_try(retries, fruitless) {
            retries += 1;
            self.report.retries += 1;
            let layout = self.on_the_host(|_| contraction.lay_out(room, &mut rng))?;
            let mut engine = self.upload(device, &layout.graph)?;
            let (read_before, sweeps_before) = (self.report.arcs_read(), self.report.sweeps);
            let (answer, _) = self.run(&mut engine, settings, caps.after(sweeps_before), None)?;
            self.report.retried_arcs_read += self.report.arcs_read() - read_before;
            if answer.is_none() && self.report.sweeps >= caps.all_tries {
                return Ok(false);
            }

            // This answer needs no check, as only those of its witnesses that are edges are used.
            let offered = self.offered(engine, answer.as_ref(), settings, sweeps_before)?;
            let joins = self.on_the_host(|_| contraction.join(&layout, offered));
            self.report.corrections += 1;
            fruitless = if joins == 0 { fruitless + 1 } else { 0 };
        }
        Ok(true)
    }

    fn upload(&mut self, device: &mut dyn Uploader, graph: &Graph) -> Result<Engine> {
        let clock = Instant::now();
        let engine = device.upload(graph)?;
        self.report.upload_time += clock.elapsed();
        Ok(engine)
    }

    /// The witnesses that the `engine` itself has offered, with this answer or in an unfinished try. It is released afterwards.
    fn offered(
        &mut self,
        mut engine: Engine,
        answer: Option<&ClaimedAnswer>,
        settings: &Settings,
        sweeps_before_try: u64,
    ) -> Result<Vec<Witness>> {
        let clock = Instant::now();
        let faults = settings.faults.on_the_bus(Moment { sweeps_before_try, sweep: self.report.sweeps, stream: 0 });
        let offered = algorithms::offered_witnesses(&mut engine, answer, |array, words| {
            self.report.faults_injected += faults.map_or(0, |faults| faults.read_back(array, words));
        })?;
        self.account(&mut engine, clock);
        Ok(offered)
    }

    /// Runs `work`, and counts its time as solving.
    fn on_the_host<T>(&mut self, work: impl FnOnce(&Graph) -> T) -> T {
        let clock = Instant::now();
        let result = work(self.graph);
        self.report.solve_time += clock.elapsed();
        result
    }
}
