//! Output files, tried before the work starts and replaced whole or not at all.

mod destination;
mod identity;
mod names;
mod staged;

pub use destination::{Content, Destination, Inputs, check_distinct, write_all};
pub use names::Name;
