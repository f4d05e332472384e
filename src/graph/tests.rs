//! Rows are kept only if they are exactly as a graph needs them.

use proptest::prelude::*;
use proptest::sample::Index;

use super::Graph;
use super::generate::Shape;
use super::ready::Rows;
use crate::testing::{seeded, small_graphs};

fn rows_of(graph: &Graph) -> Vec<Vec<u32>> {
    graph.vertices().map(|vertex| graph.neighbours(vertex).to_vec()).collect()
}

fn are_ready(rows: &[Vec<u32>]) -> bool {
    let mut offsets = vec![0];
    for row in rows {
        offsets.push(offsets[offsets.len() - 1] + row.len() as u32);
    }
    Rows { offsets: &offsets, targets: &rows.concat() }.are_ready()
}

/// Adds `neighbour` to a sorted row, or takes it out if it is there.
fn toggle(row: &mut Vec<u32>, neighbour: u32) {
    match row.binary_search(&neighbour) {
        Ok(slot) => _ = row.remove(slot),
        Err(slot) => row.insert(slot, neighbour),
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn one_arc_more_or_less_or_out_of_order_is_noticed(graph in small_graphs(), start: Index, end: Index) {
        let sound = rows_of(&graph);
        prop_assert!(are_ready(&sound));
        let (start, end) = (start.index(sound.len()), end.index(sound.len() + 1) as u32);
        let mut toggled = sound.clone();
        toggle(&mut toggled[start], end);
        prop_assert!(!are_ready(&toggled));

        let mut reversed = sound.clone();
        reversed[start].reverse();
        prop_assert_eq!(are_ready(&reversed), sound[start].len() < 2);
    }
}

#[test]
fn long_rows_empty_rows_and_the_last_row_are_looked_at() {
    let graph = Graph::generate(Shape::Kron { edge_factor: 8 }, 1 << 14, 0).unwrap();
    let mut rows = rows_of(&graph);
    assert!(are_ready(&rows));
    let hub = graph.vertices().max_by_key(|&vertex| graph.neighbours(vertex).len()).unwrap();
    for start in graph.vertices().step_by(997).chain([hub, (1 << 14) - 1]) {
        for end in [0, start, hub, 9001] {
            toggle(&mut rows[start as usize], end);
            assert!(!are_ready(&rows), "the arc from {start} to {end}");
            toggle(&mut rows[start as usize], end);
        }
    }
}

/// Every vertex has as many arcs in as out, so no count of degrees would tell.
#[test]
fn a_directed_cycle_is_not_symmetric() {
    assert!(!are_ready(&[vec![1], vec![2], vec![3], vec![0]]));
}
