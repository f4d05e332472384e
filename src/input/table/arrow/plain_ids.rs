//! The fast path for ids: integers and ASCII text, with no gap among them, are read a column at a time.
//!
//! Any other column is read row by row, which counts the gaps and names the row of a bad id.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor, downcast_integer_array};
use arrow_schema::DataType;

use super::cells::integer;
use crate::ids::batch::{Batch, Handle};

/// A column in which each cell is simply an id.
pub(super) struct PlainIds<'a>(&'a dyn Array);

impl<'a> PlainIds<'a> {
    pub fn of(array: &'a dyn Array) -> Option<Self> {
        let has_plain_cells = || match array.data_type() {
            DataType::Utf8 => are_plain(array.as_string::<i32>()),
            DataType::LargeUtf8 => are_plain(array.as_string::<i64>()),
            DataType::Utf8View => are_plain(array.as_string_view()),
            other => other.is_integer(),
        };
        (array.null_count() == 0 && has_plain_cells()).then_some(Self(array))
    }

    pub fn put_into(&self, batch: &mut Batch) -> Vec<Handle> {
        let array = self.0;
        downcast_integer_array!(
            array => array.values().iter().map(|&value| batch.integer(integer(value))).collect(),
            DataType::Utf8 => put_texts(array.as_string::<i32>(), batch),
            DataType::LargeUtf8 => put_texts(array.as_string::<i64>(), batch),
            _ => put_texts(array.as_string_view(), batch),
        )
    }
}

/// Arrays that come through the C interface have not been validated, and ASCII is sure to be UTF-8.
fn are_plain<'a>(array: impl ArrayAccessor<Item = &'a str>) -> bool {
    (0..array.len()).map(|row| array.value(row)).all(|text| !text.is_empty() && text.is_ascii())
}

fn put_texts<'a>(array: impl ArrayAccessor<Item = &'a str>, batch: &mut Batch) -> Vec<Handle> {
    batch.reserve_words(array.len(), (0..array.len()).map(|row| array.value(row).len()).sum());
    (0..array.len()).map(|row| batch.text(array.value(row).as_bytes())).collect()
}
