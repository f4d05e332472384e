//! Writing a table in any format.

use std::io::{self, Write};

use super::rows::{OutputColumns, TableFormat, Value};
use super::text;
use crate::graph::Graph;
use crate::input::table::text::cell::Company;

pub(super) fn write(
    out: &mut dyn Write,
    format: TableFormat,
    columns: OutputColumns,
    graph: &Graph,
    rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    match format {
        TableFormat::Tsv => text::write(out, b'\t', b"\n", graph.ids(), columns.company, rows),
        TableFormat::Csv => {
            write!(out, "{}\r\n", columns.names.join(","))?;
            text::write(out, b',', b"\r\n", graph.ids(), columns.company, rows)
        }
        #[cfg(feature = "arrow")]
        TableFormat::Parquet => super::parquet::write(out, &super::arrow::Batches::new(graph, columns), rows),
        #[cfg(feature = "arrow")]
        TableFormat::JsonLines | TableFormat::Arrow => {
            out.write_all(&in_memory(format, columns, graph, rows).map_err(io::Error::other)?)
        }
        #[cfg(not(feature = "arrow"))]
        _ => Err(io::Error::other("writing Parquet, Arrow or JSON Lines needs the feature `arrow`")),
    }
}

/// The writer of batches wants an output that can be sent between threads.
#[cfg(feature = "arrow")]
fn in_memory(
    format: TableFormat,
    columns: OutputColumns,
    graph: &Graph,
    mut rows: impl Iterator<Item = [Value; 2]>,
) -> crate::Result<Vec<u8>> {
    let (batches, mut bytes) = (super::arrow::Batches::new(graph, columns), Vec::new());
    let mut writer = super::batches::BatchWriter::new(&mut bytes, format, batches.schema.clone())?;
    while let Some(batch) = batches.next(&mut rows) {
        writer.write(&[batch])?;
    }
    writer.finish().map(|()| bytes)
}

/// Writes a table. `header` appears only in formats that have one.
pub fn write_table(
    out: &mut dyn Write,
    format: TableFormat,
    header: [&str; 2],
    graph: &Graph,
    rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    let mut rows = rows.peekable();
    let hold_vertices = rows.peek().map_or([true; 2], |row| row.map(|value| matches!(value, Value::Vertex(_))));
    write(out, format, OutputColumns { names: header, hold_vertices, company: Company::KnownAsOwn }, graph, rows)
}
