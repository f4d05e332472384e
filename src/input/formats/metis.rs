//! METIS: a header `vertices edges [fmt [ncon]]`, then one line a vertex that lists its neighbours.
//!
//! A line's position is its vertex, so a lost or added blank line would shift all later rows. The
//! counts and the symmetry of the rows guard against that.

use super::declared;
use super::filter::{Filter, VALUE};
use crate::graph::symmetry::{Balance, Keys};
use crate::ids::batch::Batch;
use crate::input::bytes::blocks::{Block, LONGEST_LINE, Taken, Text};
use crate::input::bytes::lines::{self, count_lines, has_content, unsigned, whole_lines, words};
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Condition;
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::printable::show;

struct MetisHeader {
    vertices: u64,
    edges: u64,
    /// The sizes and weights with which each line starts.
    leading: usize,
    edge_weights: bool,
}

fn header(line: &[u8]) -> Option<MetisHeader> {
    let numbers = words(line).take(5).map(unsigned).collect::<Option<Vec<_>>>().filter(|numbers| numbers.len() <= 4)?;
    let (&[vertices, edges], rest) = numbers.split_first_chunk()?;
    let code = rest.first().copied().unwrap_or(0);
    let [sizes, weights, edge_weights] = [code / 100, code / 10 % 10, code % 10];
    let constraints = rest.get(1).copied().unwrap_or(1).clamp(1, u32::MAX.into());
    (sizes.max(weights).max(edge_weights) <= 1).then(|| MetisHeader {
        vertices,
        edges,
        leading: (sizes + weights * constraints) as usize,
        edge_weights: edge_weights == 1,
    })
}

fn is_comment(line: &[u8]) -> bool {
    line.trim_ascii_start().first() == Some(&b'%')
}

/// A refusal that an edge list with a METIS file's name would meet.
fn unless_edge_list(line: u64, cause: String) -> Problem {
    Doubt::new(DoubtKind::Format, cause).at(line).cure(Setting::Format(Format::Edges), "reads an edge list").into()
}

/// The arcs of a block that pass the filter, and those that do not.
#[derive(Default)]
struct BlockArcs {
    kept: Vec<[u32; 2]>,
    dropped: Vec<[u32; 2]>,
}

/// The arcs of a `block` that follows so many `rows_before`.
fn arcs(block: Block, rows_before: u64, header: &MetisHeader, filter: Filter) -> Parsed<BlockArcs> {
    let mut arcs = BlockArcs::default();
    for ((number, line), vertex) in block.lines().filter(|(_, line)| !is_comment(line)).zip(rows_before + 1..) {
        let mut words = words(line).peekable();
        if words.peek().is_none() {
            continue;
        }
        if vertex > header.vertices {
            return Err(unless_edge_list(
                number,
                format!("the header declares {} vertices, but more lines follow", header.vertices),
            ));
        }
        if words.by_ref().take(header.leading).count() < header.leading {
            return Err(Problem::at(
                number,
                format!("the header's fmt puts {} sizes and weights on every line", header.leading),
            ));
        }
        while let Some(word) = words.next() {
            let arc = [vertex as u32, lines::vertex(Some(word), header.vertices as u32, number)?];
            let lacks_weight =
                || Problem::at(number, "the header's fmt declares edge weights, but the last neighbour has none");
            let weight = header.edge_weights.then(|| words.next().ok_or_else(lacks_weight)).transpose()?;
            if filter.is_empty() || filter.passes(weight, number)? { &mut arcs.kept } else { &mut arcs.dropped }
                .push(arc);
        }
    }
    Ok(arcs)
}

/// The lines of a block that are no comments.
fn count_rows(block: Block) -> u64 {
    if memchr::memchr(b'%', block.bytes).is_some() {
        return block.lines().filter(|(_, line)| !is_comment(line)).count() as u64;
    }
    count_lines(block.bytes) + u64::from(block.open_last_line().is_some())
}

/// Whether the rows that can be seen list each other, which no edge list does by chance, and if so
/// whether they also differ in length, as no edge list's do.
pub(crate) fn recognise(head: Block) -> Option<bool> {
    let mut lines = head.lines();
    let (_, first) = lines.find(|(_, line)| has_content(line, b'%'))?;
    let header = header(first).filter(|header| header.vertices <= u32::MAX.into())?;
    let body = Block { bytes: lines.rest, line: lines.line, ..head };
    let is_ragged =
        lines.take(1000).any(|(_, line)| has_content(line, b'%') && words(line).count() != words(first).count());
    // Most edge lists fail within a few lines, so a short look comes first.
    let start =
        Block { bytes: &body.bytes[..whole_lines(&body.bytes[..body.bytes.len().min(4096)])], complete: false, ..body };
    if !is_ragged && !list_each_other(start, &header)?.0 {
        return None;
    }
    let (are_mutual, mutual_arcs, listed) = list_each_other(body, &header)?;
    let has_its_edges = !head.complete || listed as u64 / 2 == header.edges;
    // The first rows of a bipartite graph list only later ones.
    let shows_something = mutual_arcs > 0 || (is_ragged && !head.complete && listed > 0);
    (are_mutual && has_its_edges && shows_something).then_some(is_ragged && mutual_arcs > 0)
}

