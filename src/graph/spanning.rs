//! Label-propagation states, and how to build a valid one from witnesses.

use super::{Graph, ROOT, Witness};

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
        // Keep the witnesses that join two trees. A vertex records only how many tree neighbours
        // it has and their XOR, which is enough to peel the trees from their leaves.
        let mut labels: Vec<u32> = graph.vertices().collect();
        let mut links = vec![(0u32, 0u32); labels.len()];
        for Witness { vertex, slot } in witnesses {
            let row = if graph.vertices().contains(&vertex) { graph.neighbours(vertex) } else { &[] };
            let Some(&neighbour) = row.get(slot as usize) else { continue };
            let (a, b) = (find(&mut labels, vertex), find(&mut labels, neighbour));
            if a != b {
                labels[a.max(b) as usize] = a.min(b);
                for (end, other) in [(vertex, neighbour), (neighbour, vertex)] {
                    let (count, others) = &mut links[end as usize];
                    (*count, *others) = (*count + 1, *others ^ other);
                }
            }
        }
        for vertex in 0..labels.len() {
            labels[vertex] = labels[labels[vertex] as usize];
        }

        let mut parents = vec![ROOT; labels.len()];
        for mut leaf in graph.vertices() {
            while links[leaf as usize].0 == 1 && labels[leaf as usize] != leaf {
                let (_, parent) = std::mem::take(&mut links[leaf as usize]);
                parents[leaf as usize] = graph.witness(leaf, parent).expect("rows are symmetric").slot;
                let (count, others) = &mut links[parent as usize];
                (*count, *others) = (*count - 1, *others ^ leaf);
                leaf = parent;
            }
        }
        Self { labels, parents }
    }
}

/// Each non-root's parent slot as a witness.
pub(crate) fn parent_witnesses(parents: &[u32]) -> impl Iterator<Item = Witness> {
    (0..).zip(parents).filter(|&(_, &slot)| slot != ROOT).map(|(vertex, &slot)| Witness { vertex, slot })
}

/// The root of `vertex` in a union-find.
pub(super) fn find(labels: &mut [u32], mut vertex: u32) -> u32 {
    while labels[vertex as usize] != vertex {
        labels[vertex as usize] = labels[labels[vertex as usize] as usize];
        vertex = labels[vertex as usize];
    }
    vertex
}
