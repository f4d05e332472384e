//! The log of a Spark streaming sink, which says which files of its folder are the table.
//!
//! A task that failed or was repeated leaves its files behind, and the log does not list them. The
//! folder `_spark_metadata` has a file for each batch, named by its number. Every so often a file
//! `N.compact` repeats all that came before. Each is a line `v1`, and then a JSON object for each part.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::file_name;
use super::part::Part;
use crate::error::Result;
use crate::input::problem::{Parsed, Problem};
use crate::printable::show;

pub(super) const FOLDER: &str = "_spark_metadata";

#[derive(serde::Deserialize)]
struct LogEntry {
    /// A URI, from where the table lay when it was written.
    path: String,
    action: String,
}

/// Keeps those of the `parts` below `table` that its log lists. All that it lists must be there.
pub(super) fn keep_listed(table: &Path, parts: &mut Vec<Part<'static>>) -> Result<()> {
    let log = table.join(FOLDER);
    let mut listed = HashSet::new();
    for batch in batches(&log).map_err(|problem| problem.in_file(&file_name::of_path(&log)))? {
        apply(&batch, &mut listed).map_err(|problem| problem.in_file(&file_name::of_path(&batch)))?;
    }
    // The table may have moved since, so a part is known by its path below the table.
    let mut by_name: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for uri in &listed {
        by_name.entry(last_segment(uri)).or_default().push(uri);
    }
    parts.retain(|part| {
        let below = part.path().and_then(|path| path.strip_prefix(table).ok()).unwrap_or(Path::new(""));
        let ending: String = below.iter().map(|segment| format!("/{}", segment.to_string_lossy())).collect();
        let Some(uris) = by_name.get_mut(last_segment(&ending)) else { return false };
        let before = uris.len();
        uris.retain(|uri| !uri.ends_with(&ending));
        uris.len() < before
    });
    match by_name.into_iter().find(|(_, uris)| !uris.is_empty()) {
        Some((lost, _)) => Err(Problem::new(format!("the log lists the part {}, which is missing", show(lost)))
            .in_file(&file_name::of_path(&log))),
        None => Ok(()),
    }
}

/// The files that together list every part, in their order.
fn batches(log: &Path) -> Parsed<Vec<PathBuf>> {
    let (mut files, mut first) = (BTreeMap::new(), 0);
    for entry in log.read_dir()? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let compact = name.strip_suffix(".compact");
        if let (Ok(number), true) = (compact.unwrap_or(&name).parse::<u64>(), path.is_file()) {
            if compact.is_some() {
                first = first.max(number);
                files.insert(number, path);
            } else {
                files.entry(number).or_insert(path);
            }
        }
    }
    let mut batches = Vec::new();
    for (expected, (number, path)) in (first..).zip(files.split_off(&first)) {
        if number != expected {
            return Err(Problem::new(format!("the log lacks batch {expected}, so the table's parts are unknown")));
        }
        batches.push(path);
    }
    Ok(batches)
}

/// Adds the parts that a `batch` adds, and removes those that it deletes.
fn apply(batch: &Path, listed: &mut HashSet<String>) -> Parsed<()> {
    let text = std::fs::read_to_string(batch)?;
    let mut lines = (1..).zip(text.lines());
    if lines.next() != Some((1, "v1")) {
        return Err(Problem::at(1, "the log does not start with `v1`, the version that sscc reads"));
    }
    for (number, line) in lines.filter(|(_, line)| !line.is_empty()) {
        let entry: LogEntry = serde_json::from_str(line).map_err(|_| Problem::at(number, "the entry is damaged"))?;
        let part = file_name::unescape(&entry.path);
        match &*entry.action {
            "add" => listed.insert(part),
            "delete" => listed.remove(&part),
            other => return Err(Problem::at(number, format!("the action {} is unknown", show(other)))),
        };
    }
    Ok(())
}

/// The name of the file at the end of a `path`.
fn last_segment(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
