//! Dividing a shader's items among dispatches, workgroups and invocations.

use std::ops::Range;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::gates::Round;
use super::layout::{GROUP, Params, SEGMENT_GROUP};
use super::shaders::{ON_ARCS, ON_WORDS, Shader};
use super::state::GpuEngine;
use super::submitter::Dispatch;
use crate::engine::Array;
use crate::engine::fault::{Injector, Kind};
use crate::error::Result;

/// The most loads of one dispatch, by the estimate in [`Launch::steps`].
const DISPATCH_STEPS: u32 = 1 << 24;
/// The most items of one invocation, one for each bit of its work list. With the shaders' own
/// bounds, it keeps an invocation below the 65,535 iterations after which lavapipe ends loops.
const MOST_SHARE: u32 = 32;

/// Who takes the items of a dispatch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Division {
    Invocations,
    /// A workgroup takes several items, one after the other.
    Groups,
    /// A workgroup takes one item.
    GroupEach,
}

/// A buffer that a shader uses.
#[derive(Clone)]
pub(crate) struct Bound {
    /// Its name in the shader.
    pub name: &'static str,
    /// The array that it holds, wholly or in part.
    pub array: Array,
    pub buffer: Buffer,
}

/// A shader, and what it is to run on.
#[derive(Clone)]
pub(crate) struct Launch {
    pub shader: Shader,
    pub buffers: Vec<Bound>,
    pub items: Range<u32>,
    /// The arcs that are bound, each of which it may read.
    pub arcs: Range<u32>,
    pub division: Division,
    /// What an item is charged against the time limit of a submission, in loads.
    pub steps: u32,
}

impl Launch {
    pub fn with(mut self, name: &'static str, array: Array, buffer: &Buffer) -> Self {
        self.buffers.push(Bound { name, array, buffer: buffer.clone() });
        self
    }

    pub fn over(self, items: Range<u32>, division: Division) -> Self {
        Self { items, division, ..self }
    }

    pub fn charged(self, steps: u32) -> Self {
        Self { steps, ..self }
    }
}

impl GpuEngine {
    /// A launch over all vertices, with these `arrays` under the names that the shader has for them.
    pub(crate) fn launch(&self, shader: Shader, arrays: &[(&'static str, Array)]) -> Launch {
        let buffers = arrays.iter().map(|&(name, array)| Bound { name, array, buffer: self.buffer(array) }).collect();
        Launch { shader, buffers, items: 0..self.vertices(), arcs: 0..0, division: Division::Invocations, steps: 1 }
    }

    /// Queues a shader that visits every vertex and reads no arc.
    pub(crate) fn over_vertices(
        &mut self,
        round: Round,
        shader: Shader,
        arrays: &[(&'static str, Array)],
    ) -> Result<()> {
        self.queue(round, &self.launch(shader, arrays))
    }

    /// Queues as many dispatches as the limits ask for.
    pub(crate) fn queue(&mut self, round: Round, launch: &Launch) -> Result<()> {
        let Launch { shader, buffers, items, arcs, division, steps } = launch;
        let lanes_an_item = if *division == Division::Invocations { 1 } else { SEGMENT_GROUP };
        let items_at_once = self.gpu.style.occupancy() / lanes_an_item;
        let most_items = DISPATCH_STEPS / steps;
        let share = (most_items.min(items.len() as u32) / items_at_once).clamp(1, MOST_SHARE);
        let items_a_group = match division {
            Division::Invocations => GROUP * share,
            Division::Groups => share,
            Division::GroupEach => 1,
        };
        let most_items = most_items.min(self.gpu.most_workgroups.saturating_mul(items_a_group));

        for first in items.clone().step_by(most_items as usize) {
            let end = items.end.min(first + most_items);
            let params = Params {
                injector: round.faults.unwrap_or(Injector::zeroed()),
                vertices: self.vertices(),
                first,
                end,
                share,
                arc_first: arcs.start,
                arc_end: arcs.end,
                gate: round.gate,
                tick: round.tick,
                ..Params::zeroed()
            };
            self.submitter.dispatch(&Dispatch {
                shader: *shader,
                mode: round.mode,
                faults: round.faults.map_or(0, |faults| if faults.is(Kind::Arcs) { ON_ARCS } else { ON_WORDS }),
                params,
                buffers,
                workgroups: (end - first).div_ceil(items_a_group),
                work: u64::from(end - first) * u64::from(*steps) + arcs.len() as u64,
                phase: round.phase,
            })?;
        }
        Ok(())
    }
}
