//! The check of a maximum spanning forest.
//!
//! The graph's edges are in one total order, the strongest first. A list of edges is its maximum spanning forest
//! exactly if
//!
//! 1. each is an edge of the graph, with that score;
//! 2. they close no cycle; and
//! 3. the ends of every other edge are joined by those that come before it.
//!
//! By 1, whatever the forest joins down to a threshold, the graph does too. By 3, the converse holds. So cutting the
//! forest at any threshold gives the graph's components there.

use rayon::prelude::*;

use crate::graph::scored_edge::ScoredEdge;
use crate::prefetch;

/// How many edges ahead of its use a vertex is fetched.
const AHEAD: usize = 16;
/// The edges that a thread takes at a time.
const BLOCK: usize = 1 << 14;

/// Edges that are claimed to be the forest, each with its place among the graph's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ClaimedForest {
    pub edges: Vec<ScoredEdge>,
    pub places: Vec<u32>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum ForestFlaw {
    /// The graph's edges, or the places, do not ascend.
    OutOfOrder,
    NoEdge(ScoredEdge),
    Cycle(ScoredEdge),
    /// The places of the edges whose ends no stronger edges of the forest join, in order.
    Unjoined(Vec<u32>),
}

/// Only the check makes this.
#[derive(Debug)]
pub(crate) struct ProvenForest {
    edges: Vec<ScoredEdge>,
    sizes: Vec<[u32; 2]>,
}

impl ProvenForest {
    /// Checks a `claim` against the `edges` of a graph of so many `vertices`.
    pub fn check(
        vertices: usize,
        edges: &[ScoredEdge],
        claim: ClaimedForest,
    ) -> Result<Self, (ClaimedForest, ForestFlaw)> {
        match find_flaw(vertices, edges, &claim) {
            Ok(sizes) => Ok(Self { edges: claim.edges, sizes }),
            Err(flaw) => Err((claim, flaw)),
        }
    }

    /// From the strongest down.
    pub fn edges(&self) -> &[ScoredEdge] {
        &self.edges
    }

    /// For each edge, the sizes of the two clusters that it joins, in the order of its ends.
    pub fn sizes(&self) -> &[[u32; 2]] {
        &self.sizes
    }
}

fn find_flaw(vertices: usize, edges: &[ScoredEdge], claim: &ClaimedForest) -> Result<Vec<[u32; 2]>, ForestFlaw> {
    let are_in_order = claim.places.len() == claim.edges.len() && claim.places.is_sorted_by(|a, b| a < b);
    let is_stranger = |&(edge, &place): &(&ScoredEdge, &u32)| edges.get(place as usize) != Some(edge);
    if !are_in_order || edges.par_windows(2).any(|pair| pair[0] > pair[1]) {
        return Err(ForestFlaw::OutOfOrder);
    }
    if let Some((&edge, _)) = claim.edges.par_iter().zip(&claim.places).find_first(is_stranger) {
        return Err(ForestFlaw::NoEdge(edge));
    }
    let (unions, sizes) = Unions::of(vertices, claim).map_err(ForestFlaw::Cycle)?;

    let unjoined_in = |(block, edges): (usize, &[ScoredEdge])| {
        let first = (block * BLOCK) as u32;
        let mut own = claim.places[claim.places.partition_point(|&place| place < first)..].iter().peekable();
        let others: Vec<_> =
            (first..).zip(edges.iter().copied()).filter(|(place, _)| own.next_if_eq(&place).is_none()).collect();
        unions.unjoined(&others)
    };
    let unjoined: Vec<u32> = edges.par_chunks(BLOCK).enumerate().flat_map_iter(unjoined_in).collect();
    if unjoined.is_empty() { Ok(sizes) } else { Err(ForestFlaw::Unjoined(unjoined)) }
}

/// A union-find that keeps its history. It unites by size and compresses no path, so no vertex lies more than
/// 32 links deep, and the places on the links ascend on the way up.
pub(crate) struct Unions(Vec<Node>);

#[derive(Clone, Copy)]
struct Node {
    /// A root is its own.
    parent: u32,
    /// For a root, the size of its set. For any other vertex, the place of the edge that put it under its parent.
    size_or_place: u32,
}

impl Unions {
    /// Unites along the edges of a `forest` in order, and gives the sizes that each joins, or one that closes a cycle.
    pub fn of(vertices: usize, forest: &ClaimedForest) -> Result<(Self, Vec<[u32; 2]>), ScoredEdge> {
        let singles = (0..vertices as u32).into_par_iter().map(|parent| Node { parent, size_or_place: 1 });
        let (mut unions, mut joined) = (Self(singles.collect()), Vec::with_capacity(forest.edges.len()));
        for (index, (&edge, &place)) in forest.edges.iter().zip(&forest.places).enumerate() {
            unions.prefetch(|ahead| forest.edges.get(index + ahead).copied());
            let roots = edge.ends().map(|end| unions.root_before(end, u32::MAX));
            if roots[0] == roots[1] {
                return Err(edge);
            }
            let sizes = roots.map(|root| unions.0[root as usize].size_or_place);
            let (small, large) = if sizes[0] < sizes[1] { (roots[0], roots[1]) } else { (roots[1], roots[0]) };
            unions.0[small as usize] = Node { parent: large, size_or_place: place };
            unions.0[large as usize].size_or_place = sizes[0] + sizes[1];
            joined.push(sizes);
        }
        Ok((unions, joined))
    }

    /// Of some `edges` with their places, those whose ends are not joined by edges at earlier places.
    pub fn unjoined(&self, edges: &[(u32, ScoredEdge)]) -> Vec<u32> {
        let mut unjoined = Vec::new();
        for (index, &(place, edge)) in edges.iter().enumerate() {
            self.prefetch(|ahead| edges.get(index + ahead).map(|&(_, edge)| edge));
            let [a, b] = edge.ends().map(|end| self.root_before(end, place));
            unjoined.extend((a != b).then_some(place));
        }
        unjoined
    }

    /// The root that `vertex` had before the edge at this `place` came.
    #[inline]
    fn root_before(&self, mut vertex: u32, place: u32) -> u32 {
        loop {
            let Node { parent, size_or_place } = self.0[vertex as usize];
            if parent == vertex || size_or_place >= place {
                return vertex;
            }
            vertex = parent;
        }
    }

    /// Fetches the ends of an edge that is far ahead, and the parents of one that is nearer. It changes no result.
    #[inline(always)]
    fn prefetch(&self, edge_ahead: impl Fn(usize) -> Option<ScoredEdge>) {
        for end in edge_ahead(2 * AHEAD).into_iter().flat_map(ScoredEdge::ends) {
            prefetch::item(&self.0, end as usize);
        }
        for end in edge_ahead(AHEAD).into_iter().flat_map(ScoredEdge::ends) {
            prefetch::item(&self.0, self.0[end as usize].parent as usize);
        }
    }
}

#[cfg(test)]
mod tests;
