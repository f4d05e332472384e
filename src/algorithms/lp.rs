//! Plain label propagation: Algorithm 1 of Sao et al. (2019). A fault can spoil its answer.

use super::run::{Halt, Mode, Runner};
use crate::engine::{Array, Pass};
use crate::proof::answer::Answer;

pub(super) const ARRAYS: [Array; 1] = [Array::Labels];

pub(super) fn solve(run: &mut Runner) -> Result<Answer, Halt> {
    run.begin(&ARRAYS)?;
    let sweep = Pass::Sweep { labels: Array::Labels, parents: None, synchronous: run.settings.synchronous };
    loop {
        let changes = run.step(Mode::Unreliable, |run| {
            run.sweep(sweep, &ARRAYS)?;
            Ok(run.tally()?.changes)
        })?;
        if changes == 0 {
            return run.bare_answer();
        }
    }
}
