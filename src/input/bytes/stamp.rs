//! Noticing that a file was cut, extended or rewritten while it was read.

use std::fs::Metadata;
use std::path::PathBuf;
use std::time::SystemTime;

use super::file_name;
use crate::error::Result;
use crate::input::problem::Problem;

/// What any write to a file changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// The inode and the time of its last change, which a copy that restores the other two cannot keep.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl Stamp {
    /// The cause with which a file is refused if its stamp has changed.
    pub const CHANGED: &str = "the file changed while it was read; run again once its writer has finished";

    /// The stamp of a regular file. Pipes and devices have none.
    pub fn of(file: &Metadata) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        file.is_file().then(|| Self {
            length: file.len(),
            modified: file.modified().ok(),
            #[cfg(unix)]
            inode: (file.ino(), file.ctime(), file.ctime_nsec()),
        })
    }
}

/// The stamps of all files of a source, taken before the first is opened.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stamps(Vec<(PathBuf, Stamp)>);

impl Stamps {
    pub fn take(files: Vec<PathBuf>) -> Self {
        let mut stamps = Vec::new();
        for path in files {
            if let Some(stamp) = path.metadata().ok().as_ref().and_then(Stamp::of) {
                stamps.push((path, stamp));
            }
        }
        Self(stamps)
    }

    /// Refuses the first file that is not as it was.
    pub fn require_unchanged(&self) -> Result<()> {
        for (path, before) in &self.0 {
            if path.metadata().ok().as_ref().and_then(Stamp::of) != Some(*before) {
                return Err(Problem::new(Stamp::CHANGED).in_file(&file_name::of_path(path)));
            }
        }
        Ok(())
    }
}
