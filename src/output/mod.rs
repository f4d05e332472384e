//! Writing labels, sizes and graphs, in the ids that the input had.

#[cfg(feature = "arrow")]
mod arrow;
mod export;
pub(crate) mod graph;
#[cfg(feature = "arrow")]
mod parquet;
pub(crate) mod rows;
pub(crate) mod table;
mod text;

pub use export::Export;
pub use graph::GraphFile;
pub use rows::TableFormat;
