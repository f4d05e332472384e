//! The checker rejects each way in which an answer can be wrong.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use rayon::iter::repeat_n;

use super::{BLOCK, prove, starts_of};
use crate::graph::spanning::State;
use crate::graph::{Graph, ROOT, Witness};
use crate::proof::answer::{ClaimedAnswer, Flaw, WitnessEvidence};
use crate::proof::first_links::{FirstLinks, STRETCH};
use crate::testing::{oracle, seeded, small_graphs};

/// A path 0-1-2, a triangle 3-4-5, and the lone vertex 6.
fn graph() -> Graph {
    Graph::from_edges(7, [(0, 1), (1, 2), (3, 4), (4, 5), (3, 5)]).unwrap()
}

const LABELS: [u32; 7] = [0, 0, 0, 3, 3, 3, 6];
const PARENTS: [u32; 7] = [ROOT, 0, 0, ROOT, 0, 0, ROOT];

fn check(labels: &[u32], parents: &[u32]) -> Result<(), Flaw> {
    prove(
        &graph(),
        &mut ClaimedAnswer {
            labels: labels.to_vec().into(),
            evidence: WitnessEvidence::Parents(parents.to_vec().into()),
        },
    )
}

#[test]
fn the_right_answer_passes() {
    assert_eq!(check(&LABELS, &PARENTS), Ok(()));
}

#[test]
fn any_range_of_arcs_finds_its_vertices_among_empty_rows() {
    let graph = Graph::from_edges(9, [(1, 4), (1, 5), (4, 5), (5, 7)]).unwrap();
    let starts = [1, 1, 4, 4, 5, 5, 5, 7];
    for first in 0..starts.len() {
        for end in first + 1..=starts.len() {
            assert_eq!(starts_of(&graph, &(first..end)), starts[first..end], "arcs {first}..{end}");
        }
    }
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
    let mut answer = ClaimedAnswer {
        labels: LABELS.to_vec().into(),
        evidence: WitnessEvidence::BesideFirstSlots(vec![stranger], None),
    };
    assert_eq!(prove(&graph(), &mut answer), Err(Flaw::NoEdge(stranger)));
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
        for evidence in [WitnessEvidence::None, WitnessEvidence::Parents(parents.into()), WitnessEvidence::Listed(edges.clone()), WitnessEvidence::BesideFirstSlots(edges, None)] {
            prop_assert_eq!(prove(&graph, &mut ClaimedAnswer { labels: right.clone().into(), evidence: evidence.clone() }), Ok(()));
            prop_assert_eq!(prove(&graph, &mut ClaimedAnswer { labels: labels.clone().into(), evidence }).is_ok(), labels == right);
        }
    }
}

/// More than a 16-bit count, and no whole number of blocks.
const LARGE: u32 = 70_001;

/// The places below `end` on both sides of every block's edge and every power of two, and the last.
fn edge_places(end: u32) -> BTreeSet<u32> {
    let edges = (0..end).step_by(BLOCK).chain((0..31).map(|power| 1 << power)).chain([end]);
    edges.flat_map(|edge| [edge.wrapping_sub(1), edge]).filter(|&place| place < end).collect()
}

/// The verdicts on `labels` with `edges` as their witnesses, in each kind of evidence that has any.
fn verdicts(graph: &Graph, labels: &[u32], edges: &[(u32, u32)]) -> [Result<(), Flaw>; 3] {
    let witnesses: Vec<Witness> = edges.iter().map(|&(a, b)| graph.witness(a, b).unwrap()).collect();
    let parents = State::spanning(graph, witnesses.iter().copied()).parents;
    [
        WitnessEvidence::Parents(parents.into()),
        WitnessEvidence::Listed(witnesses.clone()),
        WitnessEvidence::BesideFirstSlots(witnesses, None),
    ]
    .map(|evidence| prove(graph, &mut ClaimedAnswer { labels: labels.to_vec().into(), evidence }))
}

