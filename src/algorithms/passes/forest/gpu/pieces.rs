//! The rows outside the largest tree on the device, as a compact CSR of their pieces.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use crate::algorithms::passes::forest::rows::Piece;
use crate::engine::gpu::Submitter;
use crate::engine::gpu::windows::{Window, Windows};
use crate::error::Result;
use crate::graph::{Graph, ROOT, Witness};

pub(super) struct PieceWindow {
    graph: Graph,
    pub pieces: Vec<Piece>,
    /// For each piece, its vertex and where its arcs end within the window.
    descriptions: Vec<[u32; 2]>,
    /// Its place among the arcs of all windows.
    pub arcs: Range<u32>,
}

impl Window for PieceWindow {
    fn sizes(&self) -> [u64; 3] {
        [4 * self.arcs.len(), 8 * self.pieces.len(), 4 * self.pieces.len()].map(|bytes| bytes as u64)
    }

    fn contents(&self) -> [Cow<'_, [u32]>; 2] {
        let gather = |pieces: &[Piece]| {
            let mut targets = Vec::with_capacity(2 * pieces.len());
            for piece in pieces {
                targets.extend_from_slice(&self.graph.targets()[piece.arcs()]);
            }
            targets
        };
        let targets: Vec<Vec<u32>> = self.pieces.par_chunks(1 << 13).map(gather).collect();
        [targets.concat().into(), self.descriptions.as_flattened().into()]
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
    let (piece, [vertex, end]) = (window.pieces[index], window.descriptions[index]);
    let in_graph = piece.arcs().end as u32 - (end - arc);
    Witness { vertex, slot: in_graph - window.graph.offsets()[vertex as usize] }
}

/// Cuts the pieces into windows of up to `size` arcs, or of one piece.
fn cut(graph: &Graph, pieces: &[Vec<Piece>], size: u32) -> Vec<PieceWindow> {
    let mut windows: Vec<PieceWindow> = Vec::new();
    for &piece in pieces.iter().flatten() {
        let (count, arcs) = (u32::from(piece.arc_count), windows.last().map_or(0..0, |window| window.arcs.clone()));
        if windows.is_empty() || arcs.end - arcs.start + count > size {
            let arcs = arcs.end..arcs.end;
            windows.push(PieceWindow { graph: graph.clone(), pieces: Vec::new(), descriptions: Vec::new(), arcs });
        }
        let window = windows.last_mut().expect("one was just added");
        window.arcs.end += count;
        window.pieces.push(piece);
        window.descriptions.push([piece.vertex, window.arcs.end - window.arcs.start]);
    }
    windows
}
