//! The steps that the control loops of the papers' algorithms share.

use super::passes::propagation::{LABELS, LabelPass, PARENTS, Propagation};
use super::run::{Halt, Runner};
use crate::graph::spanning::State;
use crate::proof::answer::{ClaimedAnswer, WitnessEvidence};

pub(super) type LabelRunner<'a, 'o> = Runner<'a, 'o, Propagation>;

impl LabelRunner<'_, '_> {
    /// Replaces the labels and parents.
    pub fn load(&mut self, state: &State) -> Result<(), Halt> {
        self.write(LABELS, &state.labels)?;
        self.write(PARENTS, &state.parents)
    }

    /// The reliable sweep that decides convergence. Returns the labels that `sweep` changed.
    ///
    /// If no change is `expected`, it first only looks for an edge between two labels. That needs
    /// no row of the largest component, and if there is none, `sweep` could change nothing.
    pub fn decide(&mut self, sweep: LabelPass, expected: bool) -> Result<u64, Halt> {
        if !expected {
            self.reliably(LabelPass::PickLargest)?;
            self.sweep(LabelPass::Probe)?;
            if self.tally()?.changes == 0 {
                return Ok(0);
            }
        }
        self.sweep(sweep)?;
        Ok(self.tally()?.changes)
    }

    /// The labels, with no evidence.
    pub fn bare_answer(self) -> Result<ClaimedAnswer, Halt> {
        let ([labels], ()) = self.finish([LABELS])?;
        Ok(ClaimedAnswer { labels, evidence: WitnessEvidence::None })
    }

    /// The labels, with the parents as witnesses.
    pub fn answer_with_parents(self) -> Result<ClaimedAnswer, Halt> {
        let ([labels, parents], ()) = self.finish([LABELS, PARENTS])?;
        Ok(ClaimedAnswer { labels, evidence: WitnessEvidence::Parents(parents) })
    }
}
