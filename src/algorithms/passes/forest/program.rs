//! What `forest` declares to every engine.

use std::cell::Cell;

use super::rows;
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, Initial, Phase, Program};
use crate::graph::{Graph, Witness};
use crate::proof::first_links::FirstLinks;

pub(crate) const LABELS: Array = Array::new("Labels", Initial::Anything);
/// A bit for each head of the row that a sweep chose, and that no reliable pass has yet believed.
pub(crate) const PROPOSALS: Array = Array::new("Proposals", Initial::Anything);
/// The heads of the rows: each row's first two neighbours, or the vertex itself where the row is
/// shorter. Several passes read them, and would otherwise each fetch a cache line from every row.
/// The first join marks its witnesses among the firsts, where recovery looks for them.
pub(crate) const FIRSTS: Array = Array { outlasts_session: true, ..Array::new("Firsts", Initial::Uploaded) };
pub(crate) const SECONDS: Array = Array::new("Seconds", Initial::Uploaded);
/// On a GPU, joins link roots here, and leave the labels to be read plainly.
pub(crate) const LINKS: Array = Array::new("Links", Initial::Anything);
/// On a GPU, the list of arcs along which trees were joined.
pub(crate) const WITNESSES: Array = Array::new("Witnesses", Initial::Anything);

const WITNESS_COUNT: Array = Array::new("WitnessCount", Initial::Anything);
/// Beside the declared arrays: what describes the pieces of rows, and their proposals.
pub(super) const PIECES: Array = Array::new("Pieces", Initial::Uploaded);
pub(super) const PIECE_PROPOSALS: Array = Array::new("PieceProposals", Initial::Anything);
/// A bit for each vertex outside the largest tree, which the host reads back.
pub(super) const MARKS: Array = Array::new("Marks", Initial::Anything);

/// Which arcs a sweep reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slots {
    /// Slot 0 of every row, while each vertex is still its own label.
    First,
    /// After `First`: slot 1 of the rows outside the largest tree.
    Second,
    /// After [`ForestPass::ListPieces`]: all slots of the rows outside the largest tree. If no tree is
    /// large, all arcs that lead to a smaller vertex.
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ForestPass {
    /// Guesses the largest tree, whose rows later passes skip.
    PickLargest,
    /// After `PickLargest`: lists the rows outside the largest tree, in pieces.
    ListPieces,
    /// Proposes every slot that seems to lead to another tree. Counts proposals as `changes`.
    Propose(Slots),
    /// Joins trees along the proposals of that sweep, and counts the joins as `accepted`. Their
    /// edges are listed as witnesses, but `Join(First)` only marks its own in [`FIRSTS`].
    Join(Slots),
    /// After a join: points every label at its root.
    Flatten,
}

#[derive(Default)]
pub(crate) struct Forest {
    /// What the check has made while the heads of the rows were read, if it has.
    pub first_links: Cell<Option<FirstLinks>>,
}

impl Program for Forest {
    type Pass = ForestPass;
    /// The arcs along which trees were joined, but for those of the first join.
    type Found = Vec<Witness>;

    fn uploads(&self, graph: &Graph) -> Vec<(Array, WordArray)> {
        let (heads, first_links) = rows::heads(graph);
        self.first_links.set(first_links);
        [FIRSTS, SECONDS].into_iter().zip(heads).collect()
    }

    fn phase(pass: ForestPass) -> Phase {
        match pass {
            ForestPass::PickLargest | ForestPass::ListPieces | ForestPass::Propose(_) => Phase::Sweep,
            ForestPass::Join(_) | ForestPass::Flatten => Phase::Correction,
        }
    }

    fn writes(pass: ForestPass) -> Vec<Array> {
        match pass {
            ForestPass::PickLargest | ForestPass::ListPieces => vec![],
            ForestPass::Propose(_) => vec![PROPOSALS],
            ForestPass::Join(_) => vec![LINKS, WITNESSES],
            ForestPass::Flatten => vec![LABELS],
        }
    }

    fn read_back(witnesses: &mut Vec<Witness>, faults: Injector) -> u64 {
        let mut count = [witnesses.len() as u32];
        let struck = faults.read_back(WITNESS_COUNT, &mut count);
        witnesses.truncate(count[0] as usize);
        struck + faults.read_back(WITNESSES, bytemuck::cast_slice_mut(witnesses))
    }

    /// Between a sweep and its flattening, each engine keeps the trees in its own way.
    fn comparable_after(pass: ForestPass) -> &'static [Array] {
        match pass {
            ForestPass::Propose(_) => &[PROPOSALS],
            ForestPass::Join(Slots::First) => &[FIRSTS],
            ForestPass::Join(_) => &[],
            ForestPass::PickLargest | ForestPass::ListPieces | ForestPass::Flatten => &[LABELS],
        }
    }
}
