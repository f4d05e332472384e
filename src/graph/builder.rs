//! Building a graph from edges between any ids.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::build::EdgeChunks;
use super::csr::Graph;
use crate::error::Result;
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::ids::dictionary::Dictionary;
use crate::ids::edges::Edges;
use crate::ids::list::{Ids, SMALL};
use crate::ids::numbering::number_edges;
use crate::ids::sink::{Sink, mention_all};
use crate::memory;

/// Memory is checked after so many edges, for room for several times as many.
const EDGES_A_CHECK: usize = 1 << 21;

/// Builds a [`Graph`] from [`Edges`] between the caller's own ids. Threads may add side by side.
///
/// ```
/// let builder = sscc::GraphBuilder::new();
/// builder.add([(-7i64, 1i64 << 40), (3, 4)].into_iter().collect())?;
/// let graph = builder.build()?;
/// let label = sscc::components(&graph)?.labels()[graph.vertex("1099511627776").unwrap() as usize];
/// assert_eq!(graph.id(label), "-7");
/// # Ok::<(), sscc::Error>(())
/// ```
pub struct GraphBuilder {
    dictionary: Dictionary,
    /// The edges between codes, and their number.
    edges: Mutex<(EdgeChunks, usize)>,
    declared: Range<u32>,
}

impl GraphBuilder {
    /// A builder with no edges.
    pub fn new() -> Self {
        Self { dictionary: Dictionary::new(SMALL), edges: Mutex::default(), declared: 0..0 }
    }

    /// Adds edges.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) past the limits or the memory.
    pub fn add(&self, edges: Edges) -> Result<()> {
        edges.batches.into_par_iter().try_for_each(|batch| self.take(batch))
    }

    /// Builds the graph. Its vertices are the ids that appeared, in ascending order.
    ///
    /// # Errors
    ///
    /// As [`add`](Self::add).
    pub fn build(self) -> Result<Graph> {
        let (mut chunks, _) = self.edges.into_inner().unwrap_or_else(PoisonError::into_inner);
        // Threads finish their batches in any order. A sorted file builds faster in its own.
        chunks.sort_by_key(|chunk| chunk.first().copied());
        let ids = number_edges(self.dictionary, self.declared, &mut chunks)?;
        Graph::from_chunks(ids, chunks)
    }
}

impl Sink for GraphBuilder {
    fn take(&self, batch: Batch) -> Result<()> {
        let mut chunk = self.dictionary.encode(batch)?;
        chunk.shrink_to_fit();
        let (chunks, count) = &mut *self.edges.lock().unwrap_or_else(PoisonError::into_inner);
        let before = std::mem::replace(count, *count + chunk.len());
        chunks.push(chunk);
        // Now and then it asks for enough that the system is consulted. A cap is heeded at every batch.
        let edges_ahead = if before / EDGES_A_CHECK == *count / EDGES_A_CHECK { BATCH_ROWS } else { EDGES_A_CHECK };
        let edges_ahead = if *count < BATCH_ROWS { 0 } else { edges_ahead };
        memory::require(32 * edges_ahead as u64, || format!("reading on after {count} edges"))
    }

    fn declare(&mut self, numbers: Range<u32>) -> Result<()> {
        Ids::range(numbers.start, numbers.len() as u64)?;
        if !self.declared.is_empty() {
            return mention_all(self, numbers);
        }
        self.declared = numbers;
        Ok(())
    }
}

impl Default for GraphBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for GraphBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphBuilder").finish_non_exhaustive()
    }
}
