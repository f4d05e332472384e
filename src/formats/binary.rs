//! The binary CSR formats, both little-endian.
//!
//! - GAP's `.sg`: a byte that says whether the graph is directed, arcs and vertices as 64-bit
//!   numbers, 64-bit offsets, 32-bit neighbours, and if directed the same for the reverse graph.
//! - ECL's `.egr`: vertices, arcs, offsets and neighbours, all 32-bit, and perhaps a weight an arc.
//!
//! Memory is taken as the data arrives, and never on the header's word.

use std::io::{self, Read};

use super::Format;
use crate::error::Error;
use crate::graph::Graph;
use crate::ids::list::Ids;
use crate::limits::{MAX_ARCS, MAX_VERTICES, check_count};
use crate::memory;
use crate::source::bytes::Input;
use crate::source::problem::{Parsed, Problem};

const PIECE: u64 = 1 << 18;

struct Header {
    vertices: u64,
    arcs: u64,
    offset_bytes: usize,
    /// The bytes that may follow the neighbours, and that must if `directed`.
    tail: u64,
    directed: bool,
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// The format whose header these bytes could be, with a first offset of 0.
pub(super) fn recognise(start: &[u8]) -> Option<Format> {
    let at = |first: usize, bytes: usize| start.get(first..first + bytes).map(number);
    let plausible = |vertices, arcs| vertices <= MAX_VERTICES && arcs <= MAX_ARCS && (vertices > 0 || arcs == 0);
    if at(17, 8) == Some(0) && start[0] <= 1 && plausible(at(9, 8)?, at(1, 8)?) && (at(9, 8)? > 0 || start.len() == 25)
    {
        return Some(Format::Sg);
    }
    let (vertices, arcs) = (at(0, 4)?, at(4, 4)?);
    // A tar archive also has zeros here, after a short name.
    let sized =
        if vertices == 0 { start.len() == 12 } else { arcs > 0 || !start[..4].iter().all(u8::is_ascii_graphic) };
    (at(8, 4)? == 0 && plausible(vertices, arcs) && sized).then_some(Format::Egr)
}

fn header(format: Format, input: &mut Input) -> Parsed<Header> {
    let mut bytes = [0; 17];
    let header = if format == Format::Sg {
        fill(input, &mut bytes, "header")?;
        if bytes[0] > 1 {
            return Err(Problem::new("this is no .sg file: its first byte is neither 0 nor 1"));
        }
        let (directed, arcs, vertices) = (bytes[0] == 1, number(&bytes[1..9]), number(&bytes[9..]));
        let reverse = vertices.saturating_add(1).saturating_mul(8).saturating_add(arcs.saturating_mul(4));
        Header { vertices, arcs, offset_bytes: 8, tail: if directed { reverse } else { 0 }, directed }
    } else {
        fill(input, &mut bytes[..8], "header")?;
        let (vertices, arcs) = (number(&bytes[..4]), number(&bytes[4..8]));
        Header { vertices, arcs, offset_bytes: 4, tail: 4 * arcs, directed: false }
    };
    check_count(header.vertices)?;
    if header.arcs > MAX_ARCS {
        return Err(Error::too_large(format!("{} arcs are too many; the limit is {MAX_ARCS}", header.arcs)).into());
    }
    Ok(header)
}

pub(super) fn read(format: Format, mut input: Input, notes: &mut Vec<String>) -> Parsed<Graph> {
    let Header { vertices, arcs, offset_bytes, tail, directed } = header(format, &mut input)?;
    let ids = Ids::range(0, vertices)?;
    memory::require(8 * (vertices + arcs), || format!("a graph of {vertices} vertices and {arcs} arcs"))?;

    let mut offsets: Vec<u32> = Vec::new();
    in_pieces(&mut input, vertices + 1, offset_bytes, "offsets", |piece| {
        for offset in piece.chunks_exact(offset_bytes).map(number) {
            let (least, most) = offsets.last().map_or((0, 0), |&before| (before.into(), arcs));
            if !(least..=most).contains(&offset) {
                return Err(Problem::new(format!(
                    "the offset of vertex {} is {offset}, outside {least}..{most}",
                    offsets.len()
                )));
            }
            offsets.push(offset as u32);
        }
        Ok(())
    })?;
    if offsets.last() != Some(&(arcs as u32)) {
        return Err(Problem::new(format!("the offsets do not end at the number of arcs, {arcs}")));
    }

    let (mut chunks, mut arc, mut vertex) = (Vec::new(), 0, 0);
    in_pieces(&mut input, arcs, 4, "neighbours", |piece| {
        let mut edges = Vec::with_capacity(piece.len() / 4);
        for neighbour in piece.as_chunks().0.iter().copied().map(u32::from_le_bytes) {
            while offsets[vertex as usize + 1] <= arc {
                vertex += 1;
            }
            if u64::from(neighbour) >= vertices {
                return Err(Problem::new(format!(
                    "vertex {vertex} has the neighbour {neighbour}, outside 0..{}",
                    vertices - 1
                )));
            }
            edges.push([vertex, neighbour]);
            arc += 1;
        }
        chunks.push(edges);
        Ok(())
    })?;
    drop(offsets);

    let rest = io::copy(&mut input.take(tail + 1), &mut io::sink())?;
    if rest != tail && (rest > 0 || directed) {
        let cause =
            if rest > tail { "more data follows the graph" } else { "the file is truncated after its neighbours" };
        return Err(Problem::new(cause));
    }
    let graph = Graph::from_chunks(ids, chunks)?;
    if 2 * graph.edge_count() as u64 > arcs && !directed {
        notes.push("some edges are listed at one end only; they count like the others".into());
    }
    Ok(graph)
}

/// Hands `count` items of so many `bytes` to `take`, a piece at a time.
fn in_pieces(
    input: &mut Input,
    count: u64,
    bytes: usize,
    what: &str,
    mut take: impl FnMut(&[u8]) -> Parsed<()>,
) -> Parsed<()> {
    let mut piece = Vec::new();
    for first in (0..count).step_by(PIECE as usize) {
        piece.resize(PIECE.min(count - first) as usize * bytes, 0);
        fill(input, &mut piece, what)?;
        take(&piece)?;
    }
    Ok(())
}

fn fill(input: &mut Input, buffer: &mut [u8], what: &str) -> Parsed<()> {
    input.read_exact(buffer).map_err(|why| match why.kind() {
        io::ErrorKind::UnexpectedEof => Problem::new(format!("the file is truncated: it ends within its {what}")),
        _ => why.into(),
    })
}
