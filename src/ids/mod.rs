//! The ids that vertices have in the user's data, and their numbering.
//!
//! Readers put ids into a [`batch`]. The [`dictionary`] gives each a code, in any order. At the end,
//! [`numbering`] turns codes into vertex numbers in the ids' ascending order, and a [`list`] of the ids.

pub(crate) mod batch;
pub(crate) mod dictionary;
pub(crate) mod edges;
pub(crate) mod id_type;
pub(crate) mod list;
pub(crate) mod numbering;
pub(crate) mod per_code;
pub(crate) mod sample;
mod shard;
pub(crate) mod sink;
pub(crate) mod spelling;
#[cfg(test)]
mod tests;
mod text_order;
pub(crate) mod words;
