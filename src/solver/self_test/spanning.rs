//! Holding a GPU's maximum spanning forests against the CPU's.

use std::ops::ControlFlow;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{FAULT_RATE, Mismatch, SelfTest, comparison, describe, mismatch};
use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::fault::{FaultModel, FaultScope, Faults};
use crate::error::Result;
use crate::graph::scored::ScoredGraph;
use crate::report::Report;
use crate::solver::attempts::Attempts;
use crate::solver::spanning;

impl SelfTest {
    /// Gives the graph of the `twins` random scores, and compares runs with no faults and under every second model.
    pub(super) fn compare_forests(&mut self, twins: &mut Engine, title: &str, turn: usize, seed: u64) -> Result<()> {
        let (plain, mut rng) = (twins.graph().clone(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let graph = ScoredGraph::from_scores(plain.vertex_count(), plain.edges().map(|(a, b)| (a, b, rng.random())))?;
        let faulty = |&model| Faults { rate: FAULT_RATE, model, scope: FaultScope::Sweeps, seed };
        for faults in
            [Faults::default()].into_iter().chain(FaultModel::ALL.iter().skip(turn % 2).step_by(2).map(faulty))
        {
            let settings = Settings { synchronous: true, faults, ..Settings::default() };
            let attempt = |twins: &mut Engine| {
                let observer = &mut |_: &_| ControlFlow::Continue(());
                let mut attempts = Attempts { graph: &graph.vertices, report: Report::default(), observer };
                let claim = attempts.span_once(twins, &graph, &settings, true);
                (claim.map(|claim| attempts.check_forest(&graph, claim).err()), attempts.report)
            };
            let ((rejected, report), run) = (attempt(twins), describe("the spanning forest", title, faults));
            self.mismatch = match comparison(twins).difference.take() {
                Some(first) => Some(mismatch(twins, (first, report.sweeps), run, |twins| attempt(twins).1)),
                // Under faults a forest may well be wrong, so long as both engines give the same one.
                None => rejected?.filter(|_| faults.rate == 0.0).map(|(_, flaw)| {
                    let (pass, what) = ("the check".into(), spanning::describe(&flaw, &graph));
                    Mismatch { run, sweep: report.sweeps, pass, what, pattern: None }
                }),
            };
            self.runs += 1;
            self.comparisons += std::mem::take(&mut comparison(twins).count);
            if self.mismatch.is_some() {
                break;
            }
        }
        Ok(())
    }
}
