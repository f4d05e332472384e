//! How the library spells ids, tests and columns, so that the package needs no copy of its rules.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sscc::{Condition, unstable};

use crate::errors::to_python;

/// The text by which the library knows a binary id.
#[pyfunction]
pub fn escape_bytes(id: &[u8]) -> String {
    String::from_utf8_lossy(&unstable::escape_bytes(id)).into_owned()
}

/// The inverse of [`escape_bytes`].
#[pyfunction]
pub fn unescape_bytes(text: &str) -> PyResult<Vec<u8>> {
    unstable::unescape_bytes(text).ok_or_else(|| PyValueError::new_err("this text spells no binary id"))
}

/// The column that a test such as `score>=0.9` reads.
#[pyfunction]
pub fn tested_column(py: Python, test: &str) -> PyResult<String> {
    let condition: Condition = test.parse().map_err(|error| to_python(py, error))?;
    Ok(condition.column().into())
}

/// The position from 0 of the column that the library finds for `reference`, which is a name or a number from 1.
#[pyfunction]
pub fn column_position(names: Vec<String>, reference: &str) -> Option<usize> {
    match reference.parse::<usize>() {
        Ok(number) => (1..=names.len()).contains(&number).then(|| number - 1),
        Err(_) => unstable::column_position(&names, reference),
    }
}
