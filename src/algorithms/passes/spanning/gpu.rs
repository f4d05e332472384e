//! The passes as dispatches. The edges lie in windows, and a pass that reads them runs once for each.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{BEST, ENDS, HOOKS, HOPS, LABELS, LINKS, RETIRED, Spanning, SpanningPass};
use crate::array::{LargeArray, WordArray};
use crate::engine::fault::Injector;
use crate::engine::gpu::shaders::embed;
use crate::engine::gpu::windows::{Window, Windows};
use crate::engine::gpu::{Division, GpuEngine, GpuKernels, Launch, Style};
use crate::engine::{Needs, Program, rounds_to_cover};
use crate::error::Result;
use crate::graph::scored_edge::ScoredEdge;

embed! {
    passes {
        PROPOSE = "spanning/propose.wgsl",
        CHOOSE = "spanning/choose.wgsl",
        HOOK = "spanning/hook.wgsl",
        FLATTEN = "spanning/flatten.wgsl",
    }
    included {
        "spanning/edges.wgsl",
    }
}

struct EdgeWindow {
    edges: Arc<LargeArray<ScoredEdge>>,
    ranks: Range<u32>,
}

impl Window for EdgeWindow {
    const BYTES_AN_ARC: u64 = 9;

    fn sizes(&self) -> [u64; 3] {
        [8 * self.ranks.len() as u64, 0, 4 * self.ranks.len().div_ceil(32) as u64]
    }

    fn contents(&self) -> [Cow<'_, [u32]>; 2] {
        let edges = &self.edges[self.ranks.start as usize..self.ranks.end as usize];
        [edges.iter().flat_map(|edge| edge.ends()).collect(), Cow::default()]
    }
}

pub(crate) struct OnGpu {
    windows: Windows<EdgeWindow>,
    retires_edges: bool,
    /// The tick of the last hooking, which says whether there is anything to flatten.
    hooked: u32,
}

impl GpuKernels<Spanning> for OnGpu {
    const REGISTERS: &[u32] = &[];

    fn needs(_: &Spanning, _: Style) -> Needs {
        Spanning::needs()
    }

    fn new(program: &Spanning, engine: &mut GpuEngine) -> Result<Self> {
        let count = program.edges.len() as u32;
        let cut = |most: u32| {
            let window =
                |first: u32| EdgeWindow { edges: program.edges.clone(), ranks: first..count.min(first + most) };
            (0..count).step_by(most as usize).map(window).collect()
        };
        let room = engine.room_for_arcs();
        let windows = engine.uploading(|engine| Windows::upload(&mut engine.submitter, room, cut))?;
        Ok(Self { windows, retires_edges: program.retires_edges, hooked: 0 })
    }

    fn queue(&mut self, engine: &mut GpuEngine, pass: SpanningPass, faults: Option<Injector>) -> Result<()> {
        let round = engine.next_round(Spanning::phase(pass)).under(faults, 0);
        match pass {
            SpanningPass::Propose => (0..self.windows.list.len()).try_for_each(|index| {
                let (ranks, buffers) =
                    (self.windows.list[index].ranks.clone(), self.windows.fetch(&mut engine.submitter, index)?);
                let launch = engine.launch(PROPOSE, &[("labels", LABELS), ("best", BEST)]);
                let launch = launch.with("ends", ENDS, &buffers.targets).with("retired", RETIRED, &buffers.written);
                // The windows that pass through share one set of bits, so they retire nothing.
                let retires = self.retires_edges && index < self.windows.resident.len();
                let launch = Launch { arcs: ranks.clone(), ..launch.over(ranks, Division::Invocations).charged(6) };
                engine.queue(round.in_mode(retires.into()), &launch)
            }),
            // Backwards, as the last window is still there.
            SpanningPass::Choose => (0..self.windows.list.len()).rev().try_for_each(|index| {
                let buffers = self.windows.fetch(&mut engine.submitter, index)?;
                let launch =
                    engine.launch(CHOOSE, &[("labels", LABELS), ("best", BEST), ("hooks", HOOKS), ("links", LINKS)]);
                let launch = launch.with("ends", ENDS, &buffers.targets).charged(8);
                engine.queue(round, &Launch { arcs: self.windows.list[index].ranks.clone(), ..launch })
            }),
            SpanningPass::Hook => {
                self.hooked = round.tick;
                engine.over_vertices(round, HOOK, &[("labels", LABELS), ("best", BEST), ("hooks", HOOKS)])
            }
            SpanningPass::Flatten => {
                let (launch, mut gate) = (engine.launch(FLATTEN, &[("labels", LABELS)]).charged(HOPS + 1), self.hooked);
                for number in 0..rounds_to_cover(engine.vertices(), HOPS + 1) {
                    let round = engine.next_round(Spanning::phase(pass)).under(faults, number).behind(gate);
                    engine.queue(round, &launch)?;
                    gate = round.tick;
                }
                Ok(())
            }
        }
    }

    fn found(self, _: &[WordArray]) {}
}
