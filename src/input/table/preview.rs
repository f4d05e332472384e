//! What the start of a table shows.

use super::index::Index;
use crate::input::Layout;
use crate::input::bytes::part::Partition;
use crate::input::problem::Parsed;

/// The rows from which a layout is found.
pub(crate) const SAMPLE_ROWS: usize = 2000;

/// A column's first cells as text. A missing value is empty.
pub(crate) type FirstCells = Vec<Vec<u8>>;

/// The columns of one file of a table: its own, then those of its folders' names, then any range index.
pub(crate) struct Preview<'p> {
    /// With no ends yet.
    pub layout: Layout,
    pub own_columns: usize,
    pub partition: Partition,
    /// The columns whose folder has the value `NULL`. DuckDB writes that for a null, and Spark for the text.
    pub spelled_nulls: Vec<usize>,
    pub index: Index,
    /// The columns that hold objects, and no plain values.
    pub nested: Vec<usize>,
    /// Whether a banner, or sscc's own header, says that the first two columns are the ends.
    pub has_fixed_ends: bool,
    pub line: Option<u64>,
    own_cells: &'p dyn Fn(usize) -> Parsed<FirstCells>,
}

impl<'p> Preview<'p> {
    /// `own_cells` reads the start of one of the `layout`'s columns, if anyone asks.
    pub fn new(mut layout: Layout, partition: &Partition, own_cells: &'p dyn Fn(usize) -> Parsed<FirstCells>) -> Self {
        // Some writers keep the folders' columns in the files too.
        let (mut partition, mut spelled_nulls, own_columns) = (partition.clone(), Vec::new(), layout.columns.len());
        partition.retain(|(name, _)| !layout.columns.contains(name));
        for (name, value) in &mut partition {
            if value.take_if(|value| value == "NULL").is_some() {
                spelled_nulls.push(layout.columns.len());
            }
            layout.columns.push(name.clone());
        }
        let (index, nested) = Default::default();
        Self {
            layout,
            own_columns,
            partition,
            spelled_nulls,
            index,
            nested,
            has_fixed_ends: false,
            line: None,
            own_cells,
        }
    }

    /// The preview of a table whose format names its columns.
    pub fn of_named(
        names: Vec<String>,
        partition: &Partition,
        own_cells: &'p dyn Fn(usize) -> Parsed<FirstCells>,
    ) -> Self {
        Self::new(Layout { header: true, columns: names, ..Layout::default() }, partition, own_cells)
    }

    #[cfg(feature = "arrow")]
    pub fn with_index(mut self, mut index: Index) -> Self {
        if let Some(range) = &index.range {
            index.named.push(self.layout.columns.len());
            self.layout.columns.push(range.name());
        }
        Self { index, ..self }
    }

    pub fn cells(&self, column: usize) -> Parsed<FirstCells> {
        let Some(added) = column.checked_sub(self.own_columns) else { return (self.own_cells)(column) };
        let rows = if self.own_columns == 0 { 0 } else { (self.own_cells)(0)?.len() as u64 };
        let cell = |row: u64| match (self.partition.get(added), &self.index.range) {
            (Some((_, value)), _) => value.clone().unwrap_or_default(),
            (None, range) => range.as_ref().map(|range| range.at(row).to_string()).unwrap_or_default(),
        };
        Ok((0..rows).map(|row| cell(row).into_bytes()).collect())
    }
}
