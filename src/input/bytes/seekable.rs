//! Content that threads can read at any place, as Parquet, Arrow files and archives need.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use super::progress::Watch;

/// Content that is no plain file is kept in memory up to this size, and else in a temporary file.
const MOST_IN_MEMORY: u64 = 16 << 20;

#[derive(Clone)]
enum Store {
    File(Arc<File>),
    Memory(Arc<[u8]>),
}

/// Clones share the content, and each has its own position.
#[derive(Clone)]
pub(crate) struct Seekable {
    store: Store,
    length: u64,
    position: u64,
    /// Counts what is read, unless that was counted when it was spooled.
    watch: Option<Arc<Watch>>,
}

impl Seekable {
    pub fn of_file(file: File, watch: Arc<Watch>) -> io::Result<Self> {
        Ok(Self { length: file.metadata()?.len(), store: Store::File(Arc::new(file)), position: 0, watch: Some(watch) })
    }

    /// Reads all of `input`. A temporary file has no name, so nothing is ever left behind.
    pub fn spool(mut input: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        let mut length = input.by_ref().take(MOST_IN_MEMORY).read_to_end(&mut bytes)? as u64;
        let store = if length < MOST_IN_MEMORY {
            Store::Memory(bytes.into())
        } else {
            let mut file = tempfile::tempfile().map_err(in_temporary_folder)?;
            while !bytes.is_empty() {
                file.write_all(&bytes).map_err(in_temporary_folder)?;
                bytes.clear();
                length += input.by_ref().take(MOST_IN_MEMORY).read_to_end(&mut bytes)? as u64;
            }
            Store::File(Arc::new(file))
        };
        Ok(Self { store, length, position: 0, watch: None })
    }

    pub fn len(&self) -> u64 {
        self.length
    }

    /// The same content, from `position` on.
    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }
}

/// Names the temporary folder, as the input itself is not at fault.
fn in_temporary_folder(why: io::Error) -> io::Error {
    let (folder, variable) = (std::env::temp_dir(), if cfg!(windows) { "TMP" } else { "TMPDIR" });
    io::Error::other(format!(
        "it needs a temporary copy, which cannot be written in {}: {why}; set {variable} to a folder that has room",
        folder.display()
    ))
}

impl std::fmt::Debug for Seekable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Seekable").field("length", &self.length).finish_non_exhaustive()
    }
}

impl Read for Seekable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &self.store {
            _ if self.position >= self.length => 0,
            Store::Memory(bytes) => (&bytes[self.position as usize..]).read(buffer)?,
            #[cfg(unix)]
            Store::File(file) => std::os::unix::fs::FileExt::read_at(&**file, buffer, self.position)?,
            #[cfg(windows)]
            Store::File(file) => std::os::windows::fs::FileExt::seek_read(&**file, buffer, self.position)?,
        };
        self.position += count as u64;
        if let Some(watch) = &self.watch {
            watch.advance(count as u64, 0).map_err(io::Error::other)?;
        }
        Ok(count)
    }
}

impl Seek for Seekable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.length.checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| io::Error::other("an offset points before the start of the file"))?;
        Ok(self.position)
    }
}
