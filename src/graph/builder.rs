//! Building a graph from edges between any ids.

use rayon::prelude::*;

use super::csr::Graph;
use crate::error::Result;
use crate::ids::collector::Collector;
use crate::ids::edges::Edges;
use crate::ids::sink::Sink;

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
    pub(crate) collector: Collector,
}

impl GraphBuilder {
    /// A builder with no edges.
    pub fn new() -> Self {
        Self { collector: Collector::new() }
    }

    /// Adds edges.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) past the limits or the memory.
    pub fn add(&self, edges: Edges) -> Result<()> {
        edges.batches.into_par_iter().try_for_each(|batch| self.collector.take(batch))
    }

    /// Builds the graph. Its vertices are the ids that appeared, in ascending order.
    ///
    /// # Errors
    ///
    /// As [`add`](Self::add).
    pub fn build(self) -> Result<Graph> {
        let (ids, chunks) = self.collector.finish()?;
        let mut chunks: Vec<_> = chunks.into_iter().map(|chunk| chunk.edges).collect();
        // Threads finish their batches in any order. A sorted file builds faster in its own.
        chunks.sort_by_key(|chunk| chunk.first().copied());
        Graph::from_chunks(ids, chunks)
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
