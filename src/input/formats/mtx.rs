//! Matrix Market. Every stored entry of a coordinate file is an edge, whatever its value; in an
//! array file, every value that is not zero. A file with no banner is read as coordinates.

use super::declared;
use super::filter::{Filter, VALUE};
use crate::ids::batch::{Batch, Handle};
use crate::ids::spelling::SIDES;
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::{self, has_content, unsigned, whole_lines, words};
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::hints::Hints;
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::limits::check_count;
use crate::memory;
use crate::printable::show;

struct Banner {
    coordinate: bool,
    /// The numbers in one value.
    parts: usize,
    /// How far below the diagonal an array's columns start, if only a triangle is stored.
    triangle: Option<u64>,
}

/// The words of the banner after `MatrixMarket`, in lower case, if `line` is one.
fn banner_words(line: &[u8]) -> Option<Vec<String>> {
    let line = String::from_utf8_lossy(&line[..line.len().min(256)]).to_lowercase();
    let rest = line.trim().strip_prefix('%')?.trim_start_matches(['%', ' ']).strip_prefix("matrixmarket")?;
    Some(rest.split_whitespace().map(str::to_owned).collect())
}

pub(super) fn has_banner(head: Block) -> bool {
    let mut comments = head.lines().take_while(|(_, line)| !has_content(line, b'%'));
    comments.any(|(_, line)| banner_words(line).is_some())
}

/// Whether a square matrix's size line leads rows of two indices, which no edge list would have.
pub(crate) fn has_size_line(head: Block) -> bool {
    let mut lines = head.lines().filter(|(_, line)| has_content(line, b'%')).map(|(_, line)| numbers(line));
    let Some(&[rows, columns, entries]) = lines.next().flatten().as_deref() else { return false };
    let mut present = 0;
    let is_entry =
        |line: Option<Vec<u64>>| matches!(line.as_deref(), Some(&[a, b]) if a.min(b) > 0 && a.max(b) <= rows);
    rows == columns
        && lines.inspect(|_| present += 1).all(is_entry)
        && present > 0
        && (!head.complete || present == entries)
}

fn numbers(line: &[u8]) -> Option<Vec<u64>> {
    words(line).take(4).map(unsigned).collect()
}

fn banner(words: &[String]) -> Result<Banner, String> {
    let word = |index: usize, what: &str, known: &[&str]| match words.get(index) {
        Some(word) if known.contains(&word.as_str()) => Ok(word.as_str()),
        Some(word) => Err(format!("the banner's {what} is {}, not {}", show(word), known.join(" or "))),
        None => Err(format!("the banner ends before its {what}")),
    };
    word(0, "object", &["matrix"])?;
    let coordinate = word(1, "format", &["coordinate", "array"])? == "coordinate";
    let field = word(2, "field", &["real", "double", "integer", "unsigned-integer", "complex", "pattern"])?;
    let triangle = match word(3, "symmetry", &["general", "symmetric", "skew-symmetric", "hermitian"])? {
        "general" => None,
        symmetry => Some(u64::from(symmetry == "skew-symmetric")),
    };
    let parts = match field {
        "pattern" if !coordinate => return Err("an array cannot have the field `pattern`".into()),
        "pattern" => 0,
        "complex" => 2,
        _ => 1,
    };
    Ok(Banner { coordinate, parts, triangle })
}

struct Matrix<'a> {
    banner: Banner,
    has_banner: bool,
    size_line: u64,
    /// Its rows and its columns.
    size: [u32; 2],
    entries: u64,
    /// Whether rows and columns are different vertices.
    bipartite: bool,
    filter: Filter<'a>,
}

pub(crate) fn read(mut text: Text, hints: &Hints, intake: &mut Intake) -> Parsed<()> {
    let matrix = header(&mut text, hints, intake)?;
    if matrix.banner.coordinate { matrix.coordinates(text, intake) } else { matrix.array(text, intake) }
}

/// A refusal of a file that may be no Matrix Market at all.
fn without_banner(line: u64, cause: &str) -> Problem {
    let doubt = Doubt::new(DoubtKind::Format, format!("the %%MatrixMarket banner is missing, and {cause}")).at(line);
    doubt.cure(Setting::Format(Format::Edges), "reads an edge list").into()
}

