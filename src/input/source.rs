//! Where a graph comes from.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::bytes::folder;
use super::bytes::part::{Origin, Part};
use super::formats::graphalytics;
use crate::error::Result;
use crate::printable::printable;

/// Where a graph comes from: files, folders of parts, a stream of bytes, or Arrow batches.
///
/// ```
/// use sscc::{Reader, Source};
///
/// let records = Source::reader("records.csv", "id\n1\n2\n3\n".as_bytes());
/// let pairs = Source::reader("pairs.csv", "id1,id2\n1,2\n".as_bytes());
/// let graph = Reader::new().load(pairs.vertices(records))?.graph;
/// assert_eq!(sscc::components(&graph)?.count(), 2);
/// # Ok::<(), sscc::Error>(())
/// ```
#[must_use]
pub struct Source<'a> {
    pub(super) items: Vec<SourceItem<'a>>,
    /// Tables of further vertices, each with its side.
    pub(super) vertices: Vec<(usize, Source<'a>)>,
}

pub(super) enum SourceItem<'a> {
    Part(Part<'a>),
    #[cfg(feature = "arrow")]
    Arrow(String, Box<dyn arrow_array::RecordBatchReader + Send + 'a>),
}

impl<'a> Source<'a> {
    /// A file, or a folder of part files.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self::paths([path])
    }

    /// Several files or folders that together are one graph, and all have one format and layout.
    pub fn paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self::of(paths.into_iter().map(|path| SourceItem::Part(Part::at(path.as_ref()))).collect())
    }

    /// The bytes of `input`. Its `name` hints at the format, and appears in errors.
    pub fn reader(name: &str, input: impl Read + Send + 'a) -> Self {
        Self::of(vec![SourceItem::Part(Part::new(printable(name), Origin::Stream(Box::new(input))))])
    }

    /// A table of Arrow batches, which are pulled one at a time. Its `name` appears in errors.
    #[cfg(feature = "arrow")]
    pub fn arrow(name: &str, batches: impl arrow_array::RecordBatchReader + Send + 'a) -> Self {
        Self::of(vec![SourceItem::Arrow(printable(name), Box::new(batches))])
    }

    /// Adds the parts of `more` to this one's.
    pub fn and(mut self, more: Self) -> Self {
        self.items.extend(more.items);
        self.vertices.extend(more.vertices);
        self
    }

    /// Adds a table whose ids are vertices too: its first column, or the
    /// [`vertex_columns`](crate::Reader::vertex_columns). With two id spaces they are the first end's.
    pub fn vertices(mut self, table: Self) -> Self {
        self.vertices.push((0, table));
        self
    }

    /// As [`vertices`](Self::vertices), for the second end's id space.
    pub fn target_vertices(mut self, table: Self) -> Self {
        self.vertices.push((1, table));
        self
    }

    /// The files that it reads, so that a caller can keep from overwriting them.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if a folder cannot be listed, or holds no table.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for path in self.items.iter().filter_map(SourceItem::path) {
            let parts = if path.is_dir() { folder::parts(path)? } else { vec![Part::at(path)] };
            files.extend(parts.iter().filter_map(Part::path).map(Path::to_owned));
            files.extend(graphalytics::pair(path).into_iter().flatten());
        }
        for (_, table) in &self.vertices {
            files.extend(table.files()?);
        }
        Ok(files)
    }

    fn of(items: Vec<SourceItem<'a>>) -> Self {
        Self { items, vertices: Vec::new() }
    }

    /// The same source, with each folder replaced by its parts. Unless it `keeps_order`, the largest part comes first.
    pub(super) fn expanded(self, keeps_order: bool) -> Result<Self> {
        let mut items = Vec::new();
        for (group, item) in self.items.into_iter().enumerate() {
            let in_group = |part: Part<'a>| SourceItem::Part(Part { group, ..part });
            match item {
                SourceItem::Part(part) => match part.path().filter(|path| path.is_dir()) {
                    Some(path) => items.extend(folder::parts(path)?.into_iter().map(in_group)),
                    None => items.push(in_group(part)),
                },
                #[cfg(feature = "arrow")]
                batches => items.push(batches),
            }
        }
        // The layout is found from the first part, and the largest shows it best.
        if let Some(largest) = (0..items.len()).rev().max_by_key(|&index| items[index].size()).filter(|_| !keeps_order)
        {
            items[..=largest].rotate_right(1);
        }
        let vertices =
            self.vertices.into_iter().map(|(side, table)| Ok((side, table.expanded(false)?))).collect::<Result<_>>()?;
        Ok(Self { items, vertices })
    }

    /// Whether it has anything beside tables of vertices.
    pub(crate) fn has_files(&self) -> bool {
        !self.items.is_empty()
    }

    pub(crate) fn has_vertices(&self) -> bool {
        !self.vertices.is_empty()
    }

    /// A name for all its parts.
    pub(crate) fn name(&self) -> String {
        match &self.items[..] {
            [] => "the input".into(),
            [only] => only.name().into(),
            [first, ..] => format!("{} and the other parts", first.name()),
        }
    }

    /// A name for its table of records, which is that of its vertices if it has one.
    #[cfg(feature = "arrow")]
    pub(crate) fn name_of_records(&self) -> String {
        self.vertices.first().map_or(self, |(_, table)| table).name()
    }

    /// The size of all its files, if that is known.
    pub(super) fn size(&self) -> Option<u64> {
        self.items.iter().map(SourceItem::size).chain(self.vertices.iter().map(|(_, table)| table.size())).sum()
    }
}

impl SourceItem<'_> {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Part(part) => part.path(),
            #[cfg(feature = "arrow")]
            Self::Arrow(..) => None,
        }
    }

    /// Which of the source's paths it is, or lies in.
    pub fn group(&self) -> Option<usize> {
        match self {
            Self::Part(part) => Some(part.group),
            #[cfg(feature = "arrow")]
            Self::Arrow(..) => None,
        }
    }

    fn size(&self) -> Option<u64> {
        self.path()?.metadata().ok().filter(|file| file.is_file()).map(|file| file.len())
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Part(part) => &part.name,
            #[cfg(feature = "arrow")]
            Self::Arrow(name, _) => name,
        }
    }
}

impl std::fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.items.iter().map(SourceItem::name)).finish()
    }
}