/// Whether the arcs among the rows of `body` all have their reverses, their number, and that of all its arcs.
fn list_each_other(body: Block, header: &MetisHeader) -> Option<(bool, usize, usize)> {
    let (mut arcs, rows) = (arcs(body, 0, header, Filter(&[])).ok()?.kept, count_rows(body));
    let listed = arcs.len();
    arcs.retain(|&[vertex, neighbour]| vertex != neighbour && (body.complete || u64::from(neighbour) <= rows));
    arcs.sort_unstable();
    Some((arcs.iter().all(|&[a, b]| arcs.binary_search(&[b, a]).is_ok()), arcs.len(), listed))
}

pub(crate) fn read(mut text: Text, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let (line, first) =
        text.find_line(|line| has_content(line, b'%'))?.ok_or_else(|| Problem::new("the METIS header is missing"))?;
    let no_header =
        || unless_edge_list(line, format!("{} is no METIS header (vertices edges [fmt [ncon]])", show(&first)));
    let header = header(&first).ok_or_else(no_header)?;
    let filter = Filter::new(conditions, if header.edge_weights { &VALUE } else { &[] })?;
    let vertices = declared::vertices(header.vertices, header.edges.saturating_mul(2), line, intake)?;
    text.longest_line = LONGEST_LINE.max(32 * header.vertices.min(header.edges) as usize);

    let (keys, mut rows, mut listed) = (Keys::new(vertices), 0, 0);
    let mut balance = Balance::default();
    let next = |(taken, rows_before): &mut (Taken, u64)| {
        let has_more = text.take(whole_lines, taken)?;
        *rows_before = rows;
        rows += count_rows(taken.block());
        Ok(has_more)
    };
    let work = |(taken, rows_before): &mut (Taken, u64)| {
        let BlockArcs { kept, dropped } = arcs(taken.block(), *rows_before, &header, filter)?;
        let found = ((kept.len() + dropped.len()) as u64, keys.of_arcs(&kept).joined(keys.of_arcs(&dropped)));
        let mut batch = Batch::of_numbers(kept);
        batch.rows = found.0;
        Ok((batch, found))
    };
    intake.pump(next, work, |(arcs, more)| {
        (listed, balance) = (listed + arcs, balance.joined(more));
        Ok(())
    })?;
    weigh(&header, line, rows, listed, balance)?.map_or(Ok(()), |doubt| intake.note(doubt))
}

/// Holds the number of `rows`, of the arcs `listed` and their `balance` against the header.
fn weigh(header: &MetisHeader, line: u64, rows: u64, listed: u64, balance: Balance) -> Parsed<Option<Doubt>> {
    let &MetisHeader { vertices, edges, leading, .. } = header;
    let (is_symmetric, loops, arcs) = (balance.is_symmetric(), balance.loops, edges.saturating_mul(2));
    if rows < vertices && (!is_symmetric || leading > 0 || listed + loops < arcs) {
        return Err(Problem::at(
            line,
            format!("the header declares {vertices} vertices, but only {rows} lines follow"),
        ));
    }
    // Writers differ on whether a self-loop counts, and on whether a directed graph counts arcs.
    let is_one_way = listed == edges && rows == vertices && leading == 0;
    if ![listed, listed + loops, listed - loops].contains(&arcs) && !is_one_way {
        let after = if leading > 0 { " after the vertex sizes and weights that its fmt declares" } else { "" };
        return Err(Problem::at(
            line,
            format!("the header declares {edges} edges, but the lines list {listed} neighbours{after}, not {arcs}"),
        ));
    }
    let doubt = |cause: String| Ok(Some(Doubt::new(DoubtKind::Row, cause)));
    match (is_symmetric, is_one_way) {
        (false, false) => {
            let cause = format!(
                "{rows} lines follow for {vertices} vertices, and they do not list each other as the header says; a line may be lost"
            );
            Err(unless_edge_list(line, cause))
        }
        (false, true) => doubt("some edges are listed at one end only; they count like the others".into()),
        _ if rows < vertices => {
            doubt(format!("the lines of the last {} vertices are missing; they have no edges", vertices - rows))
        }
        _ => Ok(None),
    }
}
