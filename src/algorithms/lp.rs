//! Plain label propagation: Algorithm 1 of Sao et al. (2019). A fault can spoil its answer.

use super::labelling::LabelRunner;
use super::passes::propagation::{LABELS, LabelPass};
use super::run::{Halt, Mode};
use crate::engine::Array;
use crate::proof::answer::ClaimedAnswer;

pub(super) const ARRAYS: [Array; 1] = [LABELS];

pub(super) fn solve(mut run: LabelRunner) -> Result<ClaimedAnswer, Halt> {
    let sweep = LabelPass::Sweep { labels: LABELS, parents: None, synchronous: run.settings.synchronous };
    loop {
        let changes = run.step(Mode::Unreliable, |run| {
            run.sweep(sweep)?;
            Ok(run.tally()?.changes)
        })?;
        if changes == 0 {
            return run.bare_answer();
        }
    }
}
