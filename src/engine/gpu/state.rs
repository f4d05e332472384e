//! What the GPU engine holds, on the device and on the host.

use std::time::Instant;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::device::Gpu;
use super::gates::{Round, SHUT, Ticker};
use super::layout::Status;
use super::pieces::PieceWindow;
use super::style::Style;
use super::submitter::{self, Submitter};
use super::whole_rows::WholeRows;
use super::windows::{self, Windows};
use crate::engine::{Array, SAMPLES, Slots, sample_vertices};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::memory::Bytes;

pub(crate) struct GpuEngine {
    pub(super) gpu: Gpu,
    pub(super) submitter: Submitter,
    pub(super) graph: Graph,
    pub(super) vertices: u32,
    /// The bytes that arcs may take, if there is a cap.
    pub(super) room: Option<u64>,
    /// The graph as the papers' algorithms read it, once one of them has run.
    pub(super) whole_rows: Option<WholeRows>,
    /// What `forest` reads beside the heads of the rows.
    pub(super) pieces: Windows<PieceWindow>,
    /// Whether they were listed for sweeps that read only the arcs to smaller vertices.
    pub(super) is_downward: bool,
    /// An array that the run does not use is a single word, so that it can still be bound.
    pub(super) arrays: [Buffer; Array::COUNT],
    pub(super) samples: Buffer,
    /// The status as it was last read.
    pub(super) status: Status,
    pub(super) ticker: Ticker,
    /// The gate of the next join or flattening.
    pub(super) pending: u32,
    /// The last join, which is repeated if it deferred any.
    pub(super) joined: Slots,
    pub(super) postponed: Postponed,
    /// The arcs of the full sweeps since the last tally, which the device need not count.
    pub(super) swept: u64,
}

/// The last sweep over pieces and any decay after it, for the windows that pass through later.
#[derive(Clone, Copy, Default)]
pub(super) struct Postponed {
    pub sweep: Option<Round>,
    pub decay: Option<Round>,
}

/// The words that the device holds for each vertex in a run with these `arrays`.
pub(crate) fn words_a_vertex(gpu: &Gpu, arrays: &[Array]) -> usize {
    let (offsets, snapshot) = (1, usize::from(gpu.style == Style::Dx12));
    arrays.len() + if arrays.contains(&Array::Firsts) { 0 } else { offsets + snapshot }
}

impl GpuEngine {
    /// Prepares for runs on `graph` that hold so many `words` for each vertex, within `memory` bytes.
    /// A run uploads what it reads.
    pub fn new(gpu: &Gpu, graph: &Graph, words: usize, memory: Option<u64>) -> Result<Self> {
        let (vertices, info) = (graph.vertex_count() as u64, gpu.info());
        if vertices > info.max_vertices() {
            let (name, most) = (&info.name, info.max_vertices());
            return Err(Error::device(format!("{name} takes at most {most} vertices, and the graph has {vertices}")));
        }
        let fixed = 4 * (vertices + 1) * words as u64 + 4 * (Array::COUNT + SAMPLES) as u64 + submitter::OWN_BYTES;
        let least = fixed + windows::LEAST_BYTES;
        if let Some(memory) = memory.filter(|&memory| memory < least) {
            return Err(Error::device(format!(
                "{} of GPU memory is too little: the state of {vertices} vertices needs {} ({least} bytes)",
                Bytes(memory),
                Bytes(least)
            )));
        }
        gpu.guarded(|| {
            let (mut submitter, room) = Submitter::new(gpu, memory.map(|memory| memory - fixed));
            let samples = submitter.upload("samples", &sample_vertices(graph))?;
            Ok(Self {
                gpu: gpu.clone(),
                submitter,
                graph: graph.clone(),
                vertices: vertices as u32,
                room,
                whole_rows: None,
                pieces: Windows::default(),
                is_downward: false,
                arrays: std::array::from_fn(|_| gpu.storage("unused", 0)),
                samples,
                status: Status::zeroed(),
                ticker: Ticker::default(),
                pending: SHUT,
                joined: Slots::All,
                postponed: Postponed::default(),
                swept: 0,
            })
        })
    }

    pub(super) fn buffer(&self, array: Array) -> Buffer {
        self.arrays[array as usize].clone()
    }

    /// Runs `work`, and counts its time as uploading.
    pub(super) fn uploading<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = work(self);
        self.submitter.costs.uploading += start.elapsed();
        result
    }
}