/// A path through all vertices but `loner`, and its right labels.
fn path_without(loner: u32) -> (Vec<(u32, u32)>, Vec<u32>) {
    let members: Vec<u32> = (0..LARGE).filter(|&vertex| vertex != loner).collect();
    let labels = (0..LARGE).map(|vertex| if vertex == loner { loner } else { members[0] }).collect();
    (members.windows(2).map(|pair| (pair[0], pair[1])).collect(), labels)
}

#[test]
fn a_wrong_label_is_found_at_every_edge_of_a_block() {
    for vertex in edge_places(LARGE) {
        let (edges, mut labels) = path_without(vertex);
        let graph = Graph::from_edges(LARGE as usize, edges.iter().copied()).unwrap();
        assert_eq!(verdicts(&graph, &labels, &edges), [Ok(()); 3], "vertex {vertex}");

        labels[vertex as usize] = vertex + 1;
        let too_high = Flaw::NotSmallest { vertex, label: vertex + 1 };
        assert_eq!(verdicts(&graph, &labels, &edges), [Err(too_high); 3]);
        let mut bare = ClaimedAnswer { labels: labels.clone().into(), evidence: WitnessEvidence::None };
        assert_eq!(prove(&graph, &mut bare), Err(Flaw::Differs { vertex, label: vertex + 1, right: vertex }));

        let merged = Flaw::FalseMerge { vertex: vertex.max(1), label: 0 };
        assert_eq!(verdicts(&graph, &vec![0; LARGE as usize], &edges), [Err(merged); 3], "vertex {vertex}");
    }
}

/// The edge leads into the skipped label, so only one row shows it.
#[test]
fn a_false_split_is_found_at_every_edge_of_a_block() {
    for vertex in edge_places(LARGE) {
        let (edges, labels) = path_without(vertex);
        let neighbour = edges[edges.len() / 2].0;
        let graph = Graph::from_edges(LARGE as usize, edges.iter().copied().chain([(vertex, neighbour)])).unwrap();
        assert_eq!(verdicts(&graph, &labels, &edges), [Err(Flaw::FalseSplit { vertex, neighbour }); 3]);
    }
}

/// No label dominates, so only the row of the edge's larger end is looked at. Each row has one
/// arc, so the places of rows and of arcs agree.
#[test]
fn a_false_split_among_small_components_is_found_in_every_row_and_slot() {
    let pairs: Vec<_> = (1..LARGE).step_by(2).map(|vertex| (vertex, vertex + 1)).collect();
    let in_each_row = edge_places(LARGE).into_iter().skip(1).map(|vertex| (vertex, 0, Vec::new()));
    let hub = LARGE - 1;
    let in_each_slot = edge_places(4500).into_iter().map(|pair| {
        let leaves = (0..4500).filter(|&other| other != pair).map(|other| (hub, 2 * other + 1));
        (hub, 2 * pair + 1, leaves.collect())
    });
    for (vertex, neighbour, more) in in_each_row.chain(in_each_slot) {
        let edges = [&pairs[..], &more].concat();
        let labels = oracle(&Graph::from_edges(LARGE as usize, edges.iter().copied()).unwrap());
        let graph = Graph::from_edges(LARGE as usize, edges.iter().copied().chain([(vertex, neighbour)])).unwrap();
        assert_eq!(verdicts(&graph, &labels, &edges), [Err(Flaw::FalseSplit { vertex, neighbour }); 3]);
    }
}

