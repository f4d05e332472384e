//! The graph type, and what can be said of a graph without running an engine.

mod bucket;
mod build;
mod builder;
mod csr;
pub(crate) mod detours;
pub(crate) mod disjoint_sets;
pub(crate) mod generate;
pub(crate) mod pairs;
mod path;
pub(crate) mod ready;
pub(crate) mod scored;
pub(crate) mod scored_edge;
pub(crate) mod spanning;
pub(crate) mod symmetry;

pub(crate) use build::EdgeChunks;
pub use builder::GraphBuilder;
pub use csr::Graph;
pub(crate) use csr::{ROOT, Witness};

#[cfg(test)]
mod tests;
