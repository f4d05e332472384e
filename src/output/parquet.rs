//! Tables as Parquet. A thread encodes each column of a row group, while the group before is written.

use std::io::{self, Write};

use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use rayon::prelude::*;

use super::arrow::Batches;
use super::rows::Value;

pub(super) fn write(
    out: &mut dyn Write,
    batches: &Batches,
    mut rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    // Ids are mostly distinct, so a dictionary would only cost time.
    let properties =
        WriterProperties::builder().set_compression(Compression::SNAPPY).set_dictionary_enabled(false).build();
    // The writer wants an output that can be sent between threads, so it fills a buffer.
    let writer = ArrowWriter::try_new(Vec::new(), batches.schema.clone(), Some(properties))?;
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
