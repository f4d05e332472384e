//! All that finds a table's layout by the evidence of its names and its first rows.

pub(crate) mod column;
pub(crate) mod columns;
pub(crate) mod ends;
pub(crate) mod evidence;
pub(crate) mod header;
pub(crate) mod id_checks;
pub(crate) mod id_spaces;
pub(crate) mod leading_zeros;
pub(crate) mod names;
pub(crate) mod not_edge_lists;
pub(crate) mod second_look;
pub(crate) mod separator;
pub(crate) mod short_header;
