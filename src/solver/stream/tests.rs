//! Neither a batch's solve nor the merge is trusted.

use super::Stream;
use crate::error::Error;
use crate::graph::{EdgeChunks, Graph};
use crate::ids::edges::Edges;
use crate::solver::{Device, Solver};

/// The paths 0-1-2, 3-4-5 and 6-7.
const EDGES: [(u32, u32); 5] = [(0, 1), (1, 2), (3, 4), (4, 5), (6, 7)];

fn with_stream<T>(work: impl FnOnce(&mut Stream) -> T) -> T {
    work(&mut Solver::builder().device(Device::Cpu).build().unwrap().stream())
}

#[test]
fn a_bug_in_the_merge_is_caught() {
    type Bug = fn(&mut [u32], &mut EdgeChunks);
    let bugs: [(&str, Bug); 5] = [
        ("merges two components", |labels, _| labels.copy_within(0..2, 6)),
        ("moves a vertex", |labels, _| labels[5] = labels[0]),
        ("splits off a vertex", |labels, _| labels[2] = 3),
        ("loses a witness", |_, witnesses| _ = witnesses[0].pop()),
        ("keeps a wrong witness", |_, witnesses| witnesses[0][0] = [0, 7]),
    ];
    for (what, bug) in bugs {
        with_stream(|stream| {
            stream.add(EDGES.into_iter().collect()).unwrap();
            assert_eq!(stream.components().unwrap().labels(), [0, 0, 0, 3, 3, 3, 6, 6]);
            stream.reducer.damage(bug);
            assert!(matches!(stream.components(), Err(Error::Unproven { .. })), "a merge that {what}");
            assert!(matches!(stream.add(Edges::new()), Err(Error::Invalid { .. })));
        });
    }
}

/// Here even the batch's own check has been deceived: it has proven the components of another graph.
#[test]
fn a_solve_of_the_wrong_edges_is_caught() {
    let lacking = Graph::from_edges(8, EDGES[1..].to_vec()).unwrap();
    let with_one_more = Graph::from_edges(8, [&EDGES[..], &[(2, 3)]].concat()).unwrap();
    for (other, is_caught_at_once) in [(lacking, true), (with_one_more, false)] {
        with_stream(|stream| {
            let edges: Edges = EDGES.into_iter().collect();
            edges.batches.into_iter().for_each(|batch| stream.reducer.take(batch).unwrap());
            let split = stream.reducer.reduce(|_| crate::components(&other)).unwrap();
            assert_eq!(split.is_some(), is_caught_at_once);
            assert!(is_caught_at_once || matches!(stream.components(), Err(Error::Unproven { .. })));
        });
    }
}
