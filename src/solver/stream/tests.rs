//! Neither a batch's solve nor the reducer is trusted.

use super::Stream;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::edges::Edges;
use crate::solver::{Device, Solver};

/// The paths 0-1-2, 3-4-5 and 6-7. The small graph numbers their vertices in the same way.
const EDGES: [(u32, u32); 5] = [(0, 1), (1, 2), (3, 4), (4, 5), (6, 7)];

/// Streams each edge as a chunk of its own. The solve proves the components of the `other` edges.
fn with_a_solve_of(other: &[(u32, u32)], then: impl FnOnce(&mut Stream, Result<()>)) {
    let mut solver = Solver::builder().device(Device::Cpu).build().unwrap();
    let mut stream = solver.stream();
    for edge in EDGES {
        stream.add([edge].into_iter().collect()).unwrap();
    }
    let other = Graph::from_edges(8, other.iter().copied()).unwrap();
    let verdict = stream.guarded(|stream| {
        let solve = |_: &Graph| crate::components(&other);
        let verdict = stream.check.settle(|pending, sets| stream.reducer.choose_witnesses(pending, sets, solve));
        verdict.map_err(|error| stream.unproven_if_refuted(error))
    });
    then(&mut stream, verdict);
}

#[test]
fn a_solve_that_lacks_an_edge_of_any_chunk_ends_the_stream() {
    for lost in 0..EDGES.len() {
        let mut others = EDGES.to_vec();
        let (a, b) = others.remove(lost);
        with_a_solve_of(&others, |stream, verdict| {
            let words = format!("between {a} and {b} joins two labels");
            assert!(matches!(&verdict, Err(Error::Unproven { cause, .. }) if cause.contains(&words)), "{verdict:?}");
            assert!(matches!(stream.add(Edges::new()), Err(Error::Invalid { .. })));
            assert!(matches!(stream.components(), Err(Error::Invalid { .. })));
        });
    }
}

#[test]
fn a_solve_that_invents_an_edge_merges_nothing_by_it() {
    for invented in [(2, 3), (5, 6), (0, 7)] {
        with_a_solve_of(&[&EDGES[..], &[invented]].concat(), |stream, verdict| {
            verdict.unwrap();
            assert_eq!(stream.components().unwrap().labels(), [0, 0, 0, 3, 3, 3, 6, 6]);
        });
    }
}
