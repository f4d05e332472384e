//! A small program with one of everything: it adds each vertex's degree to a sum, and counts the leaves that it meets.

use crate::array::WordArray;
use crate::engine::cpu::{CpuArrays, CpuKernels};
use crate::engine::fault::Injector;
use crate::engine::gpu::shaders::Shader;
use crate::engine::gpu::{GpuEngine, GpuKernels, Style};
use crate::engine::{Array, Initial, Kernels, Needs, PassTally, Phase, Program};
use crate::error::Result;
use crate::graph::Graph;

pub const SUMS: Array = Array::new("Sums", Initial::OwnVertex);
pub const DEGREES: Array = Array::new("Degrees", Initial::Uploaded);

const ADD_DEGREES: Shader = Shader { path: "add_degrees", files: &[("add_degrees", SOURCE)] };
const SOURCE: &str = "
// #include common/items.wgsl

@group(0) @binding(2) var<storage, read> degrees: array<u32>;
@group(0) @binding(3) var<storage, read_write> sums: array<u32>;

fn visit(vertex: u32) {
    sums[vertex] += degrees[vertex];
    tally_changes += u32(degrees[vertex] > 0u);
    atomicAdd(&status.registers[0], u32(degrees[vertex] == 1u));
}
";

pub struct Degrees;

#[derive(Clone, Copy, Debug)]
pub struct AddDegrees;

impl Program for Degrees {
    type Pass = AddDegrees;
    type Found = u32;

    fn uploads(&self, graph: &Graph) -> Vec<(Array, WordArray)> {
        vec![(DEGREES, WordArray::filled(graph.vertex_count(), |vertex| graph.neighbours(vertex).len() as u32))]
    }

    fn phase(_: AddDegrees) -> Phase {
        Phase::Sweep
    }

    fn writes(_: AddDegrees) -> Vec<Array> {
        vec![SUMS]
    }

    fn comparable_after(_: AddDegrees) -> &'static [Array] {
        &[SUMS]
    }
}

impl Kernels for Degrees {
    type OnCpu = Leaves;
    type OnGpu = Leaves;
}

/// The leaves that the passes have met.
pub struct Leaves(u32);

impl CpuKernels<Degrees> for Leaves {
    fn needs(_: &Degrees) -> Needs {
        Needs { arrays: vec![SUMS, DEGREES], other_words: 0 }
    }

    fn new(_: &Degrees, _: &Graph) -> Self {
        Self(0)
    }

    fn run(&mut self, arrays: &mut CpuArrays, _: AddDegrees, _: Option<Injector>) -> PassTally {
        let ([sums, degrees], mut tally) = (arrays.get([SUMS, DEGREES]), PassTally::default());
        for (sum, &degree) in sums.iter_mut().zip(&*degrees) {
            *sum += degree;
            tally.changes += u64::from(degree > 0);
            self.0 += u32::from(degree == 1);
        }
        tally
    }

    fn found(self) -> u32 {
        self.0
    }
}

impl GpuKernels<Degrees> for Leaves {
    const REGISTERS: &[u32] = &[0];

    fn needs(_: &Degrees, _: Style) -> Needs {
        Needs { arrays: vec![SUMS, DEGREES], other_words: 0 }
    }

    fn new(_: &Degrees, _: &mut GpuEngine) -> Result<Self> {
        Ok(Self(0))
    }

    fn queue(&mut self, engine: &mut GpuEngine, pass: AddDegrees, _: Option<Injector>) -> Result<()> {
        let round = engine.next_round(Degrees::phase(pass));
        engine.over_vertices(round, ADD_DEGREES, &[("degrees", DEGREES), ("sums", SUMS)])
    }

    fn tally(&mut self, engine: &mut GpuEngine) -> Result<PassTally> {
        let tally = engine.read_status()?;
        self.0 = engine.register(0);
        Ok(tally)
    }

    fn found(self, _: &[WordArray]) -> u32 {
        self.0
    }
}
