//! Tables as Arrow batches, with the ids in the type that they came in.

use std::sync::Arc;

use arrow_array::builder::{BinaryBuilder, FixedSizeBinaryBuilder};
use arrow_array::types::*;
use arrow_array::{ArrayRef, ArrowPrimitiveType, Decimal128Array, PrimitiveArray, RecordBatch, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use rayon::prelude::*;

use super::rows::{OutputColumns, Value};
use crate::graph::Graph;
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::input::table::arrow::binary_ids::{UUID, parse_uuid, unescape};

/// The rows of a batch, and of a row group.
const MOST_ROWS: usize = 1 << 20;
/// A batch is closed at this much text, far below the 2 GiB that an array holds.
const MOST_TEXT: usize = 1 << 28;

/// Makes batches of a graph's ids.
pub(super) struct Batches<'a> {
    ids: IdArrays<'a>,
    hold_vertices: [bool; 2],
    pub schema: SchemaRef,
}

impl<'a> Batches<'a> {
    pub fn new(graph: &'a Graph, columns: OutputColumns) -> Self {
        let ids = IdArrays::new(graph);
        let field = |column: usize| match columns.hold_vertices[column] {
            true => ids.field(columns.names[column]),
            false => Field::new(columns.names[column], DataType::Int64, false),
        };
        let schema = Arc::new(Schema::new(vec![field(0), field(1)]));
        Self { ids, hold_vertices: columns.hold_vertices, schema }
    }

    /// A batch of the next rows, if there are any.
    pub fn next(&self, rows: &mut impl Iterator<Item = [Value; 2]>) -> Option<RecordBatch> {
        let cells = self.next_cells(rows)?;
        let arrays = cells.into_par_iter().enumerate().map(|(column, cells)| self.array(column, cells)).collect();
        Some(RecordBatch::try_new(self.schema.clone(), arrays).expect("the arrays have the schema's types"))
    }

    /// The vertices or numbers of each column of the next batch, if there are any.
    pub fn next_cells(&self, rows: &mut impl Iterator<Item = [Value; 2]>) -> Option<[Vec<u64>; 2]> {
        let most_rows = rows.size_hint().1.map_or(0, |left| left.min(MOST_ROWS));
        let (mut columns, mut text) = ([Vec::with_capacity(most_rows), Vec::with_capacity(most_rows)], 0);
        for row in rows.take(MOST_ROWS) {
            for (column, value) in columns.iter_mut().zip(row) {
                column.push(match value {
                    Value::Vertex(vertex) => vertex.into(),
                    Value::Number(number) => number,
                });
                if let (Ids::Words { words, .. }, Value::Vertex(vertex)) = (self.ids.ids, value) {
                    text += words.get(vertex as usize).len();
                }
            }
            if text >= MOST_TEXT {
                break;
            }
        }
        (!columns[0].is_empty()).then_some(columns)
    }

    /// The array of a `column` that has these `cells`.
    pub fn array(&self, column: usize, cells: Vec<u64>) -> ArrayRef {
        if self.hold_vertices[column] {
            self.ids.array(cells)
        } else {
            integers::<Int64Type>(cells, |number| number as _)
        }
    }
}

/// Makes arrays of a graph's ids, in the type that they came in if that holds them all.
pub(crate) struct IdArrays<'a> {
    ids: &'a Ids,
    id_type: IdType,
}

