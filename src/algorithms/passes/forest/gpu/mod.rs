//! How the passes of `forest` become dispatches.
//!
//! The proposals of a window that passes through the device cannot outlast its stay. So the sweep
//! over such a window is postponed to the join, and the window is sent once a round.
//!
//! These rounds are [gated](crate::engine::gpu::gates):
//!
//! | round | its gate |
//! | --- | --- |
//! | a join, but for the first | the tick of the proposal just before it; open if the proposals have decayed since |
//! | the first round of flattening | the tick of the join just before it; open after the first join |
//! | a later round of flattening | the tick of the round before; on DX12, they come in pairs that share a gate |
//!
//! Two kinds of work run out of turn. A sweep that was postponed to the join takes the join's tick, as
//! its own would lower the signal. And a join that has reached its bound of steps is deferred: when
//! the host next reads the tally, it queues the join and the flattening again, behind an open gate.

mod flattening;
mod marks;
mod pieces;
pub(crate) mod shaders;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::program::{
    FIRSTS, Forest, ForestPass, LABELS, LINKS, MARKS, PIECE_PROPOSALS, PIECES, PROPOSALS, SECONDS, Slots, WITNESSES,
};
use super::rows::{self, PIECE_ARCS, Shortcut};
use crate::algorithms::passes::largest::{GpuSample, Largest};
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::gpu::gates::{OPEN, Round, SHUT};
use crate::engine::gpu::shaders::{COPY, Shader};
use crate::engine::gpu::windows::{Buffers, Windows};
use crate::engine::gpu::{Buffer, Division, GpuEngine, GpuKernels, Launch, Style};
use crate::engine::{Array, Needs, PassTally, Phase, Program, TARGETS};
use crate::error::Result;
use crate::graph::Witness;
use pieces::PieceWindow;
use shaders::{BOTH_HEADS, CLIMBS_BY_LOADS, DOWNWARD_ONLY, HEAD_WITNESSES, LAST_DEFERRAL, PIECE_WITNESSES};

/// How often deferred joins are tried again. If any remain, the check will reject the labels.
const JOIN_REPEATS: u32 = 64;
/// What a join is charged for each item. An invocation may take more steps, up to its own bound,
/// but all of them together cannot, as every climb shortens its path.
const JOIN_CHARGE: u32 = 32;
const HOOK_ARRAYS: [(&str, Array); 3] = [("labels", LABELS), ("links", LINKS), ("witnesses", WITNESSES)];
const HEADS: [(&str, Array); 3] = [("firsts", FIRSTS), ("seconds", SECONDS), ("proposals", PROPOSALS)];

pub(crate) struct ForestOnGpu {
    sample: Arc<GpuSample>,
    /// What the sweeps read beside the heads of the rows.
    pieces: Windows<PieceWindow>,
    /// Whether they were listed for sweeps that read only the arcs to smaller vertices.
    is_downward: bool,
    /// The gate of the next join or flattening. Any other pass shuts it.
    pending: u32,
    /// The last join, which is repeated if it deferred any.
    joined: Slots,
    join_faults: Option<Injector>,
    /// The last deferral that the host has seen.
    seen_deferral: u32,
    postponed: Postponed,
}

/// The last sweep over pieces and any decay after it, for the windows that pass through later.
#[derive(Clone, Copy, Default)]
struct Postponed {
    sweep: Option<Round>,
    decay: Option<Round>,
}

impl GpuKernels<Forest> for ForestOnGpu {
    const REGISTERS: &[u32] = &[Largest::NONE.label, Largest::NONE.samples, 0, 0, 0];

    fn needs(_: &Forest, _: Style) -> Needs {
        Needs { arrays: vec![LABELS, FIRSTS, SECONDS, PROPOSALS, LINKS, WITNESSES], other_words: 0 }
    }

    fn new(_: &Forest, engine: &mut GpuEngine) -> Result<Self> {
        Ok(Self {
            sample: GpuSample::upload(engine)?,
            pieces: Windows::default(),
            is_downward: false,
            pending: SHUT,
            joined: Slots::All,
            join_faults: None,
            seen_deferral: 0,
            postponed: Postponed::default(),
        })
    }

