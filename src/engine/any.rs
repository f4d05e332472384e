//! An engine of any kind, and how a program begins on it.

use super::accounts::Costs;
use super::cpu::{CpuEngine, CpuKernels, CpuSession};
use super::gpu::{Gpu, GpuEngine, GpuKernels, GpuSession};
use super::interface::{Array, Program, Session};
use super::twins::{Comparison, TwinSession, Twins};
use crate::array::WordArray;
use crate::error::Result;
use crate::graph::Graph;

/// The code that runs a program's passes on each engine.
pub(crate) trait Kernels: Program + Sized {
    type OnCpu: CpuKernels<Self>;
    type OnGpu: GpuKernels<Self>;
}

/// A device with a graph on it. It runs any number of programs, one after the other.
pub(crate) enum Engine {
    Cpu(CpuEngine),
    Gpu(Box<GpuEngine>),
    Twins(Box<Twins>),
}

impl Engine {
    pub fn cpu(graph: &Graph) -> Self {
        Self::Cpu(CpuEngine::new(graph))
    }

    /// For programs that hold at most so many `words` for each vertex, within `memory` bytes.
    pub fn gpu(gpu: &Gpu, graph: &Graph, words: usize, memory: Option<u64>) -> Result<Self> {
        Ok(Self::Gpu(Box::new(GpuEngine::new(gpu, graph, words, memory)?)))
    }

    /// As [`Engine::gpu`], but held against the CPU engine.
    pub fn twins(gpu: &Gpu, graph: &Graph, words: usize, memory: Option<u64>) -> Result<Self> {
        Ok(Self::Twins(Box::new(Twins::new(CpuEngine::new(graph), GpuEngine::new(gpu, graph, words, memory)?))))
    }

    /// Gives the program its arrays, each in its initial state, and its uploads.
    pub fn begin<P: Kernels>(&mut self, program: &P) -> Result<Box<dyn Session<P> + '_>> {
        Ok(match self {
            Self::Cpu(cpu) => Box::new(CpuSession::<P::OnCpu>::begin(cpu, program)?),
            Self::Gpu(gpu) => Box::new(GpuSession::<P::OnGpu>::begin(gpu, program)?),
            Self::Twins(twins) => {
                let Twins { cpu, gpu, comparison } = &mut **twins;
                let cpu = Box::new(CpuSession::<P::OnCpu>::begin(cpu, program)?);
                let gpu = Box::new(GpuSession::<P::OnGpu>::begin(gpu, program)?);
                Box::new(TwinSession::new(cpu, gpu, comparison))
            }
        })
    }

    pub fn graph(&self) -> &Graph {
        match self {
            Self::Cpu(cpu) => &cpu.graph,
            Self::Gpu(gpu) => &gpu.graph,
            Self::Twins(twins) => &twins.gpu.graph,
        }
    }

    /// How twins are compared. Other engines have nothing to compare.
    pub fn comparison(&mut self) -> Option<&mut Comparison> {
        match self {
            Self::Twins(twins) => Some(&mut twins.comparison),
            Self::Cpu(_) | Self::Gpu(_) => None,
        }
    }

    /// Reads an array that outlasts its session, or any array of a session that was left unfinished.
    pub fn peek(&mut self, array: Array) -> Result<WordArray> {
        match self {
            Self::Cpu(cpu) => Ok(cpu.peek(array)),
            Self::Gpu(gpu) => gpu.peek(array),
            Self::Twins(twins) => twins.gpu.peek(array),
        }
    }

    /// Turns the timing of phases on or off. It may slow a GPU a little. The CPU always times them.
    pub fn time_phases(&mut self, on: bool) -> Result<()> {
        match self {
            Self::Cpu(_) => Ok(()),
            Self::Gpu(gpu) => gpu.time_phases(on),
            Self::Twins(twins) => twins.gpu.time_phases(on),
        }
    }

    pub fn take_costs(&mut self) -> Costs {
        match self {
            Self::Cpu(cpu) => cpu.take_costs(),
            Self::Gpu(gpu) => gpu.take_costs(),
            Self::Twins(twins) => twins.gpu.take_costs(),
        }
    }
}
