//! Triple modular redundancy: section V-B of Sao et al. (2019).
//!
//! Three copies sweep under independent faults, and then vote. That is one sweep against the
//! cap and three in work. The run ends when a vote repeats the one before. Under the authors' protocol
//! it ends when two copies have changed nothing.

use super::labelling::LabelRunner;
use super::passes::propagation::{LABELS, LabelPass, PREVIOUS, SECOND_LABELS, THIRD_LABELS};
use super::run::{Halt, Mode};
use super::settings::Protocol;
use crate::engine::Array;
use crate::proof::answer::ClaimedAnswer;

const REPLICAS: [Array; 3] = [LABELS, SECOND_LABELS, THIRD_LABELS];
pub(super) const ARRAYS: [Array; 4] = [REPLICAS[0], REPLICAS[1], REPLICAS[2], PREVIOUS];

pub(super) fn solve(mut run: LabelRunner) -> Result<ClaimedAnswer, Halt> {
    let (synchronous, by_copies) = (run.settings.synchronous, run.settings.protocol == Protocol::Authors);
    loop {
        let mut quiet_copies = 0;
        let changes = run.step(Mode::Unreliable, |run| {
            for labels in REPLICAS {
                run.sweep(LabelPass::Sweep { labels, parents: None, synchronous })?;
                quiet_copies += u32::from(by_copies && run.tally()?.changes == 0);
            }
            run.reliably(LabelPass::Vote)?;
            let tally = run.tally()?;
            if tally.repaired > 0 {
                run.count_correction(0);
            }
            Ok(tally.accepted)
        })?;
        let has_ended = if by_copies { quiet_copies >= 2 } else { changes == 0 };
        if has_ended {
            return run.bare_answer();
        }
    }
}
