//! LDBC Graphalytics: `NAME.v` lists the vertices, and `NAME.e` the edges between them.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::filter::{Filter, VALUE};
use super::foreign;
use crate::error::Result;
use crate::ids::batch::Batch;
use crate::ids::dictionary::Dictionary;
use crate::ids::per_code::{DIRECT_LIMIT, PerCode};
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::encoding::{self, IdEncodings};
use crate::input::bytes::file_name::{self, COMPRESSED};
use crate::input::bytes::lines::{has_content, whole_lines, words};
use crate::input::bytes::part::Origin;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Condition;
use crate::printable::show;

/// The vertex file and the edge file, if `path` is one of them and the other lies beside it.
pub fn pair(path: &Path) -> Option<[PathBuf; 2]> {
    let name = path.file_name()?.to_str()?;
    let plain = COMPRESSED.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    let (stem, extension) = plain.rsplit_once('.').filter(|(_, extension)| matches!(*extension, "v" | "e"))?;
    let find = |wanted: &str| {
        let mut beside =
            [""].iter().chain(&COMPRESSED).map(|suffix| path.with_file_name(format!("{stem}.{wanted}{suffix}")));
        if wanted == extension { Some(path.to_owned()) } else { beside.find(|path| path.exists()) }
    };
    Some([find("v")?, find("e")?])
}

pub(crate) fn lone_file() -> Problem {
    Problem::new("a Graphalytics graph is two files side by side, NAME.v and NAME.e")
}

pub(crate) fn read(
    [vertex_file, edge_file]: &[PathBuf; 2],
    conditions: &[Condition],
    intake: &mut Intake,
) -> Result<()> {
    let dictionary = Dictionary::new(DIRECT_LIMIT);
    intake.file = file_name::of_path(vertex_file);
    let listed = vertices(vertex_file, &dictionary, intake).map_err(|problem| problem.in_file(&intake.file))?;
    intake.file = file_name::of_path(edge_file);
    edges(edge_file, &dictionary, &listed, conditions, intake).map_err(|problem| problem.in_file(&intake.file))
}

/// Reads the file at `path` in blocks that `parse` turns into batches.
fn parse(
    path: &Path,
    intake: &mut Intake,
    parse: impl Fn(Block, &mut IdEncodings) -> Parsed<Batch> + Sync,
) -> Parsed<()> {
    let content = Origin::Path(path.into()).open(&intake.watch)?.content;
    let (mut text, mut all) = (Text::new(encoding::decode(&content.start, content.input)?), IdEncodings::default());
    foreign::refuse_unknown_binary(text.head()?.bytes)?;
    let parse = |block: Block| {
        let mut encodings = IdEncodings::default();
        Ok((parse(block, &mut encodings)?, encodings))
    };
    text.parse(intake, whole_lines, parse, |encodings| {
        all.add(encodings);
        Ok(())
    })?;
    all.verdict()?.map_or(Ok(()), |doubt| intake.note(doubt))
}

fn rows(block: Block<'_>) -> impl Iterator<Item = (u64, impl Iterator<Item = &[u8]>)> {
    block.lines().filter(|(_, line)| has_content(line, b'#')).map(|(number, line)| (number, words(line)))
}

fn id(
    word: Option<&[u8]>,
    line: u64,
    encodings: &mut IdEncodings,
    batch: &mut Batch,
) -> Parsed<crate::ids::batch::Handle> {
    let word = word.ok_or_else(|| Problem::at(line, "an edge needs two ids"))?;
    Ok(batch.text(&encodings.decode(word, line).map_err(|cause| Problem::at(line, cause))?))
}

/// Hands on the vertices, and returns a mark for the code of each.
fn vertices(path: &Path, dictionary: &Dictionary, intake: &mut Intake) -> Parsed<PerCode> {
    let listed = Mutex::new(PerCode::default());
    parse(path, intake, |block, encodings| {
        let mut batch = Batch::default();
        for (line, mut words) in rows(block) {
            let vertex = id(words.next(), line, encodings, &mut batch)?;
            batch.mention(vertex);
        }
        let codes = dictionary.encode(batch.clone())?;
        let mut listed = listed.lock().unwrap_or_else(PoisonError::into_inner);
        listed.cover(codes.as_flattened())?;
        let mut marks = listed.words();
        codes.into_iter().for_each(|[code, _]| *marks.at(code) = 1);
        Ok(batch)
    })?;
    Ok(listed.into_inner().unwrap_or_else(PoisonError::into_inner))
}

fn edges(
    path: &Path,
    dictionary: &Dictionary,
    listed: &PerCode,
    conditions: &[Condition],
    intake: &mut Intake,
) -> Parsed<()> {
    let (filter, mark) = (Filter::new(conditions, &VALUE)?, listed.reader());
    parse(path, intake, |block, encodings| {
        let (mut batch, mut lines) = (Batch::default(), Vec::new());
        for (line, mut words) in rows(block) {
            let ends = [
                Some(id(words.next(), line, encodings, &mut batch)?),
                Some(id(words.next(), line, encodings, &mut batch)?),
            ];
            batch.row(ends, filter.passes(words.next(), line)?);
            lines.resize(batch.len(), line);
        }
        for (ends, line) in dictionary.encode(batch.clone())?.into_iter().zip(lines) {
            if let Some(stranger) = ends.into_iter().find(|&code| mark(code) == 0) {
                return Err(Problem::at(
                    line,
                    format!("the vertex {} is not in the .v file", show(dictionary.name(stranger))),
                ));
            }
        }
        Ok(batch)
    })
}
