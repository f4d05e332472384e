//! The papers' experiments: campaigns of trials, and their tables and charts.
//! `docs/experiments.md` defines what they measure.

mod campaign;
mod chart;
mod convergence;
mod failure;
mod journal;
mod overhead;
mod plan;
pub mod report;
mod statistics;
mod study;
mod table;

pub use campaign::{Campaign, Subject};
pub use journal::Journal;
pub use plan::{Kind, Plan};
