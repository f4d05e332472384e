//! A maximum spanning forest by Borůvka's algorithm, in the form of `forest`: unreliable sweeps propose each tree's
//! strongest edge out, and reliable passes join trees along them.
//!
//! A fault in a sweep can propose a real edge that is not the strongest. The answer is then a spanning forest that
//! fails the check, and recovery improves it. `docs/spanning.md` has the argument.

use super::passes::spanning::{LINKS, Spanning, SpanningPass};
use super::run::{Halt, Mode, Runner, Starter};
use crate::array::WordArray;
use crate::engine::Needs;
use crate::graph::scored::ScoredGraph;

pub(crate) fn needs() -> Needs {
    Spanning::needs()
}

/// For each vertex, the rank of an edge of the forest, or a word that is no rank. All sweeps are reliable unless
/// `has_unreliable_sweeps`.
pub(crate) fn solve(starter: Starter, graph: &ScoredGraph, has_unreliable_sweeps: bool) -> Result<WordArray, Halt> {
    let (has_faults, is_compared) = (starter.settings.faults.rate > 0.0, starter.settings.synchronous);
    let mut run =
        starter.begin(&Spanning { edges: graph.edges.clone(), retires_edges: !has_faults && !is_compared })?;

    // With no faults, each round at least halves the trees that have an edge out. Unless faults are injected, no
    // reliable sweep follows: the check reads the same edges, and recovery mends whatever a faulty device has hidden.
    let most_rounds = graph.vertex_count().max(1).ilog2() + 1;
    for (mode, is_wanted) in
        [(Mode::Unreliable, has_unreliable_sweeps), (Mode::Reliable, has_faults || !has_unreliable_sweeps)]
    {
        let mut rounds_left = if is_wanted { most_rounds } else { 0 };
        while rounds_left > 0 && round(&mut run, mode)? > 0 {
            rounds_left -= 1;
        }
    }
    let ([links], ()) = run.finish([LINKS])?;
    Ok(links)
}

/// A sweep, and the joining of what it proposes. Returns the number of joins.
fn round(run: &mut Runner<Spanning>, mode: Mode) -> Result<u64, Halt> {
    run.step(mode, |run| {
        run.sweep(SpanningPass::Propose)?;
        run.reliably(SpanningPass::Choose)?;
        run.reliably(SpanningPass::Hook)?;
        run.reliably(SpanningPass::Flatten)?;
        let tally = run.tally()?;
        if tally.accepted > 0 {
            run.count_correction(0);
        }
        Ok(tally.accepted)
    })
}
