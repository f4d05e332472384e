//! Self-stabilizing label propagation: Algorithm 3 of Sao et al. (2019), and its variant with
//! online corrections (section IV-E). It reaches the right labels from any state.
//!
//! `docs/algorithms.md` lists where this departs from the paper's pseudocode, and why.

use super::labelling::LabelRunner;
use super::passes::propagation::{LABELS, LOWEST_EVEN, LOWEST_ODD, LabelPass, PARENTS, POINTER_EVEN, POINTER_ODD};
use super::run::{Halt, Mode};
use crate::engine::Array;
use crate::graph::spanning::State;
use crate::proof::answer::ClaimedAnswer;

pub(super) const ARRAYS: [Array; 6] = [LABELS, PARENTS, POINTER_EVEN, POINTER_ODD, LOWEST_EVEN, LOWEST_ODD];

pub(super) fn solve(mut run: LabelRunner, start: Option<&State>, online: bool) -> Result<ClaimedAnswer, Halt> {
    let (synchronous, period) = (run.settings.synchronous, run.settings.period);
    let sweep = LabelPass::Sweep { labels: LABELS, parents: Some(PARENTS), synchronous };
    let mut seems_converged = match start {
        // A given state is corrected first, before its errors can spread.
        Some(state) => run.load(state).map(|()| true)?,
        None => propagate(&mut run, sweep, period, online)?,
    };
    loop {
        // The state is valid after a correction, so a reliable sweep that changes nothing
        // proves convergence.
        let changes = run.step(Mode::Reliable, |run| {
            correct(run)?;
            run.decide(sweep, !seems_converged)
        })?;
        if changes == 0 {
            return run.answer_with_parents();
        }
        seems_converged = propagate(&mut run, sweep, period, online)?;
    }
}

/// Sweeps unreliably until apparent convergence, or `period` times if that is not 0. Returns
/// whether it was convergence that ended it.
fn propagate(run: &mut LabelRunner, sweep: LabelPass, period: u32, online: bool) -> Result<bool, Halt> {
    let mut since_correction = 0;
    loop {
        since_correction += 1;
        let changes = run.step(Mode::Unreliable, |run| {
            run.sweep(sweep)?;
            if online {
                run.reliably(LabelPass::Verify)?;
                run.reliably(LabelPass::ResetOffenders)?;
            }
            let tally = run.tally()?;
            if tally.repaired > 0 {
                run.count_correction(0);
            }
            Ok(tally.changes)
        })?;
        if changes == 0 || since_correction == u64::from(period) {
            return Ok(changes == 0);
        }
    }
}

/// Brings any state to one that meets all five conditions of Theorem 3.
pub(super) fn correct(run: &mut LabelRunner) -> Result<(), Halt> {
    run.count_correction(0);
    run.reliably(LabelPass::Verify)?;
    run.reliably(LabelPass::Jump)?;
    run.reliably(LabelPass::ResetLabels)
}
