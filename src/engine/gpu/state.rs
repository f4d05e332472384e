//! What the GPU engine holds, on the device and on the host.

use std::any::{Any, TypeId};
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::clock::Clock;
use super::device::Gpu;
use super::gates::{Round, Ticker};
use super::layout::Status;
use super::style::Style;
use super::submitter::{self, Submitter};
use super::windows;
use crate::array::WordArray;
use crate::engine::{Array, Costs, PassTally, Phase};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::memory::Bytes;

/// The words that a cap sets aside for a program's stand-ins and for its uploads of a fixed size.
const SMALL_WORDS: u64 = 67;

pub(crate) struct GpuEngine {
    pub(super) gpu: Gpu,
    pub submitter: Submitter,
    pub graph: Graph,
    /// The bytes that arcs may take, if there is a cap.
    room: Option<u64>,
    /// The arrays of the last program, and its stand-ins.
    pub(super) arrays: Vec<(Array, Buffer)>,
    /// The uploads that serve several sessions, one of each type.
    kept: Vec<Arc<dyn Any + Send + Sync>>,
    /// The type of the last program.
    program: Option<TypeId>,
    /// The status as it was last read.
    status: Status,
    /// The words of it that the last program uses.
    status_words: usize,
    ticker: Ticker,
    /// Arcs that passes since the last tally have swept, and that the device need not count.
    pub swept: u64,
    /// Faults that have struck what the kernels read back since the last tally.
    pub faults_on_the_bus: u64,
}

/// The least cap under which a program that holds so many `words` for each vertex can run.
pub(crate) fn least_memory(vertices: u64, words: usize) -> u64 {
    4 * ((vertices + 1) * words as u64 + SMALL_WORDS) + submitter::OWN_BYTES + windows::LEAST_BYTES
}

impl GpuEngine {
    /// Prepares for programs that hold so many `words` for each vertex of `graph`, within `memory` bytes.
    /// Each uploads what it reads.
    pub fn new(gpu: &Gpu, graph: &Graph, words: usize, memory: Option<u64>) -> Result<Self> {
        let (vertices, info) = (graph.vertex_count() as u64, gpu.info());
        if vertices > info.max_vertices() {
            let (name, most) = (&info.name, info.max_vertices());
            return Err(Error::device(format!("{name} takes at most {most} vertices, and the graph has {vertices}")));
        }
        let least = least_memory(vertices, words);
        if let Some(memory) = memory.filter(|&memory| memory < least) {
            return Err(Error::device(format!(
                "{} of GPU memory is too little: the state of {vertices} vertices needs {} ({least} bytes)",
                Bytes(memory),
                Bytes(least)
            )));
        }
        gpu.guarded(|| {
            let (submitter, room) = Submitter::new(gpu, memory.map(|memory| memory - least + windows::LEAST_BYTES));
            Ok(Self {
                gpu: gpu.clone(),
                submitter,
                graph: graph.clone(),
                room,
                arrays: Vec::new(),
                kept: Vec::new(),
                program: None,
                status: Status::zeroed(),
                status_words: 0,
                ticker: Ticker::default(),
                swept: 0,
                faults_on_the_bus: 0,
            })
        })
    }

    pub fn vertices(&self) -> u32 {
        self.graph.vertex_count() as u32
    }

    pub fn style(&self) -> Style {
        self.gpu.style
    }

    /// The bytes that a program's windows of arcs may take.
    pub fn room_for_arcs(&self) -> u64 {
        self.room.unwrap_or(u64::MAX)
    }

