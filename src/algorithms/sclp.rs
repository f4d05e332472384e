//! Self-correcting label propagation (Sao et al., 2016; Theorem 2 of the 2019 paper).
//!
//! The state before a sweep is valid, so only what the sweep changed needs checking: a new label
//! must be the previous label of the neighbour in the proposed slot. Only then does that slot
//! become the parent, so the parents stay a forest.
//!
//! Two things differ from the draft's pseudocode. A vertex that fails is recomputed from its
//! previous label, or a label that is too low would survive. And the run ends on a reliable
//! sweep, since a faulty sweep that changes nothing proves nothing.

use super::labelling::LabelRunner;
use super::passes::propagation::{LABELS, LabelPass, PARENTS, PREVIOUS, PROPOSALS, SUSPECTS};
use super::run::{Halt, Mode};
use crate::engine::Array;
use crate::graph::spanning::State;
use crate::proof::answer::ClaimedAnswer;

pub(super) const ARRAYS: [Array; 5] = [LABELS, PREVIOUS, PARENTS, PROPOSALS, SUSPECTS];

pub(super) fn solve(mut run: LabelRunner, valid_start: Option<&State>) -> Result<ClaimedAnswer, Halt> {
    if let Some(state) = valid_start {
        run.load(state)?;
    }
    loop {
        while run.step(Mode::Unreliable, checked_sweep)? > 0 {}
        let changes = run.step(Mode::Reliable, |run| run.decide(sweep_into(PARENTS), false))?;
        if changes == 0 {
            return run.answer_with_parents();
        }
    }
}

fn sweep_into(parents: Array) -> LabelPass {
    LabelPass::Sweep { labels: LABELS, parents: Some(parents), synchronous: true }
}

/// An unreliable sweep, its check and its repair. Returns the changes that stand.
fn checked_sweep(run: &mut LabelRunner) -> Result<u64, Halt> {
    run.sweep(sweep_into(PROPOSALS))?;
    run.reliably(LabelPass::VerifyChanges)?;
    let verified = run.tally()?;
    if verified.violations == 0 {
        return Ok(verified.accepted);
    }
    run.count_correction(verified.violations);
    run.reliably(LabelPass::Recompute)?;
    Ok(verified.accepted + run.tally()?.accepted)
}
