//! The [`Reader`]: it opens each part of a [`Source`], finds its format, and runs that format's reader.

mod labels;
mod load;
mod session;
mod settings;
mod source;

pub use load::{Loaded, Reading};
pub use settings::Reader;
pub use source::Source;
