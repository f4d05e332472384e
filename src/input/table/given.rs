//! The columns that the user has given, or that a header or a format fixes.

use super::hints::{Hints, Purpose};
use super::preview::Preview;
use super::text::cell::{EDGES_HEADER, LABELS_HEADER};
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind};
use crate::printable::show;

/// A header that has exactly one of these pairs fixes the ends. The manual publishes the list.
pub(crate) const FIXED_PAIRS: [[&str; 2]; 6] = [
    ["source", "target"],
    ["src", "dst"],
    ["id_l", "id_r"],
    ["unique_id_l", "unique_id_r"],
    ["node1", "node2"],
    EDGES_HEADER,
];

/// The columns of the first end and of the second. A table of vertices has only the first.
pub(crate) type EndColumns = [Vec<usize>; 2];

/// The columns of the ids, if they are settled without a look at any value.
pub(crate) fn columns(preview: &Preview, hints: &Hints) -> Parsed<Option<EndColumns>> {
    let [source, target] = resolve_ends(preview, hints)?;
    let Preview { layout, has_fixed_ends, .. } = preview;
    // Names from a comment may be the words of a sentence, so they fix only the leading columns.
    let by_names =
        fixed_pair(&layout.columns, hints.purpose).filter(|ends| layout.header || ends.iter().all(|&end| end < 2));
    let fixed = if *has_fixed_ends { Some([0, 1]) } else { by_names };
    Ok(match hints.purpose {
        Purpose::Vertices { .. } if !hints.ends_are_default => Some([source, target]),
        Purpose::Vertices { .. } => (layout.columns.len() == 1 && source.is_empty()).then(|| [vec![0], target]),
        Purpose::Records => Some([source, target]),
        Purpose::Edges if hints.have_ends() => Some([source, target]),
        Purpose::Labels if !source.is_empty() && !target.is_empty() => Some([source, target]),
        Purpose::Labels if hints.have_ends() => None,
        Purpose::Edges | Purpose::Labels => fixed.map(|ends| ends.map(|column| vec![column])),
    })
}

/// The one pair among these `names` that fixes the ends of edges, or the ids and their labels.
pub(crate) fn fixed_pair(names: &[String], purpose: Purpose) -> Option<[usize; 2]> {
    let pairs = match purpose {
        Purpose::Edges => &FIXED_PAIRS[..],
        Purpose::Labels => &[LABELS_HEADER],
        Purpose::Vertices { .. } | Purpose::Records => &[],
    };
    let columns_named = |name: &str| -> Vec<usize> {
        (0..names.len()).filter(|&column| bare(&names[column]).eq_ignore_ascii_case(name)).collect()
    };
    let mut found = Vec::new();
    for [source, target] in pairs {
        for source in columns_named(source) {
            found.extend(columns_named(target).into_iter().map(|target| [source, target]));
        }
    }
    (found.len() == 1).then(|| found[0])
}

/// The columns that the `hints` give, of which there may be none.
pub(crate) fn resolve_ends(preview: &Preview, hints: &Hints) -> Parsed<EndColumns> {
    let given = |end: &Vec<String>| end.iter().map(|column| resolve(column, preview)).collect::<Parsed<Vec<_>>>();
    Ok([given(&hints.ends[0])?, given(&hints.ends[1])?])
}

/// The column that the user has given by `name` or by number.
pub(crate) fn resolve(name: &str, preview: &Preview) -> Parsed<usize> {
    let names = &preview.layout.columns;
    let fewest = if preview.layout.separator.is_some() { 2 } else { 0 };
    let cause = match name.parse::<usize>() {
        Ok(number) if number > 0 && number <= names.len().max(fewest) => return Ok(number - 1),
        Ok(_) => format!("there is no column {name}: the rows have {}, numbered from 1", names.len()),
        Err(_) => match position(names, name) {
            Some(column) if names.iter().filter(|other| *other == name).count() < 2 => return Ok(column),
            Some(_) => format!("several columns are named {}; give the one that you mean by its number", show(name)),
            None => format!("no column is named {}", show(name)),
        },
    };
    Err(Doubt::new(DoubtKind::Setting, cause).at(preview.line).found(&preview.layout).into())
}

/// The column with this name, in its exact spelling or else in any case.
pub fn position(names: &[String], name: &str) -> Option<usize> {
    let loosely = |name: &str| bare(name).to_lowercase();
    names
        .iter()
        .position(|other| other == name)
        .or_else(|| names.iter().position(|other| !other.is_empty() && loosely(other) == loosely(name)))
}

/// A name without the marker that makes a comment of its header.
fn bare(name: &str) -> &str {
    name.trim_start_matches(['#', '%']).trim()
}
