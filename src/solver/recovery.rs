//! Recovery from a failed check: the host keeps the sound witnesses, and the engine solves what is left.
//!
//! More tries on the whole graph would not converge at high fault rates. Each would make new false merges
//! in proportion to the arcs that it reads, and a permanent fault would strike the same place again.

use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::attempts::{Attempts, Ending};
use super::contraction::Contraction;
use crate::algorithms::{self, Settings};
use crate::engine::Engine;
use crate::engine::fault::Moment;
use crate::error::Result;
use crate::graph::spanning::State;
use crate::graph::{Graph, Witness};
use crate::proof::answer::ClaimedAnswer;

/// So many tries in a row that add no witness end a recovery.
const FRUITLESS_TRIES: u32 = 3;
/// A device that offers only a few edges a try would otherwise be tried for ever, in effect.
const MOST_RETRIES: u32 = 200;
/// Even a tiny graph is spread over this many vertices, so that it can miss a faulty word or lane.
const LEAST_ROOM: usize = 256;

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
    fn allows_a_try(self, retries: u32, fruitless: u32) -> bool {
        match self {
            Self::Off => false,
            Self::Retries(most) => retries < most,
            Self::WhileTriesGain => fruitless < FRUITLESS_TRIES && retries < MOST_RETRIES,
        }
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
        let rejected = match self.attempt(&mut engine, settings, start)?.0 {
            Ending::Rejected { answer, .. } if recovers => answer,
            ending => return Ok(ending),
        };
        let offered = self.offered(engine, &rejected, settings, sweeps_before)?;
        let mut contraction = self.on_the_host(|graph| Contraction::new(graph, offered))?;

        let has_ended = self.contract(&mut contraction, settings, recovery, device)?;
        let answer = self.on_the_host(|graph| contraction.into_answer(graph));
        let repaired = answer.labels.iter().zip(&*rejected.labels).filter(|(now, before)| now != before).count();
        self.report.vertices_repaired += repaired as u64;
        Ok(if has_ended { self.check(answer) } else { Ending::SweepCap { labels: answer.labels } })
    }

    /// Has the engine solve the graph between the trees, again and again. False if the sweep cap ended that.
    fn contract(
        &mut self,
        contraction: &mut Contraction,
        settings: &Settings,
        recovery: Recovery,
        device: &mut dyn Uploader,
    ) -> Result<bool> {
        let (cap, vertices) = (settings.cap(self.graph), self.graph.vertex_count());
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
            let (answer, _) = self.run(&mut engine, settings, cap, None)?;
            self.report.retried_arcs_read += self.report.arcs_read() - read_before;
            let Some(answer) = answer else { return Ok(false) };

            // This answer needs no check, as only those of its witnesses that are edges are used.
            let offered = self.offered(engine, &answer, settings, sweeps_before)?;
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

    /// The witnesses that the `engine` itself has offered with this answer. It is released afterwards.
    fn offered(
        &mut self,
        mut engine: Engine,
        answer: &ClaimedAnswer,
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
