//! The self-stabilizing algorithms reach the right answer from any state, on both engines.

use std::ops::ControlFlow;

use proptest::prelude::*;

use crate::algorithms::labelling::LabelRunner;
use crate::algorithms::passes::propagation::{LABELS, PARENTS, Propagation, Reach};
use crate::algorithms::{Algorithm, Settings, Starter, sslp};
use crate::engine::Engine;
use crate::graph::spanning::State;
use crate::graph::{Graph, ROOT};
use crate::report::Report;
use crate::testing::{assert_solves, both_engines, seeded, small_graphs};

/// Asserts the conditions of Theorem 3 of Sao et al. (2019), straight from their statement.
fn assert_valid(graph: &Graph, State { labels, parents }: &State) {
    let parent = |vertex: u32| match parents[vertex as usize] {
        ROOT => vertex,
        slot => *graph.neighbours(vertex).get(slot as usize).expect("a parent is a neighbour"),
    };
    for (vertex, &label) in graph.vertices().zip(labels) {
        assert!(label <= vertex, "a label is at most its vertex");
        assert!(labels[parent(vertex) as usize] <= label, "a label is at least its parent's");
        assert_eq!(parent(vertex) == vertex, label == vertex, "exactly the roots are their own label");
        let ancestors = std::iter::successors(Some(vertex), |&at| Some(parent(at)).filter(|&above| above != at));
        assert!(ancestors.take(labels.len() + 1).count() <= labels.len(), "the parents form no cycle");
    }
}

/// The state after one correction, and the violations that it found.
fn corrected(engine: &mut Engine, state: &State) -> (State, u64) {
    after(engine, state, |run| sslp::correct(run).unwrap())
}

/// The state after these `passes`, and the violations that they have left in the tally.
fn after(engine: &mut Engine, state: &State, passes: impl Fn(&mut LabelRunner)) -> (State, u64) {
    let settings = Settings { algorithm: Algorithm::Sslp, ..Settings::default() };
    let (mut report, mut observer) = (Report::default(), |_: &_| ControlFlow::Continue(()));
    let starter = Starter { engine, settings: &settings, cap: u64::MAX, report: &mut report, observer: &mut observer };
    let mut run = starter.begin(&Propagation::new(&sslp::ARRAYS, false)).unwrap();
    run.load(state).unwrap();
    passes(&mut run);
    let violations = run.tally().unwrap().violations;
    (
        State {
            labels: run.session.peek(LABELS).unwrap().to_vec(),
            parents: run.session.peek(PARENTS).unwrap().to_vec(),
        },
        violations,
    )
}

/// Returns the violations of conditions 1 to 4 that were found in `state`.
fn assert_stabilizes(graph: &Graph, state: &State, synchronous: bool) -> u64 {
    let [on_cpu, on_gpu] = both_engines(graph).map(|mut engine| {
        for algorithm in [Algorithm::Sslp, Algorithm::SslpOc, Algorithm::SslpPl, Algorithm::Forest] {
            assert_solves(&mut engine, graph, &Settings { algorithm, synchronous, ..Settings::default() }, Some(state));
        }
        corrected(&mut engine, state)
    });
    assert_valid(graph, &on_cpu.0);
    assert!(on_cpu == on_gpu);
    on_gpu.1
}

fn graphs_with_states() -> impl Strategy<Value = (Graph, State)> {
    small_graphs().prop_flat_map(|graph| {
        let vertices = graph.vertex_count();
        let labels = prop::collection::vec(prop_oneof![4 => 0..vertices as u32, 1 => any::<u32>()], vertices);
        let parents = prop::collection::vec(prop_oneof![6 => 0u32..3, 1 => Just(ROOT), 1 => any::<u32>()], vertices);
        (Just(graph), (labels, parents).prop_map(|(labels, parents)| State { labels, parents }))
    })
}

/// The online check as the paper states it, repeated until it resets nobody.
fn reset_until_nothing_changes(graph: &Graph, mut state: State) -> State {
    loop {
        let State { labels, parents } = state.clone();
        let parent = |vertex: u32| graph.neighbours(vertex).get(parents[vertex as usize] as usize).copied();
        for (vertex, &label) in graph.vertices().zip(&labels) {
            let offends = parent(vertex)
                .is_none_or(|above| label >= vertex || label < labels[above as usize] || parent(above) == Some(vertex));
            if offends {
                (state.labels[vertex as usize], state.parents[vertex as usize]) = (vertex, ROOT);
            }
        }
        if state == (State { labels, parents }) {
            return state;
        }
    }
}

fn assert_resets_whole_subtrees(graph: &Graph, state: &State) -> State {
    let expected = reset_until_nothing_changes(graph, state.clone());
    for mut engine in both_engines(graph) {
        let (found, _) = after(&mut engine, state, |run| {
            sslp::find_offenders(run, Reach::WholeSubtrees).unwrap();
            sslp::reset_offenders(run).unwrap();
        });
        assert!(found == expected);
    }
    expected
}

