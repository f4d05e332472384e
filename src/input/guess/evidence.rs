//! What the first rows of a table say about a pair of its columns.

use super::column::{self, Column};
use super::names;
use crate::printable::show;

pub(super) type Ends = [usize; 2];

/// A table of more than two columns, by its first rows.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub names: &'a [String],
    pub columns: &'a [Column],
    /// The first two columns, not counting an index or an empty one.
    pub first: Ends,
    /// Whether the names come from a comment, which may be prose.
    pub names_in_comment: bool,
}

impl Evidence<'_> {
    pub(super) fn rows(&self) -> usize {
        self.columns.first().map_or(0, Column::rows)
    }

    pub(super) fn get(&self, [a, b]: Ends) -> Option<[&Column; 2]> {
        Some([self.columns.get(a)?, self.columns.get(b)?])
    }

    pub(super) fn is_first(&self, [a, b]: Ends) -> bool {
        self.first == [a, b] || self.first == [b, a]
    }

    pub(super) fn ids(&self, ends: Ends) -> usize {
        self.get(ends).map_or(0, column::distinct_ids)
    }

    pub(super) fn overlap(&self, ends: Ends) -> f64 {
        self.get(ends).map_or(0.0, |[a, b]| a.overlap(b))
    }

    pub(super) fn are_alike(&self, ends: Ends) -> bool {
        self.get(ends).is_some_and(|[a, b]| a.is_like(b))
    }

    /// Whether both columns hold one value, or very few.
    pub(super) fn is_static(&self, ends: Ends) -> bool {
        self.get(ends)
            .is_some_and(|columns| columns.iter().all(|column| column.suspicion().is_some() && !column.is_running()))
    }

    /// Whether the two pairs are two names for the same vertices.
    pub(super) fn is_same_graph(&self, ends: Ends, others: Ends) -> bool {
        let Some((ends, others)) = self.get(ends).zip(self.get(others)) else { return false };
        column::determine(ends, others) && column::determine(others, ends)
    }

    pub(super) fn value_objection(&self, ends: Ends) -> Option<String> {
        ends.into_iter().find_map(|column| {
            Some(format!("{} holds {}", self.column(column), self.columns.get(column)?.objection()?))
        })
    }

    pub(super) fn objection(&self, ends: Ends) -> Option<String> {
        let attribute = ends.into_iter().find(|&column| names::is_attribute(&self.names[column]));
        self.value_objection(ends)
            .or(attribute
                .map(|column| format!("{} is named like a property, and not like an end", self.column(column))))
    }

    pub(super) fn suspicion(&self, ends: Ends) -> Option<String> {
        ends.into_iter().find_map(|column| {
            Some(format!("{} holds {}", self.column(column), self.columns.get(column)?.suspicion()?))
        })
    }

    pub(super) fn name(&self, column: usize) -> String {
        if self.names[column].is_empty() { (column + 1).to_string() } else { show(&self.names[column]) }
    }

    pub(super) fn column(&self, column: usize) -> String {
        format!("column {}", self.name(column))
    }

    pub(super) fn describe(&self, [a, b]: Ends) -> String {
        format!("columns {} and {}", self.name(a), self.name(b))
    }
}