    fn queue(&mut self, engine: &mut GpuEngine, pass: ForestPass, faults: Option<Injector>) -> Result<()> {
        let round = engine.next_round(Forest::phase(pass)).under(faults, 0);
        let gated = round.behind(self.pending);
        self.pending = if matches!(pass, ForestPass::Propose(_) | ForestPass::Join(_)) { round.tick } else { SHUT };
        match pass {
            ForestPass::PickLargest => self.sample.pick(engine, round, LABELS),
            ForestPass::ListPieces => self.list_pieces(engine, round),
            ForestPass::Propose(slots) => self.propose(engine, round, slots),
            ForestPass::Join(slots) => {
                self.join_faults = faults;
                self.join(engine, gated, slots)
            }
            ForestPass::Flatten => flattening::flatten(engine, gated, faults, self.joined),
        }
    }

    /// Joins start from links that agree with the labels.
    fn written(&mut self, engine: &mut GpuEngine, array: Array) -> Result<()> {
        if array != LABELS {
            return Ok(());
        }
        let round = engine.next_round(Phase::Correction);
        engine.over_vertices(round, COPY, &[("source", LABELS), ("copy", LINKS)])
    }

    fn decayed(&mut self, engine: &mut GpuEngine, array: Array, round: Round) -> Result<()> {
        if array != PROPOSALS {
            return Ok(());
        }
        // A fault may have made a proposal.
        self.pending = OPEN;
        self.decay_pieces(engine, round)
    }

    fn tally(&mut self, engine: &mut GpuEngine) -> Result<PassTally> {
        let mut total = engine.read_status()?;
        for repeat in 0..JOIN_REPEATS {
            if engine.register(LAST_DEFERRAL) == self.seen_deferral {
                break;
            }
            (self.seen_deferral, self.pending) = (engine.register(LAST_DEFERRAL), OPEN);
            let faults = self.join_faults;
            self.queue(engine, ForestPass::Join(self.joined), faults.map(|faults| faults.round(2 * repeat)))?;
            self.queue(engine, ForestPass::Flatten, faults.map(|faults| faults.round(2 * repeat + 1)))?;
            let PassTally { accepted, faults, .. } = engine.read_status()?;
            total = total + PassTally { accepted, faults, ..PassTally::default() };
        }
        self.seen_deferral = engine.register(LAST_DEFERRAL);
        Ok(total)
    }

    fn lists(&self, engine: &GpuEngine) -> Vec<(Buffer, Range<usize>)> {
        let (witnesses, vertices) = (engine.buffer(WITNESSES), engine.vertices() as usize);
        // Faulty joins may have listed more than there is room for.
        let of_heads = vertices.min(engine.register(HEAD_WITNESSES) as usize);
        let of_pieces = vertices.min(engine.register(PIECE_WITNESSES) as usize);
        vec![(witnesses.clone(), 0..of_heads), (witnesses, vertices - of_pieces..vertices)]
    }

    fn found(self, lists: &[WordArray]) -> Vec<Witness> {
        let windows = &self.pieces.list;
        let heads = lists[0].par_iter().map(|&code| Witness { vertex: code / 2, slot: code % 2 });
        heads.chain(lists[1].par_iter().map(|&arc| pieces::witness(windows, arc))).collect()
    }
}

impl ForestOnGpu {
    /// Asks the device which vertices lie outside the largest tree, and sends it their rows.
    fn list_pieces(&mut self, engine: &mut GpuEngine, round: Round) -> Result<()> {
        // A graph of one tile or less may have too few vertices for a tile's words.
        let words = marks::words_for(engine.vertices()).min(engine.vertices());
        let mark =
            engine.launch(shaders::MARK_OUTSIDE, &[("labels", LABELS)]).with("marks", MARKS, &engine.buffer(PROPOSALS));
        engine.queue(round, &mark.over(0..words, Division::Invocations).charged(32))?;
        let mut marks = engine.read_with_registers(PROPOSALS, words as usize)?;
        let (largest, struck) = Largest::in_registers(engine).read_back(round.faults);
        engine.faults_on_the_bus += struck + round.faults.map_or(0, |faults| faults.read_back(MARKS, &mut marks));
        let (marks, shortcut) = (marks::in_order(&marks), Shortcut::new(largest));
        self.is_downward = shortcut == Shortcut::DownwardOnly;
        self.pieces = engine.uploading(|engine| {
            let pieces = rows::pieces(&engine.graph, shortcut, |vertices| marks[vertices.start / 32]);
            let room = engine.room_for_arcs();
            pieces::upload(&mut engine.submitter, &engine.graph, &pieces, room)
        })?;
        Ok(())
    }

