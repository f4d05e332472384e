//! Rows of text, Arrow and JSON, read by a plan.
//!
//! A table's reader shows a [`preview`] of its first rows to the table's [`state`], whose planner says
//! which columns hold the ids. What is [`given`] or fixed says so without evidence. The reader then
//! hands every row to the [`selection`].

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
pub(crate) mod assumed;
pub(crate) mod condition;
pub(crate) mod given;
pub(crate) mod hints;
pub(crate) mod id_spaces;
pub(crate) mod index;
pub(crate) mod json_lines;
mod keys;
pub(crate) mod kind;
pub(crate) mod leading_zeros;
pub(crate) mod preview;
mod second_pass;
pub(crate) mod selection;
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub(crate) mod standing;
pub(crate) mod state;
pub(crate) mod text;
pub(crate) mod value;
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub(crate) mod wanted;
