//! The two-column tables that sscc writes.

use crate::input::table::text::cell::Company;

/// A kind of table to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableFormat {
    /// Tab-separated, with no header.
    Tsv,
    /// RFC 4180, with a header. An id that a spreadsheet would run as a formula gets an apostrophe.
    Csv,
    /// Parquet, with the ids in the type that they came in. It needs the feature `arrow`.
    Parquet,
    /// JSON Lines: an object for each row. It needs the feature `arrow`.
    JsonLines,
    /// An Arrow IPC file, typed as Parquet is. It needs the feature `arrow`.
    Arrow,
}

/// A cell of such a table.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    /// A vertex, written as its id.
    Vertex(u32),
    /// A plain number.
    Number(u64),
}

/// What a table's columns are called, and whether each holds vertices.
#[derive(Clone, Copy)]
pub(super) struct OutputColumns<'a> {
    pub names: [&'a str; 2],
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    pub hold_vertices: [bool; 2],
    pub company: Company,
}
