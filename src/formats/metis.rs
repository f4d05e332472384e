//! METIS: a header `vertices edges [fmt [ncon]]`, then one line a vertex that lists its neighbours.
//!
//! A line's position is its vertex, so a lost or added blank line would shift all later rows. The
//! counts and the symmetry of the rows guard against that.

use crate::graph::Graph;
use crate::source::problem::{Parsed, Problem, show};
use crate::source::scan::{self, has_content, unsigned, whole_lines, words};
use crate::source::text::{Block, LONGEST_LINE, Text};

const EDGE_LIST_HINT: &str = "for an edge list, use --format edges";

struct Header {
    vertices: u64,
    edges: u64,
    /// The sizes and weights with which each line starts.
    leading: usize,
    edge_weights: bool,
}

fn header(line: &[u8]) -> Option<Header> {
    let numbers = words(line).map(unsigned).collect::<Option<Vec<_>>>().filter(|numbers| numbers.len() <= 4)?;
    let (&[vertices, edges], rest) = numbers.split_first_chunk()?;
    let code = rest.first().copied().unwrap_or(0);
    let [sizes, weights, edge_weights] = [code / 100, code / 10 % 10, code % 10];
    let constraints = rest.get(1).copied().unwrap_or(1).clamp(1, u32::MAX.into());
    (sizes.max(weights).max(edge_weights) <= 1).then(|| Header {
        vertices,
        edges,
        leading: (sizes + weights * constraints) as usize,
        edge_weights: edge_weights == 1,
    })
}

/// The rows of a block, numbered from its first.
#[derive(Default)]
struct Rows {
    arcs: Vec<[u32; 2]>,
    count: u64,
    /// The last row that is not blank, and its line.
    last_filled: Option<(u64, u64)>,
}

fn rows(block: Block, header: &Header) -> Parsed<Rows> {
    let mut rows = Rows::default();
    for (number, line) in block.lines().filter(|(_, line)| line.trim_ascii_start().first() != Some(&b'%')) {
        let row = rows.count;
        rows.count += 1;
        let mut words = words(line).peekable();
        if words.peek().is_none() {
            continue;
        }
        rows.last_filled = Some((row, number));
        if words.by_ref().take(header.leading).count() < header.leading {
            let cause = format!("the header's fmt puts {} sizes and weights on every line", header.leading);
            return Err(Problem::at(number, cause));
        }
        while let Some(word) = words.next() {
            rows.arcs.push([row as u32, scan::vertex(Some(word), header.vertices as u32, number)?]);
            if header.edge_weights && words.next().is_none() {
                return Err(Problem::at(
                    number,
                    "the header's fmt declares edge weights, but the last neighbour has none",
                ));
            }
        }
    }
    rows.arcs.shrink_to_fit();
    Ok(rows)
}

/// Whether the rows that can be seen list each other, which no edge list does by chance.
/// If the name says edge list, the lines must also differ in length.
pub(super) fn recognise(head: Block, names_edges: bool) -> bool {
    let mut lines = head.lines();
    let Some((_, first)) = lines.find(|(_, line)| has_content(line, b'%')) else { return false };
    let Some(header) = header(first).filter(|header| header.vertices <= u32::MAX.into()) else { return false };
    let ragged = lines
        .clone()
        .take(1000)
        .any(|(_, line)| has_content(line, b'%') && words(line).count() != words(first).count());
    if names_edges && !ragged {
        return false;
    }
    let Ok(Rows { mut arcs, count, last_filled }) =
        rows(Block { bytes: lines.rest, line: lines.line, ..head }, &header)
    else {
        return false;
    };
    if last_filled.is_none_or(|(row, _)| row >= header.vertices)
        || (head.complete && arcs.len() as u64 / 2 != header.edges)
    {
        return false;
    }
    arcs.retain(|&[row, neighbour]| row != neighbour && (head.complete || u64::from(neighbour) < count));
    arcs.sort_unstable();
    let mutual = arcs.iter().all(|&[a, b]| arcs.binary_search(&[b, a]).is_ok());
    // The first rows of a bipartite graph list only later ones.
    mutual && (!arcs.is_empty() || (ragged && !head.complete && count > 0 && !names_edges))
}

pub(super) fn read(mut text: Text, notes: &mut Vec<String>) -> Parsed<Graph> {
    let (line, first) =
        text.find_line(|line| has_content(line, b'%'))?.ok_or_else(|| Problem::new("the METIS header is missing"))?;
    let header = header(&first).ok_or_else(|| {
        Problem::at(
            line,
            format!("{} is no METIS header (vertices edges [fmt [ncon]]); {EDGE_LIST_HINT}", show(&first)),
        )
    })?;
    let Header { vertices, edges, leading, .. } = header;
    let ids = scan::declared(vertices, edges.saturating_mul(2), line)?;
    text.longest_line = LONGEST_LINE.max(32 * vertices.min(edges) as usize);

    let (mut chunks, mut count, mut listed, mut loops, mut balance) = (Vec::new(), 0, 0, 0, 0u64);
    for Rows { mut arcs, count: added, last_filled } in text.parse(whole_lines, |block| rows(block, &header))? {
        if let Some((_, line)) = last_filled.filter(|(row, _)| count + row >= vertices) {
            return Err(Problem::at(
                line,
                format!("the header declares {vertices} vertices, but more lines follow; {EDGE_LIST_HINT}"),
            ));
        }
        for [row, neighbour] in &mut arcs {
            *row += count as u32;
            loops += u64::from(row == neighbour);
            balance = balance.wrapping_add(mix(*row, *neighbour)).wrapping_sub(mix(*neighbour, *row));
        }
        (count, listed) = (count + added, listed + arcs.len() as u64);
        chunks.push(arcs);
    }

    let symmetric = balance == 0;
    if count < vertices && (!symmetric || leading > 0 || listed + loops < 2 * edges) {
        return Err(Problem::at(
            line,
            format!("the header declares {vertices} vertices, but only {count} lines follow"),
        ));
    }
    // Writers differ on whether a self-loop counts, and on whether a directed graph counts arcs.
    let one_way = listed == edges && count == vertices && leading == 0;
    if ![listed, listed + loops, listed - loops].contains(&(2 * edges)) && !one_way {
        let after = if leading > 0 { " after the vertex sizes and weights that its fmt declares" } else { "" };
        let cause = format!(
            "the header declares {edges} edges, but the lines list {listed} neighbours{after}, not {}",
            2 * edges
        );
        return Err(Problem::at(line, cause));
    }
    if !symmetric && count != vertices {
        return Err(Problem::at(
            line,
            format!("{count} lines follow for {vertices} vertices, and they do not list each other"),
        ));
    }
    if !symmetric {
        notes.push("some edges are listed at one end only; they count like the others".into());
    }
    if count < vertices {
        notes.push(format!("the lines of the last {} vertices are missing; they have no edges", vertices - count));
    }
    Ok(Graph::from_chunks(ids, chunks)?)
}

/// A hash of an arc. Summed over all arcs, it equals the sum over their reverses if rows are symmetric.
fn mix(from: u32, to: u32) -> u64 {
    let x = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (x ^ (x >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
}
