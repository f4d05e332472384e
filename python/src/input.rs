//! What to read, and how. `_inputs.py` has the Python side of these records.

use std::path::PathBuf;

use pyo3::prelude::*;
use sscc::{Graph, Reader, Reading, Source};

use crate::errors::to_python;
use crate::matrix::Matrix;
use crate::stop::Stop;
use crate::tables::Table;

#[derive(FromPyObject)]
pub enum Origin {
    Table(Py<Table>),
    Paths(Vec<PathBuf>),
}

impl Origin {
    /// `name` stands for a table in errors.
    pub fn source(self, name: &str) -> PyResult<Source<'static>> {
        Ok(match self {
            Self::Table(table) => Source::arrow(name, table.get().take()?),
            Self::Paths(paths) => Source::paths(paths),
        })
    }
}

#[derive(FromPyObject)]
enum Edges {
    Rows(Origin),
    Matrix(Matrix),
}

#[derive(FromPyObject)]
pub struct Request {
    edges: Edges,
    vertices: Option<Origin>,
    target_vertices: Option<Origin>,
    settings: ReaderSettings,
    stream: bool,
    /// The number of rows, if they are in memory.
    pub size: Option<usize>,
}

#[derive(FromPyObject)]
pub struct ReaderSettings {
    source: Vec<String>,
    target: Vec<String>,
    vertex_column: Vec<String>,
    vertex_header: Option<bool>,
    vertex_separator: Option<u8>,
    bipartite: bool,
    tests: Vec<String>,
    /// The columns of each key, whether it is a pool, and the caller's names for them. With any, `source` is the records' id.
    keys: Vec<(Vec<String>, bool, Vec<String>)>,
    ignore: Vec<String>,
    max_share: Option<u64>,
    score: Option<String>,
    distance: Option<String>,
    strict: bool,
    guess: bool,
    format: Option<String>,
    header: Option<bool>,
    separator: Option<u8>,
    comments: Option<String>,
    member: Option<String>,
}

impl ReaderSettings {
    pub fn reader(self) -> sscc::Result<Reader> {
        let mut reader = Reader::new().vertex_columns(self.vertex_column);
        reader = if self.keys.is_empty() { reader.ends(self.source, self.target) } else { reader.id(self.source) };
        for (columns, is_pool, names) in self.keys {
            reader = if is_pool { reader.pool(columns) } else { reader.key(columns) };
            reader = sscc::unstable::naming_last_key(reader, names);
        }
        reader = self.ignore.into_iter().fold(reader, Reader::ignore);
        reader = self.max_share.into_iter().fold(reader, Reader::max_share);
        reader = reader.bipartite(self.bipartite).strict(self.strict).guess(self.guess);
        reader = self.score.into_iter().fold(reader, Reader::score);
        reader = self.distance.into_iter().fold(reader, Reader::distance);
        for test in self.tests {
            reader = reader.filter(test.parse()?);
        }
        if let Some(format) = self.format {
            reader = reader.format(format.parse()?);
        }
        if let Some(header) = self.header {
            reader = reader.header(header);
        }
        if let Some(vertex_header) = self.vertex_header {
            reader = reader.vertex_header(vertex_header);
        }
        if let Some(vertex_separator) = self.vertex_separator {
            reader = reader.vertex_separator(vertex_separator);
        }
        if let Some(separator) = self.separator {
            reader = reader.separator(separator);
        }
        if let Some(comments) = self.comments {
            reader = reader.comments(comments);
        }
        if let Some(member) = self.member {
            reader = reader.member(member);
        }
        Ok(reader)
    }
}

/// A request that is ready to run without the GIL.
pub enum Input {
    Matrix(Matrix),
    Whole(Reader, Source<'static>),
    Stream(Reader, Source<'static>),
}

impl Request {
    pub fn into_input(self, py: Python) -> PyResult<Input> {
        let mut source = match self.edges {
            Edges::Matrix(matrix) => return Ok(Input::Matrix(matrix)),
            Edges::Rows(origin) => origin.source("edges")?,
        };
        if let Some(table) = self.vertices {
            source = source.vertices(table.source("vertices")?);
        }
        if let Some(table) = self.target_vertices {
            source = source.target_vertices(table.source("target_vertices")?);
        }
        let reader = self.settings.reader().map_err(|error| to_python(py, error))?;
        Ok(if self.stream { Input::Stream(reader, source) } else { Input::Whole(reader, source) })
    }
}

/// `reader`, made to end at a `stop`.
pub fn stoppable(reader: Reader, stop: &Stop) -> Reader {
    let stop = stop.clone();
    reader.on_load(move |_| stop.flow())
}

impl Input {
    /// Its reader and its source, and whether that is to be streamed. Python gives a matrix as rows where this is needed.
    pub fn rows(self, stop: &Stop) -> (Reader, Source<'static>, bool) {
        match self {
            Self::Whole(reader, source) => (stoppable(reader, stop), source, false),
            Self::Stream(reader, source) => (stoppable(reader, stop), source, true),
            Self::Matrix(_) => unreachable!("a matrix with scores, or for an update, comes as rows"),
        }
    }

    /// The whole graph, which `load` reads unless it is a matrix.
    pub fn whole(
        self,
        stop: &Stop,
        load: impl FnOnce(&Reader, Source) -> sscc::Result<sscc::Loaded>,
    ) -> sscc::Result<(Graph, Option<Reading>)> {
        match self {
            Self::Matrix(matrix) => Ok((matrix.graph()?, None)),
            Self::Whole(reader, source) | Self::Stream(reader, source) => {
                let loaded = load(&stoppable(reader, stop), source)?;
                Ok((loaded.graph, Some(loaded.reading)))
            }
        }
    }
}
