//! Which members of an archive hold the graph.

use super::{file_name, folder, sink_log};
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::{printable, show};

/// Extensions of files that describe a graph, or its vertices, and hold no edges.
const SIDE_FILES: &str = "html htm md rst pdf png jpg jpeg svg bib tex nodes node_labels node_attrs types graph_idx \
                          graph_labels link_labels link_attrs clu vec";
/// Extensions that only graph files have.
const GRAPH_FILES: &str = "mtx edges edgelist el wel gml graphml net graph gr adjlist sif sg wsg egr";
const TABLE_FILES: &str = "csv tsv parquet arrow feather jsonl";
/// The most members that a refusal lists.
const MOST_LISTED: usize = 12;

/// Whether `name` is surely the one to read: it is `wanted`, or else SuiteSparse's `NAME/NAME.mtx`.
pub(super) fn is_sure(name: &str, wanted: Option<&str>) -> bool {
    match (wanted, &segments(name)[..]) {
        (Some(wanted), segments) => segments == self::segments(wanted),
        (None, [folder, file]) => file.strip_suffix(".mtx") == Some(folder),
        (None, _) => false,
    }
}

pub(super) fn segments(name: &str) -> Vec<&str> {
    name.split(['/', '\\']).filter(|segment| !matches!(*segment, "" | ".")).collect()
}

/// The positions of the members to read, and whether others may have been left out for their names.
pub(super) fn choose(names: &[String], wanted: Option<&str>) -> Parsed<(Vec<usize>, bool)> {
    let chosen = positions(names, wanted)?;
    let files = names.iter().filter(|name| !segments(name).into_iter().any(folder::is_bookkeeping)).count();
    let is_picked = wanted.is_none() && (files > chosen.len() || is_sure(&names[chosen[0]], None));
    Ok((chosen, is_picked))
}

/// One member, or the parts of a table.
fn positions(names: &[String], wanted: Option<&str>) -> Parsed<Vec<usize>> {
    let among = |positions: &[usize], test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        positions.iter().copied().filter(|&position| test(&names[position])).collect()
    };
    let all: Vec<usize> = (0..names.len()).collect();
    let mut chosen = among(&all, &|name| is_sure(name, wanted));
    if let (Some(wanted), []) = (wanted, &chosen[..]) {
        chosen = among(&all, &|name| segments(name).ends_with(&segments(wanted)));
        if chosen.is_empty() {
            return Err(listing(&format!("no member is named {}; it has", show(wanted)), names, &all).into());
        }
    }
    if chosen.is_empty() {
        refuse_other_formats(names)?;
        chosen = among(&all, &|name| !is_side_file(name, names));
        let is_part = |&position: &usize| is_part(&names[position]);
        if !chosen.is_empty() && chosen.iter().all(is_part) && in_one_table(names, &chosen) {
            return Ok(chosen);
        }
    }
    match chosen.len() {
        1 => Ok(chosen),
        0 if names.is_empty() => Err(Doubt::new(DoubtKind::Parts, "the archive is empty").into()),
        0 => Err(listing("no member of the archive looks like a graph; it has", names, &all).into()),
        _ => Err(listing("several members of the archive could be the graph:", names, &chosen).into()),
    }
}

fn listing(lead: &str, names: &[String], positions: &[usize]) -> Doubt {
    let listed: Vec<String> = positions.iter().take(MOST_LISTED).map(|&position| printable(&names[position])).collect();
    let more = if positions.len() > MOST_LISTED {
        format!(" and {} more", positions.len() - MOST_LISTED)
    } else {
        String::new()
    };
    let mut doubt = Doubt::new(DoubtKind::Parts, format!("{lead} {}{more}", listed.join(", ")));
    for &position in positions.iter().take(MOST_LISTED) {
        doubt = doubt.cure(Setting::Member(names[position].clone()), "reads that member");
    }
    doubt
}

/// Some formats are zip archives themselves.
fn refuse_other_formats(names: &[String]) -> Parsed<()> {
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    let cause = if has("[Content_Types].xml") || (has("mimetype") && has("content.xml")) {
        "this is a spreadsheet workbook; save the sheet as CSV"
    } else if !names.is_empty() && names.iter().all(|name| name.ends_with(".npy")) {
        "this is a NumPy or SciPy .npz file; give its arrays to sscc's Python package, or write it with scipy.io.mmwrite"
    } else if let Some(cause) = names.iter().flat_map(|name| segments(name)).find_map(folder::objection) {
        cause
    } else if names.iter().any(|name| segments(name).contains(&sink_log::FOLDER)) {
        "this is the folder of a Spark streaming sink, whose log says which parts count; unpack it first"
    } else {
        return Ok(());
    };
    Err(Doubt::new(DoubtKind::Format, cause).into())
}

fn is_side_file(name: &str, names: &[String]) -> bool {
    let (base, extension) = (file_name::base(name), file_name::extension(name));
    let is_among = |list: &str, extension: &str| list.split(' ').any(|known| known == extension);
    let stem = base.split('.').next().unwrap_or_default();
    let is_a_notice = stem.starts_with("readme")
        || is_among("license licence copying", stem)
        || matches!(&*base, "citation" | "citation.cff");
    let is_konect = || names.iter().any(|other| file_name::base(other).starts_with("out."));
    // As `football.txt` beside `football.gml`.
    let describes_a_graph = |stem: &str| {
        let mut extensions = names.iter().filter_map(|other| other.strip_prefix(stem)?.strip_prefix('.'));
        extensions.any(|extension| is_among(GRAPH_FILES, extension))
    };
    segments(name).into_iter().any(folder::is_bookkeeping)
        || (is_a_notice && !is_among(GRAPH_FILES, &extension) && !is_among(TABLE_FILES, &extension))
        || is_among(SIDE_FILES, &extension)
        || (["meta.", "ent.", "rel."].iter().any(|start| base.starts_with(start)) && is_konect())
        || name.strip_suffix(".txt").is_some_and(describes_a_graph)
}

/// Whether Spark, Hadoop or DuckDB would give a part this name.
fn is_part(name: &str) -> bool {
    let base = file_name::base(name);
    let numbered =
        |start: &&str| base.strip_prefix(start).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    ["part-", "part-r-", "part-m-", "data_"].iter().any(numbered)
}

/// Whether the parts lie in one folder, but for its `key=value` folders.
fn in_one_table(names: &[String], parts: &[usize]) -> bool {
    let table = |&position: &usize| {
        let mut folders = segments(&names[position]);
        folders.pop();
        folders.retain(|folder| !folder.contains('='));
        folders
    };
    parts.iter().all(|part| table(part) == table(&parts[0]))
}
