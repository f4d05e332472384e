//! Parquet. Only the needed columns are decoded, and each thread takes a row group at a time.

use std::io::{BufRead, BufReader, Read};

use arrow_array::RecordBatch;
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReader, RowGroups};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use super::batches::{self, guarded};
use super::pages::{self, RowGroup};
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::source::intake::Intake;
use crate::source::part::Partition;
use crate::source::problem::{Parsed, Problem};
use crate::source::seekable::Seekable;
use crate::table::plan::Table;
use crate::table::preview::SAMPLE_ROWS;
use crate::table::selection::Gaps;

const DAMAGED: &str = "the Parquet file is damaged or truncated";

struct File {
    bytes: Seekable,
    metadata: ArrowReaderMetadata,
}

/// A row group that a thread is reading.
struct Group {
    /// Made by the thread itself, on its first batch.
    reader: Option<ParquetRecordBatchReader>,
    index: usize,
    /// The numbers of the rows that it has yet to give.
    rows: std::ops::Range<u64>,
}

pub(crate) fn read(bytes: Seekable, table: &mut Table, partition: &Partition, intake: &mut Intake) -> Parsed<()> {
    let metadata = guarded(DAMAGED, || ArrowReaderMetadata::load(&bytes, Default::default()))?;
    let (file, schema) = (File { bytes, metadata: metadata.clone() }, metadata.schema());
    let groups = file.groups()?;
    let sample = |index: usize| {
        // A column that cannot be read is no end. If it is needed after all, that fails below.
        let field = schema.field(index);
        let sample = if field.data_type().is_nested() {
            Vec::new()
        } else {
            file.first_rows(&groups, index).unwrap_or_default()
        };
        batches::column(sample.iter().map(|batch| batch.column(0).as_ref()), field)
    };
    let selection = batches::select(schema, sample, table, partition, intake)?;
    let (wanted, mut groups) = (selection.columns(), groups.into_iter());

    let next = |job: &mut Option<Group>| {
        *job = job.take().or_else(|| groups.next());
        Ok(job.is_some())
    };
    let work = |job: &mut Option<Group>| {
        let group = job.as_mut().expect("a job was prepared");
        let rows_before = group.rows.start;
        match file.next_batch(group, &wanted)? {
            Some(batch) => batches::edges(&batch, rows_before, &selection),
            None => {
                *job = None;
                Ok((Batch::default(), Gaps::default()))
            }
        }
    };
    intake.pump(next, work, |gaps| {
        table.gaps += gaps;
        Ok(())
    })
}

impl File {
    /// The row groups that have rows. Together they must have as many as the file declares.
    fn groups(&self) -> Parsed<Vec<Group>> {
        let (metadata, mut groups, mut before) = (self.metadata.metadata(), Vec::new(), 0u64);
        let contradiction = || Problem::new(format!("{DAMAGED}: its counts of rows contradict each other"));
        for (index, group) in metadata.row_groups().iter().enumerate() {
            let after = u64::try_from(group.num_rows())
                .ok()
                .and_then(|rows| before.checked_add(rows))
                .ok_or_else(contradiction)?;
            groups.extend((after > before).then_some(Group { reader: None, index, rows: before..after }));
            before = after;
        }
        if i64::try_from(before) != Ok(metadata.file_metadata().num_rows()) {
            return Err(contradiction());
        }
        Ok(groups)
    }

    /// A reader of some `columns` of the row group with this `index`.
    fn reader(&self, index: usize, columns: &[usize], batch_rows: usize) -> Parsed<ParquetRecordBatchReader> {
        let (schema, fields) = (self.metadata.parquet_schema(), self.metadata.schema().fields());
        let group = RowGroup { bytes: &self.bytes, metadata: self.metadata.metadata(), index };
        guarded(DAMAGED, || {
            let projection = ProjectionMask::roots(schema, columns.iter().copied());
            let levels = parquet_to_arrow_field_levels(schema, projection, Some(fields))?;
            ParquetRecordBatchReader::try_new_with_row_groups(&levels, &group, batch_rows.min(group.num_rows()), None)
        })
    }

    /// Enough of a column's first rows for a sample.
    fn first_rows(&self, groups: &[Group], column: usize) -> Parsed<Vec<RecordBatch>> {
        let mut batches = Vec::new();
        for group in groups.iter().take_while(|group| group.rows.start < SAMPLE_ROWS as u64) {
            let mut reader = self.reader(group.index, &[column], SAMPLE_ROWS)?;
            batches.extend(guarded(DAMAGED, || reader.next().transpose())?);
        }
        Ok(batches)
    }

    /// The next rows of a group, which must give just as many as it declares.
    fn next_batch(&self, group: &mut Group, columns: &[usize]) -> Parsed<Option<RecordBatch>> {
        let reader = match &mut group.reader {
            Some(reader) => reader,
            none => none.insert(self.reader(group.index, columns, BATCH_ROWS)?),
        };
        let batch = guarded(DAMAGED, || reader.next().transpose())?;
        group.rows.start += batch.as_ref().map_or(0, |batch| batch.num_rows() as u64);
        if group.rows.start > group.rows.end || (batch.is_none() && !group.rows.is_empty()) {
            return Err(Problem::new(format!(
                "{DAMAGED}: row group {} has other rows than it declares",
                group.index + 1
            )));
        }
        Ok(batch)
    }
}

impl Length for Seekable {
    fn len(&self) -> u64 {
        self.len()
    }
}

impl ChunkReader for Seekable {
    type T = BufReader<Self>;

    /// The library reads only the headers of pages in this way.
    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut header = BufReader::with_capacity(512, self.at(start));
        pages::check_expansion(header.fill_buf()?)?;
        Ok(header)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.checked_add(length as u64).is_none_or(|end| end > self.len()) {
            return Err(ParquetError::EOF("an offset points past the end of the file".into()));
        }
        let mut bytes = vec![0; length];
        self.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
