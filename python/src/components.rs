//! Proven components. Python knows a vertex by its number, or by its id as text.

use std::hash::BuildHasher;
use std::sync::Arc;

use numpy::PyArray1;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use sscc::{Finding, Reading};

use crate::errors::{self, dict, require_memory};
use crate::input::{Origin, ReaderSettings, stoppable};
use crate::tables::{OBJECT_BYTES, Output};
use crate::workers;

#[pyclass(frozen, module = "sscc._native")]
pub struct Components {
    proven: Arc<sscc::Components>,
    reading: Option<Arc<Reading>>,
    /// About how many vertices and edges it has.
    size: usize,
    #[pyo3(get)]
    count: usize,
}

impl Components {
    pub fn new(proven: sscc::Components, reading: Option<Reading>) -> Self {
        let edges = reading.as_ref().map_or_else(|| proven.graph().edge_count(), |reading| reading.rows as usize);
        Self {
            size: proven.labels().len() + edges,
            count: proven.count(),
            proven: Arc::new(proven),
            reading: reading.map(Arc::new),
        }
    }

    /// Runs something that visits every vertex.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&sscc::Components) -> sscc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let proven = self.proven.clone();
        workers::run(py, Some(self.size), move |_| work(&proven))
    }

    fn checked(&self, vertex: u32) -> PyResult<u32> {
        if (vertex as usize) < self.vertex_count() { Ok(vertex) } else { Err(PyIndexError::new_err("no such vertex")) }
    }
}

/// Two ids, and the key and the value that they share.
type Step = [String; 4];
/// A key, a value, its records and whether it links them; then the largest piece of its cluster without it.
type ChainingValue = ((String, String, u64, bool), usize);
/// The vertex of each row, and whether it is kept.
type Marks<'py> = (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<bool>>);
/// The place of each vertex in a random order, and the first vertex of its component in that order.
type Shuffled<'py> = (Bound<'py, PyArray1<u64>>, Bound<'py, PyArray1<u32>>);

#[pymethods]
impl Components {
    #[staticmethod]
    fn from_snapshot(py: Python, certificate: PyBackedBytes, id_type: String) -> PyResult<Self> {
        let restore = move |_: &_| Ok(Self::new(sscc::unstable::from_snapshot(&certificate, &id_type)?, None));
        workers::run(py, None, restore)
    }

    fn snapshot(&self, py: Python) -> PyResult<(Vec<u8>, String)> {
        self.run(py, |proven| Ok(sscc::unstable::snapshot(proven)))
    }

    fn chaining_value(&self, py: Python) -> PyResult<Option<ChainingValue>> {
        let Some(reading) = self.reading.clone().filter(|reading| reading.shared().is_some()) else { return Ok(None) };
        let found = self.run(py, move |proven| Ok(reading.chaining_value(proven)))?;
        Ok(found.map(|(value, largest_piece)| (errors::shared_value(&value), largest_piece)))
    }

    fn steps(&self, py: Python, start: u32, end: u32) -> PyResult<Option<Vec<Step>>> {
        let reading = self.reading.clone().ok_or_else(|| PyValueError::new_err("the values are not kept"))?;
        let (start, end) = (self.spell(start)?, self.spell(end)?);
        let steps = self.run(py, move |_| reading.steps(&start, &end))?;
        Ok(steps.map(|steps| steps.into_iter().map(|step| [step.from, step.to, step.key, step.value]).collect()))
    }

