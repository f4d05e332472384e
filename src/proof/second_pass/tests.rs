//! Each way in which a graph can differ from its claimed components, at every place of every batch.

use std::sync::Arc;

use super::{CertificateCheck, ComponentCheck};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::batch::Batch;
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::ids::sink::Sink;
use crate::proof::{Certificate, Components};

/// The paths 0-1-2-3 and 4-5-6, in both directions, and the lone vertex 7.
const EDGES: [[u32; 2]; 6] = [[1, 0], [1, 2], [3, 2], [4, 5], [7, 7], [6, 5]];
const LABELS: [u32; 8] = [0, 0, 0, 0, 4, 4, 4, 7];

fn certificate(labels: [u32; 8]) -> Certificate {
    let ids = Arc::new(Ids::range(0, 8).unwrap());
    Certificate { ids, labels: labels.into(), parents: vec![0, 0, 1, 2, 4, 4, 5, 7] }
}

fn feed(sink: &impl Sink, edges: &[[u32; 2]]) {
    for batch in edges.chunks(3) {
        sink.take(Batch::of_numbers(batch.into())).unwrap();
    }
}

fn verify(labels: [u32; 8], edges: &[[u32; 2]]) -> Result<Components> {
    let certificate = certificate(labels);
    let check = CertificateCheck::new(&certificate).unwrap();
    feed(&check, edges);
    check.verify(IdType::default())
}

fn component_of(vertex: u32, edges: &[[u32; 2]]) -> Option<Graph> {
    let components = verify(LABELS, &EDGES).unwrap();
    let check = ComponentCheck::new(&components, vertex).unwrap();
    feed(&check, edges);
    check.graph_if_unchanged(IdType::default()).unwrap()
}

#[track_caller]
fn assert_refuted(labels: [u32; 8], edges: &[[u32; 2]], words: &str) {
    let verdict = verify(labels, edges);
    assert!(matches!(&verdict, Err(Error::Refuted { cause }) if cause.contains(words)), "{edges:?}: {verdict:?}");
}

fn with_edge_at(place: usize, edge: [u32; 2]) -> Vec<[u32; 2]> {
    [&EDGES[..place], &[edge], &EDGES[place..]].concat()
}

#[test]
fn an_edge_within_a_label_changes_nothing() {
    for place in 0..=EDGES.len() {
        let edges = with_edge_at(place, [0, 3]);
        let components = verify(LABELS, &edges).unwrap();
        assert_eq!((components.labels(), components.graph().edge_count()), (&LABELS[..], 5));
        assert!(component_of(2, &edges).unwrap().edges().eq([(0, 1), (0, 3), (1, 2), (2, 3)]));
    }
}

#[test]
fn an_edge_between_labels_or_to_an_unknown_id_is_found_wherever_it_lies() {
    let (split, unknown) = ("joins two labels", "no label for vertex 8");
    for (edge, words) in [([3, 4], split), ([7, 6], split), ([8, 0], unknown), ([0, 8], unknown), ([8, 8], unknown)] {
        for place in 0..=EDGES.len() {
            assert_refuted(LABELS, &with_edge_at(place, edge), words);
            assert!(component_of(0, &with_edge_at(place, edge)).is_none(), "{edge:?} at {place}");
        }
    }
}

#[test]
fn a_lost_witness_or_vertex_is_found_wherever_it_lay() {
    for (place, [a, b]) in EDGES.into_iter().enumerate() {
        let mut edges = EDGES.to_vec();
        edges.remove(place);
        if a == b {
            assert_refuted(LABELS, &edges, "its vertex 7 is not in the graph");
        } else {
            edges.extend([[a, a], [b, b]]);
            assert_refuted(LABELS, &edges, &format!("witness between {} and {} is no edge", a.max(b), a.min(b)));
        }
        assert!(component_of(a, &edges).is_none(), "without {a}-{b}");
    }
}

#[test]
fn a_false_merge_is_refuted() {
    assert_refuted([0, 0, 0, 0, 0, 0, 0, 7], &EDGES, "vertex 4 has the label 0, but no witnesses");
    assert_refuted([0, 0, 0, 0, 4, 4, 4, 4], &EDGES, "vertex 7 has the label 4, but no witnesses");
}
