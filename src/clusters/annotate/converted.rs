//! Rows that change their format, or come from files that differ. They go through Arrow batches.

use std::io::Write;
use std::sync::Arc;

use arrow_array::builder::StringBuilder;
use arrow_array::{ArrayRef, Int64Array, RecordBatch, RecordBatchOptions, StringArray, new_null_array};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use rayon::prelude::*;

use super::added::Added;
use super::parquet_copy::FOREIGN_SCHEMAS;
use super::pass;
use super::survey::{FileKind, Survey};
use crate::error::Result;
use crate::input::Source;
use crate::input::again::TableAgain;
use crate::input::bytes::encoding::to_utf8;
use crate::input::bytes::lines::Lines;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::index::{Index, RangeIndex};
use crate::input::table::json_lines::without_nan;
use crate::input::table::text::tokenizer::Dialect;
use crate::input::table::wanted::{RawLines, Wanted, Whole};
use crate::output::TableFormat;
use crate::output::batches::BatchWriter;
use crate::printable::{printable, show};
use crate::records::block::RowBlock;

pub(super) fn write(
    table: &TableAgain,
    source: Source,
    survey: &Survey,
    added: &mut Added,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let all = schema_of_all(survey).map_err(|problem| problem.in_file(&survey.name))?;
    let fields: Vec<Field> = all.fields().iter().map(|field| (**field).clone()).chain(added.fields()).collect();
    let schema = Arc::new(Schema::new_with_metadata(fields, all.metadata().clone()));
    let are_typed = !survey.files.iter().all(|file| matches!(file.kind, FileKind::Text { .. }));
    let mut writer = BatchWriter::new(out, survey.format(), schema.clone())?.typed(are_typed);

    let (mut files, mut converter) = (survey.files.iter(), None);
    pass::run(table, source, Wanted::Whole, |blocks| {
        if let Whole::Start(shape) = &blocks[0].rows.whole {
            let file = files.next().ok_or_else(|| pass::changed(&shape.file, "it has more files"))?;
            let (own, constants) = (Arc::new(survey.schema_of(file)), shape.constants.clone());
            converter = Some(Converter { file: shape.file.clone(), kind: &file.kind, own, constants });
            return Ok(());
        }
        let (converter, mut pieces) = (converter.as_ref().expect("a file has started"), Vec::new());
        for block in blocks.iter().filter(|block| block.rows.rows > 0) {
            pieces.push((&block.rows, added.take(block.rows.rows as usize, survey)?));
        }
        let annotated = pieces.par_iter().map(|&(rows, vertices)| {
            let columns = [converter.columns(rows, &all)?, added.arrays(vertices)].concat();
            let batch = RecordBatch::try_new(schema.clone(), columns).map_err(unfit)?;
            match added.filter(vertices) {
                Some(filter) => arrow_select::filter::filter_record_batch(&batch, &filter).map_err(unfit),
                None => Ok(batch),
            }
        });
        writer.write(&annotated.collect::<Parsed<Vec<_>>>().map_err(|problem| problem.in_file(&converter.file))?)
    })?;
    writer.finish()
}

fn unfit(why: ArrowError) -> Problem {
    Problem::new(format!("the rows cannot be converted: {}", printable(&why.to_string())))
}

/// The column among `fields` that stands for the one at this `index` among `others`. Names may be repeated.
fn counterpart(fields: &[impl AsRef<Field>], others: &[impl AsRef<Field>], index: usize) -> Option<usize> {
    let name = others[index].as_ref().name();
    let earlier = others[..index].iter().filter(|other| other.as_ref().name() == name).count();
    (0..fields.len()).filter(|&place| fields[place].as_ref().name() == name).nth(earlier)
}

/// The columns of all files, in the order in which they first appear.
fn schema_of_all(survey: &Survey) -> Parsed<Schema> {
    let schemas: Vec<Schema> = survey.files.iter().map(|file| survey.schema_of(file)).collect();
    let has_text = survey.files.iter().any(|file| matches!(file.kind, FileKind::Text { .. }));
    let mut fields: Vec<Arc<Field>> = Vec::new();
    for own in schemas.iter().map(Schema::fields) {
        for (index, field) in own.iter().enumerate() {
            match counterpart(&fields, own, index) {
                Some(place) if fields[place] != *field => {
                    fields[place] = Arc::new(widened(&fields[place], field, has_text)?)
                }
                Some(_) => {}
                None => fields.push(field.clone()),
            }
        }
    }
    for place in 0..fields.len() {
        if schemas.iter().any(|own| counterpart(own.fields(), &fields, place).is_none()) {
            fields[place] = Arc::new((*fields[place]).clone().with_nullable(true));
        }
        // An Arrow file has one dictionary for each column, which only the batches of one such file share.
        let shares_dictionaries = matches!(&survey.files[..], [only] if matches!(only.kind, FileKind::Arrow(_)));
        if let (DataType::Dictionary(_, values), TableFormat::Arrow, false) =
            (fields[place].data_type(), survey.format(), shares_dictionaries)
        {
            fields[place] = Arc::new((*fields[place]).clone().with_data_type((**values).clone()));
        }
    }
    let mut metadata = schemas.first().map(|first| first.metadata().clone()).unwrap_or_default();
    metadata.retain(|key, _| !FOREIGN_SCHEMAS.contains(&&**key));
    Ok(Schema::new_with_metadata(fields, metadata))
}

