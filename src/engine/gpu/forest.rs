//! How the passes of `forest` become dispatches.
//!
//! The proposals of a window that passes through the device cannot outlast its stay. So the sweep
//! over such a window is postponed to the join, and the window is sent once a round.

use super::dispatch::{Division, Launch};
use super::gates::{OPEN, Round};
use super::layout::{BOTH_HEADS, DOWNWARD_ONLY, FIRST, FLATTEN_HOPS, LATE, Status};
use super::shaders::{self, Shader};
use super::state::{GpuEngine, Postponed};
use super::windows::{Buffers, Windows};
use crate::engine::Array::{Firsts, Labels, Links, Proposals, Seconds, Witnesses};
use crate::engine::rows::{self, PIECE_ARCS, Shortcut};
use crate::engine::{Array, Slots, rounds_to_cover};
use crate::error::Result;

/// What a join is charged for each item. An invocation may take more steps, up to its own bound,
/// but all of them together cannot, as every climb shortens its path.
const JOIN_CHARGE: u32 = 32;
const HOOK_ARRAYS: [(&str, Array); 3] = [("labels", Labels), ("links", Links), ("witnesses", Witnesses)];
const HEADS: [(&str, Array); 3] = [("firsts", Firsts), ("seconds", Seconds), ("proposals", Proposals)];

