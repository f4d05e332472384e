//! The passes of the papers' algorithms on the CPU.

mod stabilization;
mod sweeps;

use super::program::{LABELS, LabelPass, Propagation};
use crate::algorithms::passes::largest::Largest;
use crate::engine::cpu::{CpuArrays, CpuKernels, Csr};
use crate::engine::fault::Reads;
use crate::engine::{Needs, PassTally};
use crate::graph::Graph;

pub(crate) struct PropagationOnCpu {
    graph: Graph,
    largest: Largest,
}

impl CpuKernels<Propagation> for PropagationOnCpu {
    fn needs(program: &Propagation) -> Needs {
        Needs { arrays: program.arrays.clone(), other_words: 0 }
    }

    fn new(_: &Propagation, graph: &Graph) -> Self {
        Self { graph: graph.clone(), largest: Largest::NONE }
    }

    fn run<R: Reads>(&mut self, arrays: &mut CpuArrays, pass: LabelPass, reads: impl Fn(u32) -> R) -> PassTally {
        let rows = Csr::of(&self.graph);
        match pass {
            LabelPass::Sweep { labels, parents, synchronous } => {
                sweeps::sweep(rows, arrays, labels, parents, synchronous, reads(0))
            }
            LabelPass::Vote => sweeps::vote(arrays, reads(0)),
            LabelPass::VerifyChanges => sweeps::verify_changes(rows, arrays, reads(0)),
            LabelPass::Recompute => sweeps::recompute(rows, arrays, reads(0)),
            LabelPass::Verify => stabilization::verify(rows, arrays, reads(0)),
            LabelPass::ResetOffenders => stabilization::reset_offenders(arrays, reads(0)),
            LabelPass::Jump => stabilization::jump(rows.vertices(), arrays, reads),
            LabelPass::ResetLabels => stabilization::reset_labels(arrays, reads(0)),
            LabelPass::PickLargest => {
                self.largest = Largest::on_cpu(&self.graph, arrays.read(LABELS));
                PassTally::default()
            }
            LabelPass::Probe => sweeps::probe(rows, arrays.read(LABELS), self.largest.label, reads(0)),
        }
    }

    fn found(self) {}
}
