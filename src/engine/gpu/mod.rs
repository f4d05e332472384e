//! The GPU engine. State stays on the device, and passes are queued until the host needs a tally.

mod adapter;
mod clock;
mod device;
mod engine;
mod layout;
mod passes;
mod shaders;
mod state;
mod stream;
#[cfg(test)]
mod tests;
mod windows;

pub use adapter::{AdapterSummary, adapter_from_environment, adapters, choose_adapter};
pub(crate) use device::Gpu;
pub(crate) use state::GpuEngine;
pub use wgpu;