impl GpuEngine {
    /// Asks the device which vertices lie outside the largest tree, and sends it their rows.
    pub(super) fn list_pieces(&mut self, round: Round) -> Result<()> {
        let words = self.vertices.div_ceil(32);
        let mark = self.launch(shaders::MARK_OUTSIDE, &[("labels", Labels), ("marks", Proposals)]);
        self.queue(round, &mark.over(0..words, Division::Invocations).charged(32))?;
        let (marks, status) = (self.buffer(Proposals), self.submitter.status.clone());
        let read = self.submitter.read(&[(&marks, 0..words as usize), (&status, 0..size_of::<Status>() / 4)])?;
        let status: Status = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&read[1]));
        let shortcut = Shortcut::new(status.largest, status.largest_samples);
        self.is_downward = shortcut == Shortcut::DownwardOnly;
        self.pieces = self.uploading(|engine| {
            let pieces = rows::pieces(&engine.graph, shortcut, |vertices| read[0][vertices.start / 32]);
            Windows::of_pieces(&mut engine.submitter, &engine.graph, &pieces, engine.room.unwrap_or(u64::MAX))
        })?;
        Ok(())
    }

    pub(super) fn propose(&mut self, round: Round, rows: Slots) -> Result<()> {
        if rows == Slots::First {
            return self.over_vertices(round, shaders::PROPOSE_FIRST, &[("firsts", Firsts), ("proposals", Proposals)]);
        }
        let round = round.in_mode(if self.is_downward { DOWNWARD_ONLY } else { 0 });
        let mode = round.mode | if rows == Slots::All { BOTH_HEADS } else { 0 };
        self.over_vertices(round.in_mode(mode), shaders::PROPOSE_HEADS, &[&HEADS[..], &[("labels", Labels)]].concat())?;
        self.postponed = Postponed { sweep: Some(round), decay: None };
        for index in 0..self.pieces.resident.len() {
            self.over_pieces(round, index, shaders::PROPOSE_PIECES, &[("labels", Labels)])?;
        }
        Ok(())
    }

    pub(super) fn decay_pieces(&mut self, round: Round) -> Result<()> {
        self.postponed.decay = Some(round);
        for index in 0..self.pieces.resident.len() {
            self.over_pieces(round, index, shaders::DECAY_PIECES, &[])?;
        }
        Ok(())
    }

    pub(super) fn join(&mut self, round: Round, rows: Slots) -> Result<()> {
        self.joined = rows;
        if rows == Slots::First {
            let arrays = [("proposals", Proposals), ("firsts", Firsts), ("links", Links)];
            // The flattening after this makes the labels, so it runs even if nothing is joined.
            self.pending = OPEN;
            return self.over_vertices(round.behind(OPEN), shaders::JOIN_FIRST, &arrays);
        }
        self.queue(round, &self.launch(shaders::JOIN_HEADS, &[HOOK_ARRAYS, HEADS].concat()).charged(JOIN_CHARGE))?;
        for index in 0..self.pieces.list.len() {
            if index >= self.pieces.resident.len() {
                self.catch_up(index, round)?;
            }
            self.over_pieces(round, index, shaders::JOIN_PIECES, &HOOK_ARRAYS)?;
        }
        Ok(())
    }

    /// Runs the postponed passes on a window that passes through. The joins so far have left the
    /// labels as the sweep would have found them.
    fn catch_up(&mut self, index: usize, join: Round) -> Result<()> {
        let Postponed { sweep, decay } = self.postponed;
        if let Some(sweep) = sweep {
            // With its own, earlier tick it would take back the signal of those joins.
            self.over_pieces(
                Round { tick: join.tick, ..sweep },
                index,
                shaders::PROPOSE_PIECES,
                &[("labels", Labels)],
            )?;
        }
        decay.map_or(Ok(()), |decay| self.over_pieces(decay, index, shaders::DECAY_PIECES, &[]))
    }

    /// Queues every round that may be needed. Those after the last useful one find their gate shut.
    pub(super) fn flatten(&mut self, round: Round) -> Result<()> {
        let rounds = rounds_to_cover(self.vertices, FLATTEN_HOPS);
        let is_hardware = self.gpu.style.is_hardware();
        let first = round.in_mode(match self.joined {
            Slots::First => FIRST,
            Slots::All if round.faults.is_none() && !is_hardware => LATE,
            _ => 0,
        });
        if is_hardware { self.flatten_in_pairs(first, rounds) } else { self.flatten_in_place(first, rounds) }
    }

    fn flatten_in_place(&mut self, mut round: Round, rounds: u32) -> Result<()> {
        let climb =
            self.launch(shaders::FLATTEN_IN_PLACE, &[("links", Links), ("labels", Labels)]).charged(FLATTEN_HOPS);
        self.queue(round, &climb)?;
        for _ in 1..rounds {
            round = self.ticker.next(round.phase).behind(round.tick);
            self.queue(round, &climb)?;
        }
        Ok(())
    }

    /// Climbs one array into the other. Later rounds come in pairs behind one gate, so that the labels are
    /// written last.
    fn flatten_in_pairs(&mut self, mut round: Round, rounds: u32) -> Result<()> {
        let climb =
            |from, to| self.launch(shaders::FLATTEN, &[("climbed", from), ("written", to)]).charged(FLATTEN_HOPS);
        let (into_labels, into_links) = (climb(Links, Labels), climb(Labels, Links));
        self.queue(round, &into_labels)?;
        for _ in 0..rounds / 2 {
            let gate = round.tick;
            for launch in [&into_links, &into_labels] {
                round = self.ticker.next(round.phase).behind(gate);
                self.queue(round, launch)?;
            }
        }
        Ok(())
    }

    fn over_pieces(
        &mut self,
        round: Round,
        index: usize,
        shader: Shader,
        arrays: &[(&'static str, Array)],
    ) -> Result<()> {
        let Buffers { targets, descriptions: pieces, written: proposals } =
            self.pieces.fetch(&mut self.submitter, index)?;
        let window = &self.pieces.list[index];
        let launch =
            Launch { items: 0..window.pieces.len() as u32, arcs: window.arcs.clone(), ..self.launch(shader, arrays) };
        let launch = launch.with("targets", &targets).with("pieces", &pieces).with("proposals", &proposals);
        self.queue(round, &launch.charged(if shader == shaders::JOIN_PIECES { JOIN_CHARGE } else { PIECE_ARCS }))
    }
}
