//! Rows of columns, and the selection of their ends.
//!
//! A table's reader shows a [`preview`] to [`plan`]. Its [`search`] weighs the columns' [`names`] and the
//! [`evidence`] of their values to find the [`ends`], which get a [`second_look`]. The reader then hands
//! every row to the [`selection`].

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
pub(crate) mod condition;
pub(crate) mod digits;
mod ends;
mod evidence;
pub(crate) mod hints;
mod index;
pub(crate) mod json_lines;
pub(crate) mod kind;
mod names;
mod pairs;
pub(crate) mod plan;
mod preview;
mod search;
mod second_look;
mod selection;
mod spaces;
pub(crate) mod text;
pub(crate) mod value;
