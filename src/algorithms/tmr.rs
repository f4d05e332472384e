//! Triple modular redundancy: section V-B of Sao et al. (2019).
//!
//! Three copies sweep under independent faults, and then vote. That is one sweep against the
//! cap and three in work. The run ends when a vote repeats the one before.

use super::run::{Halt, Mode, Runner};
use crate::engine::{Array, Pass};
use crate::proof::answer::Answer;

const REPLICAS: [Array; 3] = [Array::Labels, Array::SecondLabels, Array::ThirdLabels];
pub(super) const ARRAYS: [Array; 4] = [REPLICAS[0], REPLICAS[1], REPLICAS[2], Array::Previous];

pub(super) fn solve(run: &mut Runner) -> Result<Answer, Halt> {
    run.begin(&ARRAYS)?;
    let synchronous = run.settings.synchronous;
    loop {
        let changes = run.step(Mode::Unreliable, |run| {
            for labels in REPLICAS {
                run.sweep(Pass::Sweep { labels, parents: None, synchronous }, &[labels])?;
            }
            run.reliably(Pass::Vote, &REPLICAS)?;
            let tally = run.tally()?;
            if tally.repaired > 0 {
                run.count_correction(0);
            }
            Ok(tally.accepted)
        })?;
        if changes == 0 {
            return run.bare_answer();
        }
    }
}
