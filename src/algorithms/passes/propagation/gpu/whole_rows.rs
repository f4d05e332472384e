//! The whole CSR on the device, as the papers' algorithms read it.

use std::borrow::Cow;
use std::ops::Range;

use super::shaders::{MOST_SEGMENTS, SEGMENT_ARCS, Segment, short_row};
use crate::engine::gpu::windows::{Buffers, MOST_ARCS, Window, Windows};
use crate::engine::gpu::{Buffer, GpuEngine};
use crate::error::Result;
use crate::graph::Graph;

const _: () = assert!(MOST_ARCS <= (MOST_SEGMENTS * SEGMENT_ARCS) as u64, "a row's segments in a window are bounded");

pub(super) struct WholeRows {
    offsets: Buffer,
    windows: Windows<RowWindow>,
}

struct RowWindow {
    graph: Graph,
    arcs: Range<u32>,
    /// The vertices whose rows lie in it, wholly or in part. An empty row is in one window only.
    vertices: Range<u32>,
    segments: Vec<Segment>,
}

/// A window that is on the device.
pub(super) struct Fetched {
    pub vertices: Range<u32>,
    pub arcs: Range<u32>,
    pub offsets: Buffer,
    pub targets: Buffer,
    pub segments: Buffer,
    pub segment_count: u32,
}

impl WholeRows {
    /// Uploads the offsets, and as many arcs as there is room for, and waits until they have arrived.
    pub fn upload(engine: &mut GpuEngine) -> Result<Self> {
        let (short_row, room) = (short_row(engine.style()), engine.room_for_arcs());
        let (submitter, graph) = (&mut engine.submitter, &engine.graph);
        let offsets = submitter.upload("offsets", graph.offsets())?;
        let windows = Windows::upload(submitter, room, |arcs| cut(graph, arcs, short_row))?;
        submitter.read(&[])?;
        Ok(Self { offsets, windows })
    }

    pub fn window_count(&self) -> usize {
        self.windows.list.len()
    }

    /// Sends a window to the device if it is not there.
    pub fn fetch(&self, engine: &mut GpuEngine, index: usize) -> Result<Fetched> {
        let Buffers { targets, descriptions: segments, .. } = self.windows.fetch(&mut engine.submitter, index)?;
        let window = &self.windows.list[index];
        Ok(Fetched {
            vertices: window.vertices.clone(),
            arcs: window.arcs.clone(),
            offsets: self.offsets.clone(),
            targets,
            segments,
            segment_count: window.segments.len() as u32,
        })
    }
}

impl Window for RowWindow {
    fn sizes(&self) -> [u64; 3] {
        [4 * self.arcs.len() as u64, size_of_val(&self.segments[..]) as u64, 0]
    }

    fn contents(&self) -> [Cow<'_, [u32]>; 2] {
        let targets = &self.graph.targets()[self.arcs.start as usize..self.arcs.end as usize];
        [targets.into(), bytemuck::cast_slice(&self.segments).into()]
    }
}

/// Cuts the arcs into windows of `size`. A graph with no arcs has one empty window.
fn cut(graph: &Graph, size: u32, short_row: u32) -> Vec<RowWindow> {
    let (offsets, all_arcs) = (graph.offsets(), graph.targets().len() as u32);
    let row_with = |arc: u32| offsets.partition_point(|&offset| offset <= arc) as u32 - 1;
    let mut windows: Vec<RowWindow> = Vec::new();
    for first in (0..all_arcs.max(1)).step_by(size as usize) {
        let arcs = first..all_arcs.min(first.saturating_add(size));
        let start = windows.last().map_or(0, |before| before.vertices.end.min(row_with(first)));
        let end = if arcs.end == all_arcs { graph.vertices().end } else { row_with(arcs.end - 1) + 1 };
        let segments = (start..end).flat_map(|vertex| segments(offsets, vertex, &arcs, short_row)).collect();
        windows.push(RowWindow { graph: graph.clone(), arcs, vertices: start..end, segments });
    }
    windows
}

/// The segments of the part of a row that lies in `window`: none if that is short.
fn segments(
    offsets: &[u32],
    vertex: u32,
    window: &Range<u32>,
    short_row: u32,
) -> impl Iterator<Item = Segment> + use<> {
    let row_end = offsets[vertex as usize + 1];
    let (first, end) = (offsets[vertex as usize].max(window.start), row_end.min(window.end));
    let count = if end - first > short_row { (end - first).div_ceil(SEGMENT_ARCS) } else { 0 };
    (0..count).map(move |index| Segment {
        vertex,
        first: first + index * SEGMENT_ARCS,
        end: end.min(first + (index + 1) * SEGMENT_ARCS),
        siblings: if index == 0 { count } else { 0 },
        closes: u32::from(end == row_end),
        label: 0,
        slot: 0,
    })
}
