//! `forest`: unreliable sweeps propose edges, and reliable passes join trees along them.
//!
//! A proposal is a slot, and any slot in range is a real edge, whatever fault chose it. So no
//! fault in a sweep can merge two components or undo a join. `docs/forest.md` has the argument.
//! Sampling the first slots and skipping the largest tree come from Afforest (Sutton, Ben-Nun
//! and Barak, 2018).

use super::run::{Mode, Run, Stop};
use crate::engine::{Array, Pass, Rows, Tally};
use crate::graph::Graph;
use crate::graph::spanning::{State, parent_witnesses};
use crate::proof::answer::{Answer, Evidence};

/// The arrays of a fresh run, whose first join turns `Firsts` into the labels.
pub(super) const ARRAYS: [Array; 5] =
    [Array::Firsts, Array::Seconds, Array::Proposals, Array::WitnessVertices, Array::WitnessSlots];
const RESUMED_ARRAYS: [Array; 4] = [Array::Labels, Array::Proposals, Array::WitnessVertices, Array::WitnessSlots];

/// After this many full unreliable sweeps, all are reliable.
const UNRELIABLE_SWEEPS: u32 = 24;
/// A reliable round at least halves the trees that can still grow, the skipped one aside, so a
/// sound engine never needs this many. An unsound one hands its labels to the check.
const RELIABLE_SWEEPS: u32 = 34;

pub(super) fn solve(run: &mut Run, graph: &Graph, start: Option<&State>) -> Result<Answer, Stop> {
    run.engine.begin(if start.is_some() { &RESUMED_ARRAYS } else { &ARRAYS })?;
    let kept = match start {
        // The given labels are not trusted. The host rebuilds them from the parents that are edges.
        Some(state) => {
            let rebuilt = State::spanning(graph, parent_witnesses(&state.parents));
            run.engine.write(Array::Labels, &rebuilt.labels)?;
            Some(rebuilt.parents)
        }
        None => {
            round(run, Mode::Unreliable, Rows::First)?;
            round(run, Mode::Unreliable, Rows::Second)?;
            None
        }
    };

    let (mut rows, mut unreliable_left) = (Rows::All, UNRELIABLE_SWEEPS);
    for _ in 0..RELIABLE_SWEEPS {
        while unreliable_left > 0 {
            unreliable_left -= 1;
            if round(run, Mode::Unreliable, std::mem::replace(&mut rows, Rows::Unsettled))?.accepted == 0 {
                break;
            }
        }
        if round(run, Mode::Reliable, Rows::All)?.changes == 0 {
            break;
        }
    }

    let (mut arrays, mut witnesses) = run.engine.finish(&[Array::Labels])?;
    let evidence = match kept {
        Some(parents) => {
            witnesses.extend(parent_witnesses(&parents));
            Evidence::Listed(witnesses)
        }
        None => Evidence::BesideFirstSlots(witnesses),
    };
    Ok(Answer { labels: arrays.swap_remove(0), evidence })
}

/// A sweep over `rows`, and the joining of what it proposes.
fn round(run: &mut Run, mode: Mode, rows: Rows) -> Result<Tally, Stop> {
    let mut tally = Tally::default();
    run.step(mode, |run| {
        if rows != Rows::First {
            run.reliably(Pass::PickLargest, &[])?;
        }
        run.sweep(Pass::Propose(rows), &[Array::Proposals])?;
        run.reliably(Pass::Join(rows), &[])?;
        run.reliably(Pass::Flatten, &[Array::Labels])?;
        tally = run.tally()?;
        if tally.changes > 0 {
            run.count_correction(0);
        }
        Ok(tally.accepted)
    })?;
    Ok(tally)
}
