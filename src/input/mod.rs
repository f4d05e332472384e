//! Everything from bytes to edges, behind [`Reader`] and [`Source`].
//!
//! The reader opens each of the source's [`parts`] as [`bytes`], finds its format, and runs the reader
//! of that format: one of the [`formats`], or that of a [`table`]. Each hands batches of edges to the [`intake`].

pub(crate) mod bytes;
mod doubt;
mod format;
pub(crate) mod formats;
mod guess;
mod intake;
mod labels;
mod layout;
mod load;
mod overlap;
mod parts;
pub(crate) mod problem;
mod reader;
mod source;
pub(crate) mod table;

pub use doubt::{Cure, Doubt, DoubtKind, Setting};
pub use format::Format;
pub use layout::Layout;
pub use load::{Loaded, Reading};
pub use reader::Reader;
pub use source::Source;