    pub(super) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.gpu.clone().guarded(|| work(self))
    }

    /// Resets the status and the ticks for a session of this `program`.
    pub(super) fn restart(&mut self, program: TypeId, registers: &[u32]) -> Result<()> {
        // A cap has room for the uploads of one program at a time.
        if self.program.replace(program) != Some(program) && self.room.is_some() {
            self.kept.clear();
        }
        (self.status, self.status_words) = (Status::zeroed(), Status::words_with(registers.len()));
        self.status.registers[..registers.len()].copy_from_slice(registers);
        let words = bytemuck::cast_slice(std::slice::from_ref(&self.status));
        self.submitter.write(&self.submitter.status.clone(), &words[..self.status_words])?;
        (self.ticker, self.swept, self.submitter.workgroups) = (Ticker::default(), 0, 0);
        Ok(())
    }

    /// An ungated round with no faults, after all rounds so far.
    pub fn next_round(&mut self, phase: Phase) -> Round {
        self.ticker.next(phase)
    }

    fn place_of(&self, wanted: Array) -> Option<usize> {
        self.arrays.iter().position(|(array, _)| *array == wanted)
    }

    pub(super) fn has(&self, array: Array) -> bool {
        self.place_of(array).is_some()
    }

    pub fn buffer(&self, array: Array) -> Buffer {
        self.arrays[self.place_of(array).expect("a pass uses only its program's arrays")].1.clone()
    }

    /// Exchanges the words of two arrays, with no copy.
    pub fn swap(&mut self, one: Array, other: Array) {
        for (array, _) in &mut self.arrays {
            if *array == one {
                *array = other;
            } else if *array == other {
                *array = one;
            }
        }
    }

    /// Lets shaders bind these arrays in variants that do not use them. One that the program has not
    /// declared becomes a single word.
    pub fn stand_in_for(&mut self, arrays: &[Array]) {
        for &array in arrays {
            if !self.has(array) {
                self.arrays.push((array, self.submitter.storage("stand-in", 0)));
            }
        }
    }

    /// What an earlier session has left of this type, or else what `upload` makes, which is then kept.
    pub fn keep<T: Any + Send + Sync>(&mut self, upload: impl FnOnce(&mut Self) -> Result<T>) -> Result<Arc<T>> {
        if let Some(kept) = self.kept.iter().find_map(|kept| kept.clone().downcast().ok()) {
            return Ok(kept);
        }
        let uploaded = Arc::new(self.uploading(upload)?);
        self.kept.push(uploaded.clone());
        Ok(uploaded)
    }

    /// Runs `work`, and counts its time as uploading.
    pub fn uploading<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = work(self);
        self.submitter.costs.uploading += start.elapsed();
        result
    }

    /// A register as it was when the status was last read.
    pub fn register(&self, index: usize) -> u32 {
        self.status.registers[index]
    }

    /// Waits for the queued passes, and returns what they counted since this was last called.
    pub fn read_status(&mut self) -> Result<PassTally> {
        let words = self.submitter.read(&[self.status_source()])?;
        let now = Status::from_words(&words[0]);
        let before = std::mem::replace(&mut self.status, now);
        let ran = now.since(&before, |stripe| stripe.workgroups);
        let dispatched = std::mem::take(&mut self.submitter.workgroups);
        if ran != dispatched {
            let name = &self.gpu.info().name;
            return Err(Error::device(format!(
                "the device {name} failed: {ran} of {dispatched} workgroups reported back"
            )));
        }
        Ok(PassTally {
            changes: now.since(&before, |stripe| stripe.changes),
            accepted: now.since(&before, |stripe| stripe.accepted),
            violations: now.since(&before, |stripe| stripe.violations),
            repaired: now.since(&before, |stripe| stripe.repaired),
            faults: now.since(&before, |stripe| stripe.faults) + std::mem::take(&mut self.faults_on_the_bus),
            swept: now.since(&before, |stripe| stripe.swept) + std::mem::take(&mut self.swept),
            checked: now.since(&before, |stripe| stripe.checked),
        })
    }

    /// Reads the first `words` of an array and the registers, in one round trip. It takes no tally.
    pub fn read_with_registers(&mut self, array: Array, words: usize) -> Result<WordArray> {
        let mut read = self.submitter.read(&[(self.buffer(array), 0..words), self.status_source()])?;
        self.status.registers = Status::from_words(&read[1]).registers;
        Ok(read.swap_remove(0))
    }

    fn status_source(&self) -> (Buffer, Range<usize>) {
        (self.submitter.status.clone(), 0..self.status_words)
    }

    pub fn peek(&mut self, array: Array) -> Result<WordArray> {
        let words = self.vertices() as usize;
        if !self.has(array) || self.buffer(array).size() != 4 * words as u64 {
            return Ok(WordArray::default());
        }
        self.guarded(|engine| Ok(engine.submitter.read(&[(engine.buffer(array), 0..words)])?.swap_remove(0)))
    }

    pub fn time_phases(&mut self, on: bool) -> Result<()> {
        self.guarded(|engine| {
            let clock = engine.submitter.clock.take();
            engine.submitter.clock = on.then(|| clock.unwrap_or_else(|| Clock::new(&engine.gpu)));
            Ok(())
        })
    }

    pub fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.submitter.costs)
    }
}
