//! An Arrow batch, read a row at a time.

use super::cells::{self, Cells, Fidelity, Spans, unusable};
use super::projection::Column;
use crate::input::problem::Parsed;
use crate::input::table::selection::{Selection, TableRow};
use crate::input::table::value::Value;
use crate::input::{Doubt, DoubtKind};
use crate::printable::show;

pub(super) struct ArrowRow<'a> {
    /// The cells of each column or, with spans, the items of its lists.
    columns: Vec<(Cells<'a>, Option<Spans<'a>>)>,
    row: usize,
    rows_before: u64,
}

impl<'a> ArrowRow<'a> {
    /// For a batch of these `columns` that follows so many `rows_before`.
    pub fn new(columns: &'a [Column], rows_before: u64, selection: &Selection) -> Parsed<Self> {
        let mut row = Self { columns: Vec::new(), row: 0, rows_before };
        row.columns.resize_with(columns.last().map_or(0, |last| last.index + 1), || (Box::new(|_| Value::Null), None));
        for Column { index, field, array } in columns {
            let is_only_a_key =
                !selection.id_columns().chain(selection.compared_columns()).any(|other| other == *index);
            let is_matched_or_ranked =
                selection.key_columns().chain(selection.preferred.iter().copied()).any(|other| other == *index);
            let is_exact = is_matched_or_ranked && !selection.id_columns().any(|other| other == *index);
            let fidelity = if is_exact { Fidelity::Exact } else { Fidelity::Comparable };
            row.columns[*index] = match cells::lists(array, field).filter(|_| is_only_a_key) {
                Some((items, spans)) => (items, Some(spans)),
                None => (
                    cells::cells_with(array, field, fidelity).ok_or_else(|| unusable(field, "values to compare"))?,
                    None,
                ),
            };
        }
        Ok(row)
    }

    /// Has `pick` take each of the batch's `rows`, and names the row that it refuses.
    pub fn visit(
        &mut self,
        rows: usize,
        selection: &Selection,
        mut pick: impl FnMut(&mut Self) -> Result<(), String>,
    ) -> Parsed<()> {
        for row in 0..rows {
            self.row = row;
            if let Err(cause) = pick(self) {
                let cause = format!("row {}: {cause}", self.position() + 1);
                return Err(Doubt::new(DoubtKind::Id, cause).found(&selection.layout).into());
            }
        }
        Ok(())
    }
}

impl TableRow for ArrowRow<'_> {
    #[inline]
    fn id(&mut self, column: usize) -> Result<Value<'_>, String> {
        match self.columns[column].0(self.row) {
            // Arrays that come through the C interface have not been validated.
            Value::Text(text) if !text.is_ascii() && str::from_utf8(&text).is_err() => {
                Err(format!("the id {} is not UTF-8, though its type says so", show(text)))
            }
            cell => Ok(cell),
        }
    }

    #[inline]
    fn value(&mut self, column: usize) -> Result<Value<'_>, String> {
        Ok(self.columns[column].0(self.row))
    }

    #[inline]
    fn items(&mut self, column: usize, mut visit: impl FnMut(Value) -> Result<(), String>) -> Result<(), String> {
        match &self.columns[column] {
            (cells, None) => visit(cells(self.row)),
            (items, Some(spans)) => spans(self.row).try_for_each(|item| visit(items(item))),
        }
    }

    fn position(&self) -> u64 {
        self.rows_before + self.row as u64
    }
}
