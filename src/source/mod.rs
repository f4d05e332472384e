//! From files to bytes and lines.

pub(crate) mod bytes;
pub(crate) mod problem;
pub(crate) mod scan;
pub(crate) mod text;
