//! Parquet that stays Parquet. Its columns are copied as the bytes that they are, and only the added ones are encoded.

use std::io::{BufReader, BufWriter, Write};
use std::sync::Arc;

use arrow_schema::{Schema, SchemaRef};
use bytes::Bytes;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::arrow::{ARROW_SCHEMA_META_KEY, ArrowWriter, encode_arrow_schema};
use parquet::basic::Type as Physical;
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::{ColumnChunkMetaData, KeyValue, RowGroupMetaData};
use parquet::file::properties::{EnabledStatistics, WriterPropertiesBuilder};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use rayon::prelude::*;

use super::added::Added;
use super::pass;
use super::survey::{FileKind, Survey};
use crate::error::{Error, Result};
use crate::ids::batch::BATCH_ROWS;
use crate::input::Source;
use crate::input::again::TableAgain;
use crate::input::bytes::seekable::Seekable;
use crate::input::table::index::Index;
use crate::input::table::wanted::{Form, ParquetFile, Wanted, Whole};
use crate::output::batches::output_error;
use crate::output::parquet::properties;

/// Other tools' own copies of the schema. They would hide the added columns.
pub(super) const FOREIGN_SCHEMAS: [&str; 5] = [
    "org.apache.spark.sql.parquet.row.metadata",
    "parquet.avro.schema",
    "avro.schema",
    "iceberg.schema",
    "huggingface",
];

/// The bytes of one read or write. Left to itself, the Parquet writer would make a system call for every 8 KiB.
const STRETCH_BYTES: usize = 256 << 10;

pub(super) fn suits(survey: &Survey) -> bool {
    let Some(FileKind::Parquet(schema, _)) = survey.common_kind() else { return false };
    // An index in the metadata counts the rows of one file.
    let keeps_its_index = survey.files.len() == 1 || Index::of(schema).range.is_none();
    survey.format() == crate::TableFormat::Parquet && survey.files[0].constants.is_empty() && keeps_its_index
}

pub(super) fn write(
    table: &TableAgain,
    source: Source,
    survey: &Survey,
    added: &mut Added,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let (mut out, mut copier) = (Some(BufWriter::with_capacity(STRETCH_BYTES, out)), None);
    pass::run(table, source, Wanted::Shapes { with_objects: false }, |blocks| {
        let Whole::Start(shape) = &blocks[0].rows.whole else { return Ok(()) };
        let Form::Parquet(file) = &shape.form else { return Err(pass::changed(&shape.file, "it is no Parquet")) };
        if let Some(out) = out.take() {
            copier = Some(Copier::new(out, file, added).map_err(output_error)?);
        }
        let mut groups = Vec::new();
        for group in file.metadata.metadata().row_groups().iter().filter(|group| group.num_rows() > 0) {
            groups.push((group, added.take(group.num_rows() as usize, survey)?));
        }
        copier.as_mut().map_or(Ok(()), |copier| copier.copy(file, &groups, added)).map_err(output_error)
    })?;
    let copier = copier.ok_or_else(|| Error::invalid("the table has no files"))?;
    copier.writer.into_inner().map_err(output_error)?.flush().map_err(output_error)
}

/// A file that is read so many bytes at a time.
struct InStretches<'a> {
    file: &'a Seekable,
    bytes: usize,
}

impl Length for InStretches<'_> {
    fn len(&self) -> u64 {
        self.file.len()
    }
}

