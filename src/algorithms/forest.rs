//! `forest`: unreliable sweeps propose edges, and reliable passes join trees along them.
//!
//! A proposal is a slot, and any slot in range is a real edge, whatever fault chose it. So no
//! fault in a sweep can merge two components or undo a join. `docs/forest.md` has the argument.
//! Sampling the first slots and skipping the largest tree come from Afforest (Sutton, Ben-Nun
//! and Barak, 2018).

use super::passes::forest::rows::JOINED;
use super::passes::forest::{Forest, ForestPass, LABELS, Slots};
use super::run::{Halt, Mode, Runner, Starter};
use crate::error::Result;
use crate::graph::Witness;
use crate::graph::spanning::{State, parent_witnesses};
use crate::proof::answer::{ClaimedAnswer, WitnessEvidence};

pub(super) fn solve(starter: Starter, start: Option<&State>) -> Result<ClaimedAnswer, Halt> {
    let (graph, program) = (starter.engine.graph().clone(), Forest::default());
    let mut run = starter.begin(&program)?;

    // Grow the first trees from two arcs of each row, or take them from an earlier state. Its labels
    // are not trusted: the host rebuilds them from those of its parents that are edges.
    let earlier = start.map(|state| State::spanning(&graph, parent_witnesses(&state.parents)));
    match &earlier {
        Some(state) => run.write(LABELS, &state.labels)?,
        None => {
            round(&mut run, Mode::Unreliable, Slots::First)?;
            round(&mut run, Mode::Unreliable, Slots::Second)?;
        }
    }

    // From here on, only the rows outside the largest tree are read. If no tree is large, each edge
    // is read from its larger end alone.
    run.reliably(ForestPass::PickLargest)?;
    run.reliably(ForestPass::ListPieces)?;

    // A sweep proposes every arc between two trees. So one with no faults leaves none, and the
    // reliable sweep finds only what faults have hidden. Unless faults are injected, one sweep is enough:
    // the check reads the same arcs, and recovery mends whatever a faulty device has hidden.
    if run.settings.faults.rate > 0.0 {
        round(&mut run, Mode::Unreliable, Slots::All)?;
    }
    round(&mut run, Mode::Reliable, Slots::All)?;

    let ([labels], mut witnesses) = run.finish([LABELS])?;
    let evidence = match earlier {
        Some(state) => {
            witnesses.extend(parent_witnesses(&state.parents));
            WitnessEvidence::Listed(witnesses)
        }
        None => WitnessEvidence::BesideFirstSlots(witnesses, program.first_links.take()),
    };
    Ok(ClaimedAnswer { labels, evidence })
}

/// A sweep over these `slots`, and the joining of what it proposes.
fn round(run: &mut Runner<Forest>, mode: Mode, slots: Slots) -> Result<(), Halt> {
    run.step(mode, |run| {
        if slots == Slots::Second {
            run.reliably(ForestPass::PickLargest)?;
        }
        run.sweep(ForestPass::Propose(slots))?;
        run.reliably(ForestPass::Join(slots))?;
        run.reliably(ForestPass::Flatten)?;
        let tally = run.tally()?;
        if tally.changes > 0 {
            run.count_correction(0);
        }
        Ok(tally.accepted)
    })?;
    Ok(())
}

/// The first slots that a run has marked as joined in its `firsts`. An answer's evidence takes them all for granted.
pub(super) fn joined_first_slots(firsts: &[u32]) -> impl Iterator<Item = Witness> {
    (0..).zip(firsts).filter(|&(_, first)| first & JOINED != 0).map(|(vertex, _)| Witness { vertex, slot: 0 })
}
