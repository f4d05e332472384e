//! Matrix Market. Every stored entry of a coordinate file is an edge, whatever its value; in an
//! array file, every value that is not zero.

use crate::graph::{EdgeChunks, Graph};
use crate::source::problem::{Parsed, Problem, show};
use crate::source::scan::{self, has_content, is_blank, unsigned, whole_lines, words};
use crate::source::text::{Block, Text};

struct Banner {
    coordinate: bool,
    /// The numbers in one value.
    parts: u64,
    /// How far below the diagonal an array's columns start, if only a triangle is stored.
    triangle: Option<u64>,
}

/// The words of the banner after `MatrixMarket`, in lower case, if `line` is one.
fn banner_words(line: &[u8]) -> Option<Vec<String>> {
    let line = String::from_utf8_lossy(line).to_lowercase();
    let rest = line.trim().strip_prefix('%')?.trim_start_matches(['%', ' ']).strip_prefix("matrixmarket")?;
    Some(rest.split_whitespace().map(str::to_owned).collect())
}

pub(super) fn recognise(head: Block) -> bool {
    let mut comments = head.lines().take_while(|(_, line)| !has_content(line, b'%'));
    comments.any(|(_, line)| banner_words(line).is_some())
}

fn banner(line: &[u8]) -> Result<Banner, String> {
    let words =
        banner_words(line).ok_or("the %%MatrixMarket banner is missing; for an edge list, use --format edges")?;
    let word = |index: usize, what: &str, known: &[&str]| match words.get(index) {
        Some(word) if known.contains(&word.as_str()) => Ok(word.as_str()),
        Some(word) => Err(format!("the banner's {what} is {}, not {}", show(word.as_bytes()), known.join(" or "))),
        None => Err(format!("the banner ends before its {what}")),
    };
    word(0, "object", &["matrix"])?;
    let coordinate = word(1, "format", &["coordinate", "array"])? == "coordinate";
    let field = word(2, "field", &["real", "double", "integer", "unsigned-integer", "complex", "pattern"])?;
    let triangle = match word(3, "symmetry", &["general", "symmetric", "skew-symmetric", "hermitian"])? {
        "general" => None,
        symmetry => Some(u64::from(symmetry == "skew-symmetric")),
    };
    if field == "pattern" && !coordinate {
        return Err("an array cannot have the field `pattern`".into());
    }
    Ok(Banner { coordinate, parts: if field == "complex" { 2 } else { 1 }, triangle })
}

pub(super) fn read(mut text: Text) -> Parsed<Graph> {
    let first = text.find_line(|line| has_content(line, b'%') || banner_words(line).is_some())?;
    let (banner_line, first) = first.unwrap_or((1, Vec::new()));
    let banner = banner(&first).map_err(|cause| Problem::at(banner_line, cause))?;
    let size = text.find_line(|line| has_content(line, b'%'))?;
    let (line, size) = size.ok_or_else(|| Problem::at(banner_line, "no size line follows the banner"))?;
    let (rows, columns, entries) =
        match (words(&size).map(unsigned).collect::<Option<Vec<_>>>().as_deref(), banner.coordinate) {
            (Some(&[rows, columns, entries]), true) => (rows, columns, entries),
            (Some(&[rows, columns]), false) => (rows, columns, 0),
            (_, coordinate) => {
                let wanted = if coordinate { "rows, columns and entries" } else { "rows and columns" };
                return Err(Problem::at(line, format!("the size line should give {wanted}, not {}", show(&size))));
            }
        };
    if rows != columns {
        return Err(Problem::at(line, format!("the matrix is rectangular ({rows} x {columns}), so it is no graph")));
    }
    let ids = scan::declared(rows, entries, line)?;
    let chunks = if banner.coordinate {
        coordinates(text, rows as u32, entries, line)?
    } else {
        array(text, rows, &banner, line)?
    };
    Ok(Graph::from_chunks(ids, chunks)?)
}

fn coordinates(text: Text, vertices: u32, declared: u64, size_line: u64) -> Parsed<EdgeChunks> {
    let chunks = text.parse(whole_lines, |block| {
        let (mut lines, mut edges) = (block.lines(), Vec::new());
        loop {
            while let Some([a, b]) = lines.plain_pair(is_blank, |[a, b]| a.min(b) > 0 && a.max(b) <= vertices) {
                edges.push([a - 1, b - 1]);
            }
            let Some((number, line)) = lines.next() else { break };
            if has_content(line, b'%') {
                let mut words = words(line);
                edges.push([
                    scan::vertex(words.next(), vertices, number)?,
                    scan::vertex(words.next(), vertices, number)?,
                ]);
            }
        }
        edges.shrink_to_fit();
        Ok(edges)
    })?;
    let present = chunks.iter().map(Vec::len).sum::<usize>() as u64;
    if present != declared {
        return Err(Problem::at(size_line, format!("{declared} entries are declared, but {present} are present")));
    }
    Ok(chunks)
}

fn array(text: Text, vertices: u64, banner: &Banner, size_line: u64) -> Parsed<EdgeChunks> {
    // For each block, how many numbers it has, and which of them are not zero.
    let blocks = text.parse(whole_lines, |block| {
        let (mut count, mut nonzero) = (0u32, Vec::new());
        for (number, line) in block.lines().filter(|(_, line)| has_content(line, b'%')) {
            for word in words(line) {
                if is_nonzero(word).ok_or_else(|| Problem::at(number, format!("{} is not a number", show(word))))? {
                    nonzero.push(count);
                }
                count += 1;
            }
        }
        Ok((u64::from(count), nonzero))
    })?;
    let top = |column: u64| banner.triangle.map_or(0, |below| column + below);
    let values = banner.triangle.map_or(vertices * vertices, |below| vertices * (vertices + 1) / 2 - below * vertices);
    let present: u64 = blocks.iter().map(|(count, _)| count).sum();
    if present != values * banner.parts {
        let cause = format!("the array needs {} numbers, but {present} are present", values * banner.parts);
        return Err(Problem::at(size_line, cause));
    }

    let (mut chunks, mut before, mut column, mut column_start) = (Vec::new(), 0, 0, 0);
    for (count, nonzero) in blocks {
        let place = |index: u32| {
            let position = (before + u64::from(index)) / banner.parts;
            while position - column_start >= vertices - top(column) {
                column_start += vertices - top(column);
                column += 1;
            }
            [(top(column) + position - column_start) as u32, column as u32]
        };
        chunks.push(nonzero.into_iter().map(place).collect());
        before += count;
    }
    Ok(chunks)
}

/// Goes by the digits, so that a value too small for a float is still an edge.
fn is_nonzero(word: &[u8]) -> Option<bool> {
    let text = str::from_utf8(word).ok()?.replace(['d', 'D', 'E'], "e");
    let value: f64 = text.parse().ok()?;
    Some(value != 0.0 || text.bytes().take_while(|&byte| byte != b'e').any(|byte| matches!(byte, b'1'..=b'9')))
}