    /// For `records` whose ids are in the columns `on`, or are their positions.
    fn mark<'py>(
        &self,
        py: Python<'py>,
        records: Origin,
        on: Vec<String>,
        side: Option<usize>,
        prefer: Vec<String>,
    ) -> PyResult<Marks<'py>> {
        let (proven, source) = (self.proven.clone(), records.source("records")?);
        let (vertices, kept) = workers::run(py, None, move |_| {
            let preferences = prefer.iter().map(|each| each.parse()).collect::<sscc::Result<Vec<_>>>()?;
            sscc::unstable::mark_rows(&proven, source, on, side, &preferences)
        })?;
        Ok((PyArray1::from_vec(py, vertices), PyArray1::from_vec(py, kept)))
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.proven.labels().len()
    }

    fn largest(&self, py: Python) -> PyResult<usize> {
        self.run(py, |proven| Ok(proven.largest()))
    }

    /// Each size that a component has, smallest first, and how many have it.
    fn size_counts(&self, py: Python) -> PyResult<Vec<(usize, usize)>> {
        self.run(py, |proven| Ok(proven.size_counts().to_vec()))
    }

    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        errors::report(py, self.proven.report())
    }

    fn reading<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.reading.as_ref().map(|reading| errors::reading(py, reading)).transpose()
    }

    fn find(&self, spelled: &str) -> Option<u32> {
        self.proven.vertex(spelled)
    }

    fn spell(&self, vertex: u32) -> PyResult<String> {
        Ok(self.proven.id(self.checked(vertex)?).into())
    }

    fn label(&self, vertex: u32) -> PyResult<u32> {
        Ok(self.proven.labels()[self.checked(vertex)? as usize])
    }

    fn path(&self, py: Python, start: u32, end: u32) -> PyResult<Option<Vec<u32>>> {
        let (start, end) = (self.checked(start)?, self.checked(end)?);
        let path = self.run(py, move |proven| Ok(proven.graph().shortest_path(start, end)))?;
        require_memory(OBJECT_BYTES * path.as_ref().map_or(0, Vec::len), "the path")?;
        Ok(path)
    }

    /// Orders the vertices as the `seed` shuffles them. An id has the same place in every process.
    fn shuffled<'py>(&self, py: Python<'py>, seed: u64) -> PyResult<Shuffled<'py>> {
        let (places, firsts) = self.run(py, move |proven| {
            let (labels, order) = (proven.labels(), foldhash::quality::FixedState::with_seed(seed));
            let places: Vec<u64> = (0..labels.len() as u32).map(|vertex| order.hash_one(proven.id(vertex))).collect();
            let mut firsts = labels.to_vec();
            for (vertex, &label) in labels.iter().enumerate() {
                let first = &mut firsts[label as usize];
                if places[vertex] < places[*first as usize] {
                    *first = vertex as u32;
                }
            }
            Ok((places, labels.iter().map(|&label| firsts[label as usize]).collect()))
        })?;
        Ok((PyArray1::from_vec(py, places), PyArray1::from_vec(py, firsts)))
    }

    /// The table of sizes, or else of labels, whose ids are split into the `id_columns` if those are given.
    fn export(
        &self,
        py: Python,
        sizes: bool,
        by_rank: bool,
        min_size: usize,
        containing: Option<u32>,
        id_columns: Option<&str>,
    ) -> PyResult<Output> {
        let id_columns = id_columns.map(serde_json::from_str).transpose();
        let id_columns = id_columns.map_err(|why| PyValueError::new_err(why.to_string()))?;
        let containing = containing.map(|vertex| self.checked(vertex)).transpose()?;
        self.run(py, move |proven| {
            let mut export = proven.export().by_rank(by_rank).min_size(min_size);
            if let Some(vertex) = containing {
                export = export.containing(vertex);
            }
            let batches = if sizes { export.sizes_to_arrow()? } else { export.labels_to_arrow()? };
            Ok(Output(id_columns.map(|columns| sscc::unstable::split_ids(&batches, &columns)).unwrap_or(batches)))
        })
    }

    fn certificate(&self, py: Python) -> PyResult<Vec<u8>> {
        let bytes = self.run(py, |proven| Ok(proven.certificate().to_bytes()))?;
        require_memory(bytes.len(), "the certificate")?;
        Ok(bytes)
    }

    /// The findings, and how the labels were read. The `settings`' two ends are the id and its label.
    fn audit<'py>(
        &self,
        py: Python<'py>,
        labels: Origin,
        settings: ReaderSettings,
    ) -> PyResult<[Bound<'py, PyDict>; 2]> {
        let (proven, source) = (self.proven.clone(), labels.source("labels")?);
        let (audit, reading) = workers::run(py, None, move |stop| {
            let (labels, reading) = stoppable(settings.reader()?, stop).read_labels(source)?;
            Ok((proven.audit(&labels)?, reading))
        })?;
        let pair = |finding: Finding| (finding.count, finding.example);
        let findings = dict!(py, {
            "false_merges": pair(audit.false_merges),
            "false_splits": pair(audit.false_splits),
            "missing": pair(audit.missing),
            "unknown": pair(audit.unknown),
            "repeated": pair(audit.repeated),
        });
        Ok([findings, errors::reading(py, &reading)?])
    }
}
