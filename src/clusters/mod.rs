//! What is made of proven components.

#[cfg(feature = "arrow")]
pub(crate) mod annotate;
mod audit;
pub(crate) mod snapshot;
pub(crate) mod thresholds;
mod update;

pub use audit::{Audit, Finding, Labels};
pub use thresholds::{Level, Link, ScoredPath, Thresholds};
pub use update::{Change, ClusterState, Event, StagedState, StateFile, Update, UpdateCounts, Updated};
