//! Finding detours around witnesses that a changed graph has lost.
//!
//! A lost witness cuts off a subtree, which may be a third of a road network. Stabilization would
//! relabel it, and sweeps would then carry the old label back across it hop by hop. A short search
//! from the cut nearly always finds another edge to hang the subtree on.

use super::csr::{Graph, Witness};
use super::spanning::{State, join_trees, parent_witnesses, unite};

/// If more than one vertex in so many has lost its witness, the graph has changed too much.
const MOST_ORPHANS: usize = 64;
/// The searches together read at most so many times the graph's arcs. Most end within a few hundred.
const EFFORT: usize = 8;

/// `state`, with the trees of its `orphans` hung on other trees wherever a search finds an edge to
/// one, and the arcs that this read. What remains wrong is left to stabilization.
pub(crate) fn mend(graph: &Graph, state: State, orphans: &[u32]) -> (State, u64) {
    if orphans.is_empty() || orphans.len() > graph.vertex_count() / MOST_ORPHANS {
        return (state, 0);
    }
    let mut trees = join_trees(graph, parent_witnesses(&state.parents), |_, _| {});
    let allowance = EFFORT * graph.targets().len() / orphans.len();
    let (mut detours, mut arcs_read, mut seen_from) = (Vec::new(), 0, vec![u32::MAX; trees.len()]);
    for &orphan in orphans {
        let (mut queue, mut next, limit) = (vec![orphan], 0, arcs_read + allowance);
        'search: while let Some(&vertex) = queue.get(next) {
            next += 1;
            for (&neighbour, slot) in graph.neighbours(vertex).iter().zip(0..) {
                arcs_read += 1;
                if unite(&mut trees, orphan, neighbour) {
                    detours.push(Witness { vertex, slot });
                    break 'search;
                }
                if arcs_read >= limit {
                    break 'search;
                }
                if std::mem::replace(&mut seen_from[neighbour as usize], orphan) != orphan {
                    queue.push(neighbour);
                }
            }
        }
    }
    (State::spanning(graph, parent_witnesses(&state.parents).chain(detours)), arcs_read as u64)
}
