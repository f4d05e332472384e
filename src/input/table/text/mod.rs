//! Delimited text, from SNAP's plain integers to what a spreadsheet saves.
//!
//! A planner looks at a [`sample`] of the first rows and makes a [`plan`]. What is [`given`] or fixed
//! needs no evidence, and neither do sscc's [`own`] tables. [`rows`] then follows the plan, and hands
//! each irregular line to the plan's referee. The [`tokenizer`] alone defines quoting.

pub(crate) mod cell;
pub(crate) mod exact;
mod fast;
mod fields;
pub(crate) mod given;
pub(crate) mod id_checks;
mod key_cells;
mod named_header;
pub(crate) mod not_edge_lists;
pub(crate) mod own;
pub(crate) mod plan;
mod read;
mod rows;
pub(crate) mod sample;
pub(crate) mod tally;
#[cfg(test)]
mod tests;
pub(crate) mod tokenizer;
pub(crate) mod widths;

pub(crate) use read::read;
