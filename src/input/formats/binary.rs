//! The binary CSR formats, all little-endian.
//!
//! - GAP's `.sg`: a byte that says whether the graph is directed, arcs and vertices as 64-bit
//!   numbers, 64-bit offsets, 32-bit neighbours, and if directed the same for the reverse graph.
//! - GAP's `.wsg`: the same, with a 32-bit weight after each neighbour.
//! - ECL's `.egr`: vertices, arcs, offsets and neighbours, all 32-bit, and perhaps a weight an arc.
//!
//! Memory is touched as the data arrives, and never on the header's word.

use std::io::{self, Read};

use super::filter::{Filter, VALUE};
use crate::array::WordArray;
use crate::error::Error;
use crate::graph::Graph;
use crate::graph::ready::Rows;
use crate::graph::symmetry::{Balance, Keys};
use crate::ids::batch::Batch;
use crate::ids::list::Ids;
use crate::input::bytes::compression::Input;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Condition;
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::limits::{MAX_ARCS, MAX_VERTICES, check_count};
use crate::memory;

/// The items that are read at a time.
const PIECE: u64 = 1 << 18;

/// The neighbours that are read into their final place at a time.
const KEPT_PIECE: usize = 1 << 20;

struct Header {
    format: Format,
    vertices: u64,
    arcs: u64,
    directed: bool,
}

impl Header {
    fn offset_bytes(&self) -> u64 {
        if self.format == Format::Egr { 4 } else { 8 }
    }

    fn arc_bytes(&self) -> u64 {
        if self.format == Format::Wsg { 8 } else { 4 }
    }