/// Whether two types differ at most in what their lists call an item. A cast matches the fields of structs by position.
fn are_alike(a: &DataType, b: &DataType) -> bool {
    use DataType::{FixedSizeList, LargeList, LargeListView, List, ListView, Struct};
    match (a, b) {
        (Struct(a), Struct(b)) => {
            let is_alike =
                |(a, b): (&Arc<Field>, &Arc<Field>)| a.name() == b.name() && are_alike(a.data_type(), b.data_type());
            a.len() == b.len() && a.iter().zip(b).all(is_alike)
        }
        (
            List(one) | LargeList(one) | ListView(one) | LargeListView(one) | FixedSizeList(one, _),
            List(other) | LargeList(other) | ListView(other) | LargeListView(other) | FixedSizeList(other, _),
        ) => are_alike(one.data_type(), other.data_type()),
        _ => a == b,
    }
}

/// A field that holds the values of both. If the table `has_text` files, which have no types, strings do.
fn widened(a: &Field, b: &Field, has_text: bool) -> Parsed<Field> {
    let data_type = match (a.data_type(), b.data_type()) {
        (known, DataType::Null) | (DataType::Null, known) => known.clone(),
        (a, b) if a.equals_datatype(b) && are_alike(a, b) => a.clone(),
        (a, b) if a.is_integer() && b.is_integer() => {
            if a.is_unsigned_integer() && b.is_unsigned_integer() {
                DataType::UInt64
            } else {
                DataType::Int64
            }
        }
        (a, b) if a.is_floating() && b.is_floating() => DataType::Float64,
        (a, b) if a.is_string() && b.is_string() => DataType::Utf8,
        (DataType::Utf8, typed) | (typed, DataType::Utf8)
            if has_text && (typed.is_primitive() || *typed == DataType::Boolean) =>
        {
            DataType::Utf8
        }
        (one, other) => {
            let cause = format!("the column {} is {one} in one file and {other} in another", show(a.name()));
            return Err(Problem::new(format!("{}; give it one type", printable(&cause))));
        }
    };
    Ok(a.clone().with_data_type(data_type).with_nullable(true))
}

/// Makes arrays of the rows of one file.
struct Converter<'a> {
    file: String,
    kind: &'a FileKind,
    /// As the survey gives it.
    own: SchemaRef,
    constants: Vec<(String, Option<String>)>,
}

impl Converter<'_> {
    /// An array of these `rows` for each column of `all` files.
    fn columns(&self, rows: &RowBlock, all: &Schema) -> Parsed<Vec<ArrayRef>> {
        let (count, own) = (rows.rows as usize, self.own.fields().len() - self.constants.len());
        let mut arrays = match (&rows.whole, self.kind) {
            (Whole::Lines(lines), &FileKind::Text { separator, .. }) => of_text(lines, separator, own),
            (Whole::Lines(lines), _) => of_objects(lines, Schema::new(self.own.fields()[..own].to_vec()), count)?,
            (Whole::Arrow(batch), FileKind::Arrow(schema) | FileKind::Parquet(schema, _)) => {
                let index = Index::of(schema).range.map(|range| of_range(&range, rows.place.start, count));
                batch.columns().iter().cloned().chain(index).collect()
            }
            _ => return Err(Problem::new("its format has changed since it was first read")),
        };
        for (_, value) in &self.constants {
            arrays.push(Arc::new(std::iter::repeat_n(value.as_deref(), count).collect::<StringArray>()));
        }
        let exactly = CastOptions { safe: false, ..CastOptions::default() };
        let column = |(index, field): (usize, &Arc<Field>)| match counterpart(self.own.fields(), all.fields(), index) {
            Some(place) => cast_with_options(&arrays[place], field.data_type(), &exactly).map_err(unfit),
            None => Ok(new_null_array(field.data_type(), count)),
        };
        all.fields().iter().enumerate().map(column).collect()
    }
}

/// Text has no types, so every cell is a string. An empty one is a null, unless it is in quotes.
fn of_text(lines: &RawLines, separator: u8, width: usize) -> Vec<ArrayRef> {
    let (mut columns, mut fields): (Vec<_>, _) = ((0..width).map(|_| StringBuilder::new()).collect(), Vec::new());
    for (row, _, line) in lines.iter() {
        let split = Dialect { separator, comments: None }.split(&mut Lines { rest: row, line }, &mut fields);
        split.expect("the row has been split before");
        for (index, column) in columns.iter_mut().enumerate() {
            let field = fields.get(index).filter(|field| field.quoted || !field.text.is_empty());
            column.append_option(field.map(|field| to_utf8(&field.text)));
        }
    }
    columns.iter_mut().map(|column| Arc::new(column.finish()) as ArrayRef).collect()
}

fn of_objects(lines: &RawLines, schema: Schema, count: usize) -> Parsed<Vec<ArrayRef>> {
    let schema = Arc::new(schema);
    let builder = arrow_json::ReaderBuilder::new(schema.clone()).with_coerce_primitive(true).with_batch_size(count);
    let mut decoder = builder.build_decoder().map_err(unfit)?;
    for (row, _, line) in lines.iter() {
        decoder.decode(&without_nan(row)).map_err(|why| unfit(why).at_line(line))?;
    }
    let empty =
        || RecordBatch::try_new_with_options(schema, Vec::new(), &RecordBatchOptions::new().with_row_count(Some(0)));
    Ok(decoder.flush().and_then(|batch| batch.map_or_else(empty, Ok)).map_err(unfit)?.columns().to_vec())
}

fn of_range(range: &RangeIndex, first: u64, count: usize) -> ArrayRef {
    Arc::new(Int64Array::from_iter_values((first..).take(count).map(|row| range.at(row))))
}
