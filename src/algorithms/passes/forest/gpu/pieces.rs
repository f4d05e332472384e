//! The rows outside the largest tree on the device, as a compact CSR of their pieces.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use crate::algorithms::passes::forest::rows::Piece;
use crate::array::{LargeArray, WordArray};
use crate::engine::gpu::Submitter;
use crate::engine::gpu::windows::{Window, Windows};
use crate::error::Result;
use crate::graph::{Graph, ROOT, Witness};

pub(super) struct PieceWindow {
    graph: Graph,
    /// For each piece, its vertex and where its arcs end within the window.
    descriptions: LargeArray<[u32; 2]>,
    /// For each piece, the position of its first arc in the graph.
    first_arcs: WordArray,
    /// Its place among the arcs of all windows.
    pub arcs: Range<u32>,
}

impl PieceWindow {
    pub fn piece_count(&self) -> usize {
        self.descriptions.len()
    }

    /// Where the arcs of a piece start within the window.
    fn start_of(&self, piece: usize) -> u32 {
        piece.checked_sub(1).map_or(0, |before| self.descriptions[before][1])
    }
}

impl Window for PieceWindow {
    fn sizes(&self) -> [u64; 3] {
        [4 * self.arcs.len(), 8 * self.piece_count(), 4 * self.piece_count()].map(|bytes| bytes as u64)
    }

    fn contents(&self) -> [Cow<'_, [u32]>; 2] {
        const PIECES_A_TASK: usize = 1 << 13;
        let mut targets = vec![0; self.arcs.len()];
        let (mut free, mut tasks) = (&mut targets[..], Vec::new());
        for first in (0..self.piece_count()).step_by(PIECES_A_TASK) {
            let pieces = first..self.piece_count().min(first + PIECES_A_TASK);
            let arcs = self.start_of(pieces.end) - self.start_of(first);
            tasks.extend(free.split_off_mut(..arcs as usize).map(|part| (pieces, part)));
        }
        tasks.into_par_iter().for_each(|(pieces, mut part)| {
            for piece in pieces {
                let count = (self.descriptions[piece][1] - self.start_of(piece)) as usize;
                let arcs = &self.graph.targets()[self.first_arcs[piece] as usize..][..count];
                part.split_off_mut(..count).expect("the arcs were counted").copy_from_slice(arcs);
            }
        });
        [targets.into(), self.descriptions.as_flattened().into()]
    }
}

/// Uploads as many of the `pieces` as fit in `room` bytes.
pub(super) fn upload(
    submitter: &mut Submitter,
    graph: &Graph,
    pieces: &[Vec<Piece>],
    room: u64,
) -> Result<Windows<PieceWindow>> {
    Windows::upload(submitter, room, |arcs| cut(graph, pieces, arcs))
}

/// The witness at a position among the arcs of all windows. Where there is none, it is no edge.
pub(super) fn witness(windows: &[PieceWindow], arc: u32) -> Witness {
    let Some(window) = windows.get(windows.partition_point(|window| window.arcs.end <= arc)) else {
        return Witness { vertex: ROOT, slot: arc };
    };
    let arc = arc - window.arcs.start;
    let index = window.descriptions.partition_point(|&[_, end]| end <= arc);
    let (vertex, in_graph) = (window.descriptions[index][0], window.first_arcs[index] + arc - window.start_of(index));
    Witness { vertex, slot: in_graph - window.graph.offsets()[vertex as usize] }
}

/// Some consecutive pieces of a window, and the arcs of the window before them.
struct Stretch<'a> {
    pieces: &'a [Piece],
    arcs_before: u32,
}

/// Cuts the pieces into windows of up to `size` arcs, or of one piece. One thread looks only at the chunks in which a
/// window ends.
fn cut(graph: &Graph, chunks: &[Vec<Piece>], size: u32) -> Vec<PieceWindow> {
    let arcs_of = |pieces: &[Piece]| pieces.iter().map(|piece| u32::from(piece.arc_count)).sum::<u32>();
    let totals: Vec<u32> = chunks.par_iter().map(|chunk| arcs_of(chunk)).collect();
    let (mut windows, mut stretches, mut arcs) = (Vec::new(), Vec::new(), 0..0);
    for (chunk, total) in chunks.iter().zip(totals) {
        let fits = arcs.len() as u64 + u64::from(total) <= size.into();
        for pieces in chunk.chunks(if fits { chunk.len().max(1) } else { 1 }) {
            let count = if fits { total } else { arcs_of(pieces) };
            if !arcs.is_empty() && arcs.len() as u32 + count > size {
                windows.push(window(graph, &std::mem::take(&mut stretches), arcs.clone()));
                arcs.start = arcs.end;
            }
            stretches.push(Stretch { pieces, arcs_before: arcs.len() as u32 });
            arcs.end += count;
        }
    }
    windows.extend((!stretches.is_empty()).then(|| window(graph, &stretches, arcs)));
    windows
}

/// All threads fill it.
fn window(graph: &Graph, stretches: &[Stretch], arcs: Range<u32>) -> PieceWindow {
    let count = stretches.iter().map(|stretch| stretch.pieces.len()).sum();
    let (mut descriptions, mut first_arcs) = (LargeArray::zeroed(count), WordArray::zeroed(count));
    let (mut free_descriptions, mut free_first_arcs) = (&mut descriptions[..], &mut first_arcs[..]);
    let mut parts = Vec::new();
    for stretch in stretches {
        let length = ..stretch.pieces.len();
        parts.extend(free_descriptions.split_off_mut(length).zip(free_first_arcs.split_off_mut(length)));
    }
    stretches.par_iter().zip(parts).for_each(|(stretch, (descriptions, first_arcs))| {
        let mut end = stretch.arcs_before;
        for (index, piece) in stretch.pieces.iter().enumerate() {
            end += u32::from(piece.arc_count);
            (descriptions[index], first_arcs[index]) = ([piece.vertex, end], piece.first_arc);
        }
    });
    PieceWindow { graph: graph.clone(), descriptions, first_arcs, arcs }
}