    fn csr_bytes(&self) -> u64 {
        self.offset_bytes() * (self.vertices + 1) + self.arc_bytes() * self.arcs
    }
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// The format whose header these bytes could be, with a first offset of 0. Only the `size` of the
/// content tells `.wsg` from `.sg`.
pub(crate) fn recognise(start: &[u8], size: Option<u64>) -> Option<Format> {
    let at = |first: usize, bytes: usize| start.get(first..first + bytes).map(number);
    let plausible = |vertices, arcs| vertices <= MAX_VERTICES && arcs <= MAX_ARCS && (vertices > 0 || arcs == 0);
    if at(17, 8) == Some(0) && start[0] <= 1 && plausible(at(9, 8)?, at(1, 8)?) && (at(9, 8)? > 0 || start.len() == 25)
    {
        let weighted = Header { format: Format::Wsg, vertices: at(9, 8)?, arcs: at(1, 8)?, directed: start[0] == 1 };
        let is_weighted =
            weighted.arcs > 0 && size == Some(17 + weighted.csr_bytes() * (1 + u64::from(weighted.directed)));
        return Some(if is_weighted { Format::Wsg } else { Format::Sg });
    }
    let (vertices, arcs) = (at(0, 4)?, at(4, 4)?);
    // Other files also have zeros here, after a short word.
    let sized =
        if vertices == 0 { start.len() == 12 } else { arcs > 0 || !start[..4].iter().all(u8::is_ascii_graphic) };
    (at(8, 4)? == 0 && plausible(vertices, arcs) && sized).then_some(Format::Egr)
}

fn header(format: Format, input: &mut Input) -> Parsed<Header> {
    let mut bytes = [0; 17];
    let header = if format == Format::Egr {
        fill(input, &mut bytes[..8], "header")?;
        Header { format, vertices: number(&bytes[..4]), arcs: number(&bytes[4..8]), directed: false }
    } else {
        fill(input, &mut bytes, "header")?;
        if bytes[0] > 1 {
            return Err(Problem::new("this is no serialised graph of GAP's: its first byte is neither 0 nor 1"));
        }
        Header { format, vertices: number(&bytes[9..]), arcs: number(&bytes[1..9]), directed: bytes[0] == 1 }
    };
    check_count(header.vertices)?;
    if header.arcs > 1 << 59 {
        return Err(Error::too_large(format!("{} arcs are too many", header.arcs)).into());
    }
    Ok(header)
}

pub(crate) fn read(format: Format, mut input: Input, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let filter = Filter::new(conditions, if format == Format::Wsg { &VALUE } else { &[] })?;
    let header = header(format, &mut input)?;
    let Header { vertices, arcs, .. } = header;
    if intake.holds_edges && arcs > MAX_ARCS {
        return Err(Error::too_large_to_hold(format!("{arcs} arcs are too many; the limit is {MAX_ARCS}")).into());
    }
    let held = if intake.holds_edges { 4 * arcs } else { 0 };
    memory::require(16 * vertices + held, || format!("a graph of {vertices} vertices and {arcs} arcs"))?;

    let offsets = offsets(&header, &mut input)?;
    let used = offsets[vertices as usize];
    let is_symmetric = if intake.takes_whole && format != Format::Wsg {
        keep_whole(&mut input, offsets, intake)?
    } else {
        intake.declare(0, vertices, None)?;
        hand_on(&header, &mut input, &offsets, filter, intake)?
    };

    // Some writers of `.egr` leave room for more arcs than they use.
    let mut is_slack_empty = true;
    in_pieces(&mut input, arcs - used, header.arc_bytes(), "neighbours", |piece| {
        is_slack_empty &= piece.iter().all(|&byte| byte == 0);
        Ok(())
    })?;
    if used < arcs && (format != Format::Egr || !(is_slack_empty || is_symmetric && used > 0)) {
        return Err(Problem::new(format!("the offsets do not end at the number of arcs, {arcs}")));
    }
    refuse_wrong_tail(&header, input)?;
    if used < arcs && !(is_slack_empty && is_symmetric) {
        intake.note(Doubt::new(
            DoubtKind::Damage,
            format!("the header counts {arcs} arcs, of which the rows use {used}"),
        ))?;
    }
    if !is_symmetric && !header.directed {
        intake.note(Doubt::new(DoubtKind::Row, "some edges are listed at one end only; they count like the others"))?;
    }
    Ok(())
}

fn offsets(header: &Header, input: &mut Input) -> Parsed<Vec<u64>> {
    let mut offsets: Vec<u64> = Vec::new();
    in_pieces(input, header.vertices + 1, header.offset_bytes(), "offsets", |piece| {
        let first = offsets.len();
        match header.format {
            Format::Egr => {
                offsets.extend(piece.as_chunks().0.iter().map(|&bytes| u64::from(u32::from_le_bytes(bytes))))
            }
            _ => offsets.extend(piece.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes))),
        }
        for vertex in first..offsets.len() {
            let (least, most) = vertex.checked_sub(1).map_or((0, 0), |before| (offsets[before], header.arcs));
            if !(least..=most).contains(&offsets[vertex]) {
                return Err(Problem::new(format!(
                    "the offset of vertex {vertex} is {}, outside {least}..{most}",
                    offsets[vertex]
                )));
            }
        }
        Ok(())
    })?;
    Ok(offsets)
}

fn stray_arc(vertex: u32, neighbour: u32, vertices: usize) -> Problem {
    Problem::new(format!("vertex {vertex} has the neighbour {neighbour}, outside 0..{}", vertices - 1))
}

/// Reads the neighbours into their final place, and rebuilds the rows only if they need it.
/// Returns whether they were symmetric.
fn keep_whole(input: &mut Input, offsets: Vec<u64>, intake: &mut Intake) -> Parsed<bool> {
    let offsets = WordArray::filled(offsets.len(), move |vertex| offsets[vertex as usize] as u32);
    let (vertices, mut targets) = (offsets.len() - 1, WordArray::zeroed(offsets[offsets.len() - 1] as usize));
    let mut pieces = targets.chunks_mut(KEPT_PIECE).peekable();
    while let Some(piece) = pieces.next() {
        // The system takes as long to clear a new page as to fill it, so another thread has it clear the next.
        let touch_next =
            || pieces.peek_mut().into_iter().flat_map(|next| next.iter_mut().step_by(1024)).for_each(|word| *word = 1);
        rayon::join(|| fill(input, bytemuck::cast_slice_mut(piece), "neighbours"), touch_next).0?;
        piece.iter_mut().for_each(|word| *word = u32::from_le(*word));
        intake.watch.advance(0, piece.len() as u64)?;
    }
    let (ids, rows) = (Ids::range(0, vertices as u64)?, Rows { offsets: &offsets, targets: &targets });
    if rows.are_ready() {
        intake.whole = Some(Graph::from_ready(ids, offsets, targets));
        return Ok(true);
    }
    if let Some((vertex, neighbour)) = rows.stray_arc() {
        return Err(stray_arc(vertex, neighbour, vertices));
    }
    let edges = rows.edges()?;
    let is_symmetric = Keys::new(vertices as u32).of_rows(0, &offsets, &targets).is_symmetric();
    drop((offsets, targets));
    intake.whole = Some(Graph::from_chunks(ids, edges)?);
    Ok(is_symmetric)
}