impl<'a> IdArrays<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let (ids, wide) = (&**graph.ids(), [true, false].map(|signed| IdType::Integer { bits: 64, signed }));
        let id_type = [graph.id_type(), wide[0], wide[1]].into_iter().find(|&id_type| holds_all(id_type, ids));
        Self { ids, id_type: id_type.unwrap_or(IdType::Text) }
    }

    pub fn are_integers(&self) -> bool {
        matches!(self.id_type, IdType::Integer { .. })
    }

    pub fn field(&self, name: &str) -> Field {
        id_field(name, self.id_type)
    }

    /// The ids of the vertices in these `cells`.
    pub fn array(&self, mut cells: Vec<u64>) -> ArrayRef {
        if self.are_integers() {
            self.ids.replace_with_bits(&mut cells);
        }
        let names = cells.iter().map(|&vertex| self.ids.name(vertex as u32));
        match self.id_type {
            IdType::Integer { bits: 8, signed: true } => integers::<Int8Type>(cells, |bits| bits as _),
            IdType::Integer { bits: 16, signed: true } => integers::<Int16Type>(cells, |bits| bits as _),
            IdType::Integer { bits: 32, signed: true } => integers::<Int32Type>(cells, |bits| bits as _),
            IdType::Integer { signed: true, .. } => integers::<Int64Type>(cells, |bits| bits as _),
            IdType::Integer { bits: 8, .. } => integers::<UInt8Type>(cells, |bits| bits as _),
            IdType::Integer { bits: 16, .. } => integers::<UInt16Type>(cells, |bits| bits as _),
            IdType::Integer { bits: 32, .. } => integers::<UInt32Type>(cells, |bits| bits as _),
            IdType::Integer { .. } => integers::<UInt64Type>(cells, |bits| bits),
            IdType::Decimal { precision } => {
                let values = Decimal128Array::from_iter_values(names.map(|name| name.parse().unwrap_or_default()));
                Arc::new(values.with_data_type(DataType::Decimal128(precision, 0)))
            }
            IdType::Uuid => fixed(16, names.filter_map(|name| parse_uuid(&name))),
            IdType::Binary { width: Some(width) } => fixed(width, names.filter_map(|name| unescape(&name))),
            IdType::Binary { width: None } => {
                let mut builder = BinaryBuilder::new();
                builder.extend(names.map(|name| unescape(&name)));
                Arc::new(builder.finish())
            }
            IdType::Text | IdType::Untyped => Arc::new(StringArray::from_iter_values(names)),
        }
    }
}

/// Integers of 64 bits take the place of the `cells`, with no new memory.
fn integers<T: ArrowPrimitiveType>(cells: Vec<u64>, convert: impl Fn(u64) -> T::Native) -> ArrayRef {
    let mut values: Vec<T::Native> = cells.into_iter().map(convert).collect();
    values.shrink_to_fit();
    Arc::new(PrimitiveArray::<T>::new(values.into(), None))
}

fn fixed(width: i32, values: impl Iterator<Item = Vec<u8>>) -> ArrayRef {
    let mut builder = FixedSizeBinaryBuilder::new(width);
    for value in values {
        builder.append_value(value).expect("every id was found to have this width");
    }
    Arc::new(builder.finish())
}

/// Whether every id is a value of `id_type`. A list of vertices may have added others.
fn holds_all(id_type: IdType, ids: &Ids) -> bool {
    let all_names = |test: &(dyn Fn(&str) -> bool + Sync)| {
        (0..ids.len() as u32).into_par_iter().all(|vertex| test(&ids.name(vertex)))
    };
    match id_type {
        IdType::Untyped => false,
        IdType::Text => true,
        IdType::Integer { bits, signed } => {
            let range = if signed { -(1 << (bits - 1))..1 << (bits - 1) } else { 0..1i128 << bits };
            let mut extremes = [0, ids.len().saturating_sub(1)].into_iter().take(ids.len());
            !matches!(ids, Ids::Words { .. })
                && extremes.all(|vertex| ids.integer(vertex as u32).is_some_and(|id| range.contains(&id.value())))
        }
        IdType::Decimal { precision } => all_names(&|name| {
            name.trim_start_matches('-').len() <= precision.into()
                && name.parse::<i128>().is_ok_and(|value| value.to_string() == name)
        }),
        IdType::Binary { width } => all_names(&|name| {
            unescape(name).is_some_and(|bytes| width.is_none_or(|width| bytes.len() == width as usize))
        }),
        IdType::Uuid => all_names(&|name| parse_uuid(name).is_some()),
    }
}

pub(super) fn id_field(name: &str, id_type: IdType) -> Field {
    let data_type = match id_type {
        IdType::Integer { bits, signed } => {
            let types = match signed {
                true => [DataType::Int8, DataType::Int16, DataType::Int32, DataType::Int64],
                false => [DataType::UInt8, DataType::UInt16, DataType::UInt32, DataType::UInt64],
            };
            types[bits.ilog2() as usize - 3].clone()
        }
        IdType::Decimal { precision } => DataType::Decimal128(precision, 0),
        IdType::Uuid => DataType::FixedSizeBinary(16),
        IdType::Binary { width } => width.map_or(DataType::Binary, DataType::FixedSizeBinary),
        IdType::Text | IdType::Untyped => DataType::Utf8,
    };
    let extension = (id_type == IdType::Uuid).then(|| ("ARROW:extension:name".to_owned(), UUID.to_owned()));
    Field::new(name, data_type, false).with_metadata(extension.into_iter().collect::<std::collections::HashMap<_, _>>())
}
