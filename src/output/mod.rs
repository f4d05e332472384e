//! Writing labels, sizes and graphs, in the ids that the input had.

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
#[cfg(feature = "arrow")]
mod batch_text;
#[cfg(feature = "arrow")]
pub(crate) mod batches;
mod disk;
mod export;
pub(crate) mod graph;
#[cfg(feature = "arrow")]
pub(crate) mod id_parts;
#[cfg(feature = "arrow")]
pub(crate) mod parquet;
pub(crate) mod rows;
pub(crate) mod staged;
pub(crate) mod table;
mod text;

pub use export::Export;
pub use graph::GraphFile;
pub use rows::TableFormat;
