//! Adding a day's rows to a state.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use sscc::{StagedState, StateFile};

use crate::components::Components;
use crate::errors::{dict, require_memory, to_python};
use crate::input::Input;
use crate::stop::Stop;
use crate::tables::Output;

#[derive(FromPyObject)]
pub struct UpdateOptions {
    replace: bool,
    drop_most: bool,
    new_rules: bool,
    dry_run: bool,
}

/// An update whose state is on the disk, and is not in place until Python has found nothing wrong with its reading.
#[pyclass(frozen, module = "sscc._native")]
pub struct Updated {
    updated: sscc::Updated,
    staged: Mutex<Option<StagedState>>,
}

impl Updated {
    pub fn run(
        solver: &mut sscc::Solver,
        state: &Path,
        input: Input,
        options: &UpdateOptions,
        stop: &Stop,
    ) -> sscc::Result<Self> {
        let file = (!options.dry_run).then(|| StateFile::lock(state)).transpose()?;
        let before = file.as_ref().map_or_else(|| StateFile::read_unlocked(state), StateFile::read)?;
        let (reader, source, is_streamed) = input.rows(stop);
        let update = solver.update(before).replace(options.replace).stream(is_streamed).new_rules(options.new_rules);
        let updated =
            update.drop_most(options.drop_most || options.dry_run).on_progress(|_| stop.flow()).run(&reader, source)?;
        let staged = file.filter(|_| updated.is_changed()).map(|file| file.stage(updated.state())).transpose()?;
        Ok(Self { updated, staged: staged.into() })
    }
}

#[pymethods]
impl Updated {
    /// Puts the new state in place if it is to be `stored`, and releases the lock. Returns whether it has.
    fn finish(&self, py: Python, stored: bool) -> PyResult<bool> {
        let staged = self.staged.lock().unwrap_or_else(PoisonError::into_inner).take().filter(|_| stored);
        let committed = py.detach(|| staged.map(StagedState::commit).transpose());
        Ok(committed.map_err(|error| to_python(py, error))?.is_some())
    }

    fn components(&self) -> Components {
        Components::new(self.updated.components().clone(), Some(self.updated.reading().clone()))
    }

    fn numbers<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<i64>>> {
        require_memory(size_of_val(self.updated.numbers()), "an array of the numbers")?;
        Ok(PyArray1::from_iter(py, self.updated.numbers().iter().map(|&number| number as i64)))
    }

    fn changes(&self) -> PyResult<Output> {
        require_memory(40 * self.updated.changes().len(), "a table of the changes")?;
        Ok(Output(self.updated.changes_to_arrow()))
    }

    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let counts = self.updated.counts();
        Ok(dict!(py, {
            "new": counts.new,
            "merged": counts.merged,
            "split": counts.split,
            "gone": counts.gone,
            "added_records": counts.added_records,
            "removed_records": counts.removed_records,
        }))
    }
}
