//! The graph type.

use std::borrow::Cow;
use std::sync::Arc;

use super::build::{self, EdgeChunks};
use super::ready::Rows;
use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::limits::MAX_ARCS;
use crate::memory;

/// The parent slot of a vertex that has no parent.
pub(crate) const ROOT: u32 = u32::MAX;

/// An edge, named by one end and a slot in that end's row. Any slot in range is a real edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Witness {
    pub vertex: u32,
    pub slot: u32,
}

/// An undirected graph in compressed sparse row form.
///
/// Vertices are numbered from 0. Every constructor makes the rows symmetric, sorted, and free of
/// duplicates and self-loops. A graph read from a file also knows the file's own ids, and numbers
/// its vertices in their ascending order. Cloning is cheap: the arrays are shared.
///
/// ```
/// let graph = sscc::Graph::from_edges(4, [(2, 0), (0, 1), (1, 0), (3, 3)])?;
/// assert_eq!((graph.vertex_count(), graph.edge_count()), (4, 2));
/// assert_eq!(graph.neighbours(0), [1, 2]);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph {
    arrays: Arc<CsrArrays>,
    id_type: IdType,
}

struct CsrArrays {
    offsets: WordArray,
    targets: WordArray,
    ids: Arc<Ids>,
}

impl Graph {
    /// Builds a graph on the vertices `0..vertices`. Direction is ignored.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if an edge names no vertex; [`Error::TooLarge`] past 2^31 - 1 vertices,
    /// 2^31 - 2^15 edges or this machine's memory.
    pub fn from_edges(vertices: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> Result<Self> {
        const CHUNK: usize = 1 << 18;
        let mut chunks: EdgeChunks = Vec::new();
        for (a, b) in edges {
            if a.max(b) as usize >= vertices {
                return Err(Error::invalid(format!("the edge ({a}, {b}) names a vertex outside 0..{vertices}")));
            }
            match chunks.last_mut() {
                Some(chunk) if chunk.len() < CHUNK => chunk.push([a, b]),
                _ => chunks.push(vec![[a, b]]),
            }
        }
        Self::from_chunks(Ids::range(0, vertices as u64)?, chunks)
    }

    /// Builds a graph from CSR arrays, which need be neither sorted nor symmetric.
    ///
    /// Rows that are already sorted, simple and symmetric are only copied. Their symmetry is
    /// verified by a randomly keyed fingerprint, which errs with a chance below 2^-51.
    ///
    /// ```
    /// let graph = sscc::Graph::from_csr(&[0, 2, 2, 2], &[2, 1])?;
    /// assert_eq!(graph.neighbours(2), [0]);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`from_edges`](Self::from_edges), and [`Error::Invalid`] unless `offsets` rises from 0
    /// to `targets.len()`.
    pub fn from_csr(offsets: &[u32], targets: &[u32]) -> Result<Self> {
        if offsets.first() != Some(&0) || offsets.last().map(|&end| end as usize) != Some(targets.len()) {
            let arcs = targets.len();
            return Err(Error::invalid(format!("the offsets must start at 0 and end at the number of arcs, {arcs}")));
        }
        if let Some(row) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
            return Err(Error::invalid(format!("the offsets fall after vertex {row}")));
        }
        let (ids, rows) = (Ids::range(0, offsets.len() as u64 - 1)?, Rows { offsets, targets });
        if targets.len() as u64 <= MAX_ARCS && rows.are_ready() {
            memory::require(4 * targets.len() as u64, || format!("a graph of {} arcs", targets.len()))?;
            return Ok(Self::from_ready(ids, WordArray::copied(offsets), WordArray::copied(targets)));
        }
        if let Some((a, b)) = rows.stray_arc() {
            return Err(Error::invalid(format!("the edge ({a}, {b}) names a vertex outside 0..{}", ids.len())));
        }
        Self::from_chunks(ids, rows.edges()?)
    }

    /// A graph of rows that [are ready](Rows::are_ready).
    pub(crate) fn from_ready(ids: impl Into<Arc<Ids>>, offsets: WordArray, targets: WordArray) -> Self {
        Self { arrays: Arc::new(CsrArrays { offsets, targets, ids: ids.into() }), id_type: IdType::Untyped }
    }

    pub(crate) fn with_id_type(self, id_type: IdType) -> Self {
        Self { id_type, ..self }
    }

    /// Builds a graph from edges whose ends are all below `ids.len()`.
    pub(crate) fn from_chunks(ids: impl Into<Arc<Ids>>, chunks: EdgeChunks) -> Result<Self> {
        let ids = ids.into();
        let (offsets, targets) = build::csr(ids.len(), chunks)?;
        Ok(Self::from_ready(ids, offsets, targets))
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.arrays.offsets.len() - 1
    }

    /// The number of distinct undirected edges, self-loops not counted.
    pub fn edge_count(&self) -> usize {
        self.arrays.targets.len() / 2
    }

    /// The neighbours of `vertex`, ascending.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        let CsrArrays { offsets, targets, .. } = &*self.arrays;
        &targets[offsets[vertex as usize] as usize..offsets[vertex as usize + 1] as usize]
    }

    /// The id that `vertex` has in the file that it was read from, or else its number.
    ///
    /// See [`Reader`](crate::Reader) for an example.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn id(&self, vertex: u32) -> Cow<'_, str> {
        assert!((vertex as usize) < self.vertex_count(), "no vertex {vertex}");
        self.ids().name(vertex)
    }

    /// The vertex that has this id: the inverse of [`id`](Self::id).
    pub fn vertex(&self, id: &str) -> Option<u32> {
        self.arrays.ids.find(id)
    }

    #[inline]
    pub(crate) fn offsets(&self) -> &[u32] {
        &self.arrays.offsets
    }

    #[inline]
    pub(crate) fn targets(&self) -> &[u32] {
        &self.arrays.targets
    }

    pub(crate) fn id_type(&self) -> IdType {
        self.id_type
    }

    pub(crate) fn ids(&self) -> &Arc<Ids> {
        &self.arrays.ids
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// The witness for the edge from `vertex` to `neighbour`, if the graph has that edge.
    pub(crate) fn witness(&self, vertex: u32, neighbour: u32) -> Option<Witness> {
        let slot = self.neighbours(vertex).binary_search(&neighbour).ok()? as u32;
        Some(Witness { vertex, slot })
    }

    /// Every edge once, as (smaller end, larger end), ascending.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> {
        self.vertices().flat_map(|a| self.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
    }
}

#[cfg(test)]
impl Graph {
    /// This graph with some arcs `(vertex, old neighbour, new neighbour)` rewritten, as faulty
    /// memory might leave it: neither sorted nor symmetric.
    pub(crate) fn damaged(&self, arcs: &[(u32, u32, u32)]) -> Self {
        let mut targets = self.targets().to_vec();
        for &(vertex, old, new) in arcs {
            targets[(self.offsets()[vertex as usize] + self.witness(vertex, old).unwrap().slot) as usize] = new;
        }
        Self::from_ready(self.ids().clone(), self.offsets().to_vec().into(), targets.into())
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Graph").field("vertices", &self.vertex_count()).field("edges", &self.edge_count()).finish()
    }
}
