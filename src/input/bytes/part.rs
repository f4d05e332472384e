//! One file of the input: all of it, or a part among several.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::compression::{self, Content, Input};
use super::file_name;
use super::progress::{Watch, Watched};
use super::seekable::Seekable;
use crate::input::Doubt;
use crate::input::problem::Parsed;

/// A column that a `key=value` folder gives every row below it. No value is a null.
pub(crate) type Partition = Vec<(String, Option<String>)>;

pub(crate) struct Part<'a> {
    /// As messages give it. Its extension hints at the format.
    pub name: String,
    pub origin: Origin<'a>,
    pub partition: Partition,
    /// Which of the source's paths it is, or lies in.
    pub group: usize,
    /// Says so if other files beside it were left unread, by their names.
    pub picked: Option<Box<Doubt>>,
}

pub(crate) enum Origin<'a> {
    Path(PathBuf),
    Stream(Input<'a>),
    /// A member of an archive, whose bytes the watch has counted already.
    Member(Input<'a>),
}

/// A part whose first bytes have been read.
pub(crate) struct Opened<'a> {
    pub content: Content<'a>,
    /// Its path, if it is a regular file and so can be opened again.
    pub path: Option<PathBuf>,
    pub watch: Arc<Watch>,
}

impl<'a> Part<'a> {
    pub fn new(name: String, origin: Origin<'a>) -> Self {
        Self { name, origin, partition: Vec::new(), group: 0, picked: None }
    }

    pub fn at(path: &Path) -> Self {
        Self::new(file_name::of_path(path), Origin::Path(path.into()))
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }
}

impl<'a> Origin<'a> {
    pub fn open(self, watch: &Arc<Watch>) -> Parsed<Opened<'a>> {
        let (input, path): (Input, _) = match self {
            Self::Path(path) => {
                let file = File::open(&path)?;
                let is_regular = file.metadata()?.is_file();
                (Box::new(Watched(file, watch.clone())), is_regular.then_some(path))
            }
            Self::Stream(input) => (Box::new(Watched(input, watch.clone())), None),
            Self::Member(input) => (input, None),
        };
        Ok(Opened { content: compression::decompress(input)?, path, watch: watch.clone() })
    }
}

impl Opened<'_> {
    /// The content's size, if that is known before it is read.
    pub fn size(&self) -> Option<u64> {
        Some(self.path.as_ref().filter(|_| !self.content.was_compressed)?.metadata().ok()?.len())
    }

    pub fn into_seekable(self) -> Parsed<Seekable> {
        Ok(match self.path {
            Some(path) if !self.content.was_compressed => Seekable::of_file(File::open(path)?, self.watch)?,
            _ => Seekable::spool(self.content.input)?,
        })
    }
}
