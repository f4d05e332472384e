//! A table's columns with the evidence of their first values.

use super::column::Column;
use super::evidence::Ends;
use super::names;
use crate::input::Layout;
use crate::input::problem::Parsed;
use crate::input::table::preview::Preview;

/// The leading columns, whose values are looked at whatever their names.
const SAMPLE_COLUMNS: usize = 256;

pub(super) struct Survey<'p> {
    pub preview: &'p Preview<'p>,
    pub layout: &'p Layout,
    pub line: Option<u64>,
    /// One for each column, or none if the values do not matter.
    pub columns: Vec<Column>,
    /// The ends unless the evidence says otherwise.
    pub first: Ends,
    /// Whether the file's banner or its name says that those are the ends.
    pub is_fixed: bool,
    pub names_in_comment: bool,
    /// The first row's fields, if it was read as an edge but could be a header.
    pub possible_header: Option<Vec<String>>,
}

impl<'p> Survey<'p> {
    /// Of the far columns, only those that are named like ends are sampled.
    pub fn of(preview: &'p Preview, has_values: bool) -> Parsed<Self> {
        let (layout, mut columns) = (&preview.layout, Vec::new());
        let pairs = if layout.columns.len() > SAMPLE_COLUMNS { names::all_pairs(&layout.columns) } else { Vec::new() };
        for column in (0..layout.columns.len()).filter(|_| has_values) {
            let is_wanted =
                column < SAMPLE_COLUMNS || pairs.iter().any(|pair| pair.is_sure() && pair.columns.contains(&column));
            columns.push(Column::new(&if is_wanted { preview.cells(column)? } else { Vec::new() }));
        }
        let (line, is_fixed) = (preview.line, preview.has_fixed_ends);
        Ok(Self {
            preview,
            layout,
            line,
            columns,
            first: [0, 1],
            is_fixed,
            names_in_comment: false,
            possible_header: None,
        })
    }
}
