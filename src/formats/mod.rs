//! Reading and writing graph files. `docs/formats.md` states the conventions and the limits.
//!
//! A misread file would make the check prove the wrong graph. So a reader refuses what is broken,
//! and leaves a note wherever it had to choose between two readings.

mod binary;
mod detect;
mod dimacs;
mod graphalytics;
mod metis;
mod mtx;
pub(crate) mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::graph::Graph;
use crate::names::named;
use crate::source::bytes as source;
use crate::source::problem::{Parsed, Problem};
use crate::source::text::Text;
use crate::table::text as edges;
pub use graphalytics::pair as graphalytics_pair;

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Matrix Market, coordinate or array.
    Mtx,
    /// METIS, as the 10th DIMACS challenge uses it.
    Metis,
    /// One edge a row: SNAP, KONECT, CSV, TSV and the like.
    Edges,
    /// DIMACS `.gr`, `.col` and `.clq`.
    Dimacs,
    /// LDBC Graphalytics: an `.e` file with a `.v` file beside it.
    Graphalytics,
    /// The GAP Benchmark Suite's binary `.sg`.
    Sg,
    /// The binary `.egr` of the ECL codes.
    Egr,
}

named!(Format, "format", {
    Mtx => "mtx", Metis => "metis", Edges => "edges", Dimacs => "dimacs", Graphalytics => "graphalytics",
    Sg => "sg", Egr => "egr",
});

/// A graph, and how its file was understood. [`Reader`] has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph, with the file's own ids.
    pub graph: Graph,
    /// The format that it was read as.
    pub format: Format,
    /// Remarks for a person, wherever the file left room for doubt.
    pub notes: Vec<String>,
}

/// Reads graph files, plain or compressed with gzip, bzip2, zstd or xz.
///
/// The format, the encoding and an edge list's layout are found from the content and the name.
/// The settings are for files that leave doubt.
///
/// ```
/// use sscc::{Format, Reader};
///
/// let table = "year;teacher;pupil\n1908;Hilbert;Weyl\n1910;Hilbert;Courant\n";
/// let loaded = Reader::new().columns("teacher", "pupil").read("pupils.csv", table.as_bytes())?;
/// assert_eq!(loaded.format, Format::Edges);
///
/// let graph = loaded.graph;
/// let weyl = graph.vertex("Weyl").unwrap();
/// let label = sscc::components(&graph)?.labels()[weyl as usize];
/// assert_eq!(graph.id(label), "Courant");
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    hints: edges::Hints,
    progress: Option<source::Progress>,
}

impl Reader {
    /// A reader that finds everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content and the name suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Takes an edge list's ends from these columns, each given by name or by number from 1.
    pub fn columns(mut self, source: impl Into<String>, target: impl Into<String>) -> Self {
        self.hints.columns = Some([source.into(), target.into()]);
        self
    }

    /// Says whether an edge list has a header row.
    pub fn header(mut self, header: bool) -> Self {
        self.hints.header = Some(header);
        self
    }

    /// Sets the ASCII character between an edge list's fields. A space stands for any run of blanks.
    pub fn separator(mut self, separator: u8) -> Self {
        self.hints.separator = Some(separator);
        self
    }

    /// Sets the ASCII characters that start a comment line of an edge list. There may be none.
    pub fn comments(mut self, markers: impl Into<String>) -> Self {
        self.hints.comments = Some(markers.into());
        self
    }

    /// Calls `callback` from time to time with the bytes of the file that have been read.
    pub fn on_progress(mut self, callback: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Reads the file at `path`.
    ///
    /// ```
    /// let loaded = sscc::Reader::new().read_path("graphs/islands.mtx")?;
    /// assert_eq!(sscc::components(&loaded.graph)?.count(), 11);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input), which names the file, the line and the cause, and
    /// [`Error::TooLarge`](crate::Error::TooLarge) for a graph past the limits or the memory.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let file = File::open(path).map_err(|why| Problem::from(why).in_file(&name))?;
        if let (None | Some(Format::Graphalytics), Some(pair)) = (self.format, graphalytics::pair(path)) {
            self.hints.refuse_for(Format::Graphalytics).map_err(|problem| problem.in_file(&name))?;
            return graphalytics::read(&pair, self.progress.clone());
        }
        self.read(&name, file)
    }

    /// Reads from `input`. Its `name` hints at the format, and appears in errors.
    ///
    /// # Errors
    ///
    /// As [`read_path`](Self::read_path).
    pub fn read(&self, name: &str, input: impl Read + Send) -> Result<Loaded> {
        let mut notes = Vec::new();
        let (graph, format) = self.parse(name, Box::new(input), &mut notes).map_err(|problem| problem.in_file(name))?;
        Ok(Loaded { graph, format, notes })
    }

    fn parse(&self, name: &str, input: source::Input, notes: &mut Vec<String>) -> Parsed<(Graph, Format)> {
        let (start, input) = source::open(input, self.progress.clone())?;
        let extension = detect::extension(name);
        let wanted = self.format.or(self.hints.are_given().then_some(Format::Edges));
        let binary = match wanted {
            _ if start.is_empty() => None,
            Some(format) => Some(format).filter(|format| matches!(format, Format::Sg | Format::Egr)),
            None => detect::binary_format(&start, &extension),
        };
        if let Some(format) = binary {
            return Ok((binary::read(format, input, notes)?, format));
        }

        let mut text = Text::new(source::decode(&start, input)?);
        let head = text.head()?;
        if head.complete && head.bytes.trim_ascii().is_empty() {
            notes.push("the file is empty, so the graph has no vertices".into());
            return Ok((Graph::from_edges(0, [])?, wanted.unwrap_or(Format::Edges)));
        }
        detect::refuse_binary(head.bytes)?;
        let format = match self.format {
            Some(format) => format,
            None => detect::text_format(head, &extension, self.hints.are_given(), notes)?,
        };
        self.hints.refuse_for(format)?;
        let graph = match format {
            Format::Mtx => mtx::read(text)?,
            Format::Metis => metis::read(text, notes)?,
            Format::Dimacs => dimacs::read(text, notes)?,
            Format::Edges => edges::read(text, &self.hints, notes)?,
            Format::Graphalytics => return Err(graphalytics::lone_file()),
            Format::Sg | Format::Egr => return Err(Problem::new(format!("this is text, not {format}"))),
        };
        Ok((graph, format))
    }
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("format", &self.format).field("hints", &self.hints).finish_non_exhaustive()
    }
}
