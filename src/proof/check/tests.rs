//! The checker rejects each way in which an answer can be wrong.

use proptest::prelude::*;

use crate::graph::spanning::State;
use crate::graph::{Graph, ROOT, Witness};
use crate::proof::check::{Answer, Evidence, Flaw, prove};
use crate::testing::{oracle, seeded, small_graphs};

/// A path 0-1-2, a triangle 3-4-5, and the lone vertex 6.
fn graph() -> Graph {
    Graph::from_edges(7, [(0, 1), (1, 2), (3, 4), (4, 5), (3, 5)]).unwrap()
}

const LABELS: [u32; 7] = [0, 0, 0, 3, 3, 3, 6];
const PARENTS: [u32; 7] = [ROOT, 0, 0, ROOT, 0, 0, ROOT];

fn check(labels: &[u32], parents: &[u32]) -> Result<(), Flaw> {
    prove(&graph(), &Answer { labels: labels.to_vec().into(), evidence: Evidence::Parents(parents.to_vec().into()) })
}

#[test]
fn the_right_answer_passes() {
    assert_eq!(check(&LABELS, &PARENTS), Ok(()));
}

#[test]
fn a_false_merge_is_rejected() {
    assert_eq!(check(&[0; 7], &PARENTS), Err(Flaw::FalseMerge { vertex: 3, label: 0 }));
    assert_eq!(check(&[0, 0, 0, 3, 3, 3, 3], &PARENTS), Err(Flaw::FalseMerge { vertex: 6, label: 3 }));
}

#[test]
fn a_false_split_is_rejected_also_of_the_largest_component() {
    let split = check(&[0, 0, 2, 3, 3, 3, 6], &[ROOT, 0, ROOT, ROOT, 0, 0, ROOT]);
    assert_eq!(split, Err(Flaw::FalseSplit { vertex: 1, neighbour: 2 }));
    let split = check(&[0, 0, 0, 3, 3, 5, 6], &[ROOT, 0, 0, ROOT, 0, ROOT, ROOT]);
    assert_eq!(split, Err(Flaw::FalseSplit { vertex: 5, neighbour: 3 }));
}

#[test]
fn a_label_that_is_not_the_smallest_is_rejected() {
    let rooted_at_4 = check(&[0, 0, 0, 4, 4, 4, 6], &[ROOT, 0, 0, 0, ROOT, 1, ROOT]);
    assert_eq!(rooted_at_4, Err(Flaw::NotSmallest { vertex: 3, label: 4 }));
}

#[test]
fn a_witness_that_is_no_edge_is_rejected() {
    let no_edge = Witness { vertex: 6, slot: 0 };
    assert_eq!(check(&[0, 0, 0, 3, 3, 3, 3], &[ROOT, 0, 0, ROOT, 0, 0, 0]), Err(Flaw::NoEdge(no_edge)));
    let stranger = Witness { vertex: 7, slot: 0 };
    let answer = Answer { labels: LABELS.to_vec().into(), evidence: Evidence::BesideFirstSlots(vec![stranger]) };
    assert_eq!(prove(&graph(), &answer), Err(Flaw::NoEdge(stranger)));
}

#[test]
fn a_cycle_posing_as_a_tree_is_rejected() {
    // Each of 3, 4 and 5 has a parent with the same label, but none of them reaches vertex 0.
    let cycle = check(&[0, 0, 0, 0, 0, 0, 6], &[ROOT, 0, 0, 0, 1, 0, ROOT]);
    assert_eq!(cycle, Err(Flaw::FalseMerge { vertex: 3, label: 0 }));
}

#[test]
fn too_few_labels_are_rejected() {
    assert_eq!(check(&LABELS[..6], &PARENTS), Err(Flaw::Length { labels: 6 }));
}

proptest! {
    #![proptest_config(seeded(500))]

    /// Relabels a vertex or its whole component, and offers every edge as a witness.
    #[test]
    fn only_the_right_labels_pass(graph in small_graphs(), place: prop::sample::Index, label in 0u32..90, whole: bool) {
        let right = oracle(&graph);
        let victim = place.index(right.len());
        let hit = |vertex: usize| vertex == victim || (whole && right[vertex] == right[victim]);
        let labels: Vec<u32> = (0..right.len()).map(|vertex| if hit(vertex) { label } else { right[vertex] }).collect();
        let edges: Vec<Witness> = graph.edges().filter_map(|(a, b)| graph.witness(a, b)).collect();
        let parents = State::spanning(&graph, edges.iter().copied()).parents;
        for evidence in [Evidence::None, Evidence::Parents(parents.into()), Evidence::Listed(edges.clone()), Evidence::BesideFirstSlots(edges)] {
            prop_assert_eq!(prove(&graph, &Answer { labels: right.clone().into(), evidence: evidence.clone() }), Ok(()));
            prop_assert_eq!(prove(&graph, &Answer { labels: labels.clone().into(), evidence }).is_ok(), labels == right);
        }
    }
}
