//! Running every pass on a GPU and on the CPU, and comparing the two.
//!
//! Only a synchronous run is the same on both. Under `forest`, faults must spare the joins too:
//! joins race, which is harmless, but a fault in one shows which has won.

use super::cpu::CpuEngine;
use super::fault::Injector;
use super::gpu::GpuEngine;
use super::{Array, Costs, Engine, Pass, PassTally, Slots};
use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::graph::Witness;

/// How the two engines came to differ.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// The passes since they last agreed.
    pub passes: Vec<Pass>,
    pub what: String,
}

/// An engine that answers as its GPU does, and fails as soon as its CPU disagrees.
pub(crate) struct Twins {
    cpu: CpuEngine,
    gpu: GpuEngine,
    /// Whether to compare after every pass, and not only where the algorithm waits for a tally.
    pub compares_each_pass: bool,
    passes: Vec<Pass>,
    /// What has been compared, and not yet handed to the algorithm.
    counted: PassTally,
    pub comparisons: u64,
    pub difference: Option<Difference>,
}

impl Twins {
    pub fn new(cpu: CpuEngine, gpu: GpuEngine) -> Self {
        Self {
            cpu,
            gpu,
            compares_each_pass: false,
            passes: Vec::new(),
            counted: PassTally::default(),
            comparisons: 0,
            difference: None,
        }
    }

    fn compare(&mut self) -> Result<()> {
        let tallies = [self.gpu.tally()?, self.cpu.tally()?];
        self.counted = self.counted + tallies[0];
        self.comparisons += 1;
        let passes = std::mem::take(&mut self.passes);
        // Between a sweep and its flattening, each engine keeps the trees in its own way.
        let arrays: &[Array] = match passes.last() {
            Some(Pass::Propose(_) | Pass::Decay(Array::Proposals)) => &[Array::Proposals],
            Some(Pass::Join(Slots::First)) => &[Array::Firsts],
            Some(Pass::Join(_)) => &[],
            _ => &[Array::Labels, Array::Parents],
        };
        let mut what = (tallies[0] != tallies[1])
            .then(|| format!("the GPU counted {:?}, and the CPU {:?}", tallies[0], tallies[1]));
        for &array in arrays {
            let (gpu, cpu) = (self.gpu.peek(array)?, self.cpu.peek(array)?);
            if let Some(vertex) = gpu.iter().zip(&*cpu).position(|(gpu, cpu)| gpu != cpu) {
                what =
                    Some(format!("{array:?}[{vertex}] is {} on the GPU, and {} on the CPU", gpu[vertex], cpu[vertex]));
            }
        }
        let Some(what) = what else { return Ok(()) };
        self.difference = Some(Difference { passes, what: what.clone() });
        Err(Error::device(what))
    }
}

impl Engine for Twins {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        (self.passes, self.counted, self.difference) = Default::default();
        self.cpu.begin(arrays)?;
        self.gpu.begin(arrays)
    }

    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.cpu.write(array, words)?;
        self.gpu.write(array, words)
    }

    fn run(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        self.cpu.run(pass, faults)?;
        self.gpu.run(pass, faults)?;
        self.passes.push(pass);
        if self.compares_each_pass { self.compare() } else { Ok(()) }
    }

    fn tally(&mut self) -> Result<PassTally> {
        if !self.passes.is_empty() {
            self.compare()?;
        }
        Ok(std::mem::take(&mut self.counted))
    }

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)> {
        self.gpu.finish(arrays)
    }

    fn peek(&mut self, array: Array) -> Result<WordArray> {
        self.gpu.peek(array)
    }

    fn time_phases(&mut self, on: bool) -> Result<()> {
        self.gpu.time_phases(on)
    }

    fn take_costs(&mut self) -> Costs {
        self.gpu.take_costs()
    }
}
