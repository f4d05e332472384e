//! Running every pass on a GPU and on the CPU, and comparing the two.
//!
//! Only a synchronous run is the same on both. Where a pass races, faults must spare it too: the
//! race may be harmless, but a fault shows who has won it.

use super::accounts::PassTally;
use super::cpu::CpuEngine;
use super::fault::{Faults, Injector, Moment};
use super::gpu::GpuEngine;
use super::interface::{Array, Program, Session};
use crate::array::WordArray;
use crate::error::{Error, Result};

/// How the two engines came to differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Difference {
    /// The passes since they last agreed, as `Debug` prints them.
    pub passes: Vec<String>,
    pub what: String,
}

/// An engine that answers as its GPU does, and fails as soon as its CPU disagrees.
pub(crate) struct Twins {
    pub(super) cpu: CpuEngine,
    pub(super) gpu: GpuEngine,
    pub comparison: Comparison,
}

/// How closely twins are compared, and what has come of it.
#[derive(Default)]
pub(crate) struct Comparison {
    /// Whether to compare after every pass, and not only where the algorithm waits for a tally.
    pub after_each_pass: bool,
    pub count: u64,
    /// Faults that strike the GPU alone, in the passes that have no others.
    pub gpu_faults: Faults,
    passes: u64,
    /// Where the two engines differed in the latest run, if they did.
    pub difference: Option<Difference>,
}

impl Twins {
    pub(super) fn new(cpu: CpuEngine, gpu: GpuEngine) -> Self {
        Self { cpu, gpu, comparison: Comparison::default() }
    }
}

pub(super) struct TwinSession<'a, P: Program> {
    cpu: Box<dyn Session<P> + 'a>,
    gpu: Box<dyn Session<P> + 'a>,
    comparison: &'a mut Comparison,
    /// The passes since the last comparison.
    passes: Vec<String>,
    /// The arrays that must agree after them.
    comparable: Vec<Array>,
    /// What has been compared, and not yet handed to the algorithm.
    counted: PassTally,
}

impl<'a, P: Program> TwinSession<'a, P> {
    pub fn new(cpu: Box<dyn Session<P> + 'a>, gpu: Box<dyn Session<P> + 'a>, comparison: &'a mut Comparison) -> Self {
        comparison.difference = None;
        Self { cpu, gpu, comparison, passes: Vec::new(), comparable: Vec::new(), counted: PassTally::default() }
    }

    fn after(&mut self, pass: String) -> Result<()> {
        self.passes.push(pass);
        if self.comparison.after_each_pass { self.compare() } else { Ok(()) }
    }

    fn compare(&mut self) -> Result<()> {
        let tallies = [self.gpu.tally()?, self.cpu.tally()?];
        self.counted = self.counted + tallies[0];
        self.comparison.count += 1;
        let passes = std::mem::take(&mut self.passes);
        let mut what = (tallies[0] != tallies[1])
            .then(|| format!("the GPU counted {:?}, and the CPU {:?}", tallies[0], tallies[1]));
        for &array in &self.comparable {
            let (gpu, cpu) = (self.gpu.peek(array)?, self.cpu.peek(array)?);
            if let Some(vertex) = gpu.iter().zip(&*cpu).position(|(gpu, cpu)| gpu != cpu) {
                what =
                    Some(format!("{array:?}[{vertex}] is {} on the GPU, and {} on the CPU", gpu[vertex], cpu[vertex]));
            }
        }
        let Some(what) = what else { return Ok(()) };
        self.comparison.difference = Some(Difference { passes, what: what.clone() });
        Err(Error::device(what))
    }
}

impl<P: Program> Session<P> for TwinSession<'_, P> {
    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.cpu.write(array, words)?;
        self.gpu.write(array, words)
    }

    fn run(&mut self, pass: P::Pass, faults: Option<Injector>) -> Result<()> {
        self.cpu.run(pass, faults)?;
        self.comparison.passes += 1;
        let moment = Moment { sweeps_before_try: self.comparison.passes, sweep: self.comparison.passes + 1, stream: 0 };
        self.gpu.run(pass, faults.or(self.comparison.gpu_faults.in_pass(moment)))?;
        self.comparable = P::comparable_after(pass).to_vec();
        self.after(format!("{pass:?}"))
    }

    fn decay(&mut self, array: Array, faults: Injector) -> Result<()> {
        self.cpu.decay(array, faults)?;
        self.gpu.decay(array, faults)?;
        if !self.comparable.contains(&array) {
            self.comparable.push(array);
        }
        self.after(format!("Decay({array:?})"))
    }

    fn tally(&mut self) -> Result<PassTally> {
        if !self.passes.is_empty() {
            self.compare()?;
        }
        Ok(std::mem::take(&mut self.counted))
    }

    fn peek(&mut self, array: Array) -> Result<WordArray> {
        self.gpu.peek(array)
    }

    fn finish(self: Box<Self>, arrays: &[Array]) -> Result<(Vec<WordArray>, P::Found)> {
        self.gpu.finish(arrays)
    }
}
