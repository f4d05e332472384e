//! The ids that vertices have in the user's data, and their numbering.

pub(crate) mod list;
pub(crate) mod numbering;
