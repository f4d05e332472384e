//! Edges that stay in the caller's own arrays.

use std::ops::Range;

use crate::error::{Error, Result};

/// The edges that are read at a time. Their bits fill whole words.
pub(crate) const BLOCK: usize = 1024;

/// A list of edges between the vertices `0..vertex_count()`. Any part of it can be read, any number of times.
pub trait Pairs: Sync {
    /// The number of vertices.
    fn vertex_count(&self) -> usize;

    /// The number of edges, repeats and self-loops included.
    fn edge_count(&self) -> usize;

    /// Fills `edges` with those from the position `first` on. An end that fits no `u32` must become `u32::MAX`.
    fn read(&self, first: usize, edges: &mut [[u32; 2]]);
}

/// Reads the edges at these `positions` into `buffer`, and refuses any that names no vertex.
pub(crate) fn read_block<'a>(
    pairs: &dyn Pairs,
    positions: Range<usize>,
    buffer: &'a mut [[u32; 2]; BLOCK],
) -> Result<&'a [[u32; 2]]> {
    let (edges, vertices) = (&mut buffer[..positions.len()], pairs.vertex_count());
    pairs.read(positions.start, edges);
    let largest = edges.as_flattened().iter().copied().fold(0, u32::max);
    if (largest as usize) < vertices {
        return Ok(edges);
    }
    let position = positions.start + edges.iter().position(|edge| edge.contains(&largest)).unwrap_or(0);
    Err(Error::invalid(format!("entry {position} names a vertex outside 0..{vertices}")))
}
