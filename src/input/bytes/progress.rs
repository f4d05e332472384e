//! Telling the caller how far a load has come, and hearing whether to stop.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result};

/// How far a load has come. See [`Reader::on_load`](crate::Reader::on_load).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LoadProgress {
    /// The bytes read from the files, before any decompression.
    pub bytes: u64,
    /// The size of all the files, if that is known.
    pub total_bytes: Option<u64>,
    /// The rows of edges read.
    pub rows: u64,
}

impl LoadProgress {
    /// The rows that all the files will have, by those so far. Reading runs ahead of parsing, so it errs low.
    pub(crate) fn expected_rows(&self) -> u64 {
        let share = self.total_bytes.map_or(1.0, |total| self.bytes as f64 / total as f64);
        if self.bytes < 1 << 20 { self.rows } else { (self.rows as f64 / share) as u64 }
    }
}

pub(crate) type Listener = Arc<dyn Fn(&LoadProgress) -> ControlFlow<()> + Send + Sync>;

#[derive(Default)]
pub(crate) struct Watch {
    bytes: AtomicU64,
    total_bytes: Option<u64>,
    rows: AtomicU64,
    listeners: Vec<Listener>,
    cancelled: AtomicBool,
}

impl Watch {
    pub fn new(listeners: Vec<Listener>, total_bytes: Option<u64>) -> Arc<Self> {
        Arc::new(Self { listeners, total_bytes, ..Self::default() })
    }

    pub fn rows(&self) -> u64 {
        self.rows.load(Relaxed)
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Counts more bytes and rows, and fails if the caller has asked to stop.
    pub fn advance(&self, bytes: u64, rows: u64) -> Result<()> {
        // An archive's start is read twice, and a Parquet file's first rows.
        let bytes = (self.bytes.fetch_add(bytes, Relaxed) + bytes).min(self.total_bytes.unwrap_or(u64::MAX));
        let progress =
            LoadProgress { bytes, total_bytes: self.total_bytes, rows: self.rows.fetch_add(rows, Relaxed) + rows };
        for listener in &self.listeners {
            if listener(&progress).is_break() {
                self.cancelled.store(true, Relaxed);
            }
        }
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// A reader whose bytes a watch counts.
pub(crate) struct Watched<R>(pub R, pub Arc<Watch>);

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.advance(count as u64, 0).map_err(io::Error::other)?;
        Ok(count)
    }
}
