//! The multi-threaded CPU engine. Its passes run at once, on the current rayon pool.

mod forest;
mod propagation;
mod stabilization;

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::time::Instant;

use rayon::prelude::*;
use zerocopy::{FromBytes, IntoBytes};

use super::{Array, Costs, Engine, Initial, Pass, Tally};
use crate::error::Result;
use crate::fault::{Exact, Injector, Reads};
use crate::graph::{Graph, ROOT, Witness};
use crate::memory;

/// The vertices that a thread takes at a time.
const BLOCK: usize = 1024;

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
            Pass::Propose(which) => forest::propose(rows, arrays, which, self.largest, reads(0)),
            Pass::HookFirst | Pass::Join if !self.pending => Tally::default(),
            Pass::HookFirst => forest::hook_first(rows, arrays, reads(0)),
            Pass::Join => forest::join(rows, arrays, &mut self.witnesses, reads(0)),
            Pass::Flatten => {
                let tally = if self.pending { forest::flatten(arrays, reads(0)) } else { Tally::default() };
                self.largest = forest::pick_largest(&self.graph, &arrays.0[Array::Labels as usize]);
                tally
            }
            Pass::Decay(array) => decay(arrays, array, reads(0)),
        }
    }
}

impl Engine for CpuEngine {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        let vertices = self.graph.vertex_count();
        let missing = arrays.iter().filter(|&&array| self.arrays.0[array as usize].len() != vertices).count();
        memory::require(4 * (missing as u64 + 1) * vertices as u64, || format!("a solve of {vertices} vertices"))?;
        // Witnesses go to a list that grows as needed.
        for &array in arrays.iter().filter(|array| !matches!(array, Array::WitnessVertices | Array::WitnessSlots)) {
            let words = &mut self.arrays.0[array as usize];
            let all = self.graph.vertices().into_par_iter().with_min_len(64 * BLOCK);
            match array.initial() {
                Initial::OwnVertex => all.collect_into_vec(words),
                Initial::Root => all.map(|_| ROOT).collect_into_vec(words),
                Initial::Anything if words.len() == vertices => {}
                Initial::Anything | Initial::Zero => *words = vec![0; vertices],
            }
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
            Pass::HookFirst | Pass::Join => tally.accepted > 0,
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

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<Vec<u32>>, Vec<Witness>)> {
        let arrays = arrays.iter().map(|&array| std::mem::take(&mut self.arrays.0[array as usize])).collect();
        Ok((arrays, std::mem::take(&mut self.witnesses)))
    }

    /// Phases are always timed here, as that costs nothing.
    fn time_phases(&mut self, _: bool) -> Result<()> {
        Ok(())
    }

    fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.costs)
    }
}

#[derive(Default)]
struct Arrays([Vec<u32>; Array::COUNT]);

impl Arrays {
    /// Borrows distinct arrays.
    fn get<const N: usize>(&mut self, arrays: [Array; N]) -> [&mut [u32]; N] {
        let arrays = self.0.get_disjoint_mut(arrays.map(|array| array as usize));
        arrays.expect("a pass names distinct arrays").map(Vec::as_mut_slice)
    }
}

/// An array that all threads of a pass may read and write.
#[derive(Clone, Copy)]
struct Shared<'a>(&'a [AtomicU32]);

impl<'a> Shared<'a> {
    fn new(words: &'a mut [u32]) -> Self {
        Self(<[AtomicU32]>::mut_from_bytes(words.as_mut_bytes()).expect("atomics are laid out as words"))
    }

    #[inline(always)]
    fn get(self, vertex: u32) -> u32 {
        self.0[vertex as usize].load(Relaxed)
    }

    #[inline(always)]
    fn set(self, vertex: u32, word: u32) {
        self.0[vertex as usize].store(word, Relaxed);
    }

    fn len(self) -> u32 {
        self.0.len() as u32
    }
}

/// The graph's arrays, as slices that the compiler can keep in registers.
#[derive(Clone, Copy)]
struct Csr<'a> {
    offsets: &'a [u32],
    targets: &'a [u32],
}

impl<'a> Csr<'a> {
    fn of(graph: &'a Graph) -> Self {
        Self { offsets: graph.offsets(), targets: graph.targets() }
    }

    fn vertices(self) -> u32 {
        self.offsets.len() as u32 - 1
    }

    /// The first arc of a vertex, and its degree.
    #[inline(always)]
    fn span(self, vertex: u32) -> (u32, u32) {
        let (end, start) = (self.offsets[vertex as usize + 1], self.offsets[vertex as usize]);
        (start, end - start)
    }

    /// The first arc of a vertex, and its neighbours.
    #[inline(always)]
    fn row(self, vertex: u32) -> (u32, &'a [u32]) {
        let (start, degree) = self.span(vertex);
        (start, &self.targets[start as usize..][..degree as usize])
    }

    /// The arcs of a block of vertices.
    fn arcs(self, block: &Range<u32>) -> u64 {
        u64::from(self.offsets[block.end as usize] - self.offsets[block.start as usize])
    }
}

/// Runs `work` on every block of `0..vertices`, and sums what it counts.
///
/// Threads take blocks in ascending order, so one thread visits the vertices in order, and
/// several stay close to that order. Asynchronous sweeps and flattening both gain from it.
fn in_blocks(vertices: u32, work: impl Fn(Range<u32>) -> Tally + Sync) -> Tally {
    let vertices = vertices as usize;
    let next = AtomicUsize::new(0);
    let drain = |_| {
        let starts = std::iter::repeat_with(|| next.fetch_add(BLOCK, Relaxed)).take_while(|&start| start < vertices);
        starts.fold(Tally::default(), |sum, start| sum + work(start as u32..vertices.min(start + BLOCK) as u32))
    };
    let threads = rayon::current_num_threads().min(vertices.div_ceil(BLOCK));
    (0..threads).into_par_iter().map(drain).reduce(Tally::default, |a, b| a + b)
}

/// The vertices of a block that pass `test`: a work list, built without a branch to mispredict.
#[inline(always)]
fn select(block: Range<u32>, list: &mut [u32; BLOCK], mut test: impl FnMut(u32) -> bool) -> &[u32] {
    let mut count = 0;
    for vertex in block {
        list[count % BLOCK] = vertex;
        count += usize::from(test(vertex));
    }
    &list[..count]
}

fn decay(arrays: &mut Arrays, array: Array, reads: impl Reads) -> Tally {
    let [words] = arrays.get([array]).map(Shared::new);
    in_blocks(words.len(), move |block| {
        let mut tally = Tally::default();
        for vertex in block {
            words.set(vertex, reads.word(vertex, words.get(vertex), &mut tally.faults));
        }
        tally
    })
}
