//! A sink for a graph whose vertices are known. It notes any that differ, and keeps only some edges.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::error::Result;
use crate::graph::{EdgeChunks, Graph};
use crate::ids::batch::Batch;
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::ids::lookup::Lookup;
use crate::ids::sink::Sink;
use crate::memory;
use crate::printable::printable;

pub(crate) trait EdgeRule: Send + Sync {
    /// Whether to keep an edge. It is asked of every edge between two known vertices, by any thread.
    fn keeps(&self, a: u32, b: u32) -> bool;
}

pub(crate) struct EdgeFilter<R> {
    ids: Arc<Ids>,
    lookup: Lookup,
    is_seen: Vec<AtomicBool>,
    unknown: OnceLock<String>,
    rule: R,
    kept: Mutex<EdgeChunks>,
}

/// What an [`EdgeFilter`] has read.
pub(super) struct Filtered<R> {
    /// All the known vertices, and the edges that were kept.
    pub graph: Graph,
    /// A known id that was not read.
    pub absent: Option<String>,
    /// An id that was read, and is not known.
    pub unknown: Option<String>,
    pub rule: R,
}

impl<R> EdgeFilter<R> {
    /// For a graph whose vertices should be `ids`.
    pub(super) fn with_rule(ids: &Arc<Ids>, rule: R) -> Result<Self> {
        let (is_seen, unknown, kept) = (flags(ids.len()), OnceLock::new(), Mutex::default());
        Ok(Self { ids: ids.clone(), lookup: Lookup::new(ids)?, is_seen, unknown, rule, kept })
    }

    pub(super) fn finish(self, id_type: IdType) -> Result<Filtered<R>> {
        let Self { ids, lookup, is_seen, unknown, rule, kept } = self;
        drop(lookup);
        let absent = is_seen.into_iter().position(|seen| !seen.into_inner());
        let absent = absent.map(|vertex| printable(&ids.name(vertex as u32)));
        let graph = Graph::from_chunks(ids, kept.into_inner().unwrap_or_else(PoisonError::into_inner))?;
        Ok(Filtered { graph: graph.with_id_type(id_type), absent, unknown: unknown.into_inner(), rule })
    }
}

impl<R: EdgeRule> Sink for EdgeFilter<R> {
    fn take(&self, batch: Batch) -> Result<()> {
        let (codes, vertex_of) = (self.lookup.codes(batch)?, self.lookup.reader());
        // A loop of its own lets the cache misses overlap.
        let edges: Vec<[Option<u32>; 2]> = codes.iter().map(|edge| edge.map(vertex_of)).collect();
        let mut kept = Vec::new();
        for (ends, codes) in edges.into_iter().zip(codes) {
            for (end, code) in ends.into_iter().zip(codes) {
                match end {
                    Some(vertex) => _ = raise(&self.is_seen[vertex as usize]),
                    None => _ = self.unknown.get_or_init(|| printable(&self.lookup.name(code))),
                }
            }
            if let [Some(a), Some(b)] = ends
                && a != b
                && self.rule.keeps(a, b)
            {
                kept.push([a, b]);
            }
        }
        let mut chunks = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if !kept.is_empty() {
            chunks.push(kept);
        }
        // The total is unknown, so room for the chunks to come is asked for now and then.
        let room = if chunks.len() % 32 == 31 { 64 << 20 } else { 0 };
        memory::require(room, || "keeping the edges of the second pass".into())
    }
}

pub(super) fn flags(count: usize) -> Vec<AtomicBool> {
    (0..count).map(|_| AtomicBool::new(false)).collect()
}

/// Raises a flag, and returns whether this call was the one to do so.
#[inline]
pub(super) fn raise(flag: &AtomicBool) -> bool {
    !flag.load(Relaxed) && !flag.swap(true, Relaxed)
}
