//! What the GPU engine holds, on the device and on the host.

use bytemuck::Zeroable;

use super::device::Gpu;
use super::layout::Status;
use super::stream::{self, Stream};
use super::windows::{self, Windows};
use crate::engine::{Array, Rows, SAMPLES, sample_vertices};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::memory::Bytes;

/// The gate of a pass that always has work.
pub(super) const OPEN: u32 = 0;
/// The gate of a pass that has none.
pub(super) const SHUT: u32 = u32::MAX;

pub(crate) struct GpuEngine {
    pub(super) gpu: Gpu,
    pub(super) stream: Stream,
    pub(super) windows: Windows,
    pub(super) vertices: u32,
    pub(super) arcs: u32,
    pub(super) most_workgroups: u32,
    /// An array that the run does not use is a single word, so that it can still be bound.
    pub(super) arrays: [wgpu::Buffer; Array::COUNT],
    pub(super) samples: wgpu::Buffer,
    /// The status as it was last read.
    pub(super) status: Status,
    /// Each round of each pass has its own tick, by which it signals that it leaves work.
    pub(super) tick: u32,
    /// The tick that the next join or flattening waits for.
    pub(super) pending: u32,
    /// The last join, which is repeated if it deferred any.
    pub(super) joined: Rows,
    /// The arcs of the full sweeps since the last tally, which the device need not count.
    pub(super) swept: u64,
}

impl GpuEngine {
    /// Uploads `graph`, leaving room for so many `arrays` within `memory` bytes.
    pub fn new(gpu: &Gpu, graph: &Graph, arrays: usize, memory: Option<u64>) -> Result<Self> {
        let (vertices, info) = (graph.vertex_count() as u64, gpu.info());
        if vertices > info.max_vertices() {
            let (name, most) = (&info.name, info.max_vertices());
            return Err(Error::device(format!("{name} takes at most {most} vertices, and the graph has {vertices}")));
        }
        let fixed = 4 * (vertices + 1) * (arrays as u64 + 1) + 4 * (Array::COUNT + SAMPLES) as u64 + stream::OWN_BYTES;
        let (memory, least) = (memory.unwrap_or(u64::MAX), fixed + windows::LEAST_BYTES);
        if memory < least {
            return Err(Error::device(format!(
                "{} of GPU memory is too little: the state of {vertices} vertices needs {} ({least} bytes)",
                Bytes(memory),
                Bytes(least)
            )));
        }
        gpu.guarded(|| {
            let mut stream = Stream::new(gpu);
            let windows = Windows::upload(gpu, &mut stream, graph, memory - fixed)?;
            let samples = gpu.storage("samples", 4 * SAMPLES as u64);
            stream.write(&samples, bytemuck::cast_slice(&sample_vertices(graph)))?;
            stream.read(&[])?;
            Ok(Self {
                gpu: gpu.clone(),
                stream,
                windows,
                vertices: vertices as u32,
                arcs: graph.targets().len() as u32,
                most_workgroups: gpu.device.limits().max_compute_workgroups_per_dimension.max(1),
                arrays: std::array::from_fn(|_| gpu.storage("unused", 0)),
                samples,
                status: Status::zeroed(),
                tick: 0,
                pending: SHUT,
                joined: Rows::All,
                swept: 0,
            })
        })
    }
}
