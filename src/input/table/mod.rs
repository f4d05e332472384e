//! Rows of columns, and the selection of their ends.

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
pub(crate) mod condition;
pub(crate) mod hints;
pub(crate) mod index;
pub(crate) mod json_lines;
pub(crate) mod kind;
pub(crate) mod plan;
pub(crate) mod preview;
pub(crate) mod selection;
pub(crate) mod text;
pub(crate) mod value;
