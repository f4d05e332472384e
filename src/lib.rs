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
//! - [`Graph`] is built from edges or CSR arrays, by a [`GraphBuilder`] from any ids, or by a
//!   [`Reader`] from files and tables.
//! - [`Solver`] picks the [`Algorithm`], the [`Device`] and the [`Faults`] to inject, and can be
//!   kept from graph to graph. [`Solve`] adds progress, cancelling and resuming.
//! - [`Stream`] takes any number of edges, in memory that follows the vertices.
//! - [`Thresholds`] has the components of a [`ScoredGraph`] at every threshold.
//! - [`Update`] keeps the clusters' numbers from day to day, in a [`ClusterState`].
//! - [`Export`] writes labels and sizes, and [`Audit`] checks another tool's labels.
//! - [`Certificate`] lets anyone prove a result again, with no GPU.
//!
//! The default feature `cli` builds the `sscc` command, and turns on `arrow`, which reads and writes
//! Parquet and Arrow. The library needs neither.

#![deny(missing_docs)]

mod algorithms;
mod array;
mod clusters;
mod engine;
mod error;
mod graph;
mod ids;
mod input;
mod limits;
mod memory;
mod names;
mod output;
mod panics;
mod prefetch;
mod printable;
#[forbid(unsafe_code)]
mod proof;
mod records;
mod report;
mod solver;
mod sorting;
#[cfg(test)]
mod testing;
mod varint;

pub use algorithms::{Algorithm, Protocol};
/// The version of Arrow whose batches [`Source::arrow`] takes.
#[cfg(feature = "arrow")]
pub use arrow_array;
#[cfg(feature = "arrow")]
pub use clusters::annotate::{Annotation, Only, Preference};
pub use clusters::{Audit, Finding, Labels, Level, Link, ScoredPath, Thresholds};
pub use clusters::{Change, ClusterState, Event, StagedState, StateFile, Update, UpdateCounts, Updated};
pub use engine::fault::{FaultModel, FaultScope, Faults};
/// The version of wgpu whose devices [`SolverBuilder::wgpu`] takes.
pub use engine::gpu::wgpu;
pub use engine::gpu::{AdapterSummary, adapters};
pub use error::{Error, Result};
pub use graph::generate::Shape;
pub use graph::scored::ScoredGraph;
pub use graph::{Graph, GraphBuilder};
pub use ids::edges::{Edges, Id};
pub use input::bytes::progress::LoadProgress;
pub use input::table::condition::Condition;
pub use input::{Assumption, Cure, Doubt, DoubtKind, Format, Layout, Setting, Skipped};
pub use input::{Loaded, Reader, Reading, Source};
pub use output::{Export, GraphFile, TableFormat};
pub use panics::is_panic_handled;
pub use proof::{Certificate, Components};
pub use records::{SharedValue, Step};
pub use report::{Progress, Report};
pub use solver::{
    Device, FaultPattern, Mismatch, SelfTest, Solve, Solver, SolverBuilder, Stream, ThresholdSolve, Timing,
};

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

/// Runs the manual's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

/// What the experiments, the benchmarks and the Python binding need beside the public items. It is no part of the
/// library's interface, and may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::algorithms::{DEFAULT_PERIOD, Settings};
    #[cfg(feature = "arrow")]
    pub use crate::clusters::annotate::marks::mark_rows;
    pub use crate::clusters::snapshot::{from_snapshot, snapshot};
    pub use crate::clusters::thresholds::with_shown_ids;
    pub use crate::engine::gpu::{AdapterSummary, adapter_from_environment, adapters, choose_adapter};
    pub use crate::graph::generate::{Shape, generate};
    pub use crate::graph::pairs::Pairs;
    pub use crate::ids::id_type::IdColumns;
    pub use crate::input::bytes::stamp::Stamp;
    pub use crate::input::formats::graphalytics::pair as graphalytics_pair;
    pub use crate::input::naming_last_key;
    #[cfg(feature = "arrow")]
    pub use crate::input::table::arrow::binary_ids::{escape as escape_bytes, unescape as unescape_bytes};
    pub use crate::input::table::given::position as column_position;
    pub use crate::input::table::text::cell::LABELS_HEADER;
    pub use crate::input::table::text::cell::guard_formula;
    pub use crate::memory::{Bytes, require as require_memory, room_under_cap};
    pub use crate::output::graph::write_graph;
    #[cfg(feature = "arrow")]
    pub use crate::output::id_parts::split_ids;
    pub use crate::output::rows::TableFormat as Table;
    pub use crate::output::rows::Value;
    pub use crate::output::staged::{Finished, Staged, before_hiding, remove_hidden_files};
    pub use crate::output::table::write_table;
    pub use crate::solver::pairs::labels_of_pairs;
    pub use crate::solver::trials::{Testbed, Trial, Verdict};

    /// The columns of a reading's ids, if an id spans several or there are two id spaces.
    pub fn id_columns(reading: &crate::Reading) -> Option<&IdColumns> {
        reading.id_columns.as_ref()
    }
}
