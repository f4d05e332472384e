//! The passes on the CPU. Each is the twin of its shader, but takes a block in stages, so that its cache misses overlap.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::{BEST, ENDS, HOOKS, HOPS, LABELS, LINKS, Spanning, SpanningPass};
use crate::array::LargeArray;
use crate::engine::cpu::blocks::{BLOCK, SharedWords, in_blocks, in_slices, select};
use crate::engine::cpu::exposure::{Access, Exact, Exposure, Lane, OnArcs, OnWords};
use crate::engine::cpu::{CpuArrays, CpuKernels};
use crate::engine::fault::{Injector, Kind};
use crate::engine::{Needs, PassTally, rounds_to_cover};
use crate::graph::scored_edge::ScoredEdge;
use crate::graph::{Graph, ROOT};
use crate::prefetch;

/// How many items ahead of its use a word is fetched.
const AHEAD: usize = 24;

pub(crate) struct OnCpu {
    edges: Arc<LargeArray<ScoredEdge>>,
    vertices: u32,
    /// A bit for each edge that has been found within a tree. It is empty unless edges retire.
    retired: Vec<AtomicU64>,
    /// Whether each vertex is known to be its own label still, which saves looking that up.
    is_untouched: bool,
    /// Whether the last hooking has left anything to flatten.
    has_hooked: bool,
}

impl CpuKernels<Spanning> for OnCpu {
    fn needs(_: &Spanning) -> Needs {
        Spanning::needs()
    }

    fn new(program: &Spanning, graph: &Graph) -> Self {
        let words = if program.retires_edges { program.edges.len().div_ceil(64) } else { 0 };
        let (edges, retired) = (program.edges.clone(), (0..words).map(|_| AtomicU64::new(0)).collect());
        Self {
            edges,
            vertices: graph.vertex_count() as u32,
            retired,
            is_untouched: program.retires_edges,
            has_hooked: false,
        }
    }

    fn run(&mut self, arrays: &mut CpuArrays, pass: SpanningPass, faults: Option<Injector>) -> PassTally {
        let rounds = if pass == SpanningPass::Flatten { rounds_to_cover(self.vertices, HOPS + 1) } else { 1 };
        let mut total = PassTally::default();
        for round in 0..rounds {
            if pass == SpanningPass::Flatten && !self.has_hooked {
                break;
            }
            total = total
                + match faults.map(|faults| faults.round(round)) {
                    None => self.run_exposed(arrays, pass, Exact),
                    Some(faults) if faults.is(Kind::Arcs) => self.run_exposed(arrays, pass, OnArcs(faults)),
                    Some(faults) => self.run_exposed(arrays, pass, OnWords(faults)),
                };
        }
        total
    }

    fn found(self) {}
}

impl OnCpu {
    fn run_exposed(&mut self, arrays: &mut CpuArrays, pass: SpanningPass, exposure: impl Exposure) -> PassTally {
        let [labels, best, hooks, links] = arrays.get([LABELS, BEST, HOOKS, LINKS]);
        let (vertices, edges) = (self.vertices, self.edges.len() as u32);
        let access = || Access::new(exposure, vertices);
        let tally = match pass {
            SpanningPass::Propose => {
                let best = SharedWords::new(best);
                return in_blocks(edges, |block| self.propose(block, labels, best, &access()));
            }
            SpanningPass::Choose => {
                return in_slices([hooks, links], |block, chosen| self.choose(block, labels, best, chosen, &access()));
            }
            SpanningPass::Hook => in_slices([labels, best, hooks], |block, arrays| hook(block, arrays, &access())),
            SpanningPass::Flatten => {
                let labels = SharedWords::new(labels);
                in_blocks(vertices, |block| flatten(block, labels, &access()))
            }
        };
        // These two count the vertices that they leave work for, which on a GPU opens a gate.
        (self.is_untouched, self.has_hooked) = (false, tally.violations > 0);
        PassTally { violations: 0, ..tally }
    }

    /// The labels of the trees that hold the two `ends` of the edge with this `rank`.
    #[inline(always)]
    fn trees_at(&self, rank: u32, ends: [u32; 2], labels: &[u32], lane: Lane<impl Exposure>) -> [u32; 2] {
        if self.is_untouched {
            return ends;
        }
        let tree_at = |side: u32| {
            let (arc, last) = (2 * rank + side, self.vertices - 1);
            let end = lane.load_at(ENDS, arc, ends[side as usize]).min(last);
            lane.see_through(arc, end, |end| lane.load_at(LABELS, end, labels[end as usize])).min(last)
        };
        [tree_at(0), tree_at(1)]
    }

    #[inline(always)]
    fn prefetch_trees(&self, ends: [u32; 2], labels: &[u32]) {
        if !self.is_untouched {
            ends.into_iter().for_each(|end| prefetch::item(labels, end as usize));
        }
    }

