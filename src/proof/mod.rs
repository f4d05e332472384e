//! The checks, whole and streamed, what they prove, and certificates. Nothing here knows a reader or an engine.

pub(crate) mod answer;
mod certificate;
pub(crate) mod check;
pub(crate) mod code_sets;
mod components;
mod edge_filter;
pub(crate) mod encoding;
pub(crate) mod first_links;
pub(crate) mod pairs;
pub(crate) mod second_pass;
mod sets;
pub(crate) mod spanning;
pub(crate) mod stream;

pub use certificate::Certificate;
pub use components::Components;
