//! Timing phases by timestamp queries. Where there are none, the submitter uses the wall clock.

use std::time::Duration;

use super::device::Gpu;
use crate::engine::{Phase, PhaseTimes};

/// The compute passes that can be stamped between two reads. Later ones get the wall clock.
const PASSES: usize = 64;

pub(super) struct Clock {
    queries: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    nanoseconds_a_tick: f64,
    /// The phase of each pass stamped since the last read.
    stamped: Vec<Phase>,
    /// The latest stamp of earlier reads.
    latest: u64,
}

impl Clock {
    pub fn new(gpu: &Gpu) -> Self {
        let queries = gpu.info().timestamps.then(|| {
            let descriptor =
                wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 * PASSES as u32 };
            let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
            (gpu.device.create_query_set(&descriptor), gpu.buffer("timestamps", 16 * PASSES as u64, usage))
        });
        Self { queries, nanoseconds_a_tick: gpu.queue.get_timestamp_period().into(), stamped: Vec::new(), latest: 0 }
    }

    /// The queries for the start and the end of a pass, if any are free.
    pub fn stamp(&mut self, phase: Phase) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        let (query_set, _) = self.queries.as_ref().filter(|_| self.stamped.len() < PASSES)?;
        let index = 2 * self.stamped.len() as u32;
        self.stamped.push(phase);
        Some(wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(index),
            end_of_pass_write_index: Some(index + 1),
        })
    }

    /// Has the device write out any stamps. Returns their buffer, and its words.
    pub fn resolve(&self, encoder: &mut wgpu::CommandEncoder) -> Option<(wgpu::Buffer, usize)> {
        let (queries, buffer) = self.queries.as_ref().filter(|_| !self.stamped.is_empty())?;
        encoder.resolve_query_set(queries, 0..2 * self.stamped.len() as u32, buffer, 0);
        Some((buffer.clone(), 4 * self.stamped.len()))
    }

    /// Adds the time between the stamps to their phases.
    pub fn account(&mut self, words: &[u32], phases: &mut PhaseTimes) {
        let mut latest = self.latest;
        for (phase, pair) in self.stamped.drain(..).zip(words.chunks_exact(4)) {
            let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(pair));
            if end <= self.latest {
                // Metal may advertise timestamps and leave them zero, or as they were.
                self.queries = None;
                continue;
            }
            latest = latest.max(end);
            let nanoseconds = end.saturating_sub(start) as f64 * self.nanoseconds_a_tick;
            phases[phase as usize] += Duration::from_nanos(nanoseconds as u64);
        }
        self.latest = latest;
    }
}
