//! DIMACS: a line `p KIND VERTICES EDGES`, then `a` or `e` lines, or bare pairs as PACE writes them.

use crate::graph::Graph;
use crate::source::problem::{Parsed, Problem, show};
use crate::source::scan::{self, has_content, is_blank, unsigned, whole_lines, words};
use crate::source::text::{Block, Text};

const KINDS: [&str; 12] = ["sp", "edge", "edges", "col", "clq", "max", "min", "asn", "mat", "tw", "td", "cep"];

/// The kind, the vertices and the edges of a problem line.
fn problem_line(line: &[u8]) -> Option<(&[u8], u64, u64)> {
    match words(line).collect::<Vec<_>>()[..] {
        [b"p", kind, vertices, edges] => Some((kind, unsigned(vertices)?, unsigned(edges)?)),
        _ => None,
    }
}

pub(super) fn recognise(head: Block) -> bool {
    let first = head.lines().find(|(_, line)| has_content(line, b'c')).and_then(|(_, line)| problem_line(line));
    first.is_some_and(|(kind, ..)| KINDS.iter().any(|known| known.as_bytes().eq_ignore_ascii_case(kind)))
}

pub(super) fn read(mut text: Text, notes: &mut Vec<String>) -> Parsed<Graph> {
    let (line, first) = text.find_line(|line| has_content(line, b'c'))?.unwrap_or((1, Vec::new()));
    let (_, vertices, declared) = problem_line(&first).ok_or_else(|| {
        Problem::at(line, format!("the problem line `p KIND VERTICES EDGES` should come first, not {}", show(&first)))
    })?;
    let ids = scan::declared(vertices, declared, line)?;
    let chunks = text.parse(whole_lines, |block| edges(block, vertices as u32))?;

    let present = chunks.iter().map(Vec::len).sum::<usize>() as u64;
    let graph = Graph::from_chunks(ids, chunks)?;
    // Some colouring files list both directions of each edge, and count it once.
    if present == 2 * declared && graph.edge_count() as u64 == declared && declared > 0 {
        notes.push(format!("each of the {declared} edges is listed twice"));
    } else if present != declared {
        return Err(Problem::at(line, format!("{declared} edges are declared, but {present} are present")));
    }
    Ok(graph)
}

fn edges(block: Block, vertices: u32) -> Parsed<Vec<[u32; 2]>> {
    let (mut lines, mut edges) = (block.lines(), Vec::new());
    loop {
        let mut after_tag = lines.clone();
        if let [b'a' | b'e', b' ', rest @ ..] = lines.rest {
            after_tag.rest = rest;
        }
        if let Some([a, b]) = after_tag.plain_pair(is_blank, |[a, b]| a.min(b) > 0 && a.max(b) <= vertices) {
            edges.push([a - 1, b - 1]);
            lines = after_tag;
            continue;
        }
        let Some((number, line)) = lines.next() else { break };
        let mut words = words(line).peekable();
        match words.peek().copied() {
            // Comments, and the weights and coordinates of vertices.
            None | Some([b'c', ..] | b"n" | b"v" | b"d" | b"x") => continue,
            Some(b"a" | b"e") => drop(words.next()),
            Some([b'0'..=b'9', ..]) => {}
            Some(_) => return Err(Problem::at(number, format!("{} is no DIMACS edge line", show(line)))),
        }
        edges.push([scan::vertex(words.next(), vertices, number)?, scan::vertex(words.next(), vertices, number)?]);
    }
    edges.shrink_to_fit();
    Ok(edges)
}
