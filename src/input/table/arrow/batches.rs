//! From Arrow record batches to batches of edges.

use arrow_array::{Array, RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, DataType, Field, Schema};

use super::cells::{self, unusable};
use super::plain_ids::PlainIds;
use super::plain_keys::PlainKeys;
use super::projection::{Columns, Projection};
use super::row::ArrowRow;
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::ids::id_type::IdType;
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::hints::Purpose;
use crate::input::table::index::Index;
use crate::input::table::preview::{FirstCells, Preview, SAMPLE_ROWS};
use crate::input::table::selection::{Gaps, Picked, Selection};
use crate::input::table::state::Table;
use crate::input::table::wanted::{Form, Whole};
use crate::input::{Doubt, DoubtKind};
use crate::panics;
use crate::printable::{printable, show};

/// Reads batches that come one after the other. `what` names their kind in errors.
pub(crate) fn read(
    mut reader: impl RecordBatchReader + Send,
    what: &str,
    table: &mut Table,
    partition: &Partition,
    intake: &mut Intake,
) -> Parsed<()> {
    let schema = reader.schema();
    let mut pull = || {
        let batch = guarded(what, || reader.next().transpose())?;
        batch.iter().try_for_each(|batch| require_schema(batch, &schema))?;
        Ok::<_, Problem>(batch)
    };
    // The first batches are held back until they make a sample.
    let (mut held, mut rows) = (std::collections::VecDeque::new(), 0);
    while rows < SAMPLE_ROWS
        && let Some(batch) = pull()?
    {
        // A slow source must not keep the caller from stopping.
        intake.watch.advance(0, 0)?;
        rows += batch.num_rows();
        held.push_back(batch);
    }
    let mut has_ended = rows < SAMPLE_ROWS;
    let sample = |index: usize| Ok(column(held.iter().map(|batch| batch.column(index).as_ref()), schema.field(index)));
    let (selection, projection) = select(&schema, sample, table, partition, intake)?;

    // A stream is read to its end in any case, where its reader looks for more.
    let reads_rows = selection.announce(|| Form::Arrow(schema.clone()), intake)?;
    let mut first_row = 0;
    let next = |job: &mut Option<(u64, RecordBatch)>| {
        if held.is_empty() && !has_ended {
            held.extend(pull()?);
            has_ended = held.is_empty();
        }
        let Some(batch) = held.pop_front() else { return Ok(false) };
        let rows = batch.num_rows().min(BATCH_ROWS);
        if rows < batch.num_rows() {
            held.push_front(batch.slice(rows, batch.num_rows() - rows));
        }
        *job = Some((first_row, guarded(what, || batch.slice(0, rows).project(&projection.roots))?));
        first_row += rows as u64;
        Ok(true)
    };
    let work = |job: &mut Option<(u64, RecordBatch)>| {
        let (first_row, batch) = job.take().expect("a job was prepared");
        if reads_rows { edges(&batch, first_row, &selection, &projection) } else { Ok(Default::default()) }
    };
    intake.pump(next, work, |gaps| {
        table.gaps += gaps;
        Ok(())
    })?;
    selection.require_whole_range(first_row)
}

/// Refuses a batch whose columns are not those that its reader has promised.
fn require_schema(batch: &RecordBatch, schema: &Schema) -> Parsed<()> {
    let (found, promised) = (batch.schema_ref().fields(), schema.fields());
    if !found.iter().map(|field| field.name()).eq(promised.iter().map(|field| field.name())) {
        return Err(Problem::new("a batch has other columns than the table"));
    }
    // Each batch is read by its own types. Only between these would equal ids be spelled differently.
    let spelling = |field: &Field| match cells::id_type(field) {
        Some(IdType::Binary { .. }) => Some("binary"),
        Some(IdType::Uuid) => Some("UUIDs"),
        _ => None,
    };
    match found.iter().zip(promised).find(|(found, promised)| spelling(found) != spelling(promised)) {
        Some((found, promised)) if !found.data_type().is_null() => Err(Problem::new(format!(
            "the column {} has the type {} in the table, and {} in one of its batches",
            show(found.name()),
            promised.data_type(),
            found.data_type()
        ))),
        _ => Ok(()),
    }
}

/// Runs a call into the Arrow or Parquet library, which may panic on a damaged file.
pub(super) fn guarded<T, E: Into<ArrowError>>(what: &str, call: impl FnOnce() -> Result<T, E>) -> Parsed<T> {
    let reason = match panics::catch(call).map(|result| result.map_err(E::into)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(why)) => why.to_string(),
        Err(_) => "its parts contradict each other".into(),
    };
    Err(Problem::new(format!("{what}: {}", printable(&reason))))
}

/// The first cells of a column that comes in these `arrays`.
pub(super) fn column<'a>(arrays: impl Iterator<Item = &'a dyn Array>, field: &Field) -> FirstCells {
    let mut texts = Vec::new();
    for array in arrays {
        let (rows, cells) = (array.len().min(SAMPLE_ROWS - texts.len()), cells::cells(array, field));
        texts.extend(
            (0..rows).map(|row| cells.as_ref().map(|cells| cells(row).spelled().into_owned()).unwrap_or_default()),
        );
    }
    texts
}

