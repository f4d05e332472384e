//! The multi-threaded CPU engine. Its passes run at once, on the current rayon pool.

mod blocks;
mod forest;
mod propagation;
mod stabilization;
mod state;

use std::time::Instant;

use crate::array::WordArray;
use crate::engine::fault::{Exact, Injector, Reads};
use crate::engine::{Array, Costs, Engine, Initial, Pass, Rows, Tally};
use crate::error::Result;
use crate::graph::{Graph, ROOT, Witness};
use crate::memory;
use blocks::in_slices;
use state::{Arrays, Csr};

pub(crate) struct CpuEngine {
    graph: Graph,
    arrays: Arrays,
    witnesses: Vec<Witness>,
    /// The label of the tree whose rows `forest` skips.
    largest: u32,
    /// Whether the last pass of `forest` left work for the next: proposals, or trees to flatten.
    pending: bool,
    tally: Tally,
    costs: Costs,
}

impl CpuEngine {
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: graph.clone(),
            arrays: Arrays::default(),
            witnesses: Vec::new(),
            largest: ROOT,
            pending: false,
            tally: Tally::default(),
            costs: Costs::default(),
        }
    }

    /// Runs `pass`. `reads` gives the faults of each of its rounds; most passes have one.
    fn run_with<R: Reads>(&mut self, pass: Pass, reads: impl Fn(u32) -> R) -> Tally {
        let (rows, arrays) = (Csr::of(&self.graph), &mut self.arrays);
        match pass {
            Pass::Sweep { labels, parents, synchronous } => {
                propagation::sweep(rows, arrays, labels, parents, synchronous, reads(0))
            }
            Pass::Vote => propagation::vote(arrays, reads(0)),
            Pass::VerifyChanges => propagation::verify_changes(rows, arrays, reads(0)),
            Pass::Recompute => propagation::recompute(rows, arrays, reads(0)),
            Pass::Verify => stabilization::verify(rows, arrays, reads(0)),
            Pass::ResetOffenders => stabilization::reset_offenders(arrays, reads(0)),
            Pass::Jump => stabilization::jump(rows.vertices(), arrays, reads),
            Pass::ResetLabels => stabilization::reset_labels(arrays, reads(0)),
            Pass::Propose(Rows::First) => forest::propose_first(rows, arrays, reads(0)),
            Pass::Propose(Rows::Second) => forest::propose_second(rows, arrays, self.largest, reads(0)),
            Pass::Propose(which) => forest::propose(rows, arrays, which, self.largest, reads(0)),
            Pass::Join(Rows::First) => forest::join_first(arrays, reads(0)),
            Pass::Join(_) | Pass::Flatten if !self.pending => Tally::default(),
            Pass::Join(which) => forest::join(rows, arrays, which, &mut self.witnesses, reads(0)),
            Pass::Flatten => forest::flatten(arrays, self.largest, reads(0)),
            Pass::PickLargest => {
                self.largest = forest::pick_largest(&self.graph, &arrays.0[Array::Labels as usize]);
                Tally::default()
            }
            Pass::Decay(array) => decay(arrays, array, reads(0)),
        }
    }
}

impl Engine for CpuEngine {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        let vertices = self.graph.vertex_count();
        memory::require(4 * arrays.len() as u64 * vertices as u64, || format!("a solve of {vertices} vertices"))?;
        self.arrays = Arrays::default();
        // Witnesses go to a list that grows as needed.
        for &array in arrays.iter().filter(|array| !matches!(array, Array::WitnessVertices | Array::WitnessSlots)) {
            self.arrays.0[array as usize] = match array.initial() {
                Initial::OwnVertex => WordArray::filled(vertices, |vertex| vertex),
                Initial::Root => WordArray::filled(vertices, |_| ROOT),
                Initial::Zero | Initial::Anything => WordArray::zeroed(vertices),
            };
        }
        (self.witnesses, self.largest, self.pending, self.tally) = (Vec::new(), ROOT, false, Tally::default());
        Ok(())
    }

    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.arrays.0[array as usize].copy_from_slice(words);
        Ok(())
    }

    fn run(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        let start = Instant::now();
        let tally = match faults {
            Some(injector) => self.run_with(pass, |round| injector.round(round)),
            None => self.run_with(pass, |_| Exact),
        };
        self.pending = match pass {
            Pass::Propose(_) => tally.changes > 0,
            Pass::Join(_) => tally.accepted > 0,
            Pass::Decay(_) => self.pending,
            _ => false,
        };
        self.tally = self.tally + tally;
        self.costs.phases[pass.phase() as usize] += start.elapsed();
        Ok(())
    }

    fn tally(&mut self) -> Result<Tally> {
        Ok(std::mem::take(&mut self.tally))
    }

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)> {
        let arrays = arrays.iter().map(|&array| std::mem::take(&mut self.arrays.0[array as usize])).collect();
        self.arrays = Arrays::default();
        Ok((arrays, std::mem::take(&mut self.witnesses)))
    }

    /// Phases are always timed here, as that costs nothing.
    fn time_phases(&mut self, _: bool) -> Result<()> {
        Ok(())
    }

    fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.costs)
    }

    #[cfg(test)]
    fn peek(&mut self, array: Array) -> Vec<u32> {
        self.arrays.0[array as usize].to_vec()
    }
}

fn decay(arrays: &mut Arrays, array: Array, reads: impl Reads) -> Tally {
    in_slices(arrays.get([array]), |block, [words]| {
        let mut faults = 0;
        block.zip(words).for_each(|(vertex, word)| *word = reads.word(vertex, *word, &mut faults));
        Tally { faults, ..Tally::default() }
    })
}