/// The online check as one thread makes it, in place. It takes for granted that a vertex with a parent has a smaller label.
fn reset_in_order(graph: &Graph, State { mut labels, mut parents }: State, reach: Reach) -> State {
    for vertex in graph.vertices() {
        let parent = |vertex: u32| graph.neighbours(vertex).get(parents[vertex as usize] as usize).copied();
        let Some(above) = parent(vertex) else { continue };
        let is_too_low = labels[vertex as usize] < labels[above as usize];
        let is_on_cycle = reach != Reach::InOrderIgnoringCycles && parent(above) == Some(vertex);
        if is_too_low || is_on_cycle {
            labels[vertex as usize] = vertex;
        }
        if is_too_low || (is_on_cycle && reach == Reach::InOrder) {
            parents[vertex as usize] = ROOT;
        }
    }
    State { labels, parents }
}

/// The `state` as sweeps might have left it: roots have their own labels, and the others smaller ones.
fn as_after_sweeps(graph: &Graph, State { mut labels, mut parents }: State) -> State {
    for vertex in graph.vertices() {
        let (label, slot) = (&mut labels[vertex as usize], &mut parents[vertex as usize]);
        let has_parent = vertex > 0 && (*slot as usize) < graph.neighbours(vertex).len();
        (*label, *slot) = if has_parent { (*label % vertex.min(4), *slot) } else { (vertex, ROOT) };
    }
    State { labels, parents }
}

/// A fault has given vertex 2 of a path the label 0, which has run down to the path's end.
#[test]
fn one_online_check_clears_a_bad_label_from_a_long_chain() {
    let graph = Graph::from_edges(300, (2..300).map(|vertex| (vertex - 1, vertex))).unwrap();
    let mut state = State { labels: vec![0; 300], parents: vec![0; 300] };
    (state.labels[1], state.parents[0], state.parents[1]) = (1, ROOT, ROOT);
    assert!(assert_resets_whole_subtrees(&graph, &state).labels.into_iter().eq(0..300));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_authors_check_resets_what_one_thread_would((graph, state) in graphs_with_states()) {
        let state = as_after_sweeps(&graph, state);
        for mut engine in both_engines(&graph) {
            for reach in [Reach::InOrder, Reach::InOrderKeepingCycles, Reach::InOrderIgnoringCycles] {
                let (found, _) = after(&mut engine, &state, |run| {
                    sslp::find_offenders(run, reach).unwrap();
                    sslp::reset_offenders(run).unwrap();
                });
                prop_assert_eq!(found, reset_in_order(&graph, state.clone(), reach), "{:?}", reach);
            }
        }
    }

    #[test]
    fn the_online_check_resets_all_that_would_offend_in_turn((graph, state) in graphs_with_states()) {
        assert_resets_whole_subtrees(&graph, &state);
    }

    #[test]
    fn any_state_is_corrected((graph, state) in graphs_with_states(), synchronous: bool) {
        assert_stabilizes(&graph, &state, synchronous);
    }
}

/// The cycle carries the label of vertex 0, which it does not reach, and breaks no local condition.
#[test]
fn cycles_of_any_length_are_broken() {
    for length in [2, 3, 4, 5, 16, 17, 4095, 4096, 5003] {
        // 7919 is prime, so the ring visits its vertices in a scrambled order.
        let ring = |place: u32| 1 + (place % length) * 7919 % length;
        let graph =
            Graph::from_edges(length as usize + 1, (0..length).map(|place| (ring(place), ring(place + 1)))).unwrap();
        let mut state = State { labels: vec![0; length as usize + 1], parents: vec![ROOT; length as usize + 1] };
        for place in 0..length {
            state.parents[ring(place) as usize] = graph.witness(ring(place), ring(place + 1)).unwrap().slot;
        }
        assert_eq!(assert_stabilizes(&graph, &state, false), 0, "a cycle of {length}");
    }
}

/// The kinds of corruption in Figure 4 of the paper, each in an otherwise converged state.
#[test]
fn each_corruption_of_figure_4_is_repaired() {
    let graph = Graph::from_edges(8, [(0, 1), (2, 3), (3, 4), (4, 5), (5, 6), (6, 4), (6, 7)]).unwrap();
    let converged = State { labels: vec![0, 0, 2, 2, 2, 2, 2, 2], parents: vec![ROOT, 0, ROOT, 0, 0, 0, 1, 0] };
    assert_eq!(assert_stabilizes(&graph, &converged, true), 0);
    type Corruption = fn(&mut State);
    let corruptions: [(&str, Corruption, u64); 5] = [
        ("a label above its vertex", |state| state.labels[7] = 9, 1),
        ("a label below its parent's", |state| state.labels[5] = 0, 1),
        ("a parent that is no neighbour", |state| state.parents[5] = 2, 1),
        ("a root with another's label", |state| state.labels[2] = 0, 1),
        ("a cycle", |state| (state.parents[4], state.labels) = (2, vec![0, 0, 2, 2, 0, 0, 0, 0]), 0),
    ];
    for (name, corrupt, local_violations) in corruptions {
        let mut state = converged.clone();
        corrupt(&mut state);
        assert_eq!(assert_stabilizes(&graph, &state, true), local_violations, "{name}");
    }
}
