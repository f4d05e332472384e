//! Everything from bytes to edges, behind [`Reader`] and [`Source`].
//!
//! The reader opens each of the source's [`parts`] as [`bytes`], finds its format, and runs the reader
//! of that format: one of the [`formats`], or that of a [`table`]. Each hands batches of edges to the [`intake`].
//!
//! A table's rows are read by a plan. [`no_guess`] makes one from what is given or fixed, and [`guess`]
//! fills the gaps by evidence and marks each as assumed. A file that is refused gets its [`cures`] tried.

#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub(crate) mod again;
mod assumption;
pub(crate) mod bytes;
mod cures;
mod doubt;
mod format;
pub(crate) mod formats;
mod guess;
pub(crate) mod intake;
mod labels;
mod layout;
mod load;
mod no_guess;
mod overlap;
mod parts;
pub(crate) mod problem;
mod reader;
mod reading;
mod source;
pub(crate) mod table;

pub use assumption::{Assumption, Skipped};
pub use doubt::{Cure, Doubt, DoubtKind, Setting};
pub use format::Format;
pub use layout::Layout;
pub use reader::{Reader, naming_last_key};
pub use reading::{Loaded, Reading};
pub use source::Source;
