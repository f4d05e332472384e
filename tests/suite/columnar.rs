//! Parquet and Arrow. The tables that their tests share are made here.

mod damage;
mod ids;
mod indexes;
mod selections;

use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::*;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::{Compression, Encoding};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};

use crate::support::{Scratch, by_id, expected, read};

/// A table that links each of `ids` to the next.
fn chain(ids: ArrayRef) -> RecordBatch {
    let rows = ids.len() - 1;
    let scores: ArrayRef = Arc::new(Float32Array::from_iter_values((0..rows).map(|row| [0.9, 0.1][row % 2])));
    let columns = [("score", scores, true), ("id_l", ids.slice(0, rows), true), ("id_r", ids.slice(1, rows), true)];
    RecordBatch::try_from_iter_with_nullable(columns).unwrap()
}

pub fn as_parquet(table: &RecordBatch, codec: Compression, group_rows: usize) -> Vec<u8> {
    let properties = WriterProperties::builder().set_compression(codec).set_max_row_group_row_count(Some(group_rows));
    as_parquet_with(table, properties)
}

fn as_parquet_with(table: &RecordBatch, properties: WriterPropertiesBuilder) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(Vec::new(), table.schema(), Some(properties.build())).unwrap();
    writer.write(table).unwrap();
    writer.into_inner().unwrap()
}

pub fn as_ipc(table: &RecordBatch) -> [Vec<u8>; 2] {
    let mut file = arrow_ipc::writer::FileWriter::try_new(Vec::new(), &table.schema()).unwrap();
    let mut stream = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &table.schema()).unwrap();
    file.write(table).unwrap();
    stream.write(table).unwrap();
    [file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

fn integers(cells: &[i64]) -> ArrayRef {
    Arc::new(Int64Array::from(cells.to_vec()))
}

fn strings(cells: &[&str]) -> ArrayRef {
    Arc::new(StringArray::from(cells.to_vec()))
}

fn table_of(columns: &[(&str, ArrayRef)]) -> RecordBatch {
    RecordBatch::try_from_iter(columns.iter().cloned()).unwrap()
}
