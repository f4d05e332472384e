//! The components at every threshold.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use sscc::Reading;

use crate::components::Components;
use crate::errors::{self, require_memory};
use crate::input::{Input, Origin, ReaderSettings, stoppable};
use crate::stop::Stop;
use crate::tables::{OBJECT_BYTES, Output};
use crate::workers;

#[pyclass(frozen, module = "sscc._native")]
pub struct Thresholds {
    proven: sscc::Thresholds,
    reading: Reading,
}

/// A threshold; the components, the largest and the singletons there; and any precision, recall and F1.
type Level = (f64, usize, usize, usize, Option<f64>, Option<f64>, Option<f64>);

impl Thresholds {
    pub fn find(solver: &mut sscc::Solver, input: Input, stop: &Stop) -> sscc::Result<Self> {
        let ((reader, source, is_streamed), solve) =
            (input.rows(stop), solver.thresholds().on_progress(|_| stop.flow()));
        let (proven, reading) = if is_streamed {
            solve.stream(&reader, source)?
        } else {
            let (graph, reading) = reader.load_scored(source)?;
            (solve.solve(&graph)?, reading)
        };
        Ok(Self { proven, reading })
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&sscc::Thresholds) -> sscc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let proven = self.proven.clone();
        workers::run(py, Some(2 * proven.vertex_count()), move |_| work(&proven))
    }
}

#[pymethods]
impl Thresholds {
    #[getter]
    fn link_count(&self) -> usize {
        self.proven.links().len()
    }

    /// The vertices, each alone, with the reading and the report.
    fn singletons(&self, py: Python) -> PyResult<Components> {
        let reading = self.reading.clone();
        self.run(py, move |proven| Ok(Components::new(proven.capped(1)?, Some(reading))))
    }

    fn at(&self, py: Python, threshold: f64) -> PyResult<Components> {
        self.run(py, move |proven| Ok(Components::new(proven.at(threshold)?, None)))
    }

    fn capped(&self, py: Python, max_size: usize) -> PyResult<Components> {
        self.run(py, move |proven| Ok(Components::new(proven.capped(max_size)?, None)))
    }

    /// Those of these thresholds, or else of the suggested ones.
    fn levels(&self, py: Python, at: Option<Vec<f64>>) -> PyResult<Vec<Level>> {
        let levels = self.run(py, |proven| proven.levels(&at.unwrap_or_else(|| proven.suggested())))?;
        let plain =
            |at: sscc::Level| (at.threshold, at.components, at.largest, at.singletons, at.precision, at.recall, at.f1);
        Ok(levels.into_iter().map(plain).collect())
    }

    fn links(&self, py: Python) -> PyResult<Output> {
        require_memory(64 * self.link_count(), "a table of the links")?;
        self.run(py, |proven| Ok(Output(proven.links_to_arrow())))
    }

    fn path(&self, py: Python, start: u32, end: u32) -> PyResult<Option<(Vec<u32>, Vec<f64>)>> {
        let path = self.run(py, move |proven| proven.path(start, end))?;
        require_memory(2 * OBJECT_BYTES * path.as_ref().map_or(0, |path| path.vertices.len()), "the path")?;
        Ok(path.map(|path| (path.vertices, path.scores)))
    }

    /// A whole page, or else one element. `names` stand for the ids, if those are codes.
    fn html(
        &self,
        py: Python,
        title: String,
        at: Option<Vec<f64>>,
        is_page: bool,
        names: Option<Vec<String>>,
    ) -> PyResult<String> {
        self.run(py, move |proven| {
            let (at, proven) =
                (at.unwrap_or_else(|| proven.suggested()), sscc::unstable::with_shown_ids(proven, names));
            if is_page { proven.to_html(&title, &at) } else { proven.to_html_fragment(&title, &at) }
        })
    }

    /// The same with a truth, and how that was read. The `settings`' two ends are the id and its label.
    fn with_truth<'py>(
        &self,
        py: Python<'py>,
        labels: Origin,
        settings: ReaderSettings,
    ) -> PyResult<(Self, Bound<'py, PyDict>)> {
        let (proven, source) = (self.proven.clone(), labels.source("labels")?);
        let (proven, reading) = workers::run(py, None, move |stop| {
            let (labels, reading) = stoppable(settings.reader()?, stop).read_labels(source)?;
            Ok((proven.with_truth(&labels)?, reading))
        })?;
        Ok((Self { proven, reading: self.reading.clone() }, errors::reading(py, &reading)?))
    }
}
