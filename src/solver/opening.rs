//! The first batch of a stream, which is held and solved as a whole graph.
//!
//! While the rows do not much outnumber the vertices, nearly every row joins something, so reducing them would save
//! no memory and cost a second solve. Many tables end before that changes.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::reducer::LEAST_BATCH;
use crate::error::Result;
use crate::graph::{Graph, GraphBuilder};
use crate::ids::batch::Batch;
use crate::ids::census::Census;
use crate::ids::sink::Sink;

/// The batch ends at so many rows for each vertex, which take about the memory that the vertices will need anyway.
const ROWS_A_VERTEX: usize = 2;

#[derive(Default)]
pub(super) struct Opening {
    builder: GraphBuilder,
    census: Census,
    rows: AtomicUsize,
    declared: usize,
}

impl Opening {
    pub fn take(&self, batch: Batch) -> Result<()> {
        self.census.add(&batch);
        self.rows.fetch_add(batch.len(), Relaxed);
        self.builder.collector.take(batch)
    }

    pub fn declare(&mut self, numbers: Range<u32>) -> Result<()> {
        self.declared += numbers.len();
        self.builder.collector.declare(numbers)
    }

    pub fn is_full(&self) -> bool {
        let vertices = self.census.estimate().max(self.declared);
        self.rows.load(Relaxed) >= LEAST_BATCH.max(ROWS_A_VERTEX * vertices) || self.builder.collector.is_full()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.load(Relaxed) == 0 && self.declared == 0
    }

    pub fn into_graph(self) -> Result<Graph> {
        self.builder.build()
    }
}
