//! Recovery from a forest that fails the check. Each try has less work than the last, and none undoes another's.
//!
//! The host keeps the best forest among all edges that have been offered. That forest and the edges that fail the check
//! are a smaller graph with the same answer. Its edges that lie on no cycle are final, so they are contracted, and the
//! engine solves the rest.

use std::sync::Arc;
use std::time::Instant;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::algorithms::Settings;
use crate::error::Result;
use crate::graph::disjoint_sets::DisjointSets;
use crate::graph::scored::{ScoredGraph, without_edges};
use crate::graph::scored_edge::ScoredEdge;
use crate::ids::list::Ids;
use crate::proof::spanning::{ClaimedForest, Unions};
use crate::solver::attempts::Attempts;
use crate::solver::recovery::{LEAST_ROOM, Recovery, Uploader};

/// The vertices, and the edges, that copies of a small rest may fill.
const ROOM_FOR_COPIES: usize = 1 << 14;
const MOST_COPIES: usize = 16;

impl Attempts<'_, '_> {
    /// The best forest that the `offered` edges and further tries give.
    pub(super) fn improve(
        &mut self,
        graph: &ScoredGraph,
        offered: &ClaimedForest,
        settings: &Settings,
        recovery: Recovery,
        device: &mut dyn Uploader,
    ) -> Result<ClaimedForest> {
        let (mut rng, mut clock) = (Xoshiro256PlusPlus::seed_from_u64(settings.faults.seed), Instant::now());
        let mut forest = best_among(graph, offered.places.clone());
        let mut failing = still_failing(graph, &forest, 0..graph.edge_count() as u32);
        let (mut retries, mut fruitless) = (0, 0);
        while !failing.is_empty() && recovery.allows_a_try(retries, fruitless) {
            let room = if device.is_capped() { graph.vertex_count().min(ROOM_FOR_COPIES) } else { ROOM_FOR_COPIES };
            let rest = Rest::new(graph, &forest, &failing, room, &mut rng)?;
            self.report.solve_time += clock.elapsed();

            // Sweeps that have gained nothing might be too faulty to ever do so.
            let read_before = self.report.arcs_read();
            let offered =
                self.span_once(&mut device.upload(&rest.graph.vertices)?, &rest.graph, settings, fruitless == 0)?;
            self.report.retried_arcs_read += self.report.arcs_read() - read_before;

            clock = Instant::now();
            let improved = best_among(graph, [&forest.places[..], &rest.places_of(&offered)].concat());
            fruitless = if improved.places == forest.places { fruitless + 1 } else { 0 };
            (failing, forest, retries) = (still_failing(graph, &improved, failing.into_iter()), improved, retries + 1);
            self.report.retries += 1;
            self.report.corrections += 1;
        }
        self.report.solve_time += clock.elapsed();
        Ok(forest)
    }
}

/// The maximum spanning forest of just the edges at these `places`.
fn best_among(graph: &ScoredGraph, mut places: Vec<u32>) -> ClaimedForest {
    let mut sets = DisjointSets::new(graph.vertex_count());
    places.sort();
    places.retain(|&place| {
        let [a, b] = graph.edges[place as usize].ends();
        sets.unite(a, b).is_some()
    });
    ClaimedForest { edges: places.iter().map(|&place| graph.edges[place as usize]).collect(), places }
}

/// Those of these ascending `places` whose edges would improve the `forest`. One that would not never will again.
fn still_failing(graph: &ScoredGraph, forest: &ClaimedForest, places: impl Iterator<Item = u32>) -> Vec<u32> {
    let (unions, _) = Unions::of(graph.vertex_count(), forest).expect("a best forest has no cycle");
    let mut others = places.filter(|place| forest.places.binary_search(place).is_err()).peekable();
    let mut failing = Vec::new();
    while others.peek().is_some() {
        let block: Vec<_> = others.by_ref().take(1 << 16).map(|place| (place, graph.edges[place as usize])).collect();
        failing.extend(unions.unjoined(&block));
    }
    failing
}

/// What is left to solve. Its vertices and edges lie elsewhere in each try, so that they miss a faulty word or lane.
/// Once it is small, one try has several copies of it, or else bad luck with the last few edges would end the recovery.
struct Rest {
    graph: ScoredGraph,
    /// So many loops come first. Then come all copies of the first edge, and so on.
    padding: u32,
    copies: usize,
    /// The place of each edge in the whole graph.
    places: Vec<u32>,
}

