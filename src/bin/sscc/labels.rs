//! Reading a table of ids and their labels: another tool's, or the true ones.

use std::path::Path;

use anyhow::Result;
use sscc::{Labels, Reader, Reading};

use crate::advice::Subject;
use crate::exit::Failure;
use crate::input::{ReadOptions, source_at, tell_doubts, with_progress};
use crate::values::{self, Columns};

#[derive(clap::Args)]
pub struct LabelOptions {
    /// The column of the ids in the table of labels [default: by its name, or the first of two]
    #[arg(long, value_name = "A[,B...]", value_parser = values::columns)]
    id_column: Option<Columns>,
    /// The column of the labels [default: by its name, or the second of two]
    #[arg(long, value_name = "C")]
    label_column: Option<String>,
    /// Whether that table has a header [default: from its first rows]
    #[arg(long, value_name = "BOOL")]
    label_header: Option<bool>,
    /// The character between its fields [default: from its first rows]
    #[arg(long, value_name = "CHAR", value_parser = values::separator)]
    label_separator: Option<u8>,
}

impl LabelOptions {
    /// Reads the table at `path`, as strictly as the `graph` is read, and prints the notes of doubt.
    pub fn read(&self, path: &Path, graph: &ReadOptions) -> Result<(Labels, Reading)> {
        let ids = self.id_column.iter().flat_map(|columns| &columns.0);
        let mut reader = Reader::new().strict(graph.strict).guess(!graph.no_guess);
        reader = reader.label_columns(ids, self.label_column.as_deref());
        reader = self.label_header.into_iter().fold(reader, Reader::header);
        reader = self.label_separator.into_iter().fold(reader, Reader::separator);
        let (labels, reading) =
            with_progress(reader, |reader| reader.read_labels(source_at(path))).map_err(Failure::InLabels)?;
        tell_doubts(&reading, Subject::Labels);
        Ok((labels, reading))
    }
}
