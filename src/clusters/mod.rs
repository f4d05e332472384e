//! What is made of proven components.

mod audit;

pub use audit::{Audit, Finding, Labels};
