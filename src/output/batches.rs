//! Tables of any columns, from Arrow batches to each format.

use std::io::{self, Write};
use std::ops::Range;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_ipc::writer::FileWriter;
use arrow_schema::{ArrowError, SchemaRef};
use parquet::errors::ParquetError;
use rayon::prelude::*;

use super::batch_text;
use super::parquet::GroupWriter;
use super::rows::TableFormat;
use crate::error::{Error, Result};
use crate::ids::batch::BATCH_ROWS;

type Out<'a> = &'a mut (dyn Write + Send);

/// Every format gets a header.
pub(crate) struct BatchWriter<'a> {
    target: Target<'a>,
    is_typed: bool,
}

enum Target<'a> {
    Text(Out<'a>, u8),
    Json(Out<'a>),
    Parquet(Box<GroupWriter<Out<'a>>>),
    Arrow(Box<FileWriter<Out<'a>>>),
}

pub(crate) fn output_error(error: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::Output { error: io_error(error) }
}

/// The failure of the output itself, if a library's error has one inside.
pub(super) fn io_error(error: impl std::error::Error + Send + Sync + 'static) -> io::Error {
    let mut error: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
    loop {
        error = match error.downcast::<io::Error>() {
            Ok(error) => return *error,
            Err(other) => other,
        };
        error = match error.downcast::<ParquetError>().map(|error| *error) {
            Ok(ParquetError::External(inner)) => inner,
            Ok(other) => return io::Error::other(other),
            Err(other) => match other.downcast::<ArrowError>().map(|error| *error) {
                Ok(ArrowError::IoError(_, error)) => return error,
                Ok(other) => return io::Error::other(other),
                Err(other) => return io::Error::other(other),
            },
        };
    }
}

/// Batches of some `rows` of a table, whose arrays `columns` makes. There is at least one.
pub(crate) fn batches_of(
    schema: &SchemaRef,
    rows: Range<usize>,
    columns: impl Fn(Range<usize>) -> Vec<ArrayRef> + Sync,
) -> Vec<RecordBatch> {
    let batch = |index: usize| {
        let first = rows.start + index * BATCH_ROWS;
        RecordBatch::try_new(schema.clone(), columns(first..rows.end.min(first + BATCH_ROWS))).expect("the arrays fit")
    };
    (0..rows.len().div_ceil(BATCH_ROWS).max(1)).into_par_iter().map(batch).collect()
}

/// Writes a table of so many `rows`, a few batches at a time.
pub(crate) fn write_rows(
    out: Out,
    format: TableFormat,
    schema: SchemaRef,
    rows: usize,
    columns: impl Fn(Range<usize>) -> Vec<ArrayRef> + Sync,
) -> Result<()> {
    let (mut writer, stretch) =
        (BatchWriter::new(out, format, schema.clone())?, 4 * BATCH_ROWS * rayon::current_num_threads());
    for first in (0..rows).step_by(stretch) {
        writer.write(&batches_of(&schema, first..rows.min(first + stretch), &columns))?;
    }
    writer.finish()
}

impl<'a> BatchWriter<'a> {
    pub fn new(out: Out<'a>, format: TableFormat, schema: SchemaRef) -> Result<Self> {
        let target = match format {
            TableFormat::Csv | TableFormat::Tsv => {
                let separator = if format == TableFormat::Csv { b',' } else { b'\t' };
                out.write_all(&batch_text::header(&schema, separator)).map_err(output_error)?;
                Target::Text(out, separator)
            }
            TableFormat::JsonLines => Target::Json(out),
            TableFormat::Parquet => Target::Parquet(Box::new(GroupWriter::new(out, schema).map_err(output_error)?)),
            TableFormat::Arrow => Target::Arrow(Box::new(FileWriter::try_new(out, &schema).map_err(output_error)?)),
        };
        Ok(Self { target, is_typed: true })
    }

    /// Says whether strings are known to be text. Those of a table with no types may be numbers, such as `-1.5`.
    pub fn typed(self, is_typed: bool) -> Self {
        Self { is_typed, ..self }
    }

    /// Writes the `batches` in order. They are encoded side by side.
    pub fn write(&mut self, batches: &[RecordBatch]) -> Result<()> {
        let is_typed = self.is_typed;
        let (out, texts): (_, Result<Vec<_>, _>) = match &mut self.target {
            Target::Text(out, separator) => {
                (out, batches.par_iter().map(|batch| batch_text::rows(batch, *separator, is_typed)).collect())
            }
            Target::Json(out) => (out, batches.par_iter().map(batch_text::objects).collect()),
            Target::Parquet(writer) => return writer.write(batches).map_err(output_error),
            Target::Arrow(writer) => {
                return batches.iter().try_for_each(|batch| writer.write(batch)).map_err(output_error);
            }
        };
        texts.map_err(output_error)?.iter().try_for_each(|text| out.write_all(text)).map_err(output_error)
    }

    pub fn finish(self) -> Result<()> {
        match self.target {
            Target::Text(..) | Target::Json(_) => Ok(()),
            Target::Parquet(writer) => writer.finish().map_err(output_error),
            Target::Arrow(mut writer) => writer.finish().map_err(output_error),
        }
    }
}
