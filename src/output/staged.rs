//! A new file that takes its target's place only when it is whole, and leaves nothing if it never is.
//!
//! On Linux it has no name until then, so not even a kill leaves it behind. Elsewhere it has a
//! hidden name, which Ctrl-C removes.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use tempfile::TempPath;

use super::disk::DiskWriter;

/// The hidden names that exist.
static HIDDEN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

static BEFORE_HIDING: OnceLock<fn()> = OnceLock::new();

/// Has `prepare` called before any file gets a hidden name, so that a program can handle Ctrl-C from then on.
pub fn before_hiding(prepare: fn()) {
    _ = BEFORE_HIDING.set(prepare);
}

/// Removes the files that have hidden names, and calls `exit` before any other can get one.
pub fn remove_hidden_files(exit: fn()) {
    let hidden = HIDDEN.lock().unwrap_or_else(PoisonError::into_inner);
    hidden.iter().for_each(|path| _ = fs::remove_file(path));
    exit();
}

/// A new file beside its target.
pub struct Staged {
    writer: DiskWriter,
    target: PathBuf,
    hidden: Option<TempPath>,
}

impl Staged {
    /// A new file with the permissions that `target` has, or would get.
    pub fn beside(target: &Path) -> io::Result<Self> {
        let (file, hidden) = match nameless(&target.with_file_name("")) {
            Some(file) => (file, None),
            None => {
                let (file, hidden) = hide(target, |path| OpenOptions::new().write(true).create_new(true).open(path))?;
                (file, Some(hidden))
            }
        };
        if let Ok(existing) = fs::metadata(target) {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { writer: DiskWriter::new(file), target: target.into(), hidden })
    }

    /// Waits until the content is on the disk, so that a crash cannot leave half of it in place.
    pub fn finish(self) -> io::Result<Finished> {
        Ok(Finished { file: self.writer.finish()?, target: self.target, hidden: self.hidden })
    }
}

/// A new file that is whole, and not yet in place.
pub struct Finished {
    file: Arc<File>,
    target: PathBuf,
    hidden: Option<TempPath>,
}

impl Finished {
    /// Replaces the target, and waits until the disk has the new name too.
    pub fn put_in_place(self) -> io::Result<()> {
        let hidden = match self.hidden {
            Some(hidden) => hidden,
            // A link cannot replace a file, so the rename is still needed.
            None => hide(&self.target, |path| link(&self.file, path))?.1,
        };
        drop(self.file);
        hidden.persist(&self.target)?;
        // Not every system can open a folder, or sync one.
        _ = File::open(self.target.with_file_name("")).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    /// Nobody can read the file before it is finished, so there is nothing to do.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Has `create` make something under a hidden name beside `target`.
fn hide<T>(target: &Path, create: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    BEFORE_HIDING.get().iter().for_each(|prepare| prepare());
    let mut hidden = HIDDEN.lock().unwrap_or_else(PoisonError::into_inner);
    let (made, path) =
        tempfile::Builder::new().prefix(".sscc-").make_in(target.with_file_name(""), create)?.into_parts();
    hidden.retain(|earlier| earlier.exists());
    hidden.push(path.to_path_buf());
    Ok((made, path))
}

#[cfg(target_os = "linux")]
fn nameless(folder: &Path) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let file = File::from(
        rustix::fs::open(folder, OFlags::WRONLY | OFlags::TMPFILE | OFlags::CLOEXEC, Mode::from(0o666)).ok()?,
    );
    descriptor_path(&file).exists().then_some(file)
}

#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD};
    Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(target_os = "linux")]
fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}

#[cfg(not(target_os = "linux"))]
fn nameless(_: &Path) -> Option<File> {
    None
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
