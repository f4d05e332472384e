//! The passes of `forest` on the CPU.

mod exposed;
mod joins;
mod proposals;

use std::ops::Range;
use std::sync::PoisonError;

use super::program::{FIRSTS, Forest, ForestPass, LABELS, LINKS, MARKS, PROPOSALS, SECONDS, Slots, WITNESSES};
use super::rows::{self, Piece, Shortcut};
use crate::algorithms::passes::largest::Largest;
use crate::engine::cpu::blocks::SharedWords;
use crate::engine::cpu::exposure::{Exact, Exposure, OnArcs, OnWords};
use crate::engine::cpu::{CpuArrays, CpuKernels, Csr};
use crate::engine::fault::{Injector, Kind};
use crate::engine::{Array, Needs, PassTally};
use crate::graph::{Graph, Witness};
use exposed::Exposed;
pub(crate) use joins::{flatten_links, join_edges};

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

    fn run(&mut self, arrays: &mut CpuArrays, pass: ForestPass, faults: Option<Injector>) -> PassTally {
        let is_gated = matches!(pass, ForestPass::Join(Slots::Second | Slots::All) | ForestPass::Flatten);
        let tally = match faults.map(|faults| faults.round(0)) {
            _ if is_gated && !self.pending => PassTally::default(),
            None => self.run_fast(arrays, pass),
            Some(faults) if faults.is(Kind::Arcs) => self.run_exposed(arrays, pass, OnArcs(faults)),
            Some(faults) => self.run_exposed(arrays, pass, OnWords(faults)),
        };
        self.pending = match pass {
            ForestPass::Propose(_) => tally.changes > 0,
            ForestPass::Join(slots) => tally.accepted > 0 || (slots == Slots::First && faults.is_some()),
            _ => false,
        };
        tally
    }

    fn decayed(&mut self, arrays: &mut CpuArrays, array: Array, faults: Injector) -> PassTally {
        // A fault may have made a proposal, or a link.
        self.pending = true;
        match array {
            PROPOSALS => exposed::decay_pieces(Csr::of(&self.graph), &mut self.pieces, faults),
            LINKS => arrays.decay(LABELS, faults),
            WITNESSES => exposed::decay_witnesses(&mut self.witnesses, faults),
            _ => PassTally::default(),
        }
    }

    fn found(self) -> Vec<Witness> {
        self.witnesses.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ForestOnCpu {
    fn run_fast(&mut self, arrays: &mut CpuArrays, pass: ForestPass) -> PassTally {
        let (csr, largest) = (Csr::of(&self.graph), self.largest.label);
        match pass {
            ForestPass::PickLargest => self.pick_largest(arrays, Exact),
            ForestPass::ListPieces => {
                let labels = arrays.read(LABELS);
                self.list_pieces(self.largest, |vertices| {
                    rows::bits(labels[vertices].iter().map(|&label| label != largest))
                });
                PassTally::default()
            }
            ForestPass::Propose(Slots::First) => proposals::propose_first(arrays),
            ForestPass::Propose(slots) => {
                proposals::propose_heads(arrays, slots, self.shortcut)
                    + proposals::propose_pieces(csr, arrays.read(LABELS), &mut self.pieces, self.shortcut)
            }
            ForestPass::Join(Slots::First) => joins::join_first(arrays),
            ForestPass::Join(_) => {
                let of_heads = joins::join_heads(arrays, &self.witnesses);
                let [labels] = arrays.get([LABELS]);
                of_heads + joins::join_pieces(csr, labels, &self.pieces, &self.witnesses)
            }
            ForestPass::Flatten => {
                let [labels] = arrays.get([LABELS]);
                flatten_links(SharedWords::new(labels), Some(largest));
                PassTally::default()
            }
        }
    }

    fn run_exposed(&mut self, arrays: &mut CpuArrays, pass: ForestPass, exposure: impl Exposure) -> PassTally {
        let graph = self.graph.clone();
        let exposed = |arrays| Exposed::new(exposure, Csr::of(&graph), arrays);
        match pass {
            ForestPass::PickLargest => self.pick_largest(arrays, exposure),
            ForestPass::ListPieces => {
                let faults = exposure.on_words().copied();
                let (mut marks, mut tally) = exposed(arrays).mark_outside(self.largest);
                let (largest, struck) = self.largest.read_back(faults);
                tally.faults += struck + faults.map_or(0, |faults| faults.read_back(MARKS, &mut marks));
                self.list_pieces(largest, |vertices| marks[vertices.start / 32]);
                tally
            }
            ForestPass::Propose(Slots::First) => exposed(arrays).propose_first(),
            ForestPass::Propose(slots) => exposed(arrays).propose(slots, self.shortcut, &mut self.pieces),
            ForestPass::Join(Slots::First) => exposed(arrays).join_first(),
            ForestPass::Join(_) => exposed(arrays).join(&mut self.pieces, &self.witnesses),
            ForestPass::Flatten => exposed(arrays).flatten(),
        }
    }

    fn pick_largest(&mut self, arrays: &CpuArrays, exposure: impl Exposure) -> PassTally {
        let (largest, tally) = Largest::on_cpu(&self.graph, arrays.read(LABELS), LABELS, exposure);
        (self.largest, self.shortcut) = (largest, Shortcut::SkipTree(largest.label));
        tally
    }

    fn list_pieces(&mut self, largest: Largest, outside: impl Fn(Range<usize>) -> u32 + Sync) {
        self.shortcut = Shortcut::new(largest);
        self.pieces = rows::pieces(&self.graph, self.shortcut, outside);
    }
}
