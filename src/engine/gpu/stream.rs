//! The stream of work to the device: dispatches gathered into submissions, writes and reads.

use std::sync::mpsc;
use std::time::Instant;

use wgpu::{Buffer, BufferUsages};

use super::clock::Clock;
use super::device::Gpu;
use super::layout::{Params, Status};
use super::shaders::Shader;
use crate::array::WordArray;
use crate::engine::{Costs, Phase};
use crate::error::{Error, Result};

/// The most dispatches of a submission. Each has its parameters in its own slot.
pub(super) const SLOTS: usize = 32;
/// The largest alignment that a device may ask of a uniform binding.
const SLOT_BYTES: usize = 256;
/// A submission is closed once it has this many vertices and arcs to visit. Even a slow
/// integrated GPU needs about a tenth of a second for that, far from the 2 s watchdog.
const SUBMISSION_WORK: u64 = 1 << 24;
/// The host waits for the device when this many written bytes are on their way.
const BYTES_IN_FLIGHT: u64 = 64 << 20;
/// What the stream itself holds on the device.
pub(super) const OWN_BYTES: u64 = (SLOTS * SLOT_BYTES + size_of::<Status>()) as u64;

/// One dispatch.
pub(super) struct Dispatch<'a> {
    pub shader: &'static Shader,
    pub mode: u32,
    pub faults: bool,
    pub params: Params,
    /// The offsets and targets, if the shader reads the graph.
    pub graph: Option<[&'a Buffer; 2]>,
    pub buffers: &'a [Buffer],
    pub workgroups: u32,
    /// The vertices and arcs that it visits.
    pub work: u64,
    pub phase: Phase,
}

struct Recorded {
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    params: Params,
    workgroups: u32,
    phase: Phase,
}

impl Recorded {
    fn encode(&self, pass: &mut wgpu::ComputePass, workgroups: u32) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.dispatch_workgroups(workgroups, 1, 1);
    }
}

pub(super) struct Stream {
    gpu: Gpu,
    params: Buffer,
    pub status: Buffer,
    recorded: Vec<Recorded>,
    work: u64,
    bytes_in_flight: u64,
    /// The workgroups dispatched since this was last taken, all of which must report back.
    pub workgroups: u64,
    /// Present while phases are timed.
    pub clock: Option<Clock>,
    pub costs: Costs,
}

