//! Records that are linked by the values that they share.
//!
//! A table's reader puts each row's id into a batch, and the [`value`]s of its [`key`]s into a [`block`] beside it. The
//! [`linker`] gives each record a [code](codes), and keeps who holds which value in [`holdings`]. Once all rows are
//! in, the records that share a value become [`links`]. Values are never vertices.

pub(crate) mod block;
mod codes;
pub(crate) mod entry;
pub(crate) mod forms;
mod holdings;
pub(crate) mod ignored;
pub(crate) mod key;
pub(crate) mod linker;
pub(crate) mod links;
mod runs;
mod steps;
pub(crate) mod value;

pub use links::SharedValue;
pub use steps::Step;
