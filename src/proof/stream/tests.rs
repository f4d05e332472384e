//! A solver's flaws are planted in every chunk of a batch, and at each edge of a chunk.

use proptest::prelude::*;

use super::{Position, StreamCheck};
use crate::error::{Error, Result};
use crate::graph::{EdgeChunks, Graph};
use crate::ids::batch::Batch;
use crate::ids::id_type::IdType;
use crate::proof::Components;
use crate::report::Report;
use crate::testing::{oracle, seeded};

/// The edges in each chunk of a batch. One chunk is longer than the blocks in which sets are united.
const CHUNKS: [u32; 5] = [3, 1, 1100, 2, 4];

/// Integers are their own codes, and text has codes of the dictionary. Both ascend with the vertex.
#[derive(Clone, Copy, Debug)]
enum Spelling {
    Integer,
    Text,
}

const SPELLINGS: [Spelling; 2] = [Spelling::Integer, Spelling::Text];

impl Spelling {
    fn id(self, vertex: u32) -> String {
        match self {
            Self::Integer => vertex.to_string(),
            Self::Text => format!("v{vertex:05}"),
        }
    }
}

fn take(check: &StreamCheck, spelling: Spelling, edges: impl IntoIterator<Item = [u32; 2]>) {
    let mut batch = Batch::default();
    for edge in edges {
        let [a, b] = edge.map(|end| batch.text(spelling.id(end).as_bytes()));
        batch.link(a, b);
    }
    check.take(batch).unwrap();
}

fn every_position(pending: &EdgeChunks) -> Vec<Position> {
    let of_chunk = |(chunk, edges): (u32, &Vec<_>)| (0..edges.len() as u32).map(move |index| Position { chunk, index });
    (0..).zip(pending).flat_map(of_chunk).collect()
}

fn settle_with_every_edge(check: &mut StreamCheck) {
    check.settle(|pending, _| Ok(every_position(pending))).unwrap();
}

fn prove(check: &mut StreamCheck, labels: &[u32]) -> Result<Components> {
    check.prove(|_, _| labels.to_vec().into(), IdType::default(), &mut Report::default())
}

#[track_caller]
fn assert_refuted<T: std::fmt::Debug>(verdict: Result<T>, words: &str) {
    assert!(matches!(&verdict, Err(Error::Refuted { cause }) if cause.contains(words)), "not `{words}`: {verdict:?}");
}

/// A check whose pending edges are 0-1, 2-3 and so on, in [`CHUNKS`]. So each is the only one between its ends.
fn pending_pairs(spelling: Spelling, ends_are_known: bool) -> StreamCheck {
    let mut check = StreamCheck::new();
    if ends_are_known {
        take(&check, spelling, (0..2 * pair_count()).map(|vertex| [vertex; 2]));
        check.settle(|_, _| Ok(Vec::new())).unwrap();
    }
    let mut pairs = (0..).map(|pair| [2 * pair, 2 * pair + 1]);
    for length in CHUNKS {
        take(&check, spelling, pairs.by_ref().take(length as usize));
    }
    check
}

fn pair_count() -> u32 {
    CHUNKS.iter().sum()
}

fn pair_labels() -> Vec<u32> {
    (0..2 * pair_count()).map(|vertex| vertex / 2 * 2).collect()
}

/// The first, the middle and the last pair of every chunk, and those at the edges of blocks.
fn planted_pairs() -> Vec<u32> {
    let (mut pairs, mut first) = (vec![511, 512, 1023, 1024], 0);
    for length in CHUNKS {
        pairs.extend([first, first + length / 2, first + length - 1]);
        first += length;
    }
    pairs.dedup();
    pairs
}

#[test]
fn a_lost_edge_is_refuted_wherever_it_lies() {
    for (spelling, ends_are_known) in SPELLINGS.into_iter().flat_map(|spelling| [(spelling, false), (spelling, true)]) {
        for pair in planted_pairs() {
            let mut check = pending_pairs(spelling, ends_are_known);
            let verdict = check.settle(|pending, _| {
                let mut positions = every_position(pending);
                positions.remove(pair as usize);
                Ok(positions)
            });
            let [a, b] = [2 * pair, 2 * pair + 1].map(|end| spelling.id(end));
            assert_refuted(verdict, &format!("the edge between {a} and {b} joins two labels"));
            assert_refuted(prove(&mut check, &pair_labels()), "never solved");
        }
    }
}

#[test]
fn a_witness_that_is_no_edge_is_refuted_wherever_it_lies() {
    let past_each_chunk = (0..).zip(CHUNKS).map(|(chunk, index)| Position { chunk, index });
    let past_all_chunks = [CHUNKS.len() as u32, u32::MAX].map(|chunk| Position { chunk, index: 0 });
    for stray in past_each_chunk.chain(past_all_chunks) {
        for place in planted_pairs().into_iter().chain([pair_count()]) {
            let verdict = pending_pairs(Spelling::Integer, false).settle(|pending, _| {
                let mut positions = every_position(pending);
                positions.insert(place as usize, stray);
                Ok(positions)
            });
            assert_refuted(verdict, &format!("witness {} of chunk {} is no edge", stray.index, stray.chunk));
        }
    }
}

