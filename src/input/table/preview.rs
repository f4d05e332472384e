//! What the start of a table shows.

use super::index::Index;
use crate::input::Layout;
use crate::input::guess::column::Column;
use crate::input::guess::evidence::Ends;
use crate::input::guess::names;
use crate::input::problem::Parsed;

/// The rows from which a layout is found.
pub(crate) const SAMPLE_ROWS: usize = 2000;
/// The leading columns, whose values are looked at whatever their names.
const SAMPLE_COLUMNS: usize = 256;

/// The evidence for columns of these `names`. Of the far ones, only those named like ends are `sampled`.
pub(crate) fn sample_columns(names: &[String], sampled: impl Fn(usize) -> Parsed<Column>) -> Parsed<Vec<Column>> {
    let pairs = if names.len() > SAMPLE_COLUMNS { names::all_pairs(names) } else { Vec::new() };
    let is_wanted = |column: usize| {
        column < SAMPLE_COLUMNS || pairs.iter().any(|pair| pair.is_sure() && pair.columns.contains(&column))
    };
    (0..names.len()).map(|column| if is_wanted(column) { sampled(column) } else { Ok(Column::new(&[""; 0])) }).collect()
}

/// What a reader has found at the start of a table.
pub(crate) struct Preview {
    /// With no ends yet.
    pub layout: Layout,
    /// One for each column. They may be left out unless the table wants them.
    pub columns: Vec<Column>,
    /// The ends unless the evidence says otherwise.
    pub first: Ends,
    /// Whether the format fixes the ends as those.
    pub is_fixed: bool,
    pub names_in_comment: bool,
    /// The first row's fields, if it was read as an edge but could be a header.
    pub possible_header: Option<Vec<String>>,
    pub line: Option<u64>,
    pub index: Index,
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
            index: Index::default(),
        }
    }
}
