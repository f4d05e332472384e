//! Gathering dispatches into submissions to the device.

use std::time::Instant;

use wgpu::util::StagingBelt;
use wgpu::{Buffer, BufferUsages, CommandEncoder};

use super::clock::Clock;
use super::device::{Gpu, ROOM_TO_WORK, require_room_for_driver};
use super::dispatch::Bound;
use super::layout::{Params, Status};
use super::shaders::Shader;
use crate::engine::{Costs, Phase, REGISTERS};
use crate::error::{Error, Result};

/// The most dispatches of a submission. Each has its parameters in its own slot.
const SLOTS: usize = 32;
/// The largest alignment that a device may ask of a uniform binding.
const SLOT_BYTES: usize = 256;
/// A submission is closed once it is charged this many loads. Even a slow integrated GPU needs
/// under half a second for that, far from the 2 s watchdog.
const SUBMISSION_WORK: u64 = 1 << 26;
/// The bytes of staging, and the chunks in which it is used and taken back.
const STAGING_BYTES: std::ops::RangeInclusive<u64> = 256 << 10..=64 << 20;
const STAGING_CHUNKS: u64 = 16;
/// What the submitter holds on the device beside its staging.
pub(crate) const OWN_BYTES: u64 = (SLOTS * SLOT_BYTES + size_of::<Status>()) as u64;

/// One dispatch.
pub(super) struct Dispatch<'a> {
    pub shader: Shader,
    pub mode: u32,
    /// The value of the shader's `FAULTS`.
    pub faults: u32,
    pub params: Params,
    /// The buffers beside the parameters and the status.
    pub buffers: &'a [Bound],
    pub workgroups: u32,
    /// The loads that it is charged.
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

pub(crate) struct Submitter {
    pub(super) gpu: Gpu,
    params: Buffer,
    pub status: Buffer,
    recorded: Vec<Recorded>,
    work: u64,
    pub staging: StagingBelt,
    /// The host waits for the device before more than this much staging is in flight.
    pub staging_bytes: u64,
    pub bytes_in_flight: u64,
    /// The workgroups dispatched since this was last taken, all of which must report back.
    pub workgroups: u64,
    /// Present while phases are timed.
    pub(super) clock: Option<Clock>,
    pub costs: Costs,
    /// The bytes of all storage buffers that programs have been given.
    #[cfg(test)]
    pub storage_bytes: u64,
    /// The windows into which arcs were last cut.
    #[cfg(test)]
    pub windows: usize,
}

impl Submitter {
    /// Returns too what its staging leaves of the `room` under a cap. A driver may put staging in
    /// the device's own memory, so it counts, unless the room is too small even for the least.
    pub fn new(gpu: &Gpu, room: Option<u64>) -> (Self, Option<u64>) {
        let wanted = room.map_or(u64::MAX, |room| room / 4).clamp(*STAGING_BYTES.start(), *STAGING_BYTES.end());
        let staging_bytes = 1 << wanted.ilog2();
        let submitter = Self {
            gpu: gpu.clone(),
            params: gpu.buffer("params", (SLOTS * SLOT_BYTES) as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            status: gpu.storage("status", size_of::<Status>() as u64),
            recorded: Vec::new(),
            work: 0,
            staging: StagingBelt::new(gpu.device.clone(), 4),
            staging_bytes,
            bytes_in_flight: 0,
            workgroups: 0,
            clock: None,
            costs: Costs::default(),
            #[cfg(test)]
            storage_bytes: 0,
            #[cfg(test)]
            windows: 0,
        };
        (submitter, room.map(|room| if room >= 4 * staging_bytes { room - staging_bytes } else { room }))
    }

    pub fn staging_chunk(&self) -> u64 {
        self.staging_bytes / STAGING_CHUNKS
    }

    pub(super) fn dispatch(&mut self, dispatch: &Dispatch) -> Result<()> {
        let &Dispatch { shader, mode, faults, mut params, workgroups, phase, .. } = dispatch;
        if self.recorded.len() == SLOTS || self.work + dispatch.work > SUBMISSION_WORK {
            self.flush()?;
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
        let entry = |name: &str, resource| wgpu::BindGroupEntry { binding: pipeline.bindings[name], resource };
        let mut entries = vec![
            entry("params", wgpu::BindingResource::Buffer(slot)),
            entry("status", self.status.as_entire_binding()),
        ];
        params.keys[pipeline.bindings["status"] as usize] = REGISTERS.key;
        for Bound { name, array, buffer } in dispatch.buffers {
            entries.push(entry(name, buffer.as_entire_binding()));
            params.keys[pipeline.bindings[*name] as usize] = array.key;
        }
        let descriptor =
            wgpu::BindGroupDescriptor { label: Some(shader.path), layout: &pipeline.layout, entries: &entries };
        let bindings = self.gpu.device.create_bind_group(&descriptor);

        let recorded = Recorded { pipeline: pipeline.compiled.clone(), bindings, params, workgroups, phase };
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
        let mut encoder = self.new_encoder();
        dispatch.encode(&mut encoder.begin_compute_pass(&Default::default()), 0);
        self.gpu.queue.submit([encoder.finish()]);
        wait()?;
        self.costs.compiling += start.elapsed();
        Ok(())
    }

    /// Submits the recorded dispatches, if there are any.
    pub fn flush(&mut self) -> Result<()> {
        if !self.recorded.is_empty() {
            let encoder = self.encode()?;
            self.gpu.queue.submit([encoder.finish()]);
        }
        Ok(())
    }

    /// Takes the recorded dispatches into an encoder, which must be submitted next.
    pub fn encode(&mut self) -> Result<CommandEncoder> {
        require_room_for_driver(ROOM_TO_WORK)?;
        let recorded = std::mem::take(&mut self.recorded);
        let mut slots = vec![0; recorded.len() * SLOT_BYTES];
        for (slot, dispatch) in slots.chunks_mut(SLOT_BYTES).zip(&recorded) {
            slot[..size_of::<Params>()].copy_from_slice(bytemuck::bytes_of(&dispatch.params));
        }
        self.gpu.queue.write_buffer(&self.params, 0, &slots);
        self.costs.bytes_uploaded += slots.len() as u64;
        self.work = 0;

        let mut encoder = self.new_encoder();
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
                self.gpu.queue.submit([std::mem::replace(&mut encoder, self.new_encoder()).finish()]);
                self.wait()?;
                self.costs.phases[phase as usize] += start.elapsed();
            }
        }
        Ok(encoder)
    }

    /// Has the device write out its timestamps, if any were taken. Returns their buffer and its words.
    ///
    /// On Metal, stamps that are resolved in the submission that takes them can be stale. So the
    /// passes finish first.
    pub fn resolve_stamps(&mut self) -> Result<Option<(Buffer, usize)>> {
        if self.clock.is_none() {
            return Ok(None);
        }
        self.flush()?;
        self.wait()?;
        let mut encoder = self.new_encoder();
        let stamps = self.clock.as_ref().and_then(|clock| clock.resolve(&mut encoder));
        self.gpu.queue.submit([encoder.finish()]);
        Ok(stamps)
    }

    pub fn wait(&mut self) -> Result<()> {
        self.costs.round_trips += 1;
        self.bytes_in_flight = 0;
        self.gpu.device.poll(wgpu::PollType::wait_indefinitely()).map(drop).map_err(failed)
    }

    fn new_encoder(&self) -> CommandEncoder {
        self.gpu.device.create_command_encoder(&Default::default())
    }
}

pub(super) fn failed(why: impl std::fmt::Display) -> Error {
    Error::device(format!("the device failed or was lost: {why}"))
}
