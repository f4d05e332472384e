//! Arrow batches as delimited text, and as JSON Lines.

use std::sync::Arc;

use arrow_array::{Array, RecordBatch, StringArray};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_json::writer::{EncoderOptions, LineDelimited, WriterBuilder, make_encoder};
use arrow_schema::{ArrowError, FieldRef, Schema};

use crate::ids::id_type::IdType;
use crate::input::table::arrow::cells;
use crate::input::table::text::cell::{self, Company};
use crate::input::table::text::tokenizer::quote;

/// Appends the cell of a row that is not null.
type Speller<'a> = Box<dyn FnMut(usize, &mut Vec<u8>) -> Result<(), ArrowError> + 'a>;

fn ending(separator: u8) -> &'static [u8] {
    if separator == b',' { b"\r\n" } else { b"\n" }
}

pub(super) fn header(schema: &Schema, separator: u8) -> Vec<u8> {
    let mut text = Vec::new();
    for (index, field) in schema.fields().iter().enumerate() {
        text.extend((index > 0).then_some(separator));
        cell::write(&mut text, field.name(), separator, Company::KnownAsOwn);
    }
    [&text, ending(separator)].concat()
}

/// A null is an empty cell. Text is guarded as labels are, but for numbers in a table that is not typed.
pub(super) fn rows(batch: &RecordBatch, separator: u8, is_typed: bool) -> Result<Vec<u8>, ArrowError> {
    let (options, mut columns) = (EncoderOptions::default().with_explicit_nulls(true), Vec::new());
    for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        columns.push((array.logical_nulls(), speller(field, array, separator, is_typed, &options)?));
    }
    let mut text = Vec::new();
    for row in 0..batch.num_rows() {
        for (index, (nulls, spell)) in columns.iter_mut().enumerate() {
            text.extend((index > 0).then_some(separator));
            if nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)) {
                spell(row, &mut text)?;
            }
        }
        text.extend_from_slice(ending(separator));
    }
    Ok(text)
}

fn speller<'a>(
    field: &'a FieldRef,
    array: &'a dyn Array,
    separator: u8,
    is_typed: bool,
    options: &'a EncoderOptions,
) -> Result<Speller<'a>, ArrowError> {
    let is_text = matches!(cells::id_type(field), Some(IdType::Text | IdType::Binary { .. } | IdType::Uuid));
    if let Some(cells) = cells::cells(array, field).filter(|_| is_text) {
        return Ok(Box::new(move |row, text| {
            let value = cells(row);
            let spelled = value.spelled();
            let cell = String::from_utf8_lossy(&spelled);
            if !is_typed && cell.starts_with(['-', '+']) && cell.parse::<f64>().is_ok_and(f64::is_finite) {
                text.extend_from_slice(cell.as_bytes());
            } else {
                cell::write(text, &cell, separator, Company::KnownAsOwn);
            }
            Ok(())
        }));
    }
    if field.data_type().is_nested() {
        let (mut encoder, mut json) = (make_encoder(field, array, options)?, Vec::new());
        return Ok(Box::new(move |row, text| {
            json.clear();
            encoder.encode(row, &mut json);
            quote(text, &String::from_utf8_lossy(&json));
            Ok(())
        }));
    }
    let (formatter, mut spelled) =
        (ArrayFormatter::try_new(array, &FormatOptions::new().with_display_error(false))?, String::new());
    let is_number = field.data_type().is_numeric();
    Ok(Box::new(move |row, text| {
        spelled.clear();
        formatter.value(row).write(&mut spelled)?;
        if is_number {
            text.extend_from_slice(spelled.as_bytes())
        } else {
            cell::write(text, &spelled, separator, Company::KnownAsOwn)
        }
        Ok(())
    }))
}

pub(super) fn objects(batch: &RecordBatch) -> Result<Vec<u8>, ArrowError> {
    let mut writer = WriterBuilder::new().with_explicit_nulls(true).build::<_, LineDelimited>(Vec::new());
    writer.write(&with_uuids_as_text(batch)?)?;
    writer.finish()?;
    Ok(writer.into_inner())
}

/// The JSON writer would leave out their hyphens.
fn with_uuids_as_text(batch: &RecordBatch) -> Result<RecordBatch, ArrowError> {
    let mut columns = Vec::new();
    for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        let mut array = array.clone();
        let texts = cells::cells(&array, field).filter(|_| cells::id_type(field) == Some(IdType::Uuid)).map(|cells| {
            let text =
                |row| Some(String::from_utf8_lossy(&cells(row).spelled()).into_owned()).filter(|text| !text.is_empty());
            (0..batch.num_rows()).map(text).collect::<StringArray>()
        });
        if let Some(texts) = texts {
            array = Arc::new(texts);
        }
        columns.push((field.name(), array));
    }
    RecordBatch::try_from_iter(columns)
}
