//! How the passes of the papers' algorithms become dispatches.

use std::ops::Range;

use super::dispatch::{Division, Launch};
use super::gates::{OPEN, Round, SHUT};
use super::layout::{FROM_SNAPSHOT, KEEPS_PARENTS, SUSPECTS_ONLY, SYNCHRONOUS};
use super::shaders::{self, Shader};
use super::state::GpuEngine;
use super::style::Style;
use super::windows::Buffers;
use crate::engine::Array::{
    Labels, Links, LowestEven, LowestOdd, Parents, PointerEven, Previous, Proposals, SecondLabels, Suspects,
    ThirdLabels,
};
use crate::engine::fault::Injector;
use crate::engine::{Array, Initial, JUMP_RADIX, Pass, Phase, rounds_to_cover};
use crate::error::{Error, Result};

/// How often a sweep that reads a snapshot renews it in each window.
const RENEWALS: u32 = 8;

/// A window of whole rows that is on the device.
struct Fetched {
    vertices: Range<u32>,
    arcs: Range<u32>,
    offsets: wgpu::Buffer,
    targets: wgpu::Buffer,
    segments: wgpu::Buffer,
    segment_count: u32,
}

impl GpuEngine {
    pub(super) fn queue_pass(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        let round = Round { faults: faults.map(|faults| faults.round(0)), ..self.ticker.next(pass.phase()) };
        let gated = round.behind(self.pending);
        self.pending = match pass {
            Pass::Propose(_) | Pass::Join(_) => round.tick,
            // A fault may have made a proposal.
            Pass::Decay(Proposals) => OPEN,
            _ => SHUT,
        };
        match pass {
            Pass::Sweep { labels, parents, synchronous } => {
                if synchronous {
                    self.arrays.swap(labels as usize, Previous as usize);
                }
                self.swept += self.graph.targets().len() as u64;
                let mode = (SYNCHRONOUS * u32::from(synchronous)) | (KEEPS_PARENTS * u32::from(parents.is_some()));
                self.sweep(round.in_mode(mode), labels, parents.unwrap_or(Parents))
            }
            Pass::Recompute => self.sweep(round.in_mode(SYNCHRONOUS | KEEPS_PARENTS | SUSPECTS_ONLY), Labels, Parents),
            Pass::Probe => self.probe(round),
            Pass::Vote => {
                let arrays =
                    [("first", Labels), ("second", SecondLabels), ("third", ThirdLabels), ("previous", Previous)];
                self.over_vertices(round, shaders::VOTE, &arrays)
            }
            Pass::VerifyChanges => {
                let state = [("labels", Labels), ("previous", Previous), ("parents", Parents)];
                let arrays = [&state[..], &[("proposals", Proposals), ("suspects", Suspects)]].concat();
                self.over_rows(round, shaders::VERIFY_CHANGES, &arrays)
            }
            Pass::Verify => {
                let arrays =
                    [("labels", Labels), ("parents", Parents), ("pointers", PointerEven), ("lowest", LowestEven)];
                self.over_rows(round, shaders::VERIFY, &arrays)
            }
            Pass::ResetOffenders => {
                let arrays = [("labels", Labels), ("parents", Parents), ("pointers", PointerEven)];
                self.over_vertices(round, shaders::RESET_OFFENDERS, &arrays)
            }
            Pass::Jump => self.jump(round, faults),
            Pass::ResetLabels => {
                let arrays =
                    [("labels", Labels), ("parents", Parents), ("lowest_even", LowestEven), ("lowest_odd", LowestOdd)];
                self.over_vertices(round, shaders::RESET_LABELS, &arrays)
            }
            Pass::PickLargest => {
                let launch =
                    self.launch(shaders::PICK_LARGEST, &[("labels", Labels)]).with("sample_vertices", &self.samples);
                self.queue(Round { faults: None, ..round }, &launch.over(0..self.vertices.min(1), Division::GroupEach))
            }
            Pass::ListPieces => self.list_pieces(round),
            Pass::Propose(rows) => self.propose(round, rows),
            Pass::Join(rows) => self.join(gated, rows),
            Pass::Flatten => self.flatten(gated),
            Pass::Decay(array) => {
                self.over_vertices(round, shaders::DECAY, &[("words", array)])?;
                if array == Proposals { self.decay_pieces(round) } else { Ok(()) }
            }
        }
    }

    pub(super) fn fill(&mut self, array: Array) -> Result<()> {
        let mode = match array.initial() {
            Initial::OwnVertex => 0,
            Initial::Root => 1,
            Initial::Zero => 2,
            Initial::Head | Initial::Anything => return Ok(()),
        };
        let round = self.ticker.next(Phase::Sweep).in_mode(mode);
        self.over_vertices(round, shaders::FILL, &[("words", array)])
    }

