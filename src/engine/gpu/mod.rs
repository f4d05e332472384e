//! The GPU engine. State stays on the device, and passes are queued until the host needs a tally.

pub(crate) mod adapter;
mod clock;
mod device;
mod dispatch;
mod echo;
pub(crate) mod gates;
pub(crate) mod layout;
mod session;
pub(crate) mod shaders;
mod state;
mod style;
mod submitter;
mod transfers;
pub(crate) mod windows;

pub use adapter::{AdapterSummary, adapter_from_environment, adapters, choose_adapter};
pub(crate) use device::Gpu;
pub(crate) use dispatch::{Division, Launch};
pub(crate) use echo::Echo;
pub(crate) use session::GpuKernels;
pub(super) use session::GpuSession;
pub(crate) use state::GpuEngine;
#[cfg(test)]
pub(crate) use state::least_memory;
pub(crate) use style::Style;
#[cfg(test)]
pub(crate) use submitter::OWN_BYTES;
pub(crate) use submitter::Submitter;
pub use wgpu;
pub(crate) use wgpu::Buffer;
