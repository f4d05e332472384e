//! Text and JSON that stay what they are. Each row is written as it came, with the added cells at its end.

use std::io::Write;

use rayon::prelude::*;

use super::added::{Added, Cluster};
use super::pass;
use super::survey::{FileKind, Survey, refuse_clash};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::again::TableAgain;
use crate::input::problem::Parsed;
use crate::input::table::json_lines::{JsonKey, Object, without_nan};
use crate::input::table::text::cell::{self, Company};
use crate::input::table::text::tokenizer::BLANKS;
use crate::input::table::wanted::{Form, RawLines, Shape, Wanted, Whole, split_ending};
use crate::output::TableFormat;

/// Whether the rows can be written as they came. A table with semicolons is CSV too, and keeps them.
pub(super) fn suits(survey: &Survey) -> bool {
    match (survey.common_kind(), survey.format) {
        (Some(FileKind::Text { .. }), None) => true,
        (Some(&FileKind::Text { separator, .. }), Some(TableFormat::Csv)) => matches!(separator, b',' | b';'),
        (Some(&FileKind::Text { separator, .. }), Some(TableFormat::Tsv)) => separator == b'\t',
        _ => survey.format() == TableFormat::JsonLines && survey.files.iter().all(|file| file.kind == FileKind::Json),
    }
}

pub(super) fn write(
    table: &TableAgain,
    source: Source,
    survey: &Survey,
    added: &mut Added,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let (mut speller, mut is_first) = (Speller { separator: None, ending: b"\n".into(), constants: Vec::new() }, true);
    let mut file = String::new();
    pass::run(table, source, Wanted::Whole, |blocks| {
        let mut pieces = Vec::new();
        for block in &blocks {
            match &block.rows.whole {
                Whole::Start(shape) => {
                    let header = speller.start(shape, &added.names).filter(|_| std::mem::take(&mut is_first));
                    out.write_all(&header.unwrap_or_default()).map_err(|error| Error::Output { error })?;
                    file.clone_from(&shape.file);
                }
                Whole::Lines(lines) => pieces.push((lines, added.take(block.rows.rows as usize, survey)?)),
                _ => {}
            }
        }
        let texts: Vec<_> = pieces.par_iter().map(|(lines, vertices)| speller.rows(lines, vertices, added)).collect();
        for text in texts {
            out.write_all(&text.map_err(|problem| problem.in_file(&file))?).map_err(|error| Error::Output { error })?;
        }
        Ok(())
    })
}

/// Spells the rows of one file.
struct Speller {
    /// JSON has none.
    separator: Option<u8>,
    /// For a last line that has none.
    ending: Vec<u8>,
    constants: Vec<(String, Option<String>)>,
}

impl Speller {
    /// Turns to a file of this `shape`. Returns its header, if it has one, with the `added` names.
    fn start(&mut self, shape: &Shape, added: &[String]) -> Option<Vec<u8>> {
        self.constants.clone_from(&shape.constants);
        let Form::Text { separator, header, .. } = &shape.form else { return None };
        self.separator = Some(*separator);
        let (names, ending) = split_ending(header.as_ref()?);
        if !ending.is_empty() {
            self.ending = ending.into();
        }
        let mut text = names.to_vec();
        for name in self.constants.iter().map(|(name, _)| name).chain(added) {
            self.append(&mut text, name, Cluster::Text(name));
        }
        Some([text, self.ending.clone()].concat())
    }

    fn rows(&self, lines: &RawLines, vertices: &[u32], added: &Added) -> Parsed<Vec<u8>> {
        let (mut text, digits) = (Vec::new(), &mut itoa::Buffer::new());
        for ((row, ending, line), &vertex) in lines.iter().zip(vertices) {
            if self.separator.is_none() {
                refuse_clashing_member(row, &added.names).map_err(|problem| problem.at_line(line))?;
            }
            if !added.is_written(vertex) {
                continue;
            }
            text.extend_from_slice(if self.separator.is_some() { row } else { without_closing_brace(row) });
            for (name, value) in &self.constants {
                self.append(&mut text, name, value.as_deref().map_or(Cluster::Null, Cluster::Text));
            }
            self.append(&mut text, &added.names[0], added.cluster(vertex, digits));
            if let Some(keep) = added.keep(vertex) {
                self.append(&mut text, &added.names[1], Cluster::Integer(if keep { "true" } else { "false" }));
            }
            text.extend(self.separator.is_none().then_some(b'}'));
            text.extend_from_slice(if ending.is_empty() { &self.ending } else { ending });
        }
        Ok(text)
    }

    /// Appends a cell of the column with this `name` to a row.
    #[inline]
    fn append(&self, text: &mut Vec<u8>, name: &str, value: Cluster) {
        let string =
            |text: &mut Vec<u8>, string: &str| serde_json::to_writer(text, string).expect("memory takes any text");
        match self.separator {
            Some(separator) => text.push(separator),
            None => {
                text.extend((text.last() != Some(&b'{')).then_some(b','));
                string(text, name);
                text.push(b':');
            }
        }
        match (value, self.separator) {
            (Cluster::Integer(digits), _) => text.extend_from_slice(digits.as_bytes()),
            (Cluster::Text(id), Some(separator)) => cell::write(text, id, separator, Company::KnownAsOwn),
            (Cluster::Text(id), None) => string(text, id),
            (Cluster::Null, Some(BLANKS)) => text.extend_from_slice(b"\"\""),
            (Cluster::Null, Some(_)) => {}
            (Cluster::Null, None) => text.extend_from_slice(b"null"),
        }
    }
}

fn without_closing_brace(object: &[u8]) -> &[u8] {
    object.trim_ascii_end().strip_suffix(b"}").unwrap_or(object).trim_ascii_end()
}

fn refuse_clashing_member(object: &[u8], added: &[String]) -> Parsed<()> {
    let object = without_nan(object);
    let Ok(Object(members)) = serde_json::from_slice(&object) else { return Ok(()) };
    members.iter().try_for_each(|(JsonKey(key), _)| refuse_clash(key, added))
}