#[test]
fn labels_that_do_not_follow_from_the_witnesses_are_refuted() {
    for spelling in SPELLINGS {
        let mut check = pending_pairs(spelling, false);
        settle_with_every_edge(&mut check);
        assert_eq!(prove(&mut check, &pair_labels()).unwrap().labels(), pair_labels());
        assert_refuted(prove(&mut check, &pair_labels()[1..]), "labels for");

        for first in planted_pairs().into_iter().map(|pair| 2 * pair) {
            let mut with_labels = |planted: [u32; 2]| {
                let mut labels = pair_labels();
                labels[first as usize..][..2].copy_from_slice(&planted);
                prove(&mut check, &labels)
            };
            assert_refuted(with_labels([first, first + 1]), "joins two labels");
            assert_refuted(with_labels([first + 1; 2]), "not the smallest");
            if first > 0 {
                assert_refuted(with_labels([first - 2; 2]), "no witnesses connect the two");
            }
        }
    }
}

#[test]
fn an_adopted_batch_keeps_its_vertices_and_components() {
    for spelling in SPELLINGS {
        // The edge from 2 to 3 is in the second slot of both, and vertex 5 has no edge.
        let first = [[0, 2], [1, 3], [2, 3], [4, 6], [5, 5]].map(|[a, b]| (spelling.id(a), spelling.id(b)));
        let builder = crate::GraphBuilder::new();
        builder.add(first.into_iter().collect()).unwrap();
        let mut check = StreamCheck::new();
        check.adopt(&crate::components(&builder.build().unwrap()).unwrap()).unwrap();

        take(&check, spelling, [[0, 1], [6, 7]]);
        assert_eq!(check.pending_count(), 1);
        settle_with_every_edge(&mut check);
        assert_eq!(prove(&mut check, &[0, 0, 0, 0, 4, 5, 4, 4]).unwrap().count(), 3);
        for wrong in [[0, 1, 0, 1, 4, 5, 4, 4], [0, 0, 0, 0, 4, 0, 4, 4]] {
            assert!(matches!(prove(&mut check, &wrong), Err(Error::Refuted { .. })));
        }
    }
}

#[test]
fn the_edges_outlast_a_solver_that_fails() {
    let mut check = pending_pairs(Spelling::Integer, false);
    assert!(matches!(check.settle(|_, _| Err(Error::invalid("no answer"))), Err(Error::Invalid { .. })));
    assert_refuted(prove(&mut check, &[]), "never solved");
    settle_with_every_edge(&mut check);
    assert_eq!(prove(&mut check, &pair_labels()).unwrap().count(), pair_count() as usize);
}

#[test]
fn only_an_edge_within_a_set_is_forgotten_at_once() {
    for spelling in SPELLINGS {
        let mut check = StreamCheck::new();
        take(&check, spelling, [[0, 1], [1, 2], [3, 4]]);
        settle_with_every_edge(&mut check);
        take(&check, spelling, [[2, 0], [4, 4]]);
        assert_eq!(check.pending_count(), 0);
        take(&check, spelling, [[2, 3], [0, 2], [0, 5], [6, 0], [7, 8], [9, 9]]);
        assert_eq!(check.pending_count(), 5);
    }
}

/// Each edge hangs all the earlier ones under a new root, so the links form one chain across all threads' parts.
#[test]
fn a_long_chain_of_joins_is_accepted_on_several_threads() {
    const VERTICES: u32 = 1 << 20;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    let mut check = StreamCheck::new();
    take(&check, Spelling::Integer, (1..VERTICES).rev().map(|vertex| [vertex, vertex - 1]));
    pool.install(|| settle_with_every_edge(&mut check));
    assert_eq!(prove(&mut check, &vec![0; VERTICES as usize]).unwrap().count(), 1);
}

proptest! {
    #![proptest_config(seeded(200))]

    /// The solver picks witnesses at random. It is refuted just if they connect less than the edges do.
    #[test]
    fn any_choice_of_witnesses_is_judged_as_a_search_judges_it(
        batches in prop::collection::vec(prop::collection::vec(([0..24u32, 0..24u32], prop::bool::weighted(0.9)), 1..16), 1..5),
    ) {
        let graph_of = |edges: &[[u32; 2]]| Graph::from_edges(24, edges.iter().map(|&[a, b]| (a, b))).unwrap();
        let (mut check, mut read, mut offered) = (StreamCheck::new(), Vec::new(), Vec::new());
        prop_assert!(check.declare(0..24).unwrap());
        for batch in batches {
            for chunk in batch.chunks(3) {
                take(&check, Spelling::Integer, chunk.iter().map(|&(edge, _)| edge));
            }
            read.extend(batch.iter().map(|&(edge, _)| edge));
            let verdict = check.settle(|pending, _| {
                let edge_at = |at: &Position| pending[at.chunk as usize][at.index as usize];
                let mut positions = every_position(pending);
                positions.retain(|at| batch.contains(&(edge_at(at), true)));
                offered.extend(positions.iter().map(edge_at));
                Ok(positions)
            });
            let right = oracle(&graph_of(&read));
            if oracle(&graph_of(&offered)) != right {
                assert_refuted(verdict, "joins two labels");
                break;
            }
            verdict.unwrap();
            let components = prove(&mut check, &right).unwrap();
            let forest = components.graph();
            prop_assert_eq!(forest.edge_count(), 24 - components.count());
            prop_assert!(forest.edges().all(|(a, b)| read.contains(&[a, b]) || read.contains(&[b, a])));
        }
    }
}
