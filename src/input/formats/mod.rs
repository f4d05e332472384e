//! One file for each format that is no table, and the recognition of formats.
//!
//! A misread file would make the check prove the wrong graph. So a reader refuses what is broken,
//! and notes a doubt wherever it had to choose between two readings.

pub(crate) mod adjacency;
pub(crate) mod binary;
mod declared;
pub(crate) mod detect;
pub(crate) mod dimacs;
mod filter;
mod foreign;
pub(crate) mod gml;
pub(crate) mod graphalytics;
pub(crate) mod graphml;
pub(super) mod matrix;
pub(super) mod metis;
pub(crate) mod mtx;
mod named_ids;
pub(crate) mod pajek;
pub(crate) mod sif;
