//! What is made of proven components.

#[cfg(feature = "arrow")]
pub(crate) mod annotate;
mod audit;
pub(crate) mod snapshot;

pub use audit::{Audit, Finding, Labels};
