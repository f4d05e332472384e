//! The multi-threaded CPU engine. Its passes run at once, on the current rayon pool.

mod blocks;
mod joins;
mod propagation;
mod proposals;
mod stabilization;
mod state;

use std::ops::Range;
use std::sync::PoisonError;
use std::time::Instant;

use crate::array::WordArray;
use crate::engine::fault::{Exact, Injector, Reads};
use crate::engine::rows::{self, Piece, Shortcut};
use crate::engine::{Array, Costs, Engine, Initial, Pass, PassTally, Phase, Slots, sample_vertices};
use crate::error::Result;
use crate::graph::{Graph, ROOT, Witness};
use crate::memory;
use blocks::in_slices;
use state::{CpuArrays, Csr};

pub(crate) struct CpuEngine {
    graph: Graph,
    arrays: CpuArrays,
    /// The rows outside the largest tree, after their heads.
    pieces: Vec<Vec<Piece>>,
    witnesses: joins::Witnesses,
    /// The commonest label of the sample, and how many of the sampled vertices have it.
    largest: u32,
    largest_samples: u32,
    shortcut: Shortcut,
    /// Whether the last pass of `forest` left work for the next: proposals, or trees to flatten.
    pending: bool,
    tally: PassTally,
    costs: Costs,
}

impl CpuEngine {
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: graph.clone(),
            arrays: CpuArrays::default(),
            pieces: Vec::new(),
            witnesses: Default::default(),
            largest: ROOT,
            largest_samples: 0,
            shortcut: Shortcut::DownwardOnly,
            pending: false,
            tally: PassTally::default(),
            costs: Costs::default(),
        }
    }

    /// Runs `pass`. `reads` gives the faults of each of its rounds; most passes have one.
    fn run_with<R: Reads>(&mut self, pass: Pass, reads: impl Fn(u32) -> R) -> PassTally {
        let (rows, arrays, largest) = (Csr::of(&self.graph), &mut self.arrays, self.largest);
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
            Pass::Probe => propagation::probe(rows, arrays.labels(), largest, reads(0)),
            Pass::PickLargest => {
                (self.largest, self.largest_samples) = pick_largest(&self.graph, arrays.labels());
                self.shortcut = Shortcut::SkipTree(self.largest);
                PassTally::default()
            }
            Pass::ListPieces => {
                let labels = arrays.labels();
                let outside =
                    |vertices: Range<usize>| rows::bits(labels[vertices].iter().map(|&label| label != largest));
                self.shortcut = Shortcut::new(largest, self.largest_samples);
                self.pieces = rows::pieces(&self.graph, self.shortcut, outside);
                PassTally::default()
            }
            Pass::Propose(Slots::First) => proposals::propose_first(arrays, reads(0)),
            Pass::Propose(which) => {
                proposals::propose_heads(arrays, which, self.shortcut, reads(0))
                    + proposals::propose_pieces(rows, arrays.labels(), &mut self.pieces, self.shortcut, reads(0))
            }
            Pass::Join(Slots::First) => joins::join_first(arrays, reads(0)),
            Pass::Join(_) | Pass::Flatten if !self.pending => PassTally::default(),
            Pass::Join(_) => {
                let of_heads = joins::join_heads(arrays, &self.witnesses, reads(0));
                let [labels] = arrays.get([Array::Labels]);
                of_heads + joins::join_pieces(rows, labels, &self.pieces, &self.witnesses, reads(0))
            }
            Pass::Flatten => joins::flatten(arrays, largest, reads(0)),
            Pass::Decay(Array::Proposals) => {
                decay(arrays, Array::Proposals, reads(0)) + proposals::decay_pieces(rows, &mut self.pieces, reads(0))
            }
            Pass::Decay(array) => decay(arrays, array, reads(0)),
        }
    }
}

impl Engine for CpuEngine {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        let (vertices, is_forest) = (self.graph.vertex_count(), arrays.contains(&Array::Firsts));
        memory::require(4 * if is_forest { 5 } else { arrays.len() as u64 } * vertices as u64, || {
            format!("a solve of {vertices} vertices")
        })?;
        *self = Self { costs: self.costs, ..Self::new(&self.graph) };
        if is_forest {
            // Its passes write the labels and the proposals before they read them. Joins link the
            // labels themselves, and list witnesses as they come.
            let start = Instant::now();
            let [firsts, seconds] = rows::heads(&self.graph);
            self.arrays.0[Array::Firsts as usize] = firsts;
            self.arrays.0[Array::Seconds as usize] = seconds;
            self.arrays.0[Array::Labels as usize] = WordArray::zeroed(vertices);
            self.arrays.0[Array::Proposals as usize] = WordArray::zeroed(vertices);
            self.costs.phases[Phase::Sweep as usize] += start.elapsed();
            return Ok(());
        }
        for &array in arrays {
            self.arrays.0[array as usize] = match array.initial() {
                Initial::OwnVertex => WordArray::filled(vertices, |vertex| vertex),
                Initial::Root => WordArray::filled(vertices, |_| ROOT),
                _ => WordArray::zeroed(vertices),
            };
        }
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
            // A fault may have made a proposal.
            Pass::Decay(_) => true,
            _ => false,
        };
        self.tally = self.tally + tally;
        self.costs.phases[pass.phase() as usize] += start.elapsed();
        Ok(())
    }

    fn tally(&mut self) -> Result<PassTally> {
        Ok(std::mem::take(&mut self.tally))
    }

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)> {
        let arrays = arrays.iter().map(|&array| std::mem::take(&mut self.arrays.0[array as usize])).collect();
        let firsts = std::mem::take(&mut self.arrays.0[Array::Firsts as usize]);
        (self.arrays, self.pieces) = Default::default();
        self.arrays.0[Array::Firsts as usize] = firsts;
        Ok((arrays, std::mem::take(self.witnesses.get_mut().unwrap_or_else(PoisonError::into_inner))))
    }

    /// Phases are always timed here, as that costs nothing.
    fn time_phases(&mut self, _: bool) -> Result<()> {
        Ok(())
    }

    fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.costs)
    }

    fn peek(&mut self, array: Array) -> Result<WordArray> {
        Ok(self.arrays.0[array as usize].clone())
    }
}

fn decay(arrays: &mut CpuArrays, array: Array, reads: impl Reads) -> PassTally {
    in_slices(arrays.get([array]), |block, [words]| {
        let mut faults = 0;
        block.zip(words).for_each(|(vertex, word)| *word = reads.word(vertex, *word, &mut faults));
        PassTally { faults, ..PassTally::default() }
    })
}

/// The commonest label of the sample, and of several such the smallest, with its count.
fn pick_largest(graph: &Graph, labels: &[u32]) -> (u32, u32) {
    let mut sample = sample_vertices(graph).map(|vertex| labels.get(vertex as usize).copied().unwrap_or(ROOT));
    sample.sort_unstable();
    sample.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map_or((ROOT, 0), |run| (run[0], run.len() as u32))
}
