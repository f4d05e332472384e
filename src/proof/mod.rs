//! The check, what it proves, and certificates. Nothing here knows an engine.

pub(crate) mod answer;
mod certificate;
pub(crate) mod check;
mod components;
mod encoding;
mod sets;

pub use certificate::Certificate;
pub use components::Components;
