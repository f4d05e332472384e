//! The check, what it proves, and certificates. Nothing here knows an engine.

mod certificate;
pub(crate) mod check;
mod components;
mod encoding;

pub use certificate::Certificate;
pub use components::Components;