impl Stream {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            params: gpu.buffer("params", (SLOTS * SLOT_BYTES) as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            status: gpu.storage("status", size_of::<Status>() as u64),
            recorded: Vec::new(),
            work: 0,
            bytes_in_flight: 0,
            workgroups: 0,
            clock: None,
            costs: Costs::default(),
        }
    }

    pub fn dispatch(&mut self, dispatch: &Dispatch) -> Result<()> {
        let &Dispatch { shader, mode, faults, params, workgroups, phase, .. } = dispatch;
        if self.recorded.len() == SLOTS || (self.work > 0 && self.work + dispatch.work > SUBMISSION_WORK) {
            self.submit(&[])?;
        }
        let start = Instant::now();
        let (pipeline, compiled) = self.gpu.pipeline(shader, mode, faults)?;
        if compiled {
            self.costs.compiling += start.elapsed();
        }

        let slot = wgpu::BufferBinding {
            buffer: &self.params,
            offset: (self.recorded.len() * SLOT_BYTES) as u64,
            size: wgpu::BufferSize::new(size_of::<Params>() as u64),
        };
        let graph = dispatch.graph.into_iter().flatten();
        let storage = [(1, &self.status)].into_iter().chain((2..).zip(graph)).chain((4..).zip(dispatch.buffers));
        let entries: Vec<_> = storage
            .map(|(binding, buffer)| (binding, buffer.as_entire_binding()))
            .chain([(0, wgpu::BindingResource::Buffer(slot))])
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let descriptor = wgpu::BindGroupDescriptor { label: Some(shader.name), layout, entries: &entries };
        let bindings = self.gpu.device.create_bind_group(&descriptor);

        let recorded = Recorded { pipeline, bindings, params, workgroups, phase };
        if compiled && !self.gpu.info().hardware {
            self.finish_compiling(&recorded)?;
        }
        self.recorded.push(recorded);
        self.work += dispatch.work;
        self.workgroups += u64::from(workgroups);
        self.costs.dispatches += 1;
        Ok(())
    }

    /// A software adapter compiles a shader at its first dispatch. An empty one has that happen
    /// now, where it counts as compiling, and not as a round trip of the run or as its time.
    fn finish_compiling(&mut self, dispatch: &Recorded) -> Result<()> {
        let wait = || self.gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed);
        wait()?;
        let start = Instant::now();
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        dispatch.encode(&mut encoder.begin_compute_pass(&Default::default()), 0);
        self.gpu.queue.submit([encoder.finish()]);
        wait()?;
        self.costs.compiling += start.elapsed();
        Ok(())
    }

    /// Writes to the start of `buffer`, after the dispatches so far and before any later one.
    pub fn write(&mut self, buffer: &Buffer, bytes: &[u8]) -> Result<()> {
        if !self.recorded.is_empty() {
            self.submit(&[])?;
        }
        for (chunk, offset) in bytes.chunks(BYTES_IN_FLIGHT as usize).zip((0..).step_by(BYTES_IN_FLIGHT as usize)) {
            if self.bytes_in_flight >= BYTES_IN_FLIGHT {
                self.read(&[])?;
            }
            self.gpu.queue.write_buffer(buffer, offset, chunk);
            self.bytes_in_flight += chunk.len() as u64;
            self.costs.bytes_uploaded += chunk.len() as u64;
        }
        Ok(())
    }

    /// Waits for all work so far, and reads so many words from the start of each buffer.
    pub fn read(&mut self, sources: &[(&Buffer, usize)]) -> Result<Vec<WordArray>> {
        let stamps = self.clock.as_ref().and_then(Clock::buffer);
        let sources: Vec<_> =
            sources.iter().copied().chain(stamps.iter().map(|(buffer, words)| (buffer, *words))).collect();
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let copies: Vec<_> = sources
            .iter()
            .map(|&(source, words)| (source, self.gpu.buffer("read-back", 4 * words.max(1) as u64, usage)))
            .collect();
        self.submit(&copies)?;
        let (sender, mapped) = mpsc::channel();
        for (_, copy) in &copies {
            let sender = sender.clone();
            // The receiver is gone only if this read has already failed.
            copy.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        }
        drop(sender);
        self.wait()?;
        // Another thread that polls the same device may be the one to run the callbacks.
        mapped.iter().collect::<Result<(), _>>().map_err(failed)?;

        let mut contents = Vec::new();
        for ((_, copy), (_, words)) in copies.iter().zip(sources) {
            let bytes = copy.get_mapped_range(..).map_err(failed)?;
            let mut array = WordArray::zeroed(words);
            array.copy_from_slice(&bytemuck::cast_slice(&bytes)[..words]);
            contents.push(array);
            self.costs.bytes_downloaded += 4 * words as u64;
        }
        if let (Some(clock), Some(_)) = (&mut self.clock, &stamps) {
            clock.account(&contents.pop().unwrap_or_default(), &mut self.costs.phases);
        }
        Ok(contents)
    }

    /// Submits the recorded dispatches, and then `copies` that fill their second buffer.
    fn submit(&mut self, copies: &[(&Buffer, Buffer)]) -> Result<()> {
        let recorded = std::mem::take(&mut self.recorded);
        let mut slots = vec![0; recorded.len() * SLOT_BYTES];
        for (slot, dispatch) in slots.chunks_mut(SLOT_BYTES).zip(&recorded) {
            slot[..size_of::<Params>()].copy_from_slice(bytemuck::bytes_of(&dispatch.params));
        }
        self.gpu.queue.write_buffer(&self.params, 0, &slots);
        self.costs.bytes_uploaded += slots.len() as u64;
        self.work = 0;

        let new_encoder = |gpu: &Gpu| gpu.device.create_command_encoder(&Default::default());
        let mut encoder = new_encoder(&self.gpu);
        for same_phase in recorded.chunk_by(|a, b| a.phase == b.phase) {
            let phase = same_phase[0].phase;
            let timestamp_writes = self.clock.as_mut().and_then(|clock| clock.stamp(phase));
            let by_wall_clock = timestamp_writes.is_none();
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            for dispatch in same_phase {
                dispatch.encode(&mut pass, dispatch.workgroups);
            }
            drop(pass);
            if by_wall_clock && self.clock.is_some() {
                self.wait()?;
                let start = Instant::now();
                self.gpu.queue.submit([std::mem::replace(&mut encoder, new_encoder(&self.gpu)).finish()]);
                self.wait()?;
                self.costs.phases[phase as usize] += start.elapsed();
            }
        }
        if let Some(clock) = self.clock.as_ref().filter(|_| !copies.is_empty()) {
            clock.resolve(&mut encoder);
        }
        for (source, copy) in copies {
            encoder.copy_buffer_to_buffer(source, 0, copy, 0, copy.size());
        }
        self.gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    fn wait(&mut self) -> Result<()> {
        self.costs.round_trips += 1;
        self.bytes_in_flight = 0;
        self.gpu.device.poll(wgpu::PollType::wait_indefinitely()).map(drop).map_err(failed)
    }
}

fn failed(why: impl std::fmt::Display) -> Error {
    Error::device(format!("the device failed or was lost: {why}"))
}