/// Reads the banner and the size line, and declares the vertices.
fn header<'a>(text: &mut Text, hints: &'a Hints, intake: &mut Intake) -> Parsed<Matrix<'a>> {
    let first = text.find_line(|line| has_content(line, b'%') || banner_words(line).is_some())?;
    let (first_line, first) = first.unwrap_or((1, Vec::new()));
    let (banner, has_banner, (line, size)) = match banner_words(&first) {
        Some(words) => {
            let banner = banner(&words).map_err(|cause| Problem::at(first_line, cause))?;
            let size = text.find_line(|line| has_content(line, b'%'))?;
            (banner, true, size.ok_or_else(|| Problem::at(first_line, "no size line follows the banner"))?)
        }
        None => (Banner { coordinate: true, parts: 1, triangle: None }, false, (first_line, first)),
    };
    let (rows, columns, entries) = match (numbers(&size).as_deref(), banner.coordinate) {
        (Some(&[rows, columns, entries]), true) => (rows, columns, entries),
        (Some(&[rows, columns]), false) => (rows, columns, 0),
        (Some(&[vertices, entries]), true) if !has_banner => (vertices, vertices, entries),
        _ if !has_banner => return Err(without_banner(line, &format!("{} is no size line", show(&size)))),
        (_, coordinate) => {
            let wanted = if coordinate { "rows, columns and entries" } else { "rows and columns" };
            return Err(Problem::at(line, format!("the size line should give {wanted}, not {}", show(&size))));
        }
    };
    if rows != columns && (!hints.bipartite || banner.triangle.is_some()) {
        let doubt = Doubt::new(
            DoubtKind::IdSpaces,
            format!("the matrix is rectangular ({rows} x {columns}), so it is no graph"),
        )
        .at(line);
        let doubt = if banner.triangle.is_none() {
            doubt.cure(Setting::Bipartite, "makes its rows and its columns the vertices")
        } else {
            doubt
        };
        return Err(
            if has_banner { doubt } else { doubt.cure(Setting::Format(Format::Edges), "reads an edge list") }.into()
        );
    }
    let filter = Filter::new(&hints.conditions, if banner.parts > 0 { &VALUE } else { &[] })?;
    if banner.parts == 2 && filter.0.iter().any(|test| test.wants_zero().is_none()) {
        return Err(Doubt::new(DoubtKind::Setting, "a complex value can only be tested for being 0")
            .at(first_line)
            .into());
    }
    if hints.bipartite {
        declare_sides([rows, columns], line, intake)?;
    } else {
        declared::vertices(rows, entries, line, intake)?;
    }
    Ok(Matrix {
        banner,
        has_banner,
        size_line: line,
        size: [rows as u32, columns as u32],
        entries,
        bipartite: hints.bipartite,
        filter,
    })
}

fn declare_sides(size: [u64; 2], line: u64, intake: &mut Intake) -> Parsed<()> {
    let count = size[0].saturating_add(size[1]);
    let fits = check_count(count).and_then(|()| memory::require(96 * count, || format!("a graph of {count} vertices")));
    fits.map_err(|why| Problem::met(line, why))?;
    let mut batch = Batch::default();
    for (side, index) in (0..2).flat_map(|side| (1..=size[side] as u32).map(move |index| (side, index))) {
        let vertex = on_side(side, index, &mut batch);
        batch.mention(vertex);
        intake.add_if_full(&mut batch)?;
    }
    intake.add(batch)
}

fn on_side(side: usize, index: u32, batch: &mut Batch) -> Handle {
    batch.text(format!("{}|{index}", SIDES[side]).as_bytes())
}

