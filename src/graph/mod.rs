//! The graph type, and what can be said of a graph without running an engine.

mod build;
mod csr;
pub(crate) mod detours;
pub(crate) mod generate;
pub(crate) mod spanning;

pub(crate) use build::EdgeChunks;
pub use csr::Graph;
pub(crate) use csr::{ROOT, Witness};
