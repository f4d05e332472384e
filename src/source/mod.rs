//! From files to bytes and lines: folders of parts, archives, compression and encodings.

pub(crate) mod archive;
pub(crate) mod codec;
pub(crate) mod encoding;
pub(crate) mod file_name;
pub(crate) mod folder;
pub(crate) mod intake;
pub(crate) mod members;
pub(crate) mod overlap;
pub(crate) mod part;
pub(crate) mod problem;
pub(crate) mod scan;
pub(crate) mod seekable;
mod sink_log;
pub(crate) mod stamp;
pub(crate) mod text;
pub(crate) mod watch;