impl Matrix<'_> {
    /// Adds the entry at `place`, whose value has these `parts`.
    fn entry(&self, place: [u32; 2], parts: &[&[u8]], line: u64, batch: &mut Batch) -> Parsed<()> {
        batch.rows += 1;
        let value = match parts {
            [real, imaginary] if self.banner.parts == 2 && is_nonzero(real) == Some(false) => Some(imaginary),
            _ => parts.first(),
        };
        let verdict = self.filter.judge(value.copied(), line)?;
        if !verdict.links {
            return Ok(());
        }
        if !self.bipartite {
            batch.link(batch.number(place[0]), batch.number(place[1]));
            batch.score(verdict.score);
            return Ok(());
        }
        // A triangle stands for its mirror image too.
        for [row, column] in
            [place, [place[1], place[0]]].into_iter().take(1 + usize::from(self.banner.triangle.is_some()))
        {
            let ends = (on_side(0, row, batch), on_side(1, column, batch));
            batch.link(ends.0, ends.1);
        }
        batch.score(verdict.score);
        Ok(())
    }

    fn coordinates(&self, mut text: Text, intake: &mut Intake) -> Parsed<()> {
        let first_entry = text.head()?.lines().find(|(_, line)| has_content(line, b'%'));
        let usual_words = first_entry.map_or(0, |(_, line)| words(line).count());
        let is_plain = self.filter.is_empty() && !self.bipartite;
        let parse = |block: Block| {
            declared::refuse_cut_line(block, 1, usual_words, |line| has_content(line, b'%'))?;
            let (mut lines, mut batch) = (block.lines(), Batch::with_capacity(block.bytes.len() / 12));
            loop {
                while is_plain && let Some([a, b]) = lines.plain_pair(self.size[0]) {
                    batch.row([Some(batch.number(a)), Some(batch.number(b))], true);
                }
                let Some((number, line)) = lines.find(|(_, line)| has_content(line, b'%')) else { break };
                let mut words = words(line);
                let place = [
                    lines::vertex(words.next(), self.size[0], number)?,
                    lines::vertex(words.next(), self.size[1], number)?,
                ];
                self.entry(place, &words.take(2).collect::<Vec<_>>(), number, &mut batch)?;
            }
            let rows = batch.rows;
            Ok((batch, rows))
        };
        let mut present = 0;
        let parsed = text.parse(intake, whole_lines, parse, |rows| {
            present += rows;
            Ok(())
        });
        let counts = format!("{} entries are declared, but {present} are present", self.entries);
        match parsed {
            Err(Problem::Refused(doubt, None))
                if !self.has_banner && doubt.line.is_some() && doubt.kind == DoubtKind::Damage =>
            {
                Err(without_banner(doubt.line.unwrap_or(self.size_line), &doubt.cause))
            }
            Ok(()) if present != self.entries && !self.has_banner => Err(without_banner(self.size_line, &counts)),
            Ok(()) if present != self.entries => Err(Problem::at(self.size_line, counts)),
            other => other,
        }
    }

    /// The values go down each column in turn, so they are read on one thread.
    fn array(&self, text: Text, intake: &mut Intake) -> Parsed<()> {
        let [rows, columns] = self.size.map(u64::from);
        let top = |column: u64| self.banner.triangle.map_or(0, |below| column + below);
        let values = self.banner.triangle.map_or(rows * columns, |below| rows * (rows + 1) / 2 - below * rows);
        let needed = values.saturating_mul(self.banner.parts as u64);
        let (mut batch, mut present, mut row, mut column, mut real) = (Batch::default(), 0, top(0), 0, Vec::new());
        text.for_each_line(|number, line| {
            for word in words(line).filter(|_| has_content(line, b'%')) {
                let is_edge =
                    is_nonzero(word).ok_or_else(|| Problem::at(number, format!("{} is not a number", show(word))))?;
                present += 1;
                if present > needed {
                    continue;
                }
                if self.banner.parts == 2 && present % 2 == 1 {
                    real = word.to_vec();
                    continue;
                }
                let parts = if self.banner.parts == 2 { &[&real[..], word][..] } else { &[word] };
                if is_edge || is_nonzero(&real) == Some(true) {
                    self.entry([row as u32 + 1, column as u32 + 1], parts, number, &mut batch)?;
                }
                (row, column) = if row + 1 < rows { (row + 1, column) } else { (top(column + 1), column + 1) };
            }
            intake.add_if_full(&mut batch)
        })?;
        if present != needed {
            return Err(Problem::at(
                self.size_line,
                format!("the array needs {needed} numbers, but {present} are present"),
            ));
        }
        intake.add(batch)
    }
}

/// Goes by the digits, so that a value too small for a float is still an edge.
pub(super) fn is_nonzero(word: &[u8]) -> Option<bool> {
    let text = str::from_utf8(word).ok()?;
    let value: f64 = text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse()).ok()?;
    Some(
        value != 0.0
            || text.bytes().take_while(|byte| !byte.is_ascii_alphabetic()).any(|byte| matches!(byte, b'1'..=b'9')),
    )
}
