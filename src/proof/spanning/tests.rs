use std::collections::BTreeSet;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::graph::scored_edge::Measure;

fn edge(a: u32, b: u32, score: f64) -> ScoredEdge {
    ScoredEdge::new([a, b], Measure::Score.weakness(score))
}

fn claim_of(edges: &[ScoredEdge], places: impl IntoIterator<Item = u32>) -> ClaimedForest {
    let places: Vec<u32> = places.into_iter().collect();
    ClaimedForest { edges: places.iter().map(|&place| edges[place as usize]).collect(), places }
}

fn flaw(vertices: usize, edges: &[ScoredEdge], claim: ClaimedForest) -> Option<ForestFlaw> {
    ProvenForest::check(vertices, edges, claim).err().map(|(_, flaw)| flaw)
}

/// Kruskal's forest and its sizes, with a label for each vertex and no union-find.
fn by_relabelling(vertices: usize, edges: &[ScoredEdge]) -> (Vec<u32>, Vec<[u32; 2]>) {
    let (mut labels, mut places, mut sizes) = (Vec::from_iter(0..vertices), Vec::new(), Vec::new());
    for (place, edge) in (0..).zip(edges) {
        let [a, b] = edge.ends().map(|end| labels[end as usize]);
        if a != b {
            places.push(place);
            sizes.push([a, b].map(|own| labels.iter().filter(|&&label| label == own).count() as u32));
            labels.iter_mut().filter(|label| **label == b).for_each(|label| *label = a);
        }
    }
    (places, sizes)
}

#[test]
fn of_all_subsets_of_a_small_graph_s_edges_just_the_forest_passes() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(25);
    for _ in 0..200 {
        let mut random_edge = || {
            let a = rng.random_range(0..6);
            edge(a, (a + rng.random_range(1..6)) % 6, rng.random_range(-2..3).into())
        };
        let mut edges: Vec<ScoredEdge> = (0..8).map(|_| random_edge()).collect();
        edges.sort();
        let (right, sizes) = by_relabelling(6, &edges);
        for subset in 0..1 << edges.len() {
            let claim = claim_of(&edges, (0..8).filter(|place| subset >> place & 1 == 1));
            let (is_right, claimed) = (claim.places == right, claim.edges.clone());
            let verdict = ProvenForest::check(6, &edges, claim).ok();
            assert_eq!(verdict.is_some(), is_right, "{edges:?} {subset:b}");
            assert!(verdict.is_none_or(|proven| proven.sizes() == sizes && proven.edges() == claimed));
        }
    }
}

/// Triangles, each with edges of falling scores. Of the places `3t` to `3t + 2`, the forest has the first two.
fn triangles(count: u32) -> (usize, Vec<ScoredEdge>, BTreeSet<u32>) {
    let side = |place: u32| edge(place, place / 3 * 3 + (place + 1) % 3, -f64::from(place));
    (3 * count as usize, (0..3 * count).map(side).collect(), (0..3 * count).filter(|place| place % 3 < 2).collect())
}

#[test]
fn each_planted_flaw_is_rejected_at_the_edges_of_blocks_too() {
    let (vertices, edges, right) = triangles(BLOCK as u32 + 5);
    let verdict = |claim| flaw(vertices, &edges, claim);
    assert_eq!(verdict(claim_of(&edges, right.clone())), None);

    let at_block_edges = (1..=3).flat_map(|block| [block * BLOCK as u32 - 1, block * BLOCK as u32]);
    for first in at_block_edges.chain([0, edges.len() as u32 - 1]).map(|place| place / 3 * 3) {
        let with = |added: Option<u32>, removed: Option<u32>| {
            claim_of(
                &edges,
                BTreeSet::from_iter(right.iter().copied().chain(added).filter(|&place| Some(place) != removed)),
            )
        };
        assert_eq!(verdict(with(Some(first + 2), None)), Some(ForestFlaw::Cycle(edges[first as usize + 2])));
        for place in [first, first + 1] {
            assert_eq!(
                verdict(with(None, Some(place))),
                Some(ForestFlaw::Unjoined(vec![place, first + 2])),
                "a missing edge"
            );
            assert_eq!(
                verdict(with(Some(first + 2), Some(place))),
                Some(ForestFlaw::Unjoined(vec![place])),
                "a weaker edge"
            );

            let (index, [a, b]) = (right.range(..place).count(), edges[place as usize].ends());
            let stranger = ScoredEdge::new([a, (b + 3) % vertices as u32], edges[place as usize].weakness());
            for planted in [edge(a, b, 0.5 - f64::from(place)), stranger] {
                let mut claim = with(None, None);
                claim.edges[index] = planted;
                assert_eq!(verdict(claim), Some(ForestFlaw::NoEdge(planted)));
            }
        }
    }
}

#[test]
fn a_claim_or_a_graph_that_is_out_of_order_is_rejected() {
    let (vertices, mut edges, _) = triangles(1);
    for places in [vec![1, 0], vec![0, 0]] {
        assert_eq!(flaw(vertices, &edges, claim_of(&edges, places)), Some(ForestFlaw::OutOfOrder));
    }
    let beyond = ClaimedForest { edges: vec![edges[0]], places: vec![3] };
    assert_eq!(flaw(vertices, &edges, beyond), Some(ForestFlaw::NoEdge(edges[0])));
    let one_too_many = ClaimedForest { edges: edges.clone(), places: vec![0, 1] };
    assert_eq!(flaw(vertices, &edges, one_too_many), Some(ForestFlaw::OutOfOrder));
    edges.swap(1, 2);
    assert_eq!(flaw(vertices, &edges, claim_of(&edges, [0, 1])), Some(ForestFlaw::OutOfOrder));
}
