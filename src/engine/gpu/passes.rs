//! How each pass becomes dispatches.

use std::ops::Range;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::layout::{FLATTEN_HOPS, GROUP, KEEPS_PARENTS, Params, SEGMENT_GROUP, SUSPECTS_ONLY, SYNCHRONOUS};
use super::shaders::{self, Shader};
use super::state::{GpuEngine, OPEN, SHUT};
use super::stream::Dispatch;
use crate::engine::Array::{
    Firsts, Labels, LowestEven, LowestOdd, Parents, PointerEven, Previous, Proposals, SecondLabels, Seconds, Suspects,
    ThirdLabels, WitnessSlots, WitnessVertices,
};
use crate::engine::fault::Injector;
use crate::engine::{Array, Initial, JUMP_RADIX, Pass, Phase, Rows, rounds_to_cover};
use crate::error::Result;

/// The most items of one dispatch.
const DISPATCH_ITEMS: u32 = 1 << 22;
/// The most items of one invocation, one for each bit of its work list. With the shaders' own
/// bounds, it keeps an invocation below the 65,535 iterations after which lavapipe ends loops.
const MOST_SHARE: u32 = 32;
/// A dispatch has this many invocations before any takes a second item.
const HARDWARE_OCCUPANCY: u32 = 1 << 18;
const SOFTWARE_OCCUPANCY: u32 = 1 << 12;

/// What all dispatches of a pass, or of one of its rounds, have in common.
#[derive(Clone, Copy)]
struct Round {
    mode: u32,
    faults: Option<Injector>,
    gate: u32,
    tick: u32,
    phase: Phase,
}

/// A shader, and how it divides the work of a window.
#[derive(Clone, Copy)]
enum Stage<'a> {
    /// Invocations take vertices.
    Vertices(&'static Shader, &'a [Array]),
    /// A workgroup takes one segment of a long row.
    Segment(&'static Shader, &'a [Array]),
    /// A workgroup takes several segments, one after the other.
    Segments(&'static Shader, &'a [Array]),
    /// Invocations take segments, and read no arc.
    Merge(&'static Shader, &'a [Array]),
}

impl GpuEngine {
    pub(super) fn queue_pass(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        let first = Round { faults: faults.map(|faults| faults.round(0)), ..self.round(pass.phase()) };
        let gated = Round { gate: self.pending, ..first };
        self.pending = match pass {
            Pass::Propose(_) | Pass::Join(_) => first.tick,
            Pass::Decay(_) => self.pending,
            _ => SHUT,
        };
        match pass {
            Pass::Sweep { labels, parents, synchronous } => {
                if synchronous {
                    self.arrays.swap(labels as usize, Previous as usize);
                }
                self.swept += u64::from(self.arcs);
                let mode = (SYNCHRONOUS * u32::from(synchronous)) | (KEEPS_PARENTS * u32::from(parents.is_some()));
                self.sweep(Round { mode, ..first }, labels, parents.unwrap_or(Parents))
            }
            Pass::Recompute => {
                self.sweep(Round { mode: SYNCHRONOUS | KEEPS_PARENTS | SUSPECTS_ONLY, ..first }, Labels, Parents)
            }
            Pass::Vote => self.over_vertices(first, &shaders::VOTE, &[Labels, SecondLabels, ThirdLabels, Previous]),
            Pass::VerifyChanges => {
                let arrays = [Labels, Previous, Proposals, Parents, Suspects];
                self.over_windows(first, &[Stage::Vertices(&shaders::VERIFY_CHANGES, &arrays)])
            }
            Pass::Verify => self
                .over_windows(first, &[Stage::Vertices(&shaders::VERIFY, &[Labels, Parents, PointerEven, LowestEven])]),
            Pass::ResetOffenders => {
                self.over_vertices(first, &shaders::RESET_OFFENDERS, &[Labels, Parents, PointerEven])
            }
            Pass::Jump => self.jump(first, faults),
            Pass::ResetLabels => {
                self.over_vertices(first, &shaders::RESET_LABELS, &[Labels, Parents, LowestEven, LowestOdd])
            }
            Pass::Propose(rows) => self.propose(first, rows),
            Pass::Join(rows) => self.join(gated, rows),
            Pass::Flatten => self.flatten(gated),
            Pass::PickLargest => {
                let buffers = [self.arrays[Labels as usize].clone(), self.samples.clone()];
                self.dispatch(
                    first,
                    &shaders::PICK_LARGEST,
                    None,
                    &buffers,
                    0..self.vertices.min(1),
                    Division::GroupEach,
                )
            }
            Pass::Decay(array) => self.over_vertices(first, &shaders::DECAY, &[array]),
        }
    }

