//! Writing a table in any format.

use std::io::{self, Write};

use super::rows::{OutputColumns, TableFormat, Value};
use super::text;
#[cfg(feature = "arrow")]
use super::{arrow::Batches, batches::io_error};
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
        TableFormat::Parquet => super::parquet::write(out, &Batches::new(graph, columns), rows),
        #[cfg(feature = "arrow")]
        TableFormat::JsonLines => write_json_lines(out, &Batches::new(graph, columns), rows),
        #[cfg(feature = "arrow")]
        TableFormat::Arrow => write_arrow(out, &Batches::new(graph, columns), rows).map_err(io_error),
        #[cfg(not(feature = "arrow"))]
        _ => Err(io::Error::other("writing Parquet, Arrow or JSON Lines needs the feature `arrow`")),
    }
}

#[cfg(feature = "arrow")]
fn write_json_lines(
    out: &mut dyn Write,
    batches: &Batches,
    mut rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    while let Some(batch) = batches.next(&mut rows) {
        out.write_all(&super::batch_text::objects(&batch).map_err(io_error)?)?;
    }
    Ok(())
}

#[cfg(feature = "arrow")]
fn write_arrow(
    out: &mut dyn Write,
    batches: &Batches,
    mut rows: impl Iterator<Item = [Value; 2]>,
) -> Result<(), arrow_schema::ArrowError> {
    let mut writer = arrow_ipc::writer::FileWriter::try_new(out, &batches.schema)?;
    while let Some(batch) = batches.next(&mut rows) {
        writer.write(&batch)?;
    }
    writer.finish()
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
