//! Self-stabilizing label propagation: Algorithm 3 of Sao et al. (2019), and two variants that
//! also check after every sweep (section IV-E). It reaches the right labels from any state.
//!
//! `docs/algorithms.md` lists where this departs from the paper's pseudocode, and why.

use super::labelling::LabelRunner;
use super::passes::propagation::{
    LABELS, LOWEST_EVEN, LOWEST_ODD, LabelPass, PARENTS, POINTER_EVEN, POINTER_ODD, Reach,
};
use super::run::{Halt, Mode};
use crate::engine::{Array, PassTally};
use crate::graph::spanning::State;
use crate::proof::answer::ClaimedAnswer;

pub(super) const ARRAYS: [Array; 6] = [LABELS, PARENTS, POINTER_EVEN, POINTER_ODD, LOWEST_EVEN, LOWEST_ODD];

/// What becomes of the offenders that the check after a sweep finds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Online {
    /// There is no such check.
    Off,
    /// They become roots, and so do all that hang below them with a label that came through them.
    Reset,
    /// They take their parents' labels, and so do all below them.
    TakeParentsLabel,
}

pub(super) fn solve(mut run: LabelRunner, start: Option<&State>, online: Online) -> Result<ClaimedAnswer, Halt> {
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
fn propagate(run: &mut LabelRunner, sweep: LabelPass, period: u32, online: Online) -> Result<bool, Halt> {
    let mut since_correction = 0;
    loop {
        since_correction += 1;
        let changes = run.step(Mode::Unreliable, |run| {
            run.sweep(sweep)?;
            let tally = if online == Online::Off { run.tally()? } else { find_offenders(run, Reach::WholeSubtrees)? };
            match online {
                Online::Reset if tally.violations > 0 => _ = reset_offenders(run)?,
                Online::TakeParentsLabel if tally.violations > 0 => {
                    _ = take_labels_from_above(run).and_then(|()| run.tally())?
                }
                _ => {}
            }
            Ok(tally.changes)
        })?;
        if changes == 0 || since_correction == u64::from(period) {
            return Ok(changes == 0);
        }
    }
}

/// Counts as `violations` the vertices that break one of the conditions 1 to 4, or lie on a 2-cycle.
/// The tally has the passes before too.
pub(super) fn find_offenders(run: &mut LabelRunner, reach: Reach) -> Result<PassTally, Halt> {
    run.reliably(LabelPass::Verify)?;
    run.reliably(LabelPass::MarkOffenders(reach))?;
    run.tally()
}

/// Resets the offenders that were found, and all that would offend in turn. Returns how many those are.
///
/// Resetting one level a sweep would leave the children with the bad label, which they would hand back up.
pub(super) fn reset_offenders(run: &mut LabelRunner) -> Result<u64, Halt> {
    run.count_correction(0);
    run.reliably(LabelPass::SpreadMarks)?;
    run.reliably(LabelPass::ResetOffenders)?;
    Ok(run.tally()?.repaired)
}

/// Brings any state to one that meets all five conditions of Theorem 3.
pub(super) fn correct(run: &mut LabelRunner) -> Result<(), Halt> {
    run.reliably(LabelPass::Verify)?;
    take_labels_from_above(run)
}

/// After a verification: every vertex takes its parent's new label, from the top of each tree down. It becomes a root
/// if that label is not below its own number, and so does the smallest vertex of a cycle.
fn take_labels_from_above(run: &mut LabelRunner) -> Result<(), Halt> {
    run.count_correction(0);
    run.reliably(LabelPass::Jump)?;
    run.reliably(LabelPass::ResetLabels)
}