    pub(super) fn fill(&mut self, array: Array) -> Result<()> {
        let mode = match array.initial() {
            Initial::OwnVertex => 0,
            Initial::Root => 1,
            Initial::Zero => 2,
            Initial::Anything => return Ok(()),
        };
        let round = Round { mode, ..self.round(Phase::Sweep) };
        self.over_vertices(round, &shaders::FILL, &[array])
    }

    fn sweep(&mut self, round: Round, labels: Array, parents: Array) -> Result<()> {
        let arrays = [labels, Previous, Suspects, parents];
        let stages = [
            Stage::Vertices(&shaders::SWEEP, &arrays),
            Stage::Segment(&shaders::SWEEP_LONG, &arrays[..3]),
            Stage::Merge(&shaders::SWEEP_MERGE, &arrays),
        ];
        self.over_windows(round, &stages)
    }

    fn propose(&mut self, round: Round, rows: Rows) -> Result<()> {
        match rows {
            Rows::First => {
                self.over_windows(round, &[Stage::Vertices(&shaders::PROPOSE_FIRST, &[Proposals, Firsts, Seconds])])
            }
            Rows::Second => {
                let mut buffers = self.buffers(&[Labels, Proposals, Seconds]);
                buffers.push(self.windows.offsets.clone());
                self.dispatch(round, &shaders::PROPOSE_SECOND, None, &buffers, 0..self.vertices, Division::Invocations)
            }
            Rows::All | Rows::Unsettled => {
                let arrays = [Labels, Proposals];
                let stages =
                    [Stage::Vertices(&shaders::PROPOSE, &arrays), Stage::Segments(&shaders::PROPOSE_LONG, &arrays)];
                self.over_windows(Round { mode: u32::from(rows == Rows::Unsettled), ..round }, &stages)
            }
        }
    }

    fn join(&mut self, round: Round, rows: Rows) -> Result<()> {
        self.joined = rows;
        let arrays = [Labels, Proposals, WitnessVertices, WitnessSlots, Seconds];
        match rows {
            Rows::First => {
                self.arrays.swap(Firsts as usize, Labels as usize);
                self.over_vertices(Round { gate: OPEN, ..round }, &shaders::JOIN_FIRST, &arrays[..2])
            }
            Rows::Second => self.over_vertices(round, &shaders::JOIN_SECOND, &arrays),
            Rows::All | Rows::Unsettled => self.over_windows(round, &[Stage::Vertices(&shaders::JOIN, &arrays[..4])]),
        }
    }

    /// Queues every round that may be needed. Those after the last useful one find their gate shut.
    fn jump(&mut self, mut round: Round, faults: Option<Injector>) -> Result<()> {
        for number in 0..rounds_to_cover(self.vertices, JUMP_RADIX) {
            let [(pointers, lowest), (next_pointers, next_lowest)] = Array::jumping(number);
            round.faults = faults.map(|faults| faults.round(number));
            self.over_vertices(round, &shaders::JUMP, &[pointers, lowest, next_pointers, next_lowest])?;
            round = Round { gate: round.tick, ..self.round(round.phase) };
        }
        Ok(())
    }

    fn flatten(&mut self, mut round: Round) -> Result<()> {
        for _ in 0..rounds_to_cover(self.vertices, FLATTEN_HOPS) {
            let late = matches!(self.joined, Rows::All | Rows::Unsettled) && round.faults.is_none();
            self.over_vertices(Round { mode: late.into(), ..round }, &shaders::FLATTEN, &[Labels])?;
            round = Round { gate: round.tick, ..self.round(round.phase) };
        }
        Ok(())
    }

