//! The graph on the device, its arcs cut into windows that each fit a binding.
//!
//! As many windows as the memory allows stay on the device. The others pass through one slot.

use std::ops::Range;

use wgpu::Buffer;

use super::device::Gpu;
use super::layout::{MOST_SEGMENTS, SEGMENT_ARCS, SHORT_ROW, Segment};
use super::stream::Stream;
use crate::error::Result;
use crate::graph::Graph;

/// The most arcs of a window, which also bounds the work of one dispatch.
const MOST_ARCS: u64 = (MOST_SEGMENTS * SEGMENT_ARCS) as u64;
/// The least memory for arcs with which a graph can pass through the device.
pub(super) const LEAST_BYTES: u64 = 512;

pub(super) struct Window {
    pub arcs: Range<u32>,
    /// The vertices whose rows lie in it, wholly or in part. An empty row is in one window only.
    pub vertices: Range<u32>,
    pub segments: Vec<Segment>,
    /// The targets and the segments, if they stay on the device.
    resident: Option<[Buffer; 2]>,
}

pub(super) struct Windows {
    graph: Graph,
    pub offsets: Buffer,
    pub list: Vec<Window>,
    slot: [Buffer; 2],
    /// The window that is in the slot.
    passing: Option<usize>,
}

impl Windows {
    /// Uploads the offsets, and as many windows as fit in `room` bytes beside the slot.
    pub fn upload(gpu: &Gpu, stream: &mut Stream, graph: &Graph, room: u64) -> Result<Self> {
        let most = MOST_ARCS.min(gpu.info().binding_bytes / 4);
        let mut list = cut(graph, most as u32);
        let mut slot_sizes = [0; 2];
        if list.iter().flat_map(Window::sizes).sum::<u64>() > room {
            // With its segments an arc takes under 5 bytes, so the slot takes a quarter of the room.
            list = cut(graph, most.min(room / 20) as u32);
            slot_sizes = [0, 1].map(|part| list.iter().map(|window| window.sizes()[part]).max().unwrap_or(0));
        }

        let offsets = gpu.storage("offsets", size_of_val(graph.offsets()) as u64);
        stream.write(&offsets, bytemuck::cast_slice(graph.offsets()))?;
        let mut used: u64 = slot_sizes.iter().sum();
        for window in &mut list {
            used += window.sizes().iter().sum::<u64>();
            if used > room {
                break;
            }
            let buffers = window.sizes().map(|bytes| gpu.storage("window", bytes));
            window.write(stream, graph, &buffers)?;
            window.resident = Some(buffers);
        }
        let slot = slot_sizes.map(|bytes| gpu.storage("passing window", bytes));
        Ok(Self { graph: graph.clone(), offsets, list, slot, passing: None })
    }

    /// What it holds on the device.
    #[cfg(test)]
    pub fn bytes(&self) -> u64 {
        let resident = self.list.iter().flat_map(|window| window.resident.iter().flatten());
        resident.chain(&self.slot).chain([&self.offsets]).map(Buffer::size).sum()
    }

    /// The targets and segments of a window, which is sent to the device if it is not there.
    pub fn fetch(&mut self, stream: &mut Stream, index: usize) -> Result<[Buffer; 2]> {
        let window = &self.list[index];
        if window.resident.is_none() && self.passing.replace(index) != Some(index) {
            window.write(stream, &self.graph, &self.slot)?;
        }
        Ok(window.resident.as_ref().unwrap_or(&self.slot).clone())
    }
}

impl Window {
    /// The bytes of its targets and of its segments.
    fn sizes(&self) -> [u64; 2] {
        [4 * self.arcs.len(), size_of_val(&self.segments[..])].map(|bytes| bytes.max(4) as u64)
    }

    fn write(&self, stream: &mut Stream, graph: &Graph, [targets, segments]: &[Buffer; 2]) -> Result<()> {
        let arcs = &graph.targets()[self.arcs.start as usize..self.arcs.end as usize];
        stream.write(targets, bytemuck::cast_slice(arcs))?;
        stream.write(segments, bytemuck::cast_slice(&self.segments))
    }
}

/// Cuts the arcs into windows of `size`. A graph with no arcs has one empty window.
fn cut(graph: &Graph, size: u32) -> Vec<Window> {
    let (offsets, all_arcs) = (graph.offsets(), graph.targets().len() as u32);
    let row_with = |arc: u32| offsets.partition_point(|&offset| offset <= arc) as u32 - 1;
    let mut windows: Vec<Window> = Vec::new();
    for first in (0..all_arcs.max(1)).step_by(size as usize) {
        let arcs = first..all_arcs.min(first.saturating_add(size));
        let start = windows.last().map_or(0, |before| before.vertices.end.min(row_with(first)));
        let end = if arcs.end == all_arcs { graph.vertices().end } else { row_with(arcs.end - 1) + 1 };
        let segments = (start..end).flat_map(|vertex| segments(offsets, vertex, &arcs)).collect();
        windows.push(Window { arcs, vertices: start..end, segments, resident: None });
    }
    windows
}

/// The segments of the part of a row that lies in `window`: none if that is short.
fn segments(offsets: &[u32], vertex: u32, window: &Range<u32>) -> impl Iterator<Item = Segment> + use<> {
    let row_end = offsets[vertex as usize + 1];
    let (first, end) = (offsets[vertex as usize].max(window.start), row_end.min(window.end));
    let count = if end - first > SHORT_ROW { (end - first).div_ceil(SEGMENT_ARCS) } else { 0 };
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
