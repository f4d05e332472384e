//! `forest`: unreliable sweeps propose edges, and reliable passes join trees along them.
//!
//! A proposal is a slot, and any slot in range is a real edge, whatever fault chose it. So no
//! fault in a sweep can merge two components or undo a join. `docs/forest.md` has the argument.
//! Sampling the first slots and skipping the largest tree come from Afforest (Sutton, Ben-Nun
//! and Barak, 2018).

use super::run::{Halt, Mode, Runner};
use crate::engine::{Array, Pass, Slots};
use crate::graph::Graph;
use crate::graph::spanning::{State, parent_witnesses};
use crate::proof::answer::{Answer, Evidence};

pub(super) const ARRAYS: [Array; 6] =
    [Array::Labels, Array::Firsts, Array::Seconds, Array::Proposals, Array::Links, Array::Witnesses];

pub(super) fn solve(run: &mut Runner, graph: &Graph, start: Option<&State>) -> Result<Answer, Halt> {
    run.engine.begin(&ARRAYS)?;

    // Grow the first trees from two arcs of each row, or take them from an earlier state. Its labels
    // are not trusted: the host rebuilds them from those of its parents that are edges.
    let earlier = start.map(|state| State::spanning(graph, parent_witnesses(&state.parents)));
    match &earlier {
        Some(state) => run.engine.write(Array::Labels, &state.labels)?,
        None => {
            round(run, Mode::Unreliable, Slots::First)?;
            round(run, Mode::Unreliable, Slots::Second)?;
        }
    }

    // From here on, only the rows outside the largest tree are read. If no tree is large, each edge
    // is read from its larger end alone.
    run.engine.run(Pass::PickLargest, None)?;
    run.engine.run(Pass::ListPieces, None)?;

    // A sweep proposes every arc between two trees. So one with no faults leaves none, and the
    // reliable sweep finds only what faults have hidden.
    round(run, Mode::Unreliable, Slots::All)?;
    round(run, Mode::Reliable, Slots::All)?;

    let (mut arrays, mut witnesses) = run.engine.finish(&[Array::Labels])?;
    let evidence = match earlier {
        Some(state) => {
            witnesses.extend(parent_witnesses(&state.parents));
            Evidence::Listed(witnesses)
        }
        None => Evidence::BesideFirstSlots(witnesses),
    };
    Ok(Answer { labels: arrays.swap_remove(0), evidence })
}

/// A sweep over `rows`, and the joining of what it proposes.
fn round(run: &mut Runner, mode: Mode, rows: Slots) -> Result<(), Halt> {
    run.step(mode, |run| {
        if rows == Slots::Second {
            run.reliably(Pass::PickLargest, &[])?;
        }
        run.sweep(Pass::Propose(rows), &[Array::Proposals])?;
        run.reliably(Pass::Join(rows), &[])?;
        run.reliably(Pass::Flatten, &[Array::Labels])?;
        let tally = run.tally()?;
        if tally.changes > 0 {
            run.count_correction(0);
        }
        Ok(tally.accepted)
    })?;
    Ok(())
}