    /// An ungated round with no faults and the next tick.
    fn round(&mut self, phase: Phase) -> Round {
        self.tick = self.tick.wrapping_add(1);
        Round { mode: 0, faults: None, gate: OPEN, tick: self.tick, phase }
    }

    fn buffers(&self, arrays: &[Array]) -> Vec<Buffer> {
        arrays.iter().map(|&array| self.arrays[array as usize].clone()).collect()
    }

    /// Runs a shader that reads no arc.
    fn over_vertices(&mut self, round: Round, shader: &'static Shader, arrays: &[Array]) -> Result<()> {
        self.dispatch(round, shader, None, &self.buffers(arrays), 0..self.vertices, Division::Invocations)
    }

    /// Runs all `stages` on each window in turn, so that a window is fetched once.
    fn over_windows(&mut self, round: Round, stages: &[Stage]) -> Result<()> {
        for index in 0..self.windows.list.len() {
            let [targets, segments] = self.windows.fetch(&mut self.stream, index)?;
            let window = &self.windows.list[index];
            let (vertices, long) = (window.vertices.clone(), 0..window.segments.len() as u32);
            let arcs = (&targets, &window.arcs.clone());
            for &stage in stages {
                let (shader, arrays, arcs, items, division) = match stage {
                    Stage::Vertices(shader, arrays) => (shader, arrays, Some(arcs), &vertices, Division::Invocations),
                    Stage::Segment(shader, arrays) => (shader, arrays, Some(arcs), &long, Division::GroupEach),
                    Stage::Segments(shader, arrays) => (shader, arrays, Some(arcs), &long, Division::Groups),
                    Stage::Merge(shader, arrays) => (shader, arrays, None, &long, Division::Invocations),
                };
                let mut buffers = self.buffers(arrays);
                if !matches!(stage, Stage::Vertices(..)) {
                    buffers.push(segments.clone());
                }
                self.dispatch(round, shader, arcs, &buffers, items.clone(), division)?;
            }
        }
        Ok(())
    }

    /// Runs a shader on `items`, in as many dispatches as the limits ask for.
    fn dispatch(
        &mut self,
        round: Round,
        shader: &'static Shader,
        window: Option<(&Buffer, &Range<u32>)>,
        buffers: &[Buffer],
        items: Range<u32>,
        division: Division,
    ) -> Result<()> {
        // Fewer, longer invocations add fewer tallies, but there must be enough to fill the device.
        let occupancy = if self.gpu.info().hardware { HARDWARE_OCCUPANCY } else { SOFTWARE_OCCUPANCY };
        let lanes = if matches!(division, Division::Invocations) { 1 } else { SEGMENT_GROUP };
        let share = (items.len() as u32 / (occupancy / lanes)).clamp(1, MOST_SHARE);
        let a_group = match division {
            Division::Invocations => GROUP * share,
            Division::Groups => share,
            Division::GroupEach => 1,
        };
        let most = DISPATCH_ITEMS.min(self.most_workgroups.saturating_mul(a_group));
        let arcs = window.map_or(0..0, |(_, arcs)| arcs.clone());
        for first in items.clone().step_by(most as usize) {
            let end = items.end.min(first + most);
            let params = Params {
                injector: round.faults.unwrap_or(Injector::zeroed()),
                padding: [0; 2],
                vertices: self.vertices,
                first,
                end,
                share,
                arc_first: arcs.start,
                arc_end: arcs.end,
                gate: round.gate,
                tick: round.tick,
            };
            self.stream.dispatch(&Dispatch {
                shader,
                mode: round.mode,
                faults: round.faults.is_some(),
                params,
                graph: window.map(|(targets, _)| [&self.windows.offsets, targets]),
                buffers,
                workgroups: (end - first).div_ceil(a_group),
                work: u64::from(end - first) + arcs.len() as u64,
                phase: round.phase,
            })?;
        }
        Ok(())
    }
}

/// Who takes the items of a dispatch.
#[derive(Clone, Copy)]
enum Division {
    Invocations,
    Groups,
    GroupEach,
}