    fn propose(&mut self, engine: &mut GpuEngine, round: Round, slots: Slots) -> Result<()> {
        if slots == Slots::First {
            return engine.over_vertices(
                round,
                shaders::PROPOSE_FIRST,
                &[("firsts", FIRSTS), ("proposals", PROPOSALS)],
            );
        }
        let round = round.in_mode(if self.is_downward { DOWNWARD_ONLY } else { 0 });
        let mode = round.mode | if slots == Slots::All { BOTH_HEADS } else { 0 };
        engine.over_vertices(
            round.in_mode(mode),
            shaders::PROPOSE_HEADS,
            &[&HEADS[..], &[("labels", LABELS)]].concat(),
        )?;
        self.postponed = Postponed { sweep: Some(round), decay: None };
        for index in 0..self.pieces.resident.len() {
            self.over_pieces(engine, round, index, shaders::PROPOSE_PIECES, &[("labels", LABELS)])?;
        }
        Ok(())
    }

    fn decay_pieces(&mut self, engine: &mut GpuEngine, round: Round) -> Result<()> {
        self.postponed.decay = Some(round);
        for index in 0..self.pieces.resident.len() {
            self.over_pieces(engine, round, index, shaders::DECAY_PIECES, &[])?;
        }
        Ok(())
    }

    fn join(&mut self, engine: &mut GpuEngine, round: Round, slots: Slots) -> Result<()> {
        self.joined = slots;
        if slots == Slots::First {
            let arrays = [("proposals", PROPOSALS), ("firsts", FIRSTS), ("links", LINKS)];
            // The flattening after this makes the labels, so it runs even if nothing is joined.
            self.pending = OPEN;
            return engine.over_vertices(round.behind(OPEN), shaders::JOIN_FIRST, &arrays);
        }
        let round = round.in_mode(if engine.style() == Style::Hardware { CLIMBS_BY_LOADS } else { 0 });
        engine
            .queue(round, &engine.launch(shaders::JOIN_HEADS, &[HOOK_ARRAYS, HEADS].concat()).charged(JOIN_CHARGE))?;
        for index in 0..self.pieces.list.len() {
            if index >= self.pieces.resident.len() {
                self.catch_up(engine, index, round)?;
            }
            self.over_pieces(engine, round, index, shaders::JOIN_PIECES, &HOOK_ARRAYS)?;
        }
        Ok(())
    }

    /// Runs the postponed passes on a window that passes through. The joins so far have left the
    /// labels as the sweep would have found them.
    fn catch_up(&self, engine: &mut GpuEngine, index: usize, join: Round) -> Result<()> {
        let Postponed { sweep, decay } = self.postponed;
        if let Some(sweep) = sweep {
            // With its own, earlier tick it would take back the signal of those joins.
            self.over_pieces(
                engine,
                Round { tick: join.tick, ..sweep },
                index,
                shaders::PROPOSE_PIECES,
                &[("labels", LABELS)],
            )?;
        }
        decay.map_or(Ok(()), |decay| self.over_pieces(engine, decay, index, shaders::DECAY_PIECES, &[]))
    }

    fn over_pieces(
        &self,
        engine: &mut GpuEngine,
        round: Round,
        index: usize,
        shader: Shader,
        arrays: &[(&'static str, Array)],
    ) -> Result<()> {
        let Buffers { targets, descriptions: pieces, written: proposals } =
            self.pieces.fetch(&mut engine.submitter, index)?;
        let window = &self.pieces.list[index];
        let launch = Launch {
            items: 0..window.piece_count() as u32,
            arcs: window.arcs.clone(),
            ..engine.launch(shader, arrays)
        };
        let launch = launch.with("targets", TARGETS, &targets).with("pieces", PIECES, &pieces);
        let launch = launch.with("proposals", PIECE_PROPOSALS, &proposals);
        engine.queue(round, &launch.charged(if shader == shaders::JOIN_PIECES { JOIN_CHARGE } else { PIECE_ARCS }))
    }
}
