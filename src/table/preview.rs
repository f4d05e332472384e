//! What the start of a table shows.

use super::evidence::Column;
use super::pairs::Ends;
use crate::reading::Layout;

/// The rows from which a layout is found.
pub(super) const SAMPLE_ROWS: usize = 2000;
/// The columns whose values are looked at.
pub(super) const SAMPLE_COLUMNS: usize = 256;

/// What a reader has found at the start of a table.
pub(super) struct Preview {
    /// With no ends yet.
    pub layout: Layout,
    /// The first columns. They may be left out unless the table wants them.
    pub columns: Vec<Column>,
    /// The ends unless the evidence says otherwise.
    pub first: Ends,
    /// Whether the format fixes the ends as those.
    pub is_fixed: bool,
    pub names_in_comment: bool,
    /// The first row's fields, if it was read as an edge but could be a header.
    pub possible_header: Option<Vec<String>>,
    pub line: Option<u64>,
}

impl Preview {
    /// The preview of a table whose format names its columns.
    pub fn of_named(names: Vec<String>, columns: Vec<Column>) -> Self {
        let layout = Layout { header: true, columns: names, ..Layout::default() };
        Self {
            layout,
            columns,
            first: [0, 1],
            is_fixed: false,
            names_in_comment: false,
            possible_header: None,
            line: None,
        }
    }
}
