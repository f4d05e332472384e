//! Ids of several columns, or of two id spaces, as the columns that they were made of.

use std::sync::Arc;

use arrow_array::builder::{BinaryBuilder, StringBuilder};
use arrow_array::{Array, ArrayRef, RecordBatch, StringArray};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{Field, Schema};

use super::arrow::id_field;
use crate::ids::id_type::{IdColumns, IdType};
use crate::ids::spelling::{SIDES, parts};
use crate::input::table::arrow::binary_ids::{parse_uuid, unescape};

/// The `batches` of a table of labels, with their ids of text in the first column taken apart into these `columns`.
/// With two id spaces, a column `side` comes first, and those of the other side are null.
pub fn split_ids(batches: &[RecordBatch], columns: &IdColumns) -> Vec<RecordBatch> {
    let mut named: Vec<(&str, IdType)> = Vec::from_iter(columns.has_sides.then_some(("side", IdType::Text)));
    let sides = &columns.sides[..1 + usize::from(columns.has_sides)];
    named.extend(sides.iter().flatten().map(|(name, id_type)| (&**name, *id_type)));
    let texts: Vec<Vec<StringArray>> =
        batches.iter().map(|batch| split(batch.column(0), columns, named.len())).collect();

    let (mut fields, mut arrays) = (Vec::<Field>::new(), vec![Vec::new(); batches.len()]);
    for (index, (name, id_type)) in named.into_iter().enumerate() {
        let mut name = name.to_owned();
        while name == "component" || fields.iter().any(|field| *field.name() == name) {
            name.push('_');
        }
        let as_type = |id_type| {
            let field = id_field(&name, id_type).with_nullable(true);
            Some((texts.iter().map(|texts| typed(&texts[index], id_type, &field)).collect::<Option<Vec<_>>>()?, field))
        };
        let choices = [id_type, IdType::Integer { bits: 64, signed: true }, IdType::Text];
        let (column, field) = choices.into_iter().find_map(as_type).expect("text holds any id");
        fields.push(field);
        arrays.iter_mut().zip(column).for_each(|(arrays, array)| arrays.push(array));
    }
    fields.push(batches[0].schema_ref().field(1).clone());
    let schema = Arc::new(Schema::new(fields));
    let whole = |(arrays, batch): (Vec<ArrayRef>, &RecordBatch)| {
        RecordBatch::try_new(schema.clone(), [arrays, vec![batch.column(1).clone()]].concat()).expect("the arrays fit")
    };
    arrays.into_iter().zip(batches).map(whole).collect()
}

/// So many columns of text from a column of `ids`.
fn split(ids: &ArrayRef, columns: &IdColumns, width: usize) -> Vec<StringArray> {
    let mut builders: Vec<StringBuilder> = (0..width).map(|_| StringBuilder::new()).collect();
    // Only a table with no rows has ids of another type.
    for id in ids.as_any().downcast_ref::<StringArray>().into_iter().flatten().flatten() {
        let mut cells: Vec<_> = parts(id.as_bytes()).map(Some).collect();
        if columns.has_sides && id.starts_with(SIDES[1]) {
            cells.splice(1..1, columns.sides[0].iter().map(|_| None));
        }
        cells.resize(width, None);
        for (builder, cell) in builders.iter_mut().zip(cells) {
            builder.append_option(cell.as_deref().map(String::from_utf8_lossy));
        }
    }
    builders.iter_mut().map(StringBuilder::finish).collect()
}

/// The `texts` in the type of the `field`, if that holds each as it is spelled.
fn typed(texts: &StringArray, id_type: IdType, field: &Field) -> Option<ArrayRef> {
    let exactly = CastOptions { safe: false, ..CastOptions::default() };
    let bytes = match id_type {
        IdType::Untyped => return None,
        IdType::Text => return Some(Arc::new(texts.clone())),
        IdType::Integer { .. } | IdType::Decimal { .. } => {
            let numbers = cast_with_options(texts, field.data_type(), &exactly).ok()?;
            let spelled = cast_with_options(&numbers, texts.data_type(), &exactly).ok()?;
            return (*spelled == *(texts as &dyn Array)).then_some(numbers);
        }
        IdType::Uuid => parse_uuid,
        IdType::Binary { .. } => unescape,
    };
    let mut builder = BinaryBuilder::new();
    for text in texts {
        builder.append_option(text.map_or(Some(None), |text| bytes(text).map(Some))?);
    }
    cast_with_options(&builder.finish(), field.data_type(), &exactly).ok()
}
