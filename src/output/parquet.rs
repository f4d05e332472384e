//! Tables as Parquet. A thread encodes each column of a row group, while the group before is written.

use std::io::{self, Write};

use arrow_array::RecordBatch;
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use rayon::prelude::*;

use super::arrow::Batches;
use super::rows::Value;

/// A row group of any columns is closed at so many rows, or so many encoded bytes.
const GROUP_ROWS: usize = 1 << 20;
const GROUP_BYTES: usize = 128 << 20;

/// For columns of ids. Those are mostly distinct, so a dictionary would only cost time.
pub(crate) fn properties() -> WriterPropertiesBuilder {
    WriterProperties::builder().set_compression(Compression::SNAPPY).set_dictionary_enabled(false)
}

pub(super) fn write(
    out: &mut dyn Write,
    batches: &Batches,
    mut rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    // The writer wants an output that can be sent between threads, so it fills a buffer.
    let writer = ArrowWriter::try_new(Vec::new(), batches.schema.clone(), Some(properties().build()))?;
    let (mut file, factory) = writer.into_serialized_writer()?;
    while let Some(cells) = batches.next_cells(&mut rows) {
        let encoders = factory.create_column_writers(file.flushed_row_groups().len())?;
        let mut chunks = Ok(Vec::new());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| chunks = encode(batches, cells, encoders));
            out.write_all(file.inner_mut())
        })?;
        file.inner_mut().clear();

        let mut group = file.next_row_group()?;
        for chunk in chunks? {
            chunk.append_to_row_group(&mut group)?;
        }
        group.close()?;
    }
    out.write_all(&file.into_inner()?)
}

fn encode(batches: &Batches, cells: [Vec<u64>; 2], encoders: Vec<ArrowColumnWriter>) -> Result<Vec<ArrowColumnChunk>> {
    let encode_column = |(column, (cells, mut encoder)): (usize, (Vec<u64>, ArrowColumnWriter))| {
        for leaf in compute_leaves(batches.schema.field(column), &batches.array(column, cells))? {
            encoder.write(&leaf)?;
        }
        encoder.close()
    };
    cells.into_par_iter().zip(encoders).enumerate().map(encode_column).collect()
}

/// Writes batches of any columns. A thread encodes each column.
pub(super) struct GroupWriter<W: Write + Send> {
    file: SerializedFileWriter<W>,
    factory: ArrowRowGroupWriterFactory,
    /// Those of the open row group, and its rows.
    encoders: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl<W: Write + Send> GroupWriter<W> {
    pub fn new(out: W, schema: SchemaRef) -> Result<Self> {
        // Other readers would take a 64-bit date for an integer, unless it is coerced. That also renames the items of lists.
        let has_long_dates = schema.flattened_fields().iter().any(|field| *field.data_type() == DataType::Date64);
        let properties = properties().set_dictionary_enabled(true).set_coerce_types(has_long_dates).build();
        let (file, factory) = ArrowWriter::try_new(out, schema, Some(properties))?.into_serialized_writer()?;
        Ok(Self { encoders: factory.create_column_writers(0)?, file, factory, rows: 0 })
    }

    pub fn write(&mut self, batches: &[RecordBatch]) -> Result<()> {
        let mut leaves: Vec<Vec<_>> = self.encoders.iter().map(|_| Vec::new()).collect();
        for batch in batches {
            let mut places = leaves.iter_mut();
            for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
                compute_leaves(field, array)?.into_iter().zip(&mut places).for_each(|(leaf, place)| place.push(leaf));
            }
            self.rows += batch.num_rows();
        }
        let columns = self.encoders.par_iter_mut().zip(leaves).with_max_len(1);
        columns.try_for_each(|(encoder, leaves)| leaves.iter().try_for_each(|leaf| encoder.write(leaf)))?;
        let bytes: usize = self.encoders.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum();
        if self.rows >= GROUP_ROWS || bytes >= GROUP_BYTES { self.close_group() } else { Ok(()) }
    }

    fn close_group(&mut self) -> Result<()> {
        let next = self.factory.create_column_writers(self.file.flushed_row_groups().len() + 1)?;
        let mut group = self.file.next_row_group()?;
        for encoder in std::mem::replace(&mut self.encoders, next) {
            encoder.close()?.append_to_row_group(&mut group)?;
        }
        self.rows = 0;
        group.close().map(drop)
    }

    pub fn finish(mut self) -> Result<()> {
        if self.rows > 0 {
            self.close_group()?;
        }
        self.file.close().map(drop)
    }
}
