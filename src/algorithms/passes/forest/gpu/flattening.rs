//! The rounds in which a GPU points every label at its root.

use super::shaders::{self, FIRST, FLATTEN_HOPS, LATE};
use crate::algorithms::passes::forest::program::{LABELS, LINKS, Slots};
use crate::engine::fault::Injector;
use crate::engine::gpu::gates::Round;
use crate::engine::gpu::{GpuEngine, Style};
use crate::engine::rounds_to_cover;
use crate::error::Result;

/// Queues every round that may be needed after the join of these slots. Those after the last useful one
/// find their gate shut.
pub(super) fn flatten(engine: &mut GpuEngine, round: Round, faults: Option<Injector>, joined: Slots) -> Result<()> {
    let rounds = rounds_to_cover(engine.vertices(), FLATTEN_HOPS);
    let style = engine.style();
    let first = round.in_mode(match joined {
        Slots::First => FIRST,
        Slots::All if round.faults.is_none() && style == Style::Software => LATE,
        _ => 0,
    });
    if style == Style::Dx12 {
        flatten_in_pairs(engine, first, faults, rounds)
    } else {
        flatten_in_place(engine, first, faults, rounds)
    }
}

fn flatten_in_place(engine: &mut GpuEngine, mut round: Round, faults: Option<Injector>, rounds: u32) -> Result<()> {
    let climb = engine.launch(shaders::FLATTEN_IN_PLACE, &[("links", LINKS), ("labels", LABELS)]).charged(FLATTEN_HOPS);
    engine.queue(round, &climb)?;
    for number in 1..rounds {
        round = engine.next_round(round.phase).behind(round.tick).under(faults, number);
        engine.queue(round, &climb)?;
    }
    Ok(())
}

/// Climbs one array into the other. Later rounds come in pairs behind one gate, so that the labels are
/// written last.
fn flatten_in_pairs(engine: &mut GpuEngine, mut round: Round, faults: Option<Injector>, rounds: u32) -> Result<()> {
    let climb = |from, to| engine.launch(shaders::FLATTEN, &[("climbed", from), ("written", to)]).charged(FLATTEN_HOPS);
    let (into_labels, into_links) = (climb(LINKS, LABELS), climb(LABELS, LINKS));
    engine.queue(round, &into_labels)?;
    for pair in 0..rounds / 2 {
        let gate = round.tick;
        for (launch, number) in [(&into_links, 2 * pair + 1), (&into_labels, 2 * pair + 2)] {
            round = engine.next_round(round.phase).behind(gate).under(faults, number);
            engine.queue(round, launch)?;
        }
    }
    Ok(())
}
