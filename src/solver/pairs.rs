//! The proven labels of a list of edges, where no graph is wanted.

use std::ops::Deref;

use crate::error::{Error, Result};
use crate::graph::pairs::Pairs;
use crate::limits::check_count;
use crate::{algorithms, memory, proof};

/// For each vertex, the smallest vertex of its component. It runs on the CPU, on the current threads.
///
/// # Errors
///
/// [`Error::Invalid`] if an edge names no vertex, [`Error::TooLarge`] past the limits or the memory, and
/// [`Error::Unproven`] if the labels fail the check.
pub fn labels_of_pairs(pairs: &dyn Pairs) -> Result<impl Deref<Target = [u32]> + use<>> {
    let (vertices, edges) = (pairs.vertex_count() as u64, pairs.edge_count() as u64);
    check_count(vertices)?;
    memory::require(12 * vertices + edges / 8, || format!("a solve of {vertices} vertices"))?;
    proof::pairs::prove(pairs, algorithms::pairs::solve(pairs)?).map_err(|error| match error {
        Error::Refuted { cause } => Error::Unproven { cause, report: Box::default() },
        other => other,
    })
}