    /// The ranks of a `block` that have not retired.
    fn live<'a>(&self, block: Range<u32>, list: &'a mut [u32; BLOCK]) -> &'a [u32] {
        let mut count = 0;
        for first in block.clone().step_by(64) {
            let retired = self.retired.get(first as usize / 64).map_or(0, |word| word.load(Relaxed));
            let mut bits = !retired & u64::MAX >> (64 - (block.end - first).min(64));
            while bits != 0 {
                list[count] = first + bits.trailing_zeros();
                (count, bits) = (count + 1, bits & (bits - 1));
            }
        }
        &list[..count]
    }

    fn propose(
        &self,
        block: Range<u32>,
        labels: &[u32],
        best: SharedWords,
        access: &Access<impl Exposure>,
    ) -> PassTally {
        let (mut list, mut crossing, mut count, mut within) = ([0; BLOCK], [(0, [0; 2]); BLOCK], 0, [0u64; BLOCK / 64]);
        let (edges, ranks) = (&self.edges[..], self.live(block.clone(), &mut list));
        for (index, &rank) in ranks.iter().enumerate() {
            if let Some(&later) = ranks.get(index + AHEAD) {
                self.prefetch_trees(edges[later as usize].ends(), labels);
            }
            let trees = self.trees_at(rank, edges[rank as usize].ends(), labels, access.lane(rank));
            crossing[count % BLOCK] = (rank, trees);
            count += usize::from(trees[0] != trees[1]);
            within[rank as usize % BLOCK / 64] |= u64::from(trees[0] == trees[1]) << (rank % 64);
        }
        for (word, within) in self.retired.iter().skip(block.start as usize / 64).zip(within) {
            word.store(word.load(Relaxed) | within, Relaxed);
        }

        let crossing = &crossing[..count];
        for (index, &(rank, trees)) in crossing.iter().enumerate() {
            if let Some((_, later)) = crossing.get(index + AHEAD) {
                later.iter().for_each(|&tree| prefetch::item(best.0, tree as usize));
            }
            for tree in trees {
                let word = access.lane(rank).store_at(BEST, tree, rank);
                if word < best.get(tree) {
                    best.0[tree as usize].fetch_min(word, Relaxed);
                }
            }
        }
        access.count_in(PassTally { changes: count as u64, swept: 2 * ranks.len() as u64, ..PassTally::default() })
    }

    fn choose(
        &self,
        block: Range<u32>,
        labels: &[u32],
        best: &[u32],
        [hooks, links]: [&mut [u32]; 2],
        access: &Access<impl Exposure>,
    ) -> PassTally {
        // The roots that have a proposal, each with its rank and then its ends.
        let (edges, mut proposals, mut count) = (&self.edges[..], [(0, 0, [0; 2]); BLOCK], 0);
        for vertex in block.clone() {
            let (lane, place) = (access.lane(vertex), vertex as usize);
            let rank = lane.load(BEST, best[place]);
            proposals[count % BLOCK] = (vertex, rank, [0; 2]);
            count += usize::from((rank as usize) < edges.len() && lane.load(LABELS, labels[place]) == vertex);
        }
        let proposals = &mut proposals[..count];
        for (_, rank, ends) in &mut *proposals {
            *ends = edges[*rank as usize].ends();
        }
        for (vertex, rank, ends) in &mut *proposals {
            *ends = self.trees_at(*rank, *ends, labels, access.lane(*vertex));
        }

        let mut tally = PassTally { checked: 2 * count as u64, ..PassTally::default() };
        for (index, &(vertex, rank, [first, second])) in proposals.iter().enumerate() {
            if let Some(&(later, _, [first, second])) = proposals.get(index + AHEAD) {
                prefetch::item(best, (first ^ second ^ later) as usize);
            }
            if (first == vertex) == (second == vertex) {
                continue;
            }
            let (lane, other, place) = (access.lane(vertex), first ^ second ^ vertex, (vertex - block.start) as usize);
            if (lane.load_at(BEST, other, best[other as usize]), other) < (rank, vertex) {
                (hooks[place], links[place]) = (lane.store(HOOKS, other), lane.store(LINKS, rank));
                tally.accepted += 1;
            }
        }
        access.count_in(tally)
    }
}

fn hook(block: Range<u32>, [labels, best, hooks]: [&mut [u32]; 3], access: &Access<impl Exposure>) -> PassTally {
    let (mut list, mut tally) = ([0; BLOCK], PassTally::default());
    for &vertex in select(&block, [best], &mut list, |vertex, [rank]| access.lane(vertex).load(BEST, rank) != ROOT) {
        let (lane, place) = (access.lane(vertex), (vertex - block.start) as usize);
        best[place] = lane.store(BEST, ROOT);
        let hook = lane.load(HOOKS, hooks[place]);
        if hook != ROOT {
            (labels[place], hooks[place]) = (lane.store(LABELS, lane.in_range(hook)), lane.store(HOOKS, ROOT));
            tally.violations += 1;
        }
    }
    access.count_in(tally)
}

/// All vertices of a block take each hop together.
fn flatten(block: Range<u32>, labels: SharedWords, access: &Access<impl Exposure>) -> PassTally {
    let (mut climbing, mut count, last) = ([(0, 0); BLOCK], 0, labels.len() - 1);
    for vertex in block {
        let label = access.lane(vertex).load(LABELS, labels.get(vertex)).min(last);
        climbing[count % BLOCK] = (vertex, label);
        count += usize::from(label != vertex);
    }
    for _ in 0..HOPS {
        let climbers = std::mem::take(&mut count);
        for index in 0..climbers {
            prefetch::item(labels.0, climbing[(index + AHEAD) % BLOCK].1 as usize);
            let (vertex, label) = climbing[index];
            let lane = access.lane(vertex);
            let above = lane.load_at(LABELS, label, labels.get(label)).min(last);
            if above != label {
                labels.set(vertex, lane.store(LABELS, above));
                climbing[count] = (vertex, above);
                count += 1;
            }
        }
    }
    access.count_in(PassTally { violations: count as u64, ..PassTally::default() })
}
