//! The trees that sound witnesses have made so far, and the smaller graph of the edges between them.
//!
//! Nothing here is trusted: the labels that come of it must pass the check like any others.

use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::error::Result;
use crate::graph::spanning::{flatten, join_trees, unite};
use crate::graph::{Graph, Witness};
use crate::memory;
use crate::proof::answer::{ClaimedAnswer, WitnessEvidence};

/// A graph of fewer trees is laid out several times, so that one try has several chances at each edge.
const FEW_TREES: usize = 64;
/// The vertices that a layout leaves empty, which moves the others to new words and lanes.
const SPARE_VERTICES: usize = 1024;
const NO_TREE: u32 = u32::MAX;

/// An edge of the whole graph, and the two trees that it lies between, the smaller first.
#[derive(Clone, Copy)]
struct Crossing {
    trees: [u32; 2],
    edge: Witness,
}

pub(super) struct Contraction {
    /// Those of the offered witnesses that are edges, and that joined two trees.
    witnesses: Vec<Witness>,
    /// One for each pair of trees that has any edge, ordered by the trees.
    crossings: Vec<Crossing>,
    /// The trees that have a crossing are numbered below this.
    tree_count: usize,
}

/// The graph of the crossings, as an engine gets it.
pub(super) struct Layout {
    pub graph: Graph,
    /// The tree that each vertex stands for.
    trees: Vec<u32>,
}

impl Contraction {
    /// Contracts `graph` along those of the `offered` witnesses that are edges.
    pub fn new(graph: &Graph, offered: Vec<Witness>) -> Result<Self> {
        let mut witnesses = Vec::new();
        let labels = flatten(join_trees(graph, offered, |witness, _| witnesses.push(witness)));
        let crossings_of = |vertex: u32| {
            let (labels, own) = (&labels, labels[vertex as usize]);
            (0..).zip(graph.neighbours(vertex)).filter_map(move |(slot, &neighbour)| {
                let other = labels[neighbour as usize];
                (own < other).then_some(Crossing { trees: [own, other], edge: Witness { vertex, slot } })
            })
        };
        let count: usize = graph.vertices().into_par_iter().map(|vertex| crossings_of(vertex).count()).sum();
        memory::require(2 * (count * size_of::<Crossing>()) as u64, || format!("a recovery of {count} edges"))?;
        let crossings = graph.vertices().into_par_iter().flat_map_iter(crossings_of).collect();
        let mut contraction = Self { witnesses, crossings, tree_count: labels.len() };
        contraction.renumber(&labels);
        Ok(contraction)
    }

    /// Whether no edge is left between two trees.
    pub fn is_done(&self) -> bool {
        self.crossings.is_empty()
    }

    /// Gives the trees random places among at most `room` vertices, of which the whole graph must have no more.
    pub fn lay_out(&self, room: usize, rng: &mut impl Rng) -> Result<Layout> {
        let copies = (FEW_TREES.min(room) / self.tree_count).max(1);
        let vertices = room.min(copies * self.tree_count + SPARE_VERTICES);
        let mut places: Vec<u32> = (0..vertices as u32).collect();
        places.shuffle(rng);

        let (mut trees, mut edges) = (vec![NO_TREE; vertices], Vec::new());
        for places in places.chunks_exact(self.tree_count).take(copies) {
            for (tree, &place) in (0..).zip(places) {
                trees[place as usize] = tree;
            }
            let edge = |&Crossing { trees: [a, b], .. }: &Crossing| (places[a as usize], places[b as usize]);
            edges.extend(self.crossings.iter().map(edge));
        }
        Ok(Layout { graph: Graph::from_edges(vertices, edges)?, trees })
    }

    /// Joins trees along those of the `offered` witnesses that are edges of the `layout`. Returns how many joins
    /// that made.
    pub fn join(&mut self, layout: &Layout, offered: Vec<Witness>) -> usize {
        let mut links: Vec<u32> = (0..self.tree_count as u32).collect();
        let before = self.witnesses.len();
        join_trees(&layout.graph, offered, |witness, neighbour| {
            let [a, b] = [witness.vertex, neighbour].map(|vertex| layout.trees[vertex as usize]);
            if unite(&mut links, a, b) {
                let place = self.crossings.partition_point(|crossing| crossing.trees < [a.min(b), a.max(b)]);
                self.witnesses.push(self.crossings[place].edge);
            }
        });
        self.renumber(&flatten(links));
        self.witnesses.len() - before
    }

    /// Merges each tree into its root, drops the crossings that this makes needless, and numbers the trees anew.
    fn renumber(&mut self, roots: &[u32]) {
        let (mut numbers, mut count) = (vec![NO_TREE; self.tree_count], 0);
        self.crossings.retain_mut(|crossing| {
            let ends = crossing.trees.map(|tree| roots[tree as usize] as usize);
            if ends[0] == ends[1] {
                return false;
            }
            for root in ends {
                if numbers[root] == NO_TREE {
                    numbers[root] = count;
                    count += 1;
                }
            }
            let [a, b] = ends.map(|root| numbers[root]);
            crossing.trees = [a.min(b), a.max(b)];
            true
        });
        // The edge breaks ties, so that any number of threads keeps the same one.
        self.crossings.par_sort_unstable_by_key(|crossing| (crossing.trees, crossing.edge.vertex, crossing.edge.slot));
        self.crossings.dedup_by_key(|crossing| crossing.trees);
        self.tree_count = count as usize;
    }

    /// The labels of the trees, with their witnesses.
    pub fn into_answer(self, graph: &Graph) -> ClaimedAnswer {
        let labels = flatten(join_trees(graph, self.witnesses.iter().copied(), |_, _| ()));
        ClaimedAnswer { labels: labels.into(), evidence: WitnessEvidence::Listed(self.witnesses) }
    }
}
