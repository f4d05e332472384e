//! Which file a path or a standard stream is, however it is named.

use std::path::Path;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    #[cfg(unix)]
    device_and_inode: (u64, u64),
    #[cfg(not(unix))]
    path: std::path::PathBuf,
    /// Whether it holds data that a write could destroy, unlike a pipe or a terminal.
    pub is_regular: bool,
}

#[cfg(unix)]
impl Identity {
    pub fn of(path: &Path) -> Option<Self> {
        Some(Self::with(&path.metadata().ok()?))
    }

    pub fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        Some(Self::with(&std::fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?))
    }

    fn with(file: &std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self { device_and_inode: (file.dev(), file.ino()), is_regular: file.is_file() }
    }
}

/// Elsewhere no path names a standard stream, and a file that one holds open cannot be replaced.
#[cfg(not(unix))]
impl Identity {
    pub fn of(path: &Path) -> Option<Self> {
        Some(Self { path: path.canonicalize().ok()?, is_regular: path.is_file() })
    }

    pub fn of_stream<T>(_: T) -> Option<Self> {
        None
    }
}
