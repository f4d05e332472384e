//! Parquet. Only the needed columns are decoded, and each thread takes a row group at a time.

use arrow_array::RecordBatch;
use arrow_schema::ArrowError;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader, RowGroups};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};

use super::batches::{self, guarded};
use super::cells;
use super::pages::RowGroup;
use super::projection::Projection;
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::input::bytes::part::Partition;
use crate::input::bytes::seekable::Seekable;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::preview::SAMPLE_ROWS;
use crate::input::table::selection::{Gaps, Selection};
use crate::input::table::state::Table;
use crate::input::table::wanted::{Form, ParquetFile};

const DAMAGED: &str = "the Parquet file is damaged or truncated";

/// A row group that a thread is reading.
struct Group {
    /// Made by the thread itself, on its first batch.
    reader: Option<ParquetRecordBatchReader>,
    index: usize,
    /// The numbers of the rows that it has yet to give.
    rows: std::ops::Range<u64>,
}

pub(crate) fn read(bytes: Seekable, table: &mut Table, partition: &Partition, intake: &mut Intake) -> Parsed<()> {
    let metadata = guarded(DAMAGED, || load_metadata(&bytes))?;
    let (file, schema) = (ParquetFile { bytes, metadata: metadata.clone() }, metadata.schema());
    let groups = file.groups()?;
    let sample = |index: usize| {
        // A column of a type that sscc cannot use is no end, and is not read.
        let field = schema.field(index);
        let is_usable = guarded(DAMAGED, || Ok::<_, ArrowError>(cells::is_usable(field)))?;
        let sample = if is_usable { file.first_rows(&groups, index)? } else { Vec::new() };
        Ok(batches::column(sample.iter().map(|batch| batch.column(0).as_ref()), field))
    };
    let (selection, projection) = batches::select(schema, sample, table, partition, intake)?;
    selection.require_whole_range(groups.last().map_or(0, |group| group.rows.end))?;
    if !selection.announce(|| Form::Parquet(file.clone()), intake)? {
        return Ok(());
    }
    if selection.wanted.is_some() {
        return read_in_order(&file, groups, &selection, &projection, intake);
    }
    let mut groups = groups.into_iter();

    let next = |job: &mut Option<Group>| {
        *job = job.take().or_else(|| groups.next());
        Ok(job.is_some())
    };
    let work = |job: &mut Option<Group>| {
        let group = job.as_mut().expect("a job was prepared");
        let rows_before = group.rows.start;
        match file.next_batch(group, &projection.roots)? {
            Some(batch) => batches::edges(&batch, rows_before, &selection, &projection),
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

/// A second pass needs its blocks in the file's order, so one thread at a time decodes.
fn read_in_order(
    file: &ParquetFile,
    groups: Vec<Group>,
    selection: &Selection,
    projection: &Projection,
    intake: &mut Intake,
) -> Parsed<()> {
    let mut groups = std::collections::VecDeque::from(groups);
    let next = |job: &mut Option<(u64, RecordBatch)>| {
        while let (None, Some(group)) = (&job, groups.front_mut()) {
            let rows_before = group.rows.start;
            *job = file.next_batch(group, &projection.roots)?.map(|batch| (rows_before, batch));
            groups.pop_front_if(|_| job.is_none());
        }
        Ok(job.is_some())
    };
    let work = |job: &mut Option<(u64, RecordBatch)>| {
        let (rows_before, batch) = job.take().expect("a job was prepared");
        batches::edges(&batch, rows_before, selection, projection)
    };
    intake.pump(next, work, |_| Ok(()))
}

/// Writers add an Arrow schema, which may have a type that the library lacks, such as Polars' 128-bit
/// integers. Then Parquet's own schema serves.
fn load_metadata(bytes: &Seekable) -> parquet::errors::Result<ArrowReaderMetadata> {
    ArrowReaderMetadata::load(bytes, ArrowReaderOptions::new()).or_else(|error| {
        if !error.to_string().contains("not supported") {
            return Err(error);
        }
        ArrowReaderMetadata::load(bytes, ArrowReaderOptions::new().with_skip_arrow_metadata(true))
    })
}

/// The next batch. The library lets through text whose lengths cut a character in two.
fn next_valid(reader: &mut ParquetRecordBatchReader) -> Parsed<Option<RecordBatch>> {
    let batch = guarded(DAMAGED, || reader.next().transpose())?;
    for column in batch.iter().flat_map(RecordBatch::columns) {
        guarded(DAMAGED, || column.to_data().validate_full())?;
    }
    Ok(batch)
}

impl ParquetFile {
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
        // Some old writers leave the file's count at zero.
        let declared = metadata.file_metadata().num_rows();
        if declared != 0 && i64::try_from(before) != Ok(declared) {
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
            batches.extend(next_valid(&mut reader)?);
        }
        Ok(batches)
    }

    /// The next rows of a group, which must give just as many as it declares.
    fn next_batch(&self, group: &mut Group, columns: &[usize]) -> Parsed<Option<RecordBatch>> {
        let reader = match &mut group.reader {
            Some(reader) => reader,
            none => none.insert(self.reader(group.index, columns, BATCH_ROWS)?),
        };
        let batch = next_valid(reader)?;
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
