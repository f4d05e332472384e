//! Connected components on any Vulkan, Metal or DX12 GPU, or on the CPU, with every answer proven.
//!
//! ```
//! let graph = sscc::Graph::from_edges(5, [(0, 1), (1, 2), (4, 3)])?;
//! let components = sscc::components(&graph)?;
//! assert_eq!(components.count(), 2);
//! assert_eq!(components.labels(), [0, 0, 0, 3, 3]);
//! # Ok::<(), sscc::Error>(())
//! ```
//!
//! Fast sweeps that may suffer faults do the bulk of the work, and short reliable passes repair
//! their state. An independent check on the CPU then proves the labels. Only labels that pass it
//! become [`Components`]; anything else is an [`Error`].
//!
//! - [`Graph`] is built from edges or CSR arrays, or read from a file by [`Reader`].
//! - [`Solver`] picks the [`Algorithm`], the [`Device`] and the [`Faults`] to inject, and can be
//!   kept from graph to graph. [`Solve`] adds progress, cancelling and resuming.
//! - [`Certificate`] lets anyone prove a result again, with no GPU.
//!
//! The default feature `cli` builds the `sscc` command. The library does not need it.

#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod algorithms;
mod array;
mod engine;
mod error;
mod formats;
mod graph;
mod ids;
mod limits;
mod memory;
mod names;
mod proof;
mod report;
mod solver;
mod source;
mod table;
#[cfg(test)]
mod testing;

pub use algorithms::Algorithm;
pub use engine::fault::{FaultModel, FaultScope, Faults};
/// The version of wgpu whose devices [`SolverBuilder::wgpu`] takes.
pub use engine::gpu::wgpu;
pub use error::{Error, Result};
pub use formats::{Format, Loaded, Reader};
pub use graph::Graph;
pub use proof::{Certificate, Components};
pub use report::{Progress, Report};
pub use solver::{Device, Solve, Solver, SolverBuilder};

/// Finds and proves the components of `graph` with the default [`Solver`].
///
/// The [crate's first example](crate) shows it.
///
/// # Errors
///
/// As [`Solver::solve`].
pub fn components(graph: &Graph) -> Result<Components> {
    Solver::builder().build()?.solve(graph)
}

/// What the `sscc` command and the benchmark need beside the public items. It is no part of the
/// library's interface, and may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::algorithms::{DEFAULT_PERIOD, Settings};
    pub use crate::engine::gpu::{AdapterSummary, adapter_from_environment, adapters, choose_adapter};
    pub use crate::formats::graphalytics_pair;
    pub use crate::formats::write::{LABELS_HEADER, Table, Value, guard_formula, write_graph, write_table};
    pub use crate::graph::generate::{Shape, generate};
    pub use crate::memory::Bytes;
    pub use crate::solver::trials::{Testbed, Trial, Verdict};
}
