//! The library's errors, doubts and reports as plain Python values.
//! `_errors.py` types them, and `_cures.py` words them.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use sscc::{Doubt, Error, Reading, Report, Setting, SharedValue};

pyo3::create_exception!(sscc._native, NativeError, PyException, "Its arguments are a kind, a message and details.");
pyo3::import_exception!(sscc, TooLargeError);

/// Raises unless there is room for so many `bytes`. A thread that holds the GIL asks before it
/// allocates much, as it cannot wait for memory as a worker does.
pub fn require_memory(bytes: usize, what: &str) -> PyResult<()> {
    let granted = sscc::unstable::require_memory(bytes as u64, || what.into());
    granted.map_err(|error| TooLargeError::new_err(error.to_string()))
}

/// A dictionary of these keys and values.
macro_rules! dict {
    ($py:expr, { $($key:literal: $value:expr),* $(,)? }) => {{
        let dict = pyo3::types::PyDict::new($py);
        $(dict.set_item($key, $value)?;)*
        dict
    }};
}
pub(crate) use dict;

pub fn to_python(py: Python, error: Error) -> PyErr {
    let (kind, details) = match &error {
        Error::Input { io: Some(std::io::ErrorKind::NotFound), .. } => ("missing", None),
        Error::Input { io: Some(std::io::ErrorKind::PermissionDenied), .. } | Error::Output { .. } => ("file", None),
        Error::Input { doubt: found, .. } => ("input", Some(doubt(py, found))),
        Error::TooLarge { stream_may_fit: true, .. } => ("too large to hold", None),
        Error::TooLarge { .. } => ("too large", None),
        Error::Device { .. } => ("device", None),
        Error::Unproven { report: spent, .. } => ("unproven", Some(report(py, spent))),
        Error::Refuted { .. } => ("refuted", None),
        _ => ("invalid", None),
    };
    match details.transpose() {
        Ok(details) => NativeError::new_err((kind, error.to_string(), details.map(Bound::unbind))),
        Err(error) => error,
    }
}

pub fn doubt<'py>(py: Python<'py>, doubt: &Doubt) -> PyResult<Bound<'py, PyDict>> {
    let cures = PyList::empty(py);
    for cure in &doubt.cures {
        if let Some(arguments) = all_as_arguments(py, &cure.settings)? {
            cures.append((arguments, &cure.effect))?;
        }
    }
    let columns = doubt.found.as_ref().map(|layout| layout.columns.clone()).unwrap_or_default();
    Ok(
        dict!(py, { "message": doubt.to_string(), "file": &doubt.file, "line": doubt.line, "columns": columns, "cures": cures }),
    )
}

/// The settings of a cure, unless Python lacks an argument for one. The rest would not cure.
fn all_as_arguments<'py>(py: Python<'py>, settings: &[Setting]) -> PyResult<Option<Bound<'py, PyDict>>> {
    let all = PyDict::new(py);
    for setting in settings {
        let Some(arguments) = as_arguments(py, setting)? else { return Ok(None) };
        all.update(arguments.as_mapping())?;
    }
    Ok(Some(all))
}

/// A setting under the names of Python's arguments. Its columns are still named or numbered from 1.
fn as_arguments<'py>(py: Python<'py>, setting: &Setting) -> PyResult<Option<Bound<'py, PyDict>>> {
    Ok(Some(match setting {
        Setting::Format(format) => dict!(py, { "format": format.name() }),
        Setting::Columns(source, target) => dict!(py, { "source": source, "target": target }),
        Setting::Ends(source, target) => dict!(py, { "source": source, "target": target }),
        Setting::Header(header) => dict!(py, { "header": header }),
        Setting::Separator(separator) => dict!(py, { "separator": char::from(*separator) }),
        Setting::Comments(markers) => dict!(py, { "comments": markers }),
        Setting::Bipartite => dict!(py, { "bipartite": true }),
        Setting::Member(name) => dict!(py, { "member": name }),
        Setting::LabelColumns(id, label) => dict!(py, { "id_column": id, "label_column": label }),
        Setting::VertexColumns(columns) => dict!(py, { "vertex_column": columns }),
        Setting::VertexHeader(header) => dict!(py, { "vertex_header": header }),
        Setting::VertexSeparator(separator) => dict!(py, { "vertex_separator": char::from(*separator) }),
        Setting::Id(columns) => dict!(py, { "id": columns }),
        Setting::Key(columns) => dict!(py, { "keys": columns }),
        Setting::Ignore(value) => dict!(py, { "ignore": [value] }),
        Setting::Replace => dict!(py, { "replace": true }),
        Setting::DropMost => dict!(py, { "drop_most": true }),
        Setting::NewRules => dict!(py, { "new_rules": true }),
        Setting::NoGuess => dict!(py, { "guess": false }),
        _ => return Ok(None),
    }))
}

pub fn reading<'py>(py: Python<'py>, reading: &Reading) -> PyResult<Bound<'py, PyDict>> {
    let each = |doubts: &[Doubt]| doubts.iter().map(|found| doubt(py, found)).collect::<PyResult<Vec<_>>>();
    let assumed = PyList::empty(py);
    for assumption in &reading.assumed {
        let found = doubt(py, &assumption.doubt)?;
        found.set_item("is_told", assumption.is_told)?;
        assumed.append(found)?;
    }
    let skipped = dict!(py, {
        "blank": reading.skipped.blank,
        "comments": reading.skipped.comments,
        "titles": reading.skipped.titles,
        "headers": reading.skipped.headers,
        "decoration": reading.skipped.decoration,
        "totals": reading.skipped.totals,
    });
    let ends = reading.layout.as_ref().map(|layout| [&layout.source[..], &layout.target].concat());
    Ok(dict!(py, {
        "doubts": each(&reading.doubts)?,
        "warnings": each(&reading.warnings)?,
        "assumed": assumed,
        "skipped": skipped,
        "end_columns": ends.unwrap_or_default(),
        "id_columns": sscc::unstable::id_columns(reading).and_then(|columns| serde_json::to_string(columns).ok()),
        "shared": reading.shared().into_iter().flatten().map(shared_value).collect::<Vec<_>>(),
    }))
}

pub fn shared_value(shared: &SharedValue) -> (String, String, u64, bool) {
    (shared.key.clone(), shared.value.clone(), shared.records, shared.linked)
}

pub fn report<'py>(py: Python<'py>, report: &Report) -> PyResult<Bound<'py, PyDict>> {
    Ok(dict!(py, {
        "adapter": &report.adapter,
        "sweeps": report.sweeps,
        "reliable_sweeps": report.reliable_sweeps,
        "corrections": report.corrections,
        "vertices_repaired": report.vertices_repaired,
        "faults_injected": report.faults_injected,
        "retries": report.retries,
        "unreliable_arcs_read": report.unreliable_arcs_read,
        "reliable_arcs_read": report.reliable_arcs_read,
        "round_trips": report.round_trips,
        "bytes_uploaded": report.bytes_uploaded,
        "setup_seconds": report.setup_time.as_secs_f64(),
        "upload_seconds": report.upload_time.as_secs_f64(),
        "solve_seconds": report.solve_time.as_secs_f64(),
        "check_seconds": report.check_time.as_secs_f64(),
        "notes": report.warnings().collect::<Vec<_>>(),
    }))
}
