//! Whether a table of vertices has any id of the edges. If it has none, it was probably misread or mistaken.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::ids::batch::Batch;
use crate::ids::sample::IdSample;
use crate::input::{Doubt, DoubtKind};

/// Sees every batch on its way to the sink.
#[derive(Default)]
pub(crate) enum Overlap {
    /// There is no table of vertices.
    #[default]
    Unwanted,
    Edges(Mutex<IdSample>),
    Vertices {
        edges: Arc<IdSample>,
        has_ids: AtomicBool,
        meets_edges: AtomicBool,
    },
}

impl Overlap {
    pub fn see(&self, batch: &Batch) {
        match self {
            Self::Edges(sample) => sample.lock().unwrap_or_else(PoisonError::into_inner).add(batch),
            Self::Vertices { edges, has_ids, meets_edges } if !meets_edges.load(Relaxed) => {
                has_ids.fetch_or(batch.len() > 0, Relaxed);
                meets_edges.fetch_or(edges.meets(batch), Relaxed);
            }
            _ => {}
        }
    }

    pub fn see_declared(&mut self, numbers: Range<u32>) {
        if let Self::Edges(sample) = self {
            sample.get_mut().unwrap_or_else(PoisonError::into_inner).declare(numbers);
        }
    }

    /// Turns to the next table of vertices, and returns the sample of the edges' ids.
    pub fn start_vertices(&mut self) -> Arc<IdSample> {
        let edges = match std::mem::take(self) {
            Self::Unwanted => Arc::default(),
            Self::Edges(sample) => Arc::new(sample.into_inner().unwrap_or_else(PoisonError::into_inner)),
            Self::Vertices { edges, .. } => edges,
        };
        *self = Self::Vertices { edges: edges.clone(), has_ids: false.into(), meets_edges: false.into() };
        edges
    }

    /// A warning if the table of vertices in hand has shared no id.
    pub fn warning(&self) -> Option<Doubt> {
        let Self::Vertices { edges, has_ids, meets_edges } = self else { return None };
        let which = if edges.is_partial { "a sample of the edges" } else { "the edges" };
        let cause =
            format!("the table of vertices shares no id with {which}; check its column, and how its ids are spelled");
        (has_ids.load(Relaxed) && !meets_edges.load(Relaxed) && !edges.is_empty())
            .then(|| Doubt::new(DoubtKind::Id, cause))
    }
}
