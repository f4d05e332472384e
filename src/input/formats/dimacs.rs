//! DIMACS: a line `p KIND VERTICES EDGES`, then `a` or `e` lines, or bare pairs as PACE writes them.

use super::declared;
use super::filter::{Filter, VALUE};
use crate::graph::symmetry::{Balance, Keys};
use crate::ids::batch::Batch;
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::{self, unsigned, whole_lines, words};
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Condition;
use crate::printable::show;

const KINDS: [&str; 14] =
    ["sp", "edge", "edges", "col", "clq", "max", "min", "asn", "mat", "tw", "td", "cep", "ds", "tww"];
/// Kinds whose lines are sets of any size, and no edges.
const OTHER_KINDS: [&str; 4] = ["cnf", "wcnf", "hs", "htd"];

fn is_comment(line: &[u8]) -> bool {
    words(line).next().is_none_or(|word| matches!(word[0], b'c' | b'#' | b'%'))
}

/// The kind, the vertices and the edges of a problem line.
fn problem_line(line: &[u8]) -> Option<(String, u64, u64)> {
    let words: Vec<&[u8]> = words(line).take(7).collect();
    let (kind, numbers) = words.strip_prefix(&[&b"p"[..]])?.split_first()?;
    let kind = String::from_utf8_lossy(kind).to_lowercase();
    match numbers.iter().map(|word| unsigned(word)).collect::<Option<Vec<_>>>()?[..] {
        [vertices, edges] => Some((kind, vertices, edges)),
        // A two-layer drawing: its two sides, its edges, and perhaps a parameter.
        [upper, lower, edges, ..] if kind == "ocr" => Some((kind, upper.saturating_add(lower), edges)),
        _ => None,
    }
}

/// A problem line of an unknown kind counts too, if the next line could not be a row of its table.
pub(super) fn recognise(head: Block) -> bool {
    let mut lines = head.lines().map(|(_, line)| line).filter(|line| !is_comment(line));
    let Some((kind, ..)) = lines.next().and_then(problem_line) else { return false };
    let is_edge_line = |line: &[u8]| {
        let words: Vec<&[u8]> = words(line).take(4).collect();
        matches!(words[..], [a, b] | [b"e", a, b] if unsigned(a).and(unsigned(b)).is_some())
    };
    KINDS.contains(&&*kind) || OTHER_KINDS.contains(&&*kind) || kind == "ocr" || lines.next().is_some_and(is_edge_line)
}

pub(crate) fn read(mut text: Text, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let filter = Filter::new(conditions, &VALUE)?;
    let (line, first) = text.find_line(|line| !is_comment(line))?.unwrap_or((1, Vec::new()));
    let (kind, vertices, declared) = problem_line(&first).ok_or_else(|| {
        Problem::at(line, format!("the problem line `p KIND VERTICES EDGES` should come first, not {}", show(&first)))
    })?;
    if OTHER_KINDS.contains(&&*kind) {
        return Err(Problem::at(
            line,
            format!(
                "a problem of the kind `{kind}` lists sets, and no edges; write pairs of their members as an edge list"
            ),
        ));
    }
    let vertices = declared::vertices(vertices, declared, line, intake)?;
    let arc_words =
        text.head()?.lines().find(|(_, line)| line.starts_with(b"a ")).map_or(0, |(_, line)| words(line).count());

    let (keys, mut present) = (Keys::new(vertices), 0);
    let mut balance = Balance::default();
    let parse = |block: Block| {
        declared::refuse_cut_line(block, 2, arc_words, |line| line.starts_with(b"a "))?;
        let [edges, dropped] = edges(block, vertices, filter)?;
        let balance = keys.of_arcs(&edges).joined(keys.of_arcs(&dropped));
        let mut batch = Batch::of_numbers(edges);
        batch.rows += dropped.len() as u64;
        let rows = batch.rows;
        Ok((batch, (rows, balance)))
    };
    text.parse(intake, whole_lines, parse, |(rows, more)| {
        (present, balance) = (present + rows, balance.joined(more));
        Ok(())
    })?;
    // Some colouring files list both directions of each edge, and count it once.
    let is_doubled = Some(present) == declared.checked_mul(2) && balance.loops == 0 && balance.is_symmetric();
    if present != declared && !is_doubled {
        return Err(Problem::at(line, format!("{declared} edges are declared, but {present} are present")));
    }
    Ok(())
}

/// The edges of a block that pass the `filter`, and those that do not.
fn edges(block: Block, vertices: u32, filter: Filter) -> Parsed<[Vec<[u32; 2]>; 2]> {
    let (mut lines, mut edges, mut dropped) = (block.lines(), Vec::new(), Vec::new());
    loop {
        let mut after_tag = lines.clone();
        if let [b'a' | b'e', b' ', rest @ ..] = lines.rest {
            after_tag.rest = rest;
        }
        if let Some(edge) = after_tag.plain_pair(vertices).filter(|_| filter.is_empty()) {
            edges.push(edge);
            lines = after_tag;
            continue;
        }
        let Some((number, line)) = lines.next() else { return Ok([edges, dropped]) };
        let mut words = words(line).peekable();
        match words.peek().copied() {
            // Comments, and the weights and coordinates of vertices.
            None | Some([b'c' | b'#' | b'%', ..] | b"n" | b"v" | b"d" | b"x") => continue,
            Some(b"a" | b"e") => drop(words.next()),
            Some([b'0'..=b'9', ..]) => {}
            Some(_) => return Err(Problem::at(number, format!("{} is no DIMACS edge line", show(line)))),
        }
        let edge = [lines::vertex(words.next(), vertices, number)?, lines::vertex(words.next(), vertices, number)?];
        if filter.passes(words.next(), number)? { &mut edges } else { &mut dropped }.push(edge);
    }
}