    /// Short rows first, then the segments of long rows, and then the best offer of each of those.
    fn sweep(&mut self, mut round: Round, labels: Array, parents: Array) -> Result<()> {
        // `forest` alone uses the links, so their place holds the snapshot.
        let reads_snapshot = self.gpu.style == Style::Dx12 && round.mode & SYNCHRONOUS == 0;
        let (copying, copy) =
            (Round { faults: None, ..round }, self.launch(shaders::COPY, &[("source", labels), ("copy", Links)]));
        if reads_snapshot {
            round.mode |= FROM_SNAPSHOT;
            self.queue(copying.in_mode(0), &copy)?;
        }
        let state =
            [("labels", labels), ("previous", if reads_snapshot { Links } else { Previous }), ("suspects", Suspects)];
        let with_parents = [&state[..], &[("parents", parents)]].concat();

        for index in 0..self.window_count() {
            let window = self.fetch(index)?;
            let short_rows = self.on_rows(&window, shaders::SWEEP, &with_parents);
            let vertices = short_rows.items.clone();
            let stretch = (vertices.len() as u32).div_ceil(if reads_snapshot { RENEWALS } else { 1 }).max(1);
            for first in vertices.clone().step_by(stretch as usize) {
                let items = first..vertices.end.min(first + stretch);
                self.queue(round, &short_rows.clone().over(items.clone(), Division::Invocations))?;
                if reads_snapshot {
                    self.queue(copying.in_mode(0), &copy.clone().over(items, Division::Invocations))?;
                }
            }
            let segments = 0..window.segment_count;
            let long_rows = self.on_rows(&window, shaders::SWEEP_LONG, &state).with("segments", &window.segments);
            self.queue(round, &long_rows.over(segments.clone(), Division::GroupEach))?;
            let merge = self.launch(shaders::SWEEP_MERGE, &with_parents).with("segments", &window.segments);
            self.queue(Round { faults: None, ..round }, &merge.over(segments, Division::Invocations))?;
        }
        Ok(())
    }

    fn probe(&mut self, round: Round) -> Result<()> {
        for index in 0..self.window_count() {
            let window = self.fetch(index)?;
            self.queue(round, &self.on_rows(&window, shaders::PROBE, &[("labels", Labels)]))?;
            let long_rows =
                self.on_arcs(&window, shaders::PROBE_LONG, &[("labels", Labels)]).with("segments", &window.segments);
            self.queue(round.behind(round.tick), &long_rows.over(0..window.segment_count, Division::Groups))?;
        }
        Ok(())
    }

    /// Queues every round that may be needed. Those after the last useful one find their gate shut.
    fn jump(&mut self, mut round: Round, faults: Option<Injector>) -> Result<()> {
        for number in 0..rounds_to_cover(self.vertices, JUMP_RADIX) {
            let [(pointers, lowest), (next_pointers, next_lowest)] = Array::jumping(number);
            let arrays = [
                ("pointers", pointers),
                ("lowest", lowest),
                ("next_pointers", next_pointers),
                ("next_lowest", next_lowest),
            ];
            round.faults = faults.map(|faults| faults.round(number));
            self.queue(round, &self.launch(shaders::JUMP, &arrays).charged(JUMP_RADIX))?;
            round = self.ticker.next(round.phase).behind(round.tick);
        }
        Ok(())
    }

    /// Queues a shader that visits every vertex, in the window that holds the arc which it reads.
    fn over_rows(&mut self, round: Round, shader: Shader, arrays: &[(&'static str, Array)]) -> Result<()> {
        for index in 0..self.window_count() {
            let window = self.fetch(index)?;
            self.queue(round, &self.on_rows(&window, shader, arrays))?;
        }
        Ok(())
    }

    fn window_count(&self) -> usize {
        self.whole_rows.as_ref().map_or(0, |rows| rows.windows.list.len())
    }

    fn fetch(&mut self, index: usize) -> Result<Fetched> {
        let rows = self.whole_rows.as_mut().ok_or_else(|| Error::invalid("the rows are not on the device"))?;
        let Buffers { targets, descriptions: segments, .. } = rows.windows.fetch(&mut self.submitter, index)?;
        let window = &rows.windows.list[index];
        Ok(Fetched {
            vertices: window.vertices.clone(),
            arcs: window.arcs.clone(),
            offsets: rows.offsets.clone(),
            targets,
            segments,
            segment_count: window.segments.len() as u32,
        })
    }

    /// A launch over the vertices of a `window`, with its arcs bound.
    fn on_arcs(&self, window: &Fetched, shader: Shader, arrays: &[(&'static str, Array)]) -> Launch {
        let launch = self.launch(shader, arrays).with("targets", &window.targets);
        Launch { items: window.vertices.clone(), arcs: window.arcs.clone(), ..launch }
    }

    /// The same, with the offsets of the rows too.
    fn on_rows(&self, window: &Fetched, shader: Shader, arrays: &[(&'static str, Array)]) -> Launch {
        self.on_arcs(window, shader, arrays).with("offsets", &window.offsets)
    }
}
