//! The arrays and passes of `forest`.

mod cpu;
pub(crate) mod gpu;
mod program;
pub(crate) mod rows;

pub(crate) use cpu::{flatten_links, join_edges};
pub(crate) use program::{FIRSTS, Forest, ForestPass, LABELS, Slots};

impl crate::engine::Kernels for Forest {
    type OnCpu = cpu::ForestOnCpu;
    type OnGpu = gpu::ForestOnGpu;
}