/// The selection for a table of this `schema`. `sample` gives a column's first cells, if those are wanted.
pub(super) fn select(
    schema: &Schema,
    sample: impl Fn(usize) -> Parsed<FirstCells>,
    table: &mut Table,
    partition: &Partition,
    intake: &mut Intake,
) -> Parsed<(Selection, Projection)> {
    let columns = Columns::new(schema, &table.hints.names());
    let field = |column: usize| &*columns.fields[column];
    let sample = |column: usize| if column < schema.fields().len() { sample(column) } else { Ok(Vec::new()) };
    let mut preview = Preview::of_named(columns.names(), partition, &sample).with_index(Index::of(schema));
    let is_object = |&column: &usize| matches!(field(column).data_type(), DataType::Struct(_));
    preview.nested = (0..preview.own_columns).filter(is_object).collect();
    let is_first_part = table.settled.is_none();
    let mut selection = table.select(&preview, intake)?;
    let types = selection.id_columns().map(|column| field(column).data_type()).filter(|known| !known.is_null());
    let are_numbers = types.map(cells::is_number).reduce(|all, next| all && next);
    table.saw_numbers(are_numbers, &mut selection);
    for column in selection.id_columns() {
        let field = field(column);
        let is_label = table.hints.purpose == Purpose::Labels && selection.layout.target == [column];
        match cells::id_type(field) {
            _ if is_label || field.data_type() == &DataType::Null => {}
            Some(id_type) => {
                table.saw_ids_of(id_type);
                let known = table.column_types.entry(field.name().clone()).or_insert(id_type);
                *known = known.shared_with(id_type);
            }
            None => return Err(unusable(field, "ids").found(&selection.layout).into()),
        }
    }
    if let Some(nested) = selection.compared_columns().map(field).find(|field| field.data_type().is_nested()) {
        return Err(unusable(nested, "values to compare").found(&selection.layout).into());
    }
    if let Some(ordered) =
        selection.preferred.iter().map(|&column| field(column)).find(|field| field.dict_is_ordered() == Some(true))
    {
        let cause = format!(
            "the column {} has categories in an order of their own; prefer a column of their ranks",
            show(ordered.name())
        );
        return Err(Doubt::new(DoubtKind::Setting, cause).into());
    }
    if let Some(key) = selection.key_columns().map(field).find(|field| !cells::is_usable(cells::item_field(field))) {
        return Err(unusable(key, "the values of a key").found(&selection.layout).into());
    }
    if let Some(ends) = selection.plain_ends() {
        let is_binary = |end: usize| matches!(cells::id_type(field(end)), Some(IdType::Binary { .. }));
        if is_first_part && is_binary(ends[0]) != is_binary(ends[1]) {
            let cause =
                "only one of the two ends is binary, so equal ids may be spelled differently; give them one type";
            intake.note(Doubt::new(DoubtKind::Id, cause).found(&selection.layout))?;
        }
    }
    let projection = columns.project(&selection.columns(), selection.wants_whole_rows());
    Ok((selection, projection))
}

/// The edges of a `batch` that has just the projection's roots, and follows so many `rows_before`.
pub(super) fn edges(
    batch: &RecordBatch,
    rows_before: u64,
    selection: &Selection,
    projection: &Projection,
) -> Parsed<(Batch, Gaps)> {
    let columns = guarded("the table cannot be read", || projection.apply(batch))?;
    let mut picked = Picked::new(rows_before, batch.num_rows());
    if selection.wants_whole_rows() {
        picked.block.whole = Whole::Arrow(batch.clone());
    }
    let plain = |index: usize| PlainIds::of(&columns.iter().find(|column| column.index == index)?.array);
    if let Some([Some(sources), Some(targets)]) = selection.plain_ends().map(|ends| ends.map(plain)) {
        let ends = [sources, targets].map(|ids| ids.put_into(&mut picked.batch));
        for (&a, &b) in ends[0].iter().zip(&ends[1]) {
            picked.batch.row([Some(a), Some(b)], true);
        }
        return Ok((picked.batch, picked.gaps));
    }

    let mut row = ArrowRow::new(&columns, rows_before, selection)?;
    let rows = batch.num_rows();
    if let Some(keys) = PlainKeys::of(selection, &columns) {
        let ids = match selection.layout.source[..] {
            [column] if !selection.bipartite => plain(column),
            _ => None,
        };
        match ids {
            Some(ids) => ids.put_into(&mut picked.batch).into_iter().for_each(|id| picked.batch.mention(id)),
            None => row.visit(rows, selection, |row| selection.pick_id(row, &mut picked))?,
        }
        keys.pick(&mut picked);
        (picked.batch.rows, picked.block.rows) = (rows as u64, rows as u32);
    } else {
        row.visit(rows, selection, |row| selection.pick(row, &mut picked))?;
    }
    let gaps = picked.gaps;
    Ok((selection.finish(picked)?, gaps))
}
