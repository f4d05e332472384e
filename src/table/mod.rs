//! Rows of columns, and the selection of their ends.

pub(crate) mod text;
