//! The papers' experiments: campaigns of trials, and their tables and charts.
//! `docs/experiments.md` defines what they measure.

mod campaign;
mod chart;
mod convergence;
mod failure;
mod journal;
mod overhead;
mod plan;
mod recovery;
pub mod report;
mod section;
mod statistics;
mod study;
mod subject;
mod table;

pub use campaign::Campaign;
pub use journal::Journal;
pub use plan::{Experiments, Plan};
pub use subject::StudiedGraph;