#[test]
fn a_false_split_is_found_anywhere_in_a_long_row() {
    const LEAVES: u32 = 9001;
    let hub = LARGE - 1;
    for neighbour in edge_places(LEAVES) {
        // One leaf belongs to a long path, whose label is skipped. The answer lacks its edge to the hub.
        let path = (LEAVES..hub - 1).map(|vertex| (vertex, vertex + 1)).chain([(neighbour, LEAVES)]);
        let edges: Vec<_> = (0..LEAVES).filter(|&leaf| leaf != neighbour).map(|leaf| (hub, leaf)).chain(path).collect();
        let labels = oracle(&Graph::from_edges(LARGE as usize, edges.iter().copied()).unwrap());
        let graph = Graph::from_edges(LARGE as usize, edges.iter().copied().chain([(hub, neighbour)])).unwrap();
        assert_eq!(verdicts(&graph, &labels, &edges), [Err(Flaw::FalseSplit { vertex: hub, neighbour }); 3]);
    }
}

#[test]
fn every_witness_of_a_long_list_is_tested_and_counts() {
    let graph = Graph::from_edges(LARGE as usize, (1..LARGE).map(|vertex| (vertex - 1, vertex))).unwrap();
    let sound: Vec<Witness> = (1..LARGE).map(|vertex| Witness { vertex, slot: 0 }).collect();
    let verdict = |evidence| prove(&graph, &mut ClaimedAnswer { labels: vec![0; LARGE as usize].into(), evidence });
    assert_eq!(verdict(WitnessEvidence::Listed(sound.clone())), Ok(()));
    assert_eq!(verdict(WitnessEvidence::BesideFirstSlots(Vec::new(), None)), Ok(()));
    for place in edge_places(LARGE - 1) {
        let (vertex, mut witnesses) = (place + 1, sound.clone());
        // The slot just past a row is the first arc of the next.
        let past_the_row = Witness { vertex, slot: graph.neighbours(vertex).len() as u32 };
        for no_edge in [past_the_row, Witness { vertex: LARGE, slot: 0 }] {
            witnesses[place as usize] = no_edge;
            assert_eq!(verdict(WitnessEvidence::BesideFirstSlots(witnesses.clone(), None)), Err(Flaw::NoEdge(no_edge)));
        }
        witnesses.remove(place as usize);
        assert_eq!(verdict(WitnessEvidence::Listed(witnesses)), Err(Flaw::FalseMerge { vertex, label: 0 }));
    }
}

/// An empty row starts where the next row does, whose first neighbour is none of its own.
#[test]
fn an_empty_row_implies_no_witness() {
    let graph = Graph::from_edges(3, [(0, 2)]).unwrap();
    let mut answer =
        ClaimedAnswer { labels: vec![0; 3].into(), evidence: WitnessEvidence::BesideFirstSlots(Vec::new(), None) };
    assert_eq!(prove(&graph, &mut answer), Err(Flaw::FalseMerge { vertex: 1, label: 0 }));
}

#[test]
fn links_that_were_made_ahead_serve_only_their_own_graph() {
    let path = |loner| Graph::from_edges(LARGE as usize, path_without(loner).0).unwrap();
    let (whole, broken, tasks_run) = (path(LARGE), path(4321), AtomicUsize::new(0));
    let stretches = (LARGE as usize).div_ceil(STRETCH);
    let verdict = |graph: &Graph, made_from: &Graph| {
        let links = FirstLinks::beside(made_from, repeat_n(|| _ = tasks_run.fetch_add(1, Relaxed), stretches));
        let evidence = WitnessEvidence::BesideFirstSlots(Vec::new(), Some(links));
        prove(graph, &mut ClaimedAnswer { labels: vec![0; LARGE as usize].into(), evidence })
    };
    let false_merge = Err(Flaw::FalseMerge { vertex: 4321, label: 0 });
    assert_eq!([verdict(&whole, &whole), verdict(&whole, &broken)], [Ok(()); 2]);
    assert_eq!([verdict(&broken, &broken), verdict(&broken, &whole)], [false_merge; 2]);
    assert_eq!(tasks_run.into_inner(), 4 * stretches);
}

#[test]
#[should_panic(expected = "every stretch needs a task")]
fn too_few_tasks_make_no_links() {
    FirstLinks::beside(&Graph::from_edges(STRETCH + 1, []).unwrap(), repeat_n(|| (), 1));
}
