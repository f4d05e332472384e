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
    let mut stream = solver.stream().batch_edges(usize::MAX);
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

/// Vertex `v` belongs to the component `v % 7`, and every seventh id has no edge.
#[test]
fn the_first_batch_is_carried_on_whether_it_fills_or_is_asked_for() {
    const VERTICES: u32 = 7000;
    let ids: [fn(u32) -> String; 3] =
        [|v| v.to_string(), |v| ((1u64 << 40) + u64::from(v)).to_string(), |v| format!("k{v:05}")];
    for (id, first_rows) in ids.into_iter().flat_map(|id| [(id, 500), (id, 200_000)]) {
        let mut solver = Solver::builder().device(Device::Cpu).build().unwrap();
        let mut stream = solver.stream();
        let end = |row: u32| 7 * (row * 31 % 500) + row % 6;
        let mut first: Edges = (0..first_rows).map(|row| (id(end(row)), id(end(row) + 7))).collect();
        (6..VERTICES).step_by(7).for_each(|vertex| first.push_vertex(id(vertex)));
        stream.add(first).unwrap();
        let early = stream.components().unwrap();
        assert_eq!(early.graph().edge_count(), early.labels().len() - early.count());

        stream
            .add((7..VERTICES).filter(|vertex| vertex % 7 < 6).map(|vertex| (id(vertex - 7), id(vertex))).collect())
            .unwrap();
        let expected = (0..VERTICES).map(|vertex| if vertex % 7 < 6 { vertex % 7 } else { vertex });
        assert!(stream.components().unwrap().labels().iter().copied().eq(expected));
    }
}