/// Hands on the arcs in batches. Returns whether they were symmetric.
fn hand_on(header: &Header, input: &mut Input, offsets: &[u64], filter: Filter, intake: &mut Intake) -> Parsed<bool> {
    let (vertices, mut next_arc) = (offsets.len() - 1, 0);
    let keys = Keys::new(vertices as u32);
    let next = |(first_arc, bytes): &mut (u64, Vec<u8>)| {
        let count = PIECE.min(offsets[vertices] - next_arc);
        bytes.resize((count * header.arc_bytes()) as usize, 0);
        (*first_arc, next_arc) = (next_arc, next_arc + count);
        fill(input, bytes, "neighbours").map(|()| count > 0)
    };
    let work = |(first_arc, bytes): &mut (u64, Vec<u8>)| {
        let (mut arcs, mut kept) = (Vec::with_capacity(PIECE as usize), Vec::new());
        let mut vertex = offsets.partition_point(|&offset| offset <= *first_arc) - 1;
        for (words, arc) in bytes.as_chunks::<4>().0.chunks(header.arc_bytes() as usize / 4).zip(*first_arc..) {
            while offsets[vertex + 1] <= arc {
                vertex += 1;
            }
            let neighbour = u32::from_le_bytes(words[0]);
            if neighbour as usize >= vertices {
                return Err(stray_arc(vertex as u32, neighbour, vertices));
            }
            arcs.push([vertex as u32, neighbour]);
            if !filter.is_empty() && filter.passes(Some(i32::from_le_bytes(words[1]).to_string().as_bytes()), 0)? {
                kept.push([vertex as u32, neighbour]);
            }
        }
        let (rows, balance) = (arcs.len() as u64, keys.of_arcs(&arcs));
        let mut batch = Batch::of_numbers(if filter.is_empty() { arcs } else { kept });
        batch.rows = rows;
        Ok((batch, balance))
    };
    let mut balance = Balance::default();
    intake.pump(next, work, |more| {
        balance = balance.joined(more);
        Ok(())
    })?;
    Ok(balance.is_symmetric())
}

/// After the neighbours comes a directed graph's reverse, or in `.egr` perhaps the weights.
fn refuse_wrong_tail(header: &Header, input: Input) -> Parsed<()> {
    let tail = match header.format {
        Format::Egr => 4 * header.arcs,
        _ => header.csr_bytes() * u64::from(header.directed),
    };
    match io::copy(&mut input.take(tail + 1), &mut io::sink())? {
        rest if rest == tail || (rest == 0 && !header.directed) => Ok(()),
        rest if rest < tail => Err(Problem::new("the file is truncated after its neighbours")),
        _ if header.format == Format::Sg => Err(Doubt::new(DoubtKind::Damage, "more data follows the graph")
            .cure(Setting::Format(Format::Wsg), "reads a weight after each neighbour")
            .into()),
        _ => Err(Problem::new("more data follows the graph")),
    }
}

/// Hands `count` items of so many `bytes` to `take`, a piece at a time.
fn in_pieces(
    input: &mut Input,
    count: u64,
    bytes: u64,
    what: &str,
    mut take: impl FnMut(&[u8]) -> Parsed<()>,
) -> Parsed<()> {
    let mut piece = Vec::new();
    for first in (0..count).step_by(PIECE as usize) {
        piece.resize((PIECE.min(count - first) * bytes) as usize, 0);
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
