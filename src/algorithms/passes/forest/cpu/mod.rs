//! The passes of `forest` on the CPU.

mod joins;
mod proposals;

use std::ops::Range;
use std::sync::PoisonError;

use super::program::{FIRSTS, Forest, ForestPass, LABELS, PROPOSALS, SECONDS, Slots};
use super::rows::{self, Piece, Shortcut};
use crate::algorithms::passes::largest::Largest;
use crate::engine::cpu::{CpuArrays, CpuKernels, Csr};
use crate::engine::fault::{Injector, Reads};
use crate::engine::{Array, Needs, PassTally};
use crate::graph::{Graph, Witness};

pub(crate) struct ForestOnCpu {
    graph: Graph,
    /// The rows outside the largest tree, after their heads.
    pieces: Vec<Vec<Piece>>,
    witnesses: joins::Witnesses,
    largest: Largest,
    shortcut: Shortcut,
    /// Whether the last pass left work for the next: proposals, or trees to flatten.
    pending: bool,
}

impl CpuKernels<Forest> for ForestOnCpu {
    /// Joins link the labels themselves, and list witnesses as they come.
    fn needs(_: &Forest) -> Needs {
        Needs { arrays: vec![LABELS, FIRSTS, SECONDS, PROPOSALS], other_words: 1 }
    }

    fn new(_: &Forest, graph: &Graph) -> Self {
        Self {
            graph: graph.clone(),
            pieces: Vec::new(),
            witnesses: joins::Witnesses::default(),
            largest: Largest::NONE,
            shortcut: Shortcut::DownwardOnly,
            pending: false,
        }
    }

    fn run<R: Reads>(&mut self, arrays: &mut CpuArrays, pass: ForestPass, reads: impl Fn(u32) -> R) -> PassTally {
        let (csr, largest, reads) = (Csr::of(&self.graph), self.largest.label, reads(0));
        let tally = match pass {
            ForestPass::PickLargest => {
                self.largest = Largest::on_cpu(&self.graph, arrays.read(LABELS));
                self.shortcut = Shortcut::SkipTree(self.largest.label);
                PassTally::default()
            }
            ForestPass::ListPieces => {
                let labels = arrays.read(LABELS);
                let outside =
                    |vertices: Range<usize>| rows::bits(labels[vertices].iter().map(|&label| label != largest));
                self.shortcut = Shortcut::new(self.largest);
                self.pieces = rows::pieces(&self.graph, self.shortcut, outside);
                PassTally::default()
            }
            ForestPass::Propose(Slots::First) => proposals::propose_first(arrays, reads),
            ForestPass::Propose(slots) => {
                proposals::propose_heads(arrays, slots, self.shortcut, reads)
                    + proposals::propose_pieces(csr, arrays.read(LABELS), &mut self.pieces, self.shortcut, reads)
            }
            ForestPass::Join(Slots::First) => joins::join_first(arrays, reads),
            ForestPass::Join(_) | ForestPass::Flatten if !self.pending => PassTally::default(),
            ForestPass::Join(_) => {
                let of_heads = joins::join_heads(arrays, &self.witnesses, reads);
                let [labels] = arrays.get([LABELS]);
                of_heads + joins::join_pieces(csr, labels, &self.pieces, &self.witnesses, reads)
            }
            ForestPass::Flatten => joins::flatten(arrays, largest, reads),
        };
        self.pending = match pass {
            ForestPass::Propose(_) => tally.changes > 0,
            ForestPass::Join(_) => tally.accepted > 0,
            _ => false,
        };
        tally
    }

    fn decayed(&mut self, array: Array, faults: Injector) -> PassTally {
        // A fault may have made a proposal.
        self.pending = true;
        if array != PROPOSALS {
            return PassTally::default();
        }
        proposals::decay_pieces(Csr::of(&self.graph), &mut self.pieces, faults)
    }

    fn found(self) -> Vec<Witness> {
        self.witnesses.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
