//! Typed tables: Parquet, Arrow IPC, and Arrow batches in memory.

mod batches;
pub(crate) mod binary_ids;
pub(crate) mod cells;
pub(crate) mod ipc;
mod page_claims;
mod pages;
pub(crate) mod parquet;
mod plain_ids;
mod plain_keys;
mod projection;
mod row;

pub(crate) use batches::read as read_batches;
