//! The arrays and passes of the papers' algorithms, which all propagate labels.

mod cpu;
pub(crate) mod gpu;
mod program;

pub(crate) use program::*;

impl crate::engine::Kernels for Propagation {
    type OnCpu = cpu::PropagationOnCpu;
    type OnGpu = gpu::PropagationOnGpu;
}
