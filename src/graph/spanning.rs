//! Label-propagation states, and how to build a valid one from witnesses.

use super::csr::{Graph, ROOT, Witness};

/// A label and a parent slot for each vertex. Nothing says that they are valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub labels: Vec<u32>,
    pub parents: Vec<u32>,
}

impl State {
    /// The state whose trees span those `witnesses` that are edges of `graph`.
    ///
    /// Each tree is rooted at its smallest vertex and labelled with it, so the state is valid.
    pub fn spanning(graph: &Graph, witnesses: impl IntoIterator<Item = Witness>) -> Self {
        let RootedForest { roots, mut parents } = RootedForest::spanning(graph, witnesses);
        for (vertex, parent) in (0..).zip(&mut parents) {
            let is_root = *parent == vertex;
            *parent = if is_root { ROOT } else { graph.witness(vertex, *parent).expect("rows are symmetric").slot };
        }
        Self { labels: roots, parents }
    }
}

/// Trees that are each rooted at their smallest vertex.
pub(crate) struct RootedForest {
    pub roots: Vec<u32>,
    /// Each vertex's parent. A root is its own.
    pub parents: Vec<u32>,
}

impl RootedForest {
    /// The trees that span those `witnesses` that are edges of `graph`.
    pub fn spanning(graph: &Graph, witnesses: impl IntoIterator<Item = Witness>) -> Self {
        // A vertex records only how many tree neighbours it has and their XOR, which is enough to
        // peel the trees from their leaves.
        let mut links = vec![(0u32, 0u32); graph.vertex_count()];
        let roots = flatten(join_trees(graph, witnesses, |Witness { vertex, .. }, neighbour| {
            for (end, other) in [(vertex, neighbour), (neighbour, vertex)] {
                let (count, others) = &mut links[end as usize];
                (*count, *others) = (*count + 1, *others ^ other);
            }
        }));

        let mut parents: Vec<u32> = graph.vertices().collect();
        for mut leaf in graph.vertices() {
            while links[leaf as usize].0 == 1 && roots[leaf as usize] != leaf {
                let (_, parent) = std::mem::take(&mut links[leaf as usize]);
                parents[leaf as usize] = parent;
                let (count, others) = &mut links[parent as usize];
                (*count, *others) = (*count - 1, *others ^ leaf);
                leaf = parent;
            }
        }
        Self { roots, parents }
    }
}

/// The union-find of those `witnesses` that are edges. `joined` hears of each that joins two trees,
/// and of its far end.
pub(crate) fn join_trees(
    graph: &Graph,
    witnesses: impl IntoIterator<Item = Witness>,
    mut joined: impl FnMut(Witness, u32),
) -> Vec<u32> {
    const BLOCK: usize = 1024;
    const CLIMBS: usize = 3;
    let with_far_end = |witness: Witness| {
        let row = if graph.vertices().contains(&witness.vertex) { graph.neighbours(witness.vertex) } else { &[] };
        row.get(witness.slot as usize).map(|&neighbour| (witness, neighbour))
    };
    let mut labels: Vec<u32> = graph.vertices().collect();
    let mut edges = witnesses.into_iter().filter_map(with_far_end);
    loop {
        let block: Vec<(Witness, u32)> = edges.by_ref().take(BLOCK).collect();
        if block.is_empty() {
            return labels;
        }
        // Any vertex of a tree can stand for an end. So a block's ends climb together, and their cache misses overlap.
        let mut ends: Vec<[u32; 2]> = block.iter().map(|&(witness, neighbour)| [witness.vertex, neighbour]).collect();
        for _ in 0..CLIMBS {
            ends.as_flattened_mut().iter_mut().for_each(|end| *end = labels[*end as usize]);
        }
        for ((witness, neighbour), [a, b]) in block.into_iter().zip(ends) {
            if unite(&mut labels, a, b) {
                joined(witness, neighbour);
            }
        }
    }
}

/// The root of each vertex of a union-find whose `links` lead to smaller vertices.
pub(crate) fn flatten(mut links: Vec<u32>) -> Vec<u32> {
    for vertex in 0..links.len() {
        links[vertex] = links[links[vertex] as usize];
    }
    links
}

/// Hooks the larger root of `a` and `b` under the smaller. False if they share a root.
pub(crate) fn unite(labels: &mut [u32], a: u32, b: u32) -> bool {
    let (a, b) = (find(labels, a), find(labels, b));
    labels[a.max(b) as usize] = a.min(b);
    a != b
}

/// Each non-root's parent slot as a witness.
pub(crate) fn parent_witnesses(parents: &[u32]) -> impl Iterator<Item = Witness> {
    (0..).zip(parents).filter(|&(_, &slot)| slot != ROOT).map(|(vertex, &slot)| Witness { vertex, slot })
}

fn find(labels: &mut [u32], mut vertex: u32) -> u32 {
    while labels[vertex as usize] != vertex {
        labels[vertex as usize] = labels[labels[vertex as usize] as usize];
        vertex = labels[vertex as usize];
    }
    vertex
}
