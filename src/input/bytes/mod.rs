//! From files to bytes and lines: folders of parts, archives, compression and encodings.

pub(crate) mod archive;
pub(crate) mod blocks;
pub(crate) mod compression;
pub(crate) mod encoding;
pub(crate) mod file_name;
pub(crate) mod folder;
pub(crate) mod lines;
pub(crate) mod members;
pub(crate) mod part;
pub(crate) mod progress;
pub(crate) mod seekable;
pub(crate) mod sink_log;
pub(crate) mod stamp;
