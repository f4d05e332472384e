//! How the passes of the papers' algorithms become dispatches.
//!
//! Two kinds of round are [gated](crate::engine::gpu::gates): a later round of jumping by the tick of the
//! round before, and the probe of long rows by its own tick, which the probe of short rows may have signalled.

pub(crate) mod shaders;
mod whole_rows;

use std::sync::Arc;

use super::program::{
    JUMP_RADIX, LABELS, LOWEST_EVEN, LOWEST_ODD, LabelPass, PARENTS, POINTER_EVEN, POINTER_ODD, PREVIOUS, PROPOSALS,
    Propagation, SECOND_LABELS, SUSPECTS, THIRD_LABELS, jumping,
};
use crate::algorithms::passes::largest::{GpuSample, Largest};
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::gpu::gates::Round;
use crate::engine::gpu::shaders::{COPY, Shader};
use crate::engine::gpu::{Division, GpuEngine, GpuKernels, Launch, Style};
use crate::engine::{Array, Initial, Needs, OFFSETS, Program, TARGETS, rounds_to_cover};
use crate::error::Result;
use shaders::{FROM_SNAPSHOT, KEEPS_PARENTS, SUSPECTS_ONLY, SYNCHRONOUS};
use whole_rows::{Fetched, WholeRows};

/// The copy of the labels that an asynchronous sweep reads in [`Style::Dx12`].
const SNAPSHOT: Array = Array::new("Snapshot", Initial::Anything);
const SEGMENTS: Array = Array::new("Segments", Initial::Uploaded);
const AFTER_JUMPING: [(&str, Array); 4] =
    [("labels", LABELS), ("parents", PARENTS), ("lowest_even", LOWEST_EVEN), ("lowest_odd", LOWEST_ODD)];
/// How often a sweep that reads a snapshot renews it in each window.
const RENEWALS: u32 = 8;

pub(crate) struct PropagationOnGpu {
    sample: Arc<GpuSample>,
    rows: Arc<WholeRows>,
}

impl GpuKernels<Propagation> for PropagationOnGpu {
    const REGISTERS: &[u32] = &[Largest::NONE.label, Largest::NONE.samples];

    /// The other word is the offset of a vertex's row.
    fn needs(program: &Propagation, style: Style) -> Needs {
        let mut arrays = program.arrays.clone();
        arrays.extend((style == Style::Dx12).then_some(SNAPSHOT));
        Needs { arrays, other_words: 1 }
    }

    fn new(_: &Propagation, engine: &mut GpuEngine) -> Result<Self> {
        engine.stand_in_for(&[PARENTS, PREVIOUS, SUSPECTS]);
        Ok(Self { sample: GpuSample::upload(engine)?, rows: engine.keep(WholeRows::upload)? })
    }

    fn queue(&mut self, engine: &mut GpuEngine, pass: LabelPass, faults: Option<Injector>) -> Result<()> {
        let round = engine.next_round(Propagation::phase(pass)).under(faults, 0);
        match pass {
            LabelPass::Sweep { labels, parents, synchronous } => {
                if synchronous {
                    engine.swap(labels, PREVIOUS);
                }
                engine.swept += engine.graph.targets().len() as u64;
                let mode = (SYNCHRONOUS * u32::from(synchronous)) | (KEEPS_PARENTS * u32::from(parents.is_some()));
                self.sweep(engine, round.in_mode(mode), labels, parents.unwrap_or(PARENTS))
            }
            LabelPass::Recompute => {
                self.sweep(engine, round.in_mode(SYNCHRONOUS | KEEPS_PARENTS | SUSPECTS_ONLY), LABELS, PARENTS)
            }
            LabelPass::Probe => self.probe(engine, round),
            LabelPass::Vote => {
                let arrays =
                    [("first", LABELS), ("second", SECOND_LABELS), ("third", THIRD_LABELS), ("previous", PREVIOUS)];
                engine.over_vertices(round, shaders::VOTE, &arrays)
            }
            LabelPass::VerifyChanges => {
                let state = [("labels", LABELS), ("previous", PREVIOUS), ("parents", PARENTS)];
                let arrays = [&state[..], &[("proposals", PROPOSALS), ("suspects", SUSPECTS)]].concat();
                self.over_rows(engine, round, shaders::VERIFY_CHANGES, &arrays)
            }
            LabelPass::Verify => {
                let arrays =
                    [("labels", LABELS), ("parents", PARENTS), ("pointers", POINTER_EVEN), ("lowest", LOWEST_EVEN)];
                self.over_rows(engine, round, shaders::VERIFY, &arrays)
            }
            LabelPass::MarkOffenders(reach) => {
                let arrays =
                    [("labels", LABELS), ("pointers", POINTER_EVEN), ("followed", POINTER_ODD), ("marks", LOWEST_ODD)];
                engine.over_vertices(round.in_mode(reach as u32), shaders::MARK_OFFENDERS, &arrays)
            }
            LabelPass::SpreadMarks => {
                engine.swap(POINTER_EVEN, POINTER_ODD);
                engine.swap(LOWEST_EVEN, LOWEST_ODD);
                jump(engine, round, faults)
            }
            LabelPass::Jump => jump(engine, round, faults),
            LabelPass::ResetOffenders => engine.over_vertices(round, shaders::RESET_OFFENDERS, &AFTER_JUMPING),
            LabelPass::ResetLabels => engine.over_vertices(round, shaders::RESET_LABELS, &AFTER_JUMPING),
            LabelPass::PickLargest => self.sample.pick(engine, round, LABELS),
        }
    }

