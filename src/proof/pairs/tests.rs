//! The check of a list of edges accepts the right labels, and no others.

use proptest::prelude::*;

use super::{PairsAnswer, prove};
use crate::algorithms::pairs::solve;
use crate::error::Error;
use crate::graph::pairs::{BLOCK, Pairs};
use crate::testing::{oracle, seeded, small_graphs};

struct List(usize, Vec<[u32; 2]>);

impl Pairs for List {
    fn vertex_count(&self) -> usize {
        self.0
    }

    fn edge_count(&self) -> usize {
        self.1.len()
    }

    fn read(&self, first: usize, edges: &mut [[u32; 2]]) {
        edges.copy_from_slice(&self.1[first..][..edges.len()]);
    }
}

/// These `labels`, with every edge as a witness but the one that is `left_out`.
fn is_proven(list: &List, labels: &[u32], left_out: Option<usize>) -> bool {
    let mut witnesses = vec![u32::MAX; list.1.len().div_ceil(32)];
    left_out.inspect(|position| witnesses[position / 32] ^= 1 << (position % 32));
    prove(list, PairsAnswer { labels: labels.to_vec().into(), witnesses: witnesses.into() }).is_ok()
}

#[test]
fn a_split_and_a_missing_witness_are_found_at_every_edge_of_a_block() {
    let count = 2 * BLOCK + 40;
    let path = List(count + 1, (0..count as u32).map(|vertex| [vertex + 1, vertex]).collect());
    assert!(is_proven(&path, &vec![0; count + 1], None));
    for position in [0, 1, 31, 32, BLOCK - 1, BLOCK, 2 * BLOCK - 1, 2 * BLOCK, count - 1] {
        assert!(!is_proven(&path, &vec![0; count + 1], Some(position)), "{position}");
        let split: Vec<u32> =
            (0..=count).map(|vertex| if vertex > position { position as u32 + 1 } else { 0 }).collect();
        assert!(!is_proven(&path, &split, Some(position)), "{position}");
    }
}

#[test]
fn every_stage_of_a_long_list_is_joined() {
    // Each edge of a path is repeated, so that the list has many edges a vertex, and each stage joins some.
    let edges = (0..40 * BLOCK as u32 + 7).map(|position| [position / 1000, position / 1000 + 1]);
    let list = List(44, edges.collect());
    let right: Vec<u32> = (0..44).map(|vertex| if vertex <= 41 { 0 } else { vertex }).collect();
    assert_eq!(prove(&list, solve(&list).unwrap()).unwrap()[..], right);
}

#[test]
fn splits_that_would_cancel_out_and_answers_of_another_size_are_refuted() {
    let list = List(2, vec![[0, 1], [1, 0]]);
    let answer = |labels: &[u32], witnesses: &[u32]| PairsAnswer {
        labels: labels.to_vec().into(),
        witnesses: witnesses.to_vec().into(),
    };
    for wrong in [answer(&[0, 1], &[0]), answer(&[0, 1], &[]), answer(&[0, 0, 2], &[1]), answer(&[1, 1], &[1])] {
        assert!(matches!(prove(&list, wrong), Err(Error::Refuted { .. })));
    }
    assert!(
        matches!(solve(&List(2, vec![[0, 1], [2, 0]])), Err(Error::Invalid { cause }) if cause.contains("entry 1"))
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn only_the_right_labels_pass(graph in small_graphs(), vertex in 0..80usize, label in 0..80u32) {
        let list = List(graph.vertex_count(), graph.edges().map(|(a, b)| if (a + b) % 2 == 0 { [a, b] } else { [b, a] }).collect());
        let mut labels = oracle(&graph);
        prop_assert_eq!(&prove(&list, solve(&list).unwrap()).unwrap()[..], &labels[..]);
        let right = std::mem::replace(&mut labels[vertex % graph.vertex_count()], label);
        prop_assert_eq!(is_proven(&list, &labels, None), right == label);
    }
}
