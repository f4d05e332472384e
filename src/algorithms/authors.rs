//! `lp`, `sslp` and `sslp-oc` as the code behind the papers' results runs them. `docs/experiments.md` lists
//! what differs from the papers' text, and from sscc's own loops.
//!
//! No sweep here is reliable, so the answer of any of the three may be wrong.

use super::labelling::LabelRunner;
use super::passes::propagation::{LABELS, LabelPass, PARENTS, Reach};
use super::run::{Halt, Mode};
use super::settings::{Algorithm, Settings};
use super::sslp::{correct, find_offenders, reset_offenders};
use crate::graph::spanning::State;
use crate::proof::answer::ClaimedAnswer;

pub(super) fn solve(mut run: LabelRunner, start: Option<&State>) -> Result<ClaimedAnswer, Halt> {
    let Settings { algorithm, synchronous, period, .. } = *run.settings;
    let online_check = match algorithm {
        Algorithm::SslpOc => Some(Reach::InOrder),
        _ if synchronous => None,
        // Their asynchronous `lp` and `sslp` have the check too. It compares a parent where it means to clear it.
        _ => Some(Reach::InOrderKeepingCycles),
    };
    if let Some(state) = start {
        run.load(state)?;
        correct(&mut run)?;
    }

    let (mut sweeps, mut has_ended) = (0u64, false);
    while !has_ended {
        sweeps += 1;
        run.step(Mode::Unreliable, |run| {
            if let Some(reach) = online_check {
                check_online(run, reach)?;
            }
            run.sweep(LabelPass::Sweep { labels: LABELS, parents: Some(PARENTS), synchronous })?;
            let changes = run.tally()?.changes;
            let is_due = algorithm != Algorithm::Lp && (changes == 0 || sweeps.is_multiple_of(period.into()));
            let repaired = if is_due { correct_fully(run)? } else { 0 };
            has_ended = changes == 0 && repaired == 0;
            Ok(changes)
        })?;
    }
    if algorithm == Algorithm::Lp { run.bare_answer() } else { run.answer_with_parents() }
}

/// Returns the vertices that it has reset.
fn check_online(run: &mut LabelRunner, reach: Reach) -> Result<u64, Halt> {
    if find_offenders(run, reach)?.violations > 0 { reset_offenders(run) } else { Ok(0) }
}

/// Their correction resets the offenders before it jumps, and so loses those trees. Returns the vertices repaired.
fn correct_fully(run: &mut LabelRunner) -> Result<u64, Halt> {
    let reset = check_online(run, Reach::InOrderIgnoringCycles)?;
    correct(run)?;
    Ok(reset + run.tally()?.repaired)
}