    fn found(self, _: &[WordArray]) {}
}

impl PropagationOnGpu {
    /// Short rows first, then the segments of long rows, and then the best offer of each of those.
    fn sweep(&self, engine: &mut GpuEngine, mut round: Round, labels: Array, parents: Array) -> Result<()> {
        let reads_snapshot = engine.style() == Style::Dx12 && round.mode & SYNCHRONOUS == 0;
        let copying = Round { faults: None, mode: 0, ..round };
        let copy = reads_snapshot.then(|| engine.launch(COPY, &[("source", labels), ("copy", SNAPSHOT)]));
        if let Some(copy) = &copy {
            round.mode |= FROM_SNAPSHOT;
            engine.queue(copying, copy)?;
        }
        let state = [
            ("labels", labels),
            ("previous", if reads_snapshot { SNAPSHOT } else { PREVIOUS }),
            ("suspects", SUSPECTS),
        ];
        let with_parents = [&state[..], &[("parents", parents)]].concat();

        for index in 0..self.rows.window_count() {
            let window = self.rows.fetch(engine, index)?;
            let short_rows = on_rows(engine, &window, shaders::SWEEP, &with_parents);
            let vertices = short_rows.items.clone();
            let stretch = (vertices.len() as u32).div_ceil(if reads_snapshot { RENEWALS } else { 1 }).max(1);
            for first in vertices.clone().step_by(stretch as usize) {
                let items = first..vertices.end.min(first + stretch);
                engine.queue(round, &short_rows.clone().over(items.clone(), Division::Invocations))?;
                if let Some(copy) = &copy {
                    engine.queue(copying, &copy.clone().over(items, Division::Invocations))?;
                }
            }
            let segments = 0..window.segment_count;
            let long_rows =
                on_rows(engine, &window, shaders::SWEEP_LONG, &state).with("segments", SEGMENTS, &window.segments);
            engine.queue(round, &long_rows.over(segments.clone(), Division::GroupEach))?;
            let merge = engine.launch(shaders::SWEEP_MERGE, &with_parents).with("segments", SEGMENTS, &window.segments);
            engine.queue(round, &merge.over(segments, Division::Invocations))?;
        }
        Ok(())
    }

    fn probe(&self, engine: &mut GpuEngine, round: Round) -> Result<()> {
        for index in 0..self.rows.window_count() {
            let window = self.rows.fetch(engine, index)?;
            engine.queue(round, &on_rows(engine, &window, shaders::PROBE, &[("labels", LABELS)]))?;
            let long_rows = on_rows(engine, &window, shaders::PROBE_LONG, &[("labels", LABELS)]).with(
                "segments",
                SEGMENTS,
                &window.segments,
            );
            engine.queue(round.behind(round.tick), &long_rows.over(0..window.segment_count, Division::Groups))?;
        }
        Ok(())
    }

    /// Queues a shader that visits every vertex, in the window that holds the arc which it reads.
    fn over_rows(
        &self,
        engine: &mut GpuEngine,
        round: Round,
        shader: Shader,
        arrays: &[(&'static str, Array)],
    ) -> Result<()> {
        for index in 0..self.rows.window_count() {
            let window = self.rows.fetch(engine, index)?;
            engine.queue(round, &on_rows(engine, &window, shader, arrays))?;
        }
        Ok(())
    }
}

/// Queues every round that may be needed. Those after the last useful one find their gate shut.
fn jump(engine: &mut GpuEngine, mut round: Round, faults: Option<Injector>) -> Result<()> {
    for number in 0..rounds_to_cover(engine.vertices(), JUMP_RADIX) {
        let [(pointers, lowest), (next_pointers, next_lowest)] = jumping(number);
        let arrays = [
            ("pointers", pointers),
            ("lowest", lowest),
            ("next_pointers", next_pointers),
            ("next_lowest", next_lowest),
        ];
        round = round.under(faults, number);
        engine.queue(round, &engine.launch(shaders::JUMP, &arrays).charged(JUMP_RADIX))?;
        round = engine.next_round(round.phase).behind(round.tick);
    }
    Ok(())
}

/// A launch over the vertices of a `window`, with its arcs and all offsets bound.
fn on_rows(engine: &GpuEngine, window: &Fetched, shader: Shader, arrays: &[(&'static str, Array)]) -> Launch {
    let launch = engine.launch(shader, arrays).with("targets", TARGETS, &window.targets);
    let launch = launch.with("offsets", OFFSETS, &window.offsets);
    Launch { items: window.vertices.clone(), arcs: window.arcs.clone(), ..launch }
}
