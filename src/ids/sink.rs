//! Where batches of edges go.

use std::ops::Range;

use super::batch::{BATCH_ROWS, Batch};
use crate::error::Result;

/// The end of the pipeline: a graph being built, a stream being solved, or a second pass.
///
/// Threads call [`take`](Self::take) side by side and in any order. Once the sink
/// [`is_full`](Self::is_full) they pause, and one calls [`drain`](Self::drain).
pub(crate) trait Sink: Send + Sync {
    fn take(&self, batch: Batch) -> Result<()>;

    fn is_full(&self) -> bool {
        false
    }

    fn drain(&mut self) -> Result<()> {
        Ok(())
    }

    /// Adds these small integers as vertices, as a header declares them.
    fn declare(&mut self, numbers: Range<u32>) -> Result<()> {
        mention_all(self, numbers)
    }

    /// Takes a batch where no other thread does.
    fn add(&mut self, batch: Batch) -> Result<()> {
        self.take(batch)?;
        if self.is_full() { self.drain() } else { Ok(()) }
    }
}

/// Declares `numbers` the plain way, as self-loops.
pub(crate) fn mention_all(sink: &mut (impl Sink + ?Sized), numbers: Range<u32>) -> Result<()> {
    for first in numbers.clone().step_by(BATCH_ROWS) {
        let end = numbers.end.min(first + BATCH_ROWS as u32);
        sink.add(Batch::of_numbers((first..end).map(|number| [number; 2]).collect()))?;
    }
    Ok(())
}
