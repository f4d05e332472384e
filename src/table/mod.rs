//! Rows of columns, and the selection of their ends.
//!
//! A table's reader shows the first rows to [`plan`], which weighs the columns' [`names`] and the
//! [`evidence`] of their values to find the [`ends`]. It then hands every row to the [`selection`].

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
pub(crate) mod condition;
mod ends;
mod evidence;
pub(crate) mod hints;
pub(crate) mod json_lines;
mod kind;
mod names;
pub(crate) mod plan;
mod selection;
mod spaces;
pub(crate) mod text;
pub(crate) mod value;
