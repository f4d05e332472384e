//! What the rows of a batch hold beside their ids.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::value;
use crate::ids::spelling::Integer;
use crate::input::table::standing::Standing;
use crate::input::table::wanted::Whole;

/// Where a block lies in its table. Places are ordered as the rows are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub file: u32,
    /// The first line or row.
    pub start: u64,
}

/// Some rows that follow each other. Their batch mentions the id of each, in order, unless the table has no ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowBlock {
    pub place: Place,
    pub rows: u32,
    pub values: Values,
    /// In a second pass: the rows that the batch leaves out, as they have no id.
    pub without_id: Vec<u32>,
    /// In a second pass: each row's cells in the columns by which records are preferred.
    pub standings: Vec<Standing>,
    pub whole: Whole,
}

// Arrow's arrays never change, but do not declare that. The public `Edges` holds batches, and must have these traits.
impl UnwindSafe for RowBlock {}
impl RefUnwindSafe for RowBlock {}

/// The [values](value) of some rows' keys.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    bytes: Vec<u8>,
    /// For each value, its length and its row.
    owners: Vec<[u32; 2]>,
}

impl Values {
    #[inline(always)]
    pub fn push_text(&mut self, row: u32, key: usize, text: &[u8]) {
        let start = self.bytes.len();
        value::push_text(&mut self.bytes, key, text);
        self.owners.push([u32::try_from(self.bytes.len() - start).expect("no cell has 4 GiB"), row]);
    }

    #[inline(always)]
    pub fn push_integer(&mut self, row: u32, key: usize, integer: Integer) {
        let start = self.bytes.len();
        value::push_integer(&mut self.bytes, key, integer);
        self.owners.push([(self.bytes.len() - start) as u32, row]);
    }

    /// Makes room for so many more `values`, whose cells have so many `bytes` in all.
    #[cfg(feature = "arrow")]
    pub fn reserve(&mut self, values: usize, bytes: usize) {
        self.bytes.reserve(values + bytes);
        self.owners.reserve(values);
    }

    /// Makes room for so many `rows` in all, if they are like the `rows_so_far`.
    pub fn reserve_like(&mut self, rows_so_far: usize, rows: usize) {
        let more = |length: usize| length * rows.saturating_sub(rows_so_far) / rows_so_far * 9 / 8;
        self.bytes.reserve(more(self.bytes.len()));
        self.owners.reserve(more(self.owners.len()));
    }

    pub fn len(&self) -> usize {
        self.owners.len()
    }

    /// The memory that they take.
    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.owners[..])
    }

    /// Each value, and its row.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u32)> {
        let mut rest = &self.bytes[..];
        self.owners.iter().map(move |&[length, row]| (rest.split_off(..length as usize).unwrap_or_default(), row))
    }
}