impl ChunkReader for InStretches<'_> {
    type T = BufReader<Seekable>;

    fn get_read(&self, start: u64) -> ParquetResult<Self::T> {
        Ok(BufReader::with_capacity(self.bytes, self.file.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> ParquetResult<Bytes> {
        self.file.get_bytes(start, length)
    }
}

type Out<'a> = BufWriter<&'a mut (dyn Write + Send)>;

struct Copier<'a> {
    writer: SerializedFileWriter<Out<'a>>,
    added_schema: SchemaRef,
    encoders: ArrowRowGroupWriterFactory,
}

impl<'a> Copier<'a> {
    /// For files like the `first`.
    fn new(out: Out<'a>, first: &ParquetFile, added: &Added) -> ParquetResult<Self> {
        // The copied columns have no page index, so the added ones get none either.
        let properties = || -> WriterPropertiesBuilder {
            properties().set_statistics_enabled(EnabledStatistics::Chunk).set_offset_index_disabled(true)
        };
        let added_schema = Arc::new(Schema::new(added.fields()));
        let (of_added, encoders) =
            ArrowWriter::try_new(std::io::sink(), added_schema.clone(), Some(properties().build()))?
                .into_serialized_writer()?;

        let root = first.metadata.parquet_schema().root_schema();
        let fields = [root.get_fields(), of_added.schema_descr().root_schema().get_fields()].concat();
        let root = Type::group_type_builder(root.name()).with_fields(fields).build()?;
        let properties = properties().set_key_value_metadata(Some(key_values(first, &added_schema))).build();
        Ok(Self {
            writer: SerializedFileWriter::new(out, Arc::new(root), Arc::new(properties))?,
            added_schema,
            encoders,
        })
    }

    /// Copies some row `groups` of a `file`, each with the vertices of its rows. The next are encoded meanwhile.
    fn copy(&mut self, file: &ParquetFile, groups: &[(&RowGroupMetaData, &[u32])], added: &Added) -> ParquetResult<()> {
        let Self { writer, added_schema, encoders } = self;
        let mut ready: Vec<(&RowGroupMetaData, Vec<ArrowColumnChunk>)> = Vec::new();
        for next in groups.chunks(rayon::current_num_threads()).chain([&[][..]]) {
            let encode_next = || {
                let encoded = next
                    .par_iter()
                    .map(|&(group, vertices)| Ok((group, encode(encoders, added_schema, added, vertices)?)));
                encoded.collect::<ParquetResult<_>>()
            };
            let (written, encoded) = rayon::join(|| write_groups(writer, file, ready), encode_next);
            written?;
            ready = encoded?;
        }
        Ok(())
    }
}

/// The metadata of the `first` file, with the `added` columns in its Arrow schema.
fn key_values(first: &ParquetFile, added: &Schema) -> Vec<KeyValue> {
    let mut pairs = first.metadata.metadata().file_metadata().key_value_metadata().cloned().unwrap_or_default();
    pairs.retain(|pair| !FOREIGN_SCHEMAS.contains(&&*pair.key));
    if let Some(pair) = pairs.iter_mut().find(|pair| pair.key == ARROW_SCHEMA_META_KEY) {
        let own = first.metadata.schema();
        let mut schema =
            Schema::new_with_metadata([&own.fields()[..], added.fields()].concat(), own.metadata().clone());
        schema.metadata.retain(|key, _| !FOREIGN_SCHEMAS.contains(&&**key));
        pair.value = Some(encode_arrow_schema(&schema));
    }
    pairs
}

fn encode(
    encoders: &ArrowRowGroupWriterFactory,
    schema: &Schema,
    added: &Added,
    vertices: &[u32],
) -> ParquetResult<Vec<ArrowColumnChunk>> {
    let mut encoders = encoders.create_column_writers(0)?;
    for vertices in vertices.chunks(BATCH_ROWS) {
        for ((encoder, field), array) in encoders.iter_mut().zip(schema.fields()).zip(added.arrays(vertices)) {
            compute_leaves(field, &array)?.iter().try_for_each(|leaf| encoder.write(leaf))?;
        }
    }
    encoders.into_iter().map(|encoder| encoder.close()).collect()
}

fn write_groups(
    writer: &mut SerializedFileWriter<Out>,
    file: &ParquetFile,
    groups: Vec<(&RowGroupMetaData, Vec<ArrowColumnChunk>)>,
) -> ParquetResult<()> {
    for (group, added) in groups {
        let mut copy = writer.next_row_group()?;
        for column in group.columns() {
            let chunk = ColumnCloseResult {
                bytes_written: column.compressed_size() as u64,
                rows_written: group.num_rows() as u64,
                metadata: copied(column)?,
                bloom_filter: None,
                column_index: None,
                offset_index: None,
            };
            let bytes = STRETCH_BYTES.min(chunk.bytes_written as usize);
            copy.append_column(&InStretches { file: &file.bytes, bytes }, chunk)?;
        }
        added.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut copy))?;
        copy.close()?;
    }
    Ok(())
}

/// What the copy says of a `column`.
fn copied(column: &ColumnChunkMetaData) -> ParquetResult<ColumnChunkMetaData> {
    // Some writers say "no dictionary" with an offset of zero, where the file's magic bytes lie.
    let dictionary = column.dictionary_page_offset().filter(|&offset| offset > 0);
    let copy = column.clone().into_builder().set_dictionary_page_offset(dictionary);
    // These statistics mean something only with the order and the name of the writer that made them.
    let has_own_order = matches!(column.column_type(), Physical::FLOAT | Physical::DOUBLE | Physical::INT96)
        || column.statistics().is_some_and(|statistics| statistics.is_min_max_deprecated());
    if has_own_order { copy.clear_statistics() } else { copy }.build()
}