impl Rest {
    /// It has at most so much `room` for vertices, unless one copy needs more.
    fn new(
        whole: &ScoredGraph,
        forest: &ClaimedForest,
        failing: &[u32],
        room: usize,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Result<Self> {
        let (mut contracted, mut places) = (DisjointSets::new(whole.vertex_count()), failing.to_vec());
        let are_on_cycles = on_cycles(whole, forest, failing, rng);
        for ((edge, &place), is_on_a_cycle) in forest.edges.iter().zip(&forest.places).zip(are_on_cycles) {
            // Only a stronger edge could take its place.
            if is_on_a_cycle && place > failing[0] {
                places.push(place);
            } else {
                contracted.unite(edge.ends()[0], edge.ends()[1]);
            }
        }
        places.sort_unstable();

        let roots_at = |&place: &u32| whole.edges[place as usize].ends().map(|end| contracted.root(end));
        let ends: Vec<[u32; 2]> = places.iter().map(roots_at).collect();
        let mut roots = ends.as_flattened().to_vec();
        roots.sort_unstable();
        roots.dedup();
        let copies = (room / roots.len().max(places.len())).clamp(1, MOST_COPIES);
        let mut numbers = Vec::from_iter(0..(copies * roots.len()).max(room.min(LEAST_ROOM)) as u32);
        numbers.shuffle(rng);

        // The engine goes by the order of the edges alone, and never looks at a score.
        let (padding, weakness) = (rng.random_range(0..LEAST_ROOM as u32), whole.edges[0].weakness());
        let mut edges = vec![ScoredEdge::new([0; 2], weakness); padding as usize];
        for ends in ends {
            let indices = ends.map(|root| roots.partition_point(|&other| other < root));
            let of_copy = |copy: usize| ScoredEdge::new(indices.map(|index| numbers[index * copies + copy]), weakness);
            edges.extend((0..copies).map(of_copy));
        }
        let vertices = without_edges(Ids::range(0, numbers.len() as u64)?.into());
        let graph = ScoredGraph { vertices, edges: Arc::new(edges.into()), measure: whole.measure };
        Ok(Self { graph, padding, copies, places })
    }

    fn places_of(&self, offered: &ClaimedForest) -> Vec<u32> {
        let own = offered.places.iter().filter_map(|place| place.checked_sub(self.padding));
        own.map(|place| self.places[place as usize / self.copies]).collect()
    }
}

/// For each edge of the `forest`, whether it may lie on a cycle with the `failing` edges.
///
/// Each failing edge marks its two ends with one random word. Leaves then hand their marks up, where a word that meets
/// itself cancels. So an edge passes a mark on just if a failing edge has one end below it.
fn on_cycles(whole: &ScoredGraph, forest: &ClaimedForest, failing: &[u32], rng: &mut Xoshiro256PlusPlus) -> Vec<bool> {
    #[derive(Clone, Copy, Default)]
    struct Vertex {
        degree: u32,
        /// The exclusive or of the indices of its edges, which for a leaf is that of its one edge.
        edges: u32,
        mark: u64,
    }
    let mut vertices = vec![Vertex::default(); whole.vertex_count()];
    for (edge, index) in forest.edges.iter().zip(0..) {
        for end in edge.ends() {
            vertices[end as usize].degree += 1;
            vertices[end as usize].edges ^= index;
        }
    }
    for &place in failing {
        let word: u64 = rng.random();
        whole.edges[place as usize].ends().into_iter().for_each(|end| vertices[end as usize].mark ^= word);
    }

    let mut is_on_a_cycle = vec![false; forest.edges.len()];
    for start in 0..vertices.len() {
        let mut leaf = start;
        while let Vertex { degree: 1, edges: index, mark } = vertices[leaf] {
            let [a, b] = forest.edges[index as usize].ends();
            is_on_a_cycle[index as usize] = mark != 0;
            vertices[leaf].degree = 0;
            leaf ^= (a ^ b) as usize;
            let above = &mut vertices[leaf];
            *above = Vertex { degree: above.degree - 1, edges: above.edges ^ index, mark: above.mark ^ mark };
        }
    }
    is_on_a_cycle
}
