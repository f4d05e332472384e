//! LDBC Graphalytics: `NAME.v` lists the vertices, and `NAME.e` the edges between them.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::{Format, Loaded, detect};
use crate::error::Result;
use crate::graph::Graph;
use crate::ids::list::Ids;
use crate::ids::numbering::Interner;
use crate::source::bytes::{self as source, Progress};
use crate::source::problem::{Parsed, Problem, show};
use crate::source::scan::{has_content, whole_lines, words};
use crate::source::text::{Block, Text};

/// The vertex file and the edge file, if `path` is one of them and the other lies beside it.
pub fn pair(path: &Path) -> Option<[PathBuf; 2]> {
    let name = path.file_name()?.to_str()?;
    let plain = detect::COMPRESSED.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    let (stem, extension) = plain.rsplit_once('.').filter(|(_, extension)| matches!(*extension, "v" | "e"))?;
    let find = |wanted: &str| {
        let beside = [""]
            .iter()
            .chain(&detect::COMPRESSED)
            .map(|suffix| path.with_file_name(format!("{stem}.{wanted}{suffix}")));
        if wanted == extension { Some(path.to_owned()) } else { beside.into_iter().find(|path| path.exists()) }
    };
    Some([find("v")?, find("e")?])
}

pub(super) fn lone_file() -> Problem {
    Problem::new("a Graphalytics graph is two files side by side, NAME.v and NAME.e")
}

pub(super) fn read([vertex_file, edge_file]: &[PathBuf; 2], progress: Option<Progress>) -> Result<Loaded> {
    let in_file = |path: &Path, problem: Problem| problem.in_file(&path.display().to_string());
    let ids = open(vertex_file, None).and_then(vertices).map_err(|problem| in_file(vertex_file, problem))?;
    let graph =
        open(edge_file, progress).and_then(|text| edges(text, ids)).map_err(|problem| in_file(edge_file, problem))?;
    Ok(Loaded { graph, format: Format::Graphalytics, notes: Vec::new() })
}

fn open(path: &Path, progress: Option<Progress>) -> Parsed<Text<'static>> {
    let (start, input) = source::open(Box::new(File::open(path)?), progress)?;
    let mut text = Text::new(source::decode(&start, input)?);
    detect::refuse_binary(text.head()?.bytes)?;
    Ok(text)
}

fn rows(block: Block<'_>) -> impl Iterator<Item = (u64, impl Iterator<Item = &[u8]>)> {
    block.lines().filter(|(_, line)| has_content(line, b'#')).map(|(number, line)| (number, words(line)))
}

fn vertices(text: Text) -> Parsed<Ids> {
    let interner = Interner::default();
    let mut loops = text.parse(whole_lines, |block| {
        rows(block).map(|(line, mut words)| Ok([interner.code(words.next().unwrap_or_default(), line)?; 2])).collect()
    })?;
    interner.number(&mut loops, &mut Vec::new())
}

fn edges(text: Text, ids: Ids) -> Parsed<Graph> {
    let listed = if matches!(ids, Ids::Range { .. }) { 0 } else { ids.len() as u32 };
    crate::memory::require(96 * u64::from(listed), || format!("an index of {listed} ids"))?;
    let index: HashMap<_, _, foldhash::fast::RandomState> =
        (0..listed).map(|vertex| (ids.name(vertex), vertex)).collect();
    let vertex = |word: Option<&[u8]>, line: u64| {
        let word = word.ok_or_else(|| Problem::at(line, "an edge needs two ids"))?;
        let found =
            str::from_utf8(word).ok().and_then(|id| if listed == 0 { ids.find(id) } else { index.get(id).copied() });
        found.ok_or_else(|| Problem::at(line, format!("the vertex {} is not in the .v file", show(word))))
    };
    let chunks = text.parse(whole_lines, |block| {
        rows(block).map(|(line, mut words)| Ok([vertex(words.next(), line)?, vertex(words.next(), line)?])).collect()
    })?;
    drop(index);
    Ok(Graph::from_chunks(ids, chunks)?)
}
