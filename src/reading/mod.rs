//! The values that say how input was read, or why it was refused.

pub(crate) mod doubt;
pub(crate) mod format;
pub(crate) mod layout;

pub use doubt::{Cure, Doubt, DoubtKind, Setting};
pub use format::Format;
pub use layout::Layout;
