//! A state on the disk: one writer at a time, and always a whole one.
//!
//! The lock is the operating system's, on an open file, so it ends with its process. On Unix that file is the state
//! itself, or its folder while there is no state yet. Elsewhere an open file cannot be replaced, so it is one beside it.

use std::fs::{File, TryLockError};
use std::io::{self, BufReader, BufWriter};
use std::path::{Path, PathBuf};

use super::state::ClusterState;
use crate::error::{Error, Result};
use crate::input::bytes::file_name;
use crate::input::problem::Problem;
use crate::output::staged::{Finished, Staged};

/// The right to replace the state at a path, for as long as this lives.
///
/// ```no_run
/// use sscc::{Reader, Solver, Source, StateFile};
///
/// let file = StateFile::lock("customers.state")?;
/// let reader = Reader::new().id(["id"]).key(["email"]);
/// let updated = Solver::builder().build()?.update(file.read()?).run(&reader, Source::path("today.parquet"))?;
/// file.stage(updated.state())?.commit()?;
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Debug)]
pub struct StateFile {
    /// With all links resolved.
    path: PathBuf,
    name: String,
    _lock: File,
}

/// A new state that is whole and on the disk, and has not yet taken the old one's place. Dropped, it leaves nothing.
#[must_use = "the state is not replaced until this is committed"]
pub struct StagedState {
    staged: Finished,
    file: StateFile,
}

impl StateFile {
    /// Locks the state at `path`, which need not exist yet. While it does not, a second writer in its folder waits.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if another update holds the state, or the path cannot be used.
    pub fn lock(path: impl AsRef<Path>) -> Result<Self> {
        let name = file_name::of_path(path.as_ref());
        let lock = || {
            let path = resolved(path.as_ref())?;
            Ok::<_, Problem>(Self { _lock: lock(&path)?, path, name: name.clone() })
        };
        lock().map_err(|problem| problem.in_file(&name))
    }

    /// The state, if there is one yet.
    ///
    /// # Errors
    ///
    /// As [`read_unlocked`](Self::read_unlocked).
    pub fn read(&self) -> Result<Option<ClusterState>> {
        read(&self.path, &self.name)
    }

    /// The state at `path`, if there is one, for a reader that will not replace it.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if it cannot be read, is damaged, or has a newer version.
    pub fn read_unlocked(path: impl AsRef<Path>) -> Result<Option<ClusterState>> {
        read(path.as_ref(), &file_name::of_path(path.as_ref()))
    }

    /// Writes a `state` beside the old one. Put any other outputs in place before it is committed, so that a run that
    /// is killed can be repeated.
    ///
    /// # Errors
    ///
    /// [`Error::Output`] if it cannot be written.
    pub fn stage(self, state: &ClusterState) -> Result<StagedState> {
        let failed = |error| Error::Output { error };
        let mut out = BufWriter::new(Staged::beside(&self.path).map_err(failed)?);
        state.write(&mut out)?;
        let staged = out.into_inner().map_err(|error| failed(error.into_error()))?;
        Ok(StagedState { staged: staged.finish().map_err(failed)?, file: self })
    }
}

impl StagedState {
    /// Puts it in the old state's place, in one step, and releases the lock.
    ///
    /// # Errors
    ///
    /// [`Error::Output`] if that fails.
    pub fn commit(self) -> Result<()> {
        self.staged.put_in_place().map_err(|error| Error::Output { error })
    }
}

impl std::fmt::Debug for StagedState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StagedState").field("file", &self.file).finish_non_exhaustive()
    }
}

fn read(path: &Path, name: &str) -> Result<Option<ClusterState>> {
    let file = match File::open(path) {
        Err(why) if why.kind() == io::ErrorKind::NotFound => return Ok(None),
        opened => opened.map_err(|why| Problem::from(why).in_file(name))?,
    };
    ClusterState::read(BufReader::new(file)).map(Some).map_err(|error| match error {
        Error::Invalid { cause } => Problem::new(cause).in_file(name),
        other => other,
    })
}

fn resolved(path: &Path) -> Result<PathBuf, Problem> {
    match path.canonicalize() {
        Ok(path) if path.is_file() => Ok(path),
        Ok(_) => Err(Problem::new("a state must be a plain file")),
        Err(why) if why.kind() != io::ErrorKind::NotFound => Err(why.into()),
        // A link that leads nowhere may be to a state on a disk that is not there now.
        Err(_) if path.is_symlink() => Err(Problem::new("it is a link to a file that does not exist")),
        Err(why) => {
            Ok(std::path::absolute(path)?.with_file_name("").canonicalize()?.join(path.file_name().ok_or(why)?))
        }
    }
}

fn try_lock(file: &File) -> Result<(), Problem> {
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => {
            Problem::new("another update is working on this state; try again when it has ended")
        }
        TryLockError::Error(why) => why.into(),
    })
}

/// Another writer may replace or make the state while this waits, so the lock counts only if that is still as it was.
#[cfg(unix)]
fn lock(path: &Path) -> Result<File, Problem> {
    use std::os::unix::fs::MetadataExt;
    let identity = |file: io::Result<std::fs::Metadata>| file.ok().map(|file| (file.dev(), file.ino()));
    loop {
        let (file, locked) = match File::open(path) {
            Ok(state) => {
                try_lock(&state)?;
                let locked = identity(state.metadata());
                (state, locked)
            }
            Err(why) if why.kind() != io::ErrorKind::NotFound => return Err(why.into()),
            Err(_) => {
                let folder = File::open(path.with_file_name(""))?;
                folder.lock()?;
                (folder, None)
            }
        };
        if identity(path.metadata()) == locked {
            return Ok(file);
        }
    }
}

#[cfg(not(unix))]
fn lock(path: &Path) -> Result<File, Problem> {
    let file = File::options().append(true).create(true).open(path.with_added_extension("lock"))?;
    try_lock(&file).map(|()| file)
}
