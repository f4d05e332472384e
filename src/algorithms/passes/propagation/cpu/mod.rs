//! The passes of the papers' algorithms on the CPU.

mod row;
mod stabilization;
mod sweeps;

use super::program::{LABELS, LOWEST_EVEN, LOWEST_ODD, LabelPass, POINTER_EVEN, POINTER_ODD, Propagation};
use crate::algorithms::passes::largest::Largest;
use crate::engine::cpu::exposure::{Exact, Exposure, OnArcs, OnWords};
use crate::engine::cpu::{CpuArrays, CpuKernels, Csr};
use crate::engine::fault::{Injector, Kind};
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

    fn run(&mut self, arrays: &mut CpuArrays, pass: LabelPass, faults: Option<Injector>) -> PassTally {
        match faults {
            None => self.run_with(arrays, pass, |_| Exact),
            Some(faults) if faults.is(Kind::Arcs) => self.run_with(arrays, pass, |round| OnArcs(faults.round(round))),
            Some(faults) => self.run_with(arrays, pass, |round| OnWords(faults.round(round))),
        }
    }

    fn found(self) {}
}

impl PropagationOnCpu {
    fn run_with<E: Exposure>(
        &mut self,
        arrays: &mut CpuArrays,
        pass: LabelPass,
        in_round: impl Fn(u32) -> E,
    ) -> PassTally {
        let (rows, exposure) = (Csr::of(&self.graph), in_round(0));
        match pass {
            LabelPass::Sweep { labels, parents, synchronous } => {
                sweeps::sweep(rows, arrays, labels, parents, synchronous, exposure)
            }
            LabelPass::Vote => sweeps::vote(arrays, exposure),
            LabelPass::VerifyChanges => sweeps::verify_changes(rows, arrays, exposure),
            LabelPass::Recompute => sweeps::recompute(rows, arrays, exposure),
            LabelPass::Verify => stabilization::verify(rows, arrays, exposure),
            LabelPass::MarkOffenders(reach) => stabilization::mark_offenders(arrays, reach, exposure),
            LabelPass::SpreadMarks => {
                arrays.swap(POINTER_EVEN, POINTER_ODD);
                arrays.swap(LOWEST_EVEN, LOWEST_ODD);
                stabilization::jump(rows.vertices(), arrays, in_round)
            }
            LabelPass::ResetOffenders => stabilization::reset_offenders(arrays, exposure),
            LabelPass::Jump => stabilization::jump(rows.vertices(), arrays, in_round),
            LabelPass::ResetLabels => stabilization::reset_labels(arrays, exposure),
            LabelPass::PickLargest => {
                let (largest, tally) = Largest::on_cpu(&self.graph, arrays.read(LABELS), LABELS, exposure);
                self.largest = largest;
                tally
            }
            LabelPass::Probe => sweeps::probe(rows, arrays.read(LABELS), self.largest, exposure),
        }
    }
}
