//! The multi-threaded CPU engine. Its passes run at once, on the current rayon pool.

pub(crate) mod blocks;
pub(crate) mod exposure;
mod session;
mod state;

pub(super) use session::CpuSession;
pub(crate) use session::{CpuEngine, CpuKernels};
pub(crate) use state::{CpuArrays, Csr};
