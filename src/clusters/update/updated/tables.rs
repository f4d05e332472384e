//! The tables of clusters and of changes, and today's records with their clusters.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, RecordBatch, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

use super::{Change, Updated};
use crate::clusters::annotate::Annotation;
use crate::error::Result;
use crate::output::TableFormat;
use crate::output::batches::{batches_of, write_rows};
use crate::output::rows::Value;
use crate::output::table::write_table;

impl Updated {
    /// Writes each of the state's records and its lasting number, in ascending order, as `vertex` and `cluster`.
    ///
    /// # Errors
    ///
    /// [`Error::Output`](crate::Error::Output) if `out` fails.
    pub fn write_clusters(&self, mut out: impl Write, format: TableFormat) -> Result<()> {
        let rows = (0..).zip(self.numbers()).map(|(vertex, &number)| [Value::Vertex(vertex), Value::Number(number)]);
        let graph = self.components.solved_graph().clone().with_id_type(self.state.manner.id_type);
        write_table(&mut out, format, ["vertex", "cluster"], &graph, rows)
            .map_err(|error| crate::Error::Output { error })
    }

    /// Writes a header, and then the [`changes`](Self::changes) as `event`, `previous`, `cluster` and `records`.
    ///
    /// # Errors
    ///
    /// [`Error::Output`](crate::Error::Output) if `out` fails.
    pub fn write_changes(&self, mut out: impl Write + Send, format: TableFormat) -> Result<()> {
        write_rows(&mut out, format, change_schema(), self.changes.len(), |rows| self.change_columns(rows))
    }

    /// The table of [`write_changes`](Self::write_changes), as Arrow batches. There is at least one.
    pub fn changes_to_arrow(&self) -> Vec<RecordBatch> {
        batches_of(&change_schema(), 0..self.changes.len(), |rows| self.change_columns(rows))
    }

    /// As [`Components::annotate`](crate::Components::annotate), for today's table of records, with the lasting numbers.
    pub fn annotate(&self) -> Annotation<'_> {
        self.components.annotate(&self.reading).numbered(self.state.numbers.clone())
    }

    fn change_columns(&self, rows: Range<usize>) -> Vec<ArrayRef> {
        let changes = &self.changes[rows];
        let numbers = |of: fn(&Change) -> Option<u64>| {
            Arc::new(changes.iter().map(|change| of(change).map(|number| number as i64)).collect::<Int64Array>())
        };
        let events = StringArray::from_iter_values(changes.iter().map(|change| change.event.name()));
        vec![
            Arc::new(events),
            numbers(|change| change.previous),
            numbers(|change| change.cluster),
            numbers(|change| Some(change.records)),
        ]
    }
}

fn change_schema() -> SchemaRef {
    let number = |name: &str, is_nullable: bool| Field::new(name, DataType::Int64, is_nullable);
    let event = Field::new("event", DataType::Utf8, false);
    Arc::new(Schema::new(vec![event, number("previous", true), number("cluster", true), number("records", false)]))
}
