//! The ids that vertices have in the user's data, and their numbering.
//!
//! Readers put ids into a [`batch`]. For a whole graph, the [`collector`] keeps all batches and numbers their ids at
//! the end. A stream cannot wait, so the [`dictionary`] gives each id a code as it comes. [`numbering`] turns codes into
//! vertex numbers in the ids' ascending order, and a [`list`] of the ids.

pub(crate) mod batch;
pub(crate) mod census;
pub(crate) mod collector;
pub(crate) mod dictionary;
mod digit_order;
pub(crate) mod edges;
pub(crate) mod id_type;
pub(crate) mod list;
pub(crate) mod lookup;
mod merging;
pub(crate) mod numbering;
mod packing;
pub(crate) mod per_code;
mod ranges;
pub(crate) mod sample;
mod shard;
mod shelf;
pub(crate) mod sink;
pub(crate) mod spelling;
#[cfg(test)]
mod tests;
mod text_order;
pub(crate) mod union;
pub(crate) mod words;
