//! Self-stabilizing label propagation: Algorithm 3 of Sao et al. (2019), and its variant with
//! online corrections (section IV-E). It reaches the right labels from any state.
//!
//! `docs/algorithms.md` lists where this departs from the paper's pseudocode, and why.

use super::run::{Halt, Mode, Runner};
use crate::engine::{Array, Pass};
use crate::graph::spanning::State;
use crate::proof::answer::Answer;

const STATE: [Array; 2] = [Array::Labels, Array::Parents];
pub(super) const ARRAYS: [Array; 6] =
    [STATE[0], STATE[1], Array::PointerEven, Array::PointerOdd, Array::LowestEven, Array::LowestOdd];

pub(super) fn solve(run: &mut Runner, start: Option<&State>, online: bool) -> Result<Answer, Halt> {
    run.begin(&ARRAYS)?;
    let (synchronous, period) = (run.settings.synchronous, run.settings.period);
    let sweep = Pass::Sweep { labels: Array::Labels, parents: Some(Array::Parents), synchronous };
    let mut seems_converged = match start {
        // A given state is corrected first, before its errors can spread.
        Some(state) => run.load(state).map(|()| true)?,
        None => propagate(run, sweep, period, online)?,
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
        seems_converged = propagate(run, sweep, period, online)?;
    }
}

/// Sweeps unreliably until apparent convergence, or `period` times if that is not 0. Returns
/// whether it was convergence that ended it.
fn propagate(run: &mut Runner, sweep: Pass, period: u32, online: bool) -> Result<bool, Halt> {
    let mut since_correction = 0;
    loop {
        since_correction += 1;
        let changes = run.step(Mode::Unreliable, |run| {
            run.sweep(sweep, &STATE)?;
            if online {
                run.reliably(Pass::Verify, &[])?;
                run.reliably(Pass::ResetOffenders, &STATE)?;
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
pub(super) fn correct(run: &mut Runner) -> Result<(), Halt> {
    run.count_correction(0);
    run.reliably(Pass::Verify, &[])?;
    run.reliably(Pass::Jump, &[])?;
    run.reliably(Pass::ResetLabels, &STATE)
}
