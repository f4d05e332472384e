//! The tables of labels and of sizes.

use std::io::Write;

use super::rows::{OutputColumns, TableFormat, Value};
use super::table;
use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::input::table::text::cell::{Company, LABELS_HEADER};
use crate::memory;
use crate::proof::Components;

/// Some or all components, to be written as tables. [`Components::export`] makes it.
///
/// ```
/// use sscc::{Graph, TableFormat};
///
/// let components = sscc::components(&Graph::from_edges(4, [(1, 3)])?)?;
/// let mut text = Vec::new();
/// components.export().min_size(2).write_labels(&mut text, TableFormat::Tsv)?;
/// assert_eq!(text, b"1\t1\n3\t1\n");
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Export<'a> {
    components: &'a Components,
    by_rank: bool,
    min_size: usize,
    /// The ascending labels of the only components to write, if there is such a choice.
    wanted: Option<Vec<u32>>,
}

impl Components {
    /// Prepares to write the labels or the sizes.
    pub fn export(&self) -> Export<'_> {
        Export { components: self, by_rank: false, min_size: 0, wanted: None }
    }
}

impl Export<'_> {
    /// Names each component by its rank among all, 0 for the largest, and not by its smallest id.
    pub fn by_rank(self, by_rank: bool) -> Self {
        Self { by_rank, ..self }
    }

    /// Leaves out the components with fewer vertices.
    pub fn min_size(self, min_size: usize) -> Self {
        Self { min_size, ..self }
    }

    /// Leaves out the components that hold neither this vertex nor one given before.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn containing(mut self, vertex: u32) -> Self {
        let (label, wanted) = (self.components.labels()[vertex as usize], self.wanted.get_or_insert_default());
        wanted.insert(wanted.partition_point(|&other| other < label), label);
        self
    }

    /// Writes each vertex and its component, in ascending order, as `vertex` and `component`.
    ///
    /// # Errors
    ///
    /// [`Error::Output`] if `out` fails, and [`Error::TooLarge`] if memory is short.
    pub fn write_labels(&self, out: impl Write, format: TableFormat) -> Result<()> {
        self.write(out, format, self.label_columns(), self.label_rows()?)
    }

    /// Writes each component and its number of vertices, largest first, as `component` and `size`.
    ///
    /// # Errors
    ///
    /// As [`write_labels`](Self::write_labels).
    pub fn write_sizes(&self, out: impl Write, format: TableFormat) -> Result<()> {
        self.write(out, format, self.size_columns(), self.size_rows()?)
    }

    /// The table of [`write_labels`](Self::write_labels), as Arrow batches. There is at least one.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if memory is short.
    #[cfg(feature = "arrow")]
    pub fn labels_to_arrow(&self) -> Result<Vec<arrow_array::RecordBatch>> {
        self.to_arrow(self.label_columns(), self.label_rows()?)
    }

    /// The table of [`write_sizes`](Self::write_sizes), as Arrow batches. There is at least one.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if memory is short.
    #[cfg(feature = "arrow")]
    pub fn sizes_to_arrow(&self) -> Result<Vec<arrow_array::RecordBatch>> {
        self.to_arrow(self.size_columns(), self.size_rows()?)
    }

    #[cfg(feature = "arrow")]
    fn to_arrow(
        &self,
        columns: OutputColumns,
        mut rows: impl Iterator<Item = [Value; 2]>,
    ) -> Result<Vec<arrow_array::RecordBatch>> {
        let graph = self.components.solved_graph();
        if self.wanted.is_none() {
            memory::require(2 * (graph.ids().bytes() + 8 * graph.vertex_count()) as u64, || {
                "a table of the labels".into()
            })?;
        }
        let maker = super::arrow::Batches::new(graph, columns);
        let batches: Vec<_> = std::iter::from_fn(|| maker.next(&mut rows)).collect();
        Ok(if batches.is_empty() { vec![arrow_array::RecordBatch::new_empty(maker.schema)] } else { batches })
    }

    fn write(
        &self,
        mut out: impl Write,
        format: TableFormat,
        columns: OutputColumns,
        rows: impl Iterator<Item = [Value; 2]>,
    ) -> Result<()> {
        table::write(&mut out, format, columns, self.components.solved_graph(), rows)
            .map_err(|error| Error::Output { error })
    }

    fn label_columns(&self) -> OutputColumns<'static> {
        OutputColumns { names: LABELS_HEADER, hold_vertices: [true, !self.by_rank], company: Company::KnownAsOwn }
    }

    fn size_columns(&self) -> OutputColumns<'static> {
        OutputColumns {
            names: ["component", "size"],
            hold_vertices: [!self.by_rank, false],
            company: Company::KnownAsOwn,
        }
    }

    fn keeps(&self, label: u32) -> bool {
        (self.min_size <= 1 || self.components.size_of(label) >= self.min_size)
            && self.wanted.as_ref().is_none_or(|wanted| wanted.binary_search(&label).is_ok())
    }

    fn label_rows(&self) -> Result<impl Iterator<Item = [Value; 2]>> {
        let (labels, mut ranks) = (self.components.labels(), WordArray::default());
        if self.by_rank {
            let by_size = self.labels_by_size()?;
            memory::require(4 * labels.len() as u64, || "ranking the components".into())?;
            ranks = WordArray::zeroed(labels.len());
            for (label, rank) in by_size.into_iter().zip(0..) {
                ranks[label as usize] = rank;
            }
        }
        // Python asks for an empty table to learn the type of the ids, which should cost no pass over them.
        let labels = if self.min_size > labels.len() { &[] } else { labels };
        let kept = (0..).zip(labels).filter(|&(_, &label)| self.keeps(label));
        Ok(kept.map(move |(vertex, &label)| {
            [
                Value::Vertex(vertex),
                if self.by_rank { Value::Number(ranks[label as usize].into()) } else { Value::Vertex(label) },
            ]
        }))
    }

    fn size_rows(&self) -> Result<impl Iterator<Item = [Value; 2]>> {
        let kept = (0..).zip(self.labels_by_size()?).filter(|&(_, label)| self.keeps(label));
        Ok(kept.map(|(rank, label)| {
            [
                if self.by_rank { Value::Number(rank) } else { Value::Vertex(label) },
                Value::Number(self.components.size_of(label) as u64),
            ]
        }))
    }

    fn labels_by_size(&self) -> Result<Vec<u32>> {
        let count = self.components.count();
        memory::require(4 * count as u64, || format!("sorting {count} components"))?;
        Ok(self.components.labels_by_size())
    }
}
