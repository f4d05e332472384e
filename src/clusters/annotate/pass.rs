//! A pass over a table, whose blocks are read side by side and then taken in their order.

use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::ids::batch::Batch;
use crate::ids::sink::Sink;
use crate::input::Source;
use crate::input::again::TableAgain;
use crate::input::problem::Problem;
use crate::input::table::wanted::{Wanted, Whole};
use crate::records::block::RowBlock;

/// Some rows, and the batch that mentions their ids if those are wanted.
pub(super) struct Block {
    pub ids: Batch,
    pub rows: RowBlock,
}

/// Hands all blocks to `take`, a few at a time. The start of a file comes alone.
pub(super) fn run(
    table: &TableAgain,
    source: Source,
    wanted: Wanted,
    take: impl FnMut(Vec<Block>) -> Result<()> + Send,
) -> Result<()> {
    let mut sink = InOrder { waiting: Mutex::default(), take: Mutex::new(take) };
    table.read(source, wanted, &mut sink)?;
    sink.drain()
}

/// The error for a table that no longer fits the components.
pub(super) fn changed(file: &str, how: &str) -> Error {
    Problem::new(format!("it is not the table that was first read: {how}")).in_file(file)
}

struct InOrder<Take> {
    waiting: Mutex<Vec<Block>>,
    /// Only one thread ever calls it. The lock lets the others see the sink meanwhile.
    take: Mutex<Take>,
}

impl<Take: FnMut(Vec<Block>) -> Result<()> + Send> Sink for InOrder<Take> {
    fn take(&self, mut ids: Batch) -> Result<()> {
        if let Some(rows) = ids.block.take() {
            self.waiting.lock().unwrap_or_else(PoisonError::into_inner).push(Block { ids, rows: *rows });
        }
        Ok(())
    }

    fn is_full(&self) -> bool {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner).len() >= 4 * rayon::current_num_threads()
    }

    /// No thread is at work now, so no block is missing between those that wait.
    fn drain(&mut self) -> Result<()> {
        let mut blocks = std::mem::take(self.waiting.get_mut().unwrap_or_else(PoisonError::into_inner));
        blocks.sort_by_key(|block| block.rows.place);
        if blocks.is_empty() { Ok(()) } else { self.take.get_mut().unwrap_or_else(PoisonError::into_inner)(blocks) }
    }

    fn add(&mut self, batch: Batch) -> Result<()> {
        debug_assert!(batch.block.as_ref().is_some_and(|block| matches!(block.whole, Whole::Start(_))));
        self.drain()?;
        self.take(batch)?;
        self.drain()
    }
}
