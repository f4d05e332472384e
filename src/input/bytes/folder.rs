//! The parts in a folder, as Spark, DuckDB and Hive leave them.

use std::path::{Path, PathBuf};

use super::part::{Part, Partition};
use super::{file_name, sink_log};
use crate::error::Result;
use crate::input::problem::{Parsed, Problem};
use crate::input::{Doubt, DoubtKind};

/// Deeper folders suggest a loop of links.
const MOST_DEPTH: usize = 16;

/// The data files below `folder`, in the order of their names. As in an archive, SuiteSparse's
/// `NAME/NAME.mtx` wins over its side files.
pub(crate) fn parts(folder: &Path) -> Result<Vec<Part<'static>>> {
    if let Some(matrix) = suitesparse_matrix(folder) {
        let cause =
            "this file is the graph, and any others beside it are its side files; give its own path to pin this";
        return Ok(vec![Part { picked: Some(Box::new(Doubt::new(DoubtKind::Parts, cause))), ..Part::at(&matrix) }]);
    }
    let mut parts = Vec::new();
    walk(folder, &Vec::new(), 0, &mut parts)?;
    if parts.is_empty() && !folder.join("_SUCCESS").exists() {
        let problem = Problem::from(Doubt::new(DoubtKind::Parts, "the folder holds no data files"));
        return Err(problem.in_file(&file_name::of_path(folder)));
    }
    Ok(parts)
}

fn walk(folder: &Path, partition: &Partition, depth: usize, parts: &mut Vec<Part<'static>>) -> Result<()> {
    let names = list(folder, depth).map_err(|problem| problem.in_file(&file_name::of_path(folder)))?;
    let first_part = parts.len();
    for name in names.iter().filter(|name| !is_bookkeeping(&name.to_string_lossy())) {
        let path = folder.join(name);
        if path.is_dir() {
            let mut partition = partition.clone();
            partition.extend(partition_column(&name.to_string_lossy()));
            walk(&path, &partition, depth + 1, parts)?;
        } else if path.metadata().is_ok_and(|file| !file.is_file()) {
            // Opening a pipe waits for a writer that may never come.
            let cause = "this is a pipe, a socket or a device, and a folder's parts must be regular files";
            return Err(Problem::from(Doubt::new(DoubtKind::Parts, cause)).in_file(&file_name::of_path(&path)));
        } else {
            parts.push(Part { partition: partition.clone(), ..Part::at(&path) });
        }
    }
    if folder.join(sink_log::FOLDER).is_dir() {
        let mut found = parts.split_off(first_part);
        sink_log::keep_listed(folder, &mut found)?;
        parts.append(&mut found);
    }
    Ok(())
}

fn list(folder: &Path, depth: usize) -> Parsed<Vec<std::ffi::OsString>> {
    let refusal = |cause: &str| Err(Doubt::new(DoubtKind::Parts, cause).into());
    if depth > MOST_DEPTH {
        return refusal("the folders are nested too deeply");
    }
    let mut names = Vec::new();
    for entry in folder.read_dir()? {
        names.push(entry?.file_name());
    }
    names.sort();
    match names.iter().find_map(|name| objection(&name.to_string_lossy())) {
        Some(cause) => refusal(cause),
        None if folder.join("data").is_dir() && is_iceberg(&folder.join("metadata")) => refusal(LOGGED_TABLE),
        None => Ok(names),
    }
}

const LOGGED_TABLE: &str = "this is a Delta, Iceberg or Hudi table, whose folder also holds rows that were deleted; \
                            export the table as Parquet";

/// Why the files beside an entry of this name are not simply the table's rows.
pub(crate) fn objection(name: &str) -> Option<&'static str> {
    match name {
        "_delta_log" | ".hoodie" => Some(LOGGED_TABLE),
        "_temporary" => Some("the folder holds `_temporary`, so the job that writes it is unfinished or has failed"),
        _ if name.ends_with("._COPYING_") => Some("a part is still being copied"),
        _ => None,
    }
}

fn is_iceberg(metadata: &Path) -> bool {
    let mut entries = metadata.read_dir().into_iter().flatten().flatten();
    entries.any(|entry| entry.file_name().to_string_lossy().ends_with(".metadata.json"))
}

/// Whether a file or folder of this name holds no rows: `_SUCCESS`, `.crc` files and the like.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    name.starts_with('.')
        || (name.starts_with('_') && !name.contains('='))
        || name.ends_with(".crc")
        || name.ends_with("_$folder$")
}

/// The column and the value that a `key=value` folder stands for.
pub(crate) fn partition_column(name: &str) -> Option<(String, Option<String>)> {
    let (key, value) = name.split_once('=')?;
    let is_null = value == "__HIVE_DEFAULT_PARTITION__";
    Some((file_name::unescape(key), (!is_null).then(|| file_name::unescape(value))))
}

/// The file `NAME/NAME.mtx`, if all others in the `folder` are named like its side files: `NAME_b.mtx`.
fn suitesparse_matrix(folder: &Path) -> Option<PathBuf> {
    let name = folder.canonicalize().ok()?.file_name()?.to_str()?.to_owned();
    let (matrix, side_file) = (format!("{name}.mtx"), format!("{name}_"));
    for entry in folder.read_dir().ok()? {
        let other = entry.ok()?.file_name().into_string().ok()?;
        if other != matrix && !other.starts_with(&side_file) && !is_bookkeeping(&other) {
            return None;
        }
    }
    Some(folder.join(matrix)).filter(|matrix| matrix.is_file())
}
