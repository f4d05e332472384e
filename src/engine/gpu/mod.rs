//! The GPU engine. State stays on the device, and passes are queued until the host needs a tally.

mod adapter;
mod clock;
mod device;
mod dispatch;
mod engine;
mod forest;
mod gates;
mod layout;
mod passes;
mod pieces;
mod shaders;
mod state;
mod style;
mod submitter;
#[cfg(test)]
mod tests;
mod transfers;
mod whole_rows;
mod windows;

pub use adapter::{AdapterSummary, adapter_from_environment, adapters, choose_adapter};
pub(crate) use device::Gpu;
pub(crate) use state::{GpuEngine, words_a_vertex};
#[cfg(test)]
pub(crate) use style::Style;
pub use wgpu;
