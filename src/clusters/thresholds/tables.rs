//! The table of labels at several thresholds, and that of the links.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int64Array, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

use super::Thresholds;
use crate::error::Result;
use crate::graph::scored_edge::Measure;
use crate::output::TableFormat;
use crate::output::arrow::IdArrays;
use crate::output::batches::{batches_of, write_rows};

impl Thresholds {
    /// Writes a header, and then each vertex with its label at each threshold. The columns are `vertex` and, for each
    /// name and threshold of `levels`, `component_` and that name.
    ///
    /// # Errors
    ///
    /// As [`at`](Self::at), and [`Error::Output`](crate::Error::Output) if `out` fails.
    pub fn write_labels(&self, levels: &[(&str, f64)], mut out: impl Write + Send, format: TableFormat) -> Result<()> {
        let (ids, mut labels) = (IdArrays::new(&self.vertices), Vec::new());
        let mut fields = vec![ids.field("vertex")];
        for &(name, threshold) in levels {
            fields.push(ids.field(&format!("component_{name}")));
            labels.push(self.at(threshold)?.labels().to_vec());
        }
        let columns = |rows: Range<usize>| {
            let of_level =
                |labels: &Vec<u32>| ids.array(labels[rows.clone()].iter().map(|&label| label.into()).collect());
            [ids.array((rows.start as u64..rows.end as u64).collect())]
                .into_iter()
                .chain(labels.iter().map(of_level))
                .collect()
        };
        write_rows(&mut out, format, Arc::new(Schema::new(fields)), self.vertex_count(), columns)
    }

    /// Writes a header, and then the [`links`](Self::links) as `source`, `target`, `score` or `distance`, `source_size`
    /// and `target_size`.
    ///
    /// # Errors
    ///
    /// [`Error::Output`](crate::Error::Output) if `out` fails.
    pub fn write_links(&self, mut out: impl Write + Send, format: TableFormat) -> Result<()> {
        let ids = IdArrays::new(&self.vertices);
        write_rows(&mut out, format, self.link_schema(&ids), self.forest.edges().len(), |rows| {
            self.link_columns(&ids, rows)
        })
    }

    /// The table of [`write_links`](Self::write_links), as Arrow batches. There is at least one.
    pub fn links_to_arrow(&self) -> Vec<RecordBatch> {
        let ids = IdArrays::new(&self.vertices);
        batches_of(&self.link_schema(&ids), 0..self.forest.edges().len(), |rows| self.link_columns(&ids, rows))
    }

    fn link_schema(&self, ids: &IdArrays) -> SchemaRef {
        let score =
            Field::new(if self.measure == Measure::Score { "score" } else { "distance" }, DataType::Float64, false);
        let size = |name: &str| Field::new(name, DataType::Int64, false);
        Arc::new(Schema::new(vec![
            ids.field("source"),
            ids.field("target"),
            score,
            size("source_size"),
            size("target_size"),
        ]))
    }

    fn link_columns(&self, ids: &IdArrays, rows: Range<usize>) -> Vec<ArrayRef> {
        let (edges, sizes) = (&self.forest.edges()[rows.clone()], &self.forest.sizes()[rows.clone()]);
        let ends = |side: usize| ids.array(edges.iter().map(|edge| edge.ends()[side].into()).collect());
        let sizes = |side: usize| Arc::new(Int64Array::from_iter_values(sizes.iter().map(|sizes| sizes[side].into())));
        vec![
            ends(0),
            ends(1),
            Arc::new(Float64Array::from_iter_values(rows.map(|index| self.score(index)))),
            sizes(0),
            sizes(1),
        ]
    }
}
