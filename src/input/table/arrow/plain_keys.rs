//! The fast path for records: keys that are plain text or integers are read a column at a time.
//!
//! Values of one key then follow each other, so the later steps meet runs of like lengths, which a processor predicts.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor, downcast_integer_array};
use arrow_schema::DataType;

use super::cells::integer;
use super::projection::Column;
use crate::input::table::selection::{Picked, Selection};

/// The columns of the keys in one batch, each with its key's number.
pub(super) struct PlainKeys<'a>(Vec<(usize, &'a dyn Array)>);

impl<'a> PlainKeys<'a> {
    /// There are none unless every value of every key is just a cell of these `columns`.
    pub fn of(selection: &Selection, columns: &'a [Column]) -> Option<Self> {
        let mut plain = Vec::new();
        for (number, key) in selection.keys_as_they_stand()?.iter().enumerate() {
            for &index in &key.columns {
                let array = columns.iter().find(|column| column.index == index)?.array.as_ref();
                if !array.data_type().is_integer() && !array.data_type().is_string() {
                    return None;
                }
                plain.push((number, array));
            }
        }
        Some(Self(plain))
    }

    pub fn pick(&self, picked: &mut Picked) {
        for &(key, array) in &self.0 {
            downcast_integer_array!(
                array => pick_integers(array.iter(), key, picked),
                DataType::Utf8 => pick_texts(array.as_string::<i32>(), key, picked),
                DataType::LargeUtf8 => pick_texts(array.as_string::<i64>(), key, picked),
                _ => pick_texts(array.as_string_view(), key, picked),
            );
        }
    }
}

fn pick_integers(cells: impl ExactSizeIterator<Item = Option<impl Into<i128>>>, key: usize, picked: &mut Picked) {
    picked.block.values.reserve(cells.len(), size_of::<u64>() * cells.len());
    for (cell, row) in cells.zip(0..) {
        if let Some(value) = cell {
            picked.gaps.number_forms.see_integer(key);
            picked.block.values.push_integer(row, key, integer(value));
        }
    }
}

fn pick_texts<'a>(array: impl ArrayAccessor<Item = &'a str>, key: usize, picked: &mut Picked) {
    let text = |row: usize| if array.is_valid(row) { array.value(row).as_bytes() } else { &[] };
    picked.block.values.reserve(array.len(), (0..array.len()).map(|row| text(row).len()).sum());
    for row in 0..array.len() {
        let text = text(row);
        if !text.is_empty() {
            picked.gaps.number_forms.see_text(key, text);
            picked.block.values.push_text(row as u32, key, text);
        }
    }
}
