//! A graph that is damaged on the device is caught by the check, and recovered from.

use super::attempts::Ending;
use super::recovery::Recovery;
use crate::algorithms::{Algorithm, Settings};
use crate::engine::Engine;
use crate::graph::Graph;
use crate::testing::{both_engines, on_gpu, with_attempts};

/// Two triangles with the bridge 2-3 between them, and a third triangle apart.
fn graph() -> Graph {
    let triangles =
        [0, 3, 6].into_iter().flat_map(|first| [(first, first + 1), (first + 1, first + 2), (first, first + 2)]);
    Graph::from_edges(9, triangles.chain([(2, 3)])).unwrap()
}

const LABELS: [u32; 9] = [0, 0, 0, 0, 0, 0, 6, 6, 6];
const PROTECTED: [Algorithm; 5] =
    [Algorithm::Forest, Algorithm::Sslp, Algorithm::SslpOc, Algorithm::SslpPl, Algorithm::Sclp];
const DROPPED_BRIDGE: [(u32, u32, u32); 2] = [(2, 3, 1), (3, 2, 4)];
const INVENTED_EDGE: [(u32, u32, u32); 2] = [(5, 4, 8), (8, 7, 5)];

#[test]
fn the_witnesses_mend_an_invented_edge_and_a_second_upload_a_dropped_bridge() {
    let graph = graph();
    for (damaged, retries) in [(graph.damaged(&INVENTED_EDGE), 0), (graph.damaged(&DROPPED_BRIDGE), 1)] {
        for (algorithm, engine) in PROTECTED.into_iter().flat_map(|algorithm| [(algorithm, 0), (algorithm, 1)]) {
            let mut first = Some(&damaged);
            let upload =
                &mut |graph: &Graph| Ok(both_engines(first.take().unwrap_or(graph)).into_iter().nth(engine).unwrap());
            let settings = Settings { algorithm, ..Settings::default() };
            let (ending, report) = with_attempts(&graph, |attempts| {
                attempts.with_recovery(&settings, Recovery::WhileTriesGain, None, upload).unwrap()
            });
            assert!(
                matches!(&ending, Ending::Proven(proven) if *proven.answer().labels == LABELS),
                "{algorithm}: {ending:?}"
            );
            assert_eq!(report.retries, retries, "{algorithm}");
        }
    }
}

#[test]
fn damage_is_caught_under_every_algorithm() {
    let graph = graph();
    let out_of_range = [(2, 3, u32::MAX), (3, 2, 1 << 20)];
    for damaged in [DROPPED_BRIDGE, INVENTED_EDGE, out_of_range].map(|arcs| graph.damaged(&arcs)) {
        for &algorithm in Algorithm::ALL {
            let settings = Settings { algorithm, max_sweeps: Some(1000), ..Settings::default() };
            let (ending, report) =
                with_attempts(&graph, |attempts| attempts.attempt(&mut on_gpu(&damaged), &settings, None).unwrap().0);
            assert!(matches!(ending, Ending::Rejected { .. }), "{algorithm}: {ending:?}");
            assert!(report.converged);
        }
    }
}

/// The only edge is a first slot, which the check would take for granted. An engine that never
/// sees it has not offered it.
#[test]
fn the_host_makes_no_join_that_the_engine_did_not_offer() {
    let graph = Graph::from_edges(2, [(0, 1)]).unwrap();
    for engine in 0..2 {
        for (recovery, retries) in [(Recovery::WhileTriesGain, 3), (Recovery::Retries(5), 5), (Recovery::Off, 0)] {
            let upload = &mut |graph: &Graph| {
                let seen = Graph::from_edges(graph.vertex_count(), []).unwrap();
                Ok(both_engines(&seen).into_iter().nth(engine).unwrap())
            };
            let (ending, report) = with_attempts(&graph, |attempts| {
                attempts.with_recovery(&Settings::default(), recovery, None, upload).unwrap()
            });
            assert!(matches!(ending, Ending::Rejected { .. }), "{ending:?}");
            assert_eq!(report.retries, retries);
        }
    }
}

/// The device sees only the first edge of each graph, so the path takes a try for each of its edges.
#[test]
fn tries_go_on_while_they_gain_and_a_given_number_of_retries_ends_them() {
    let graph = Graph::from_edges(12, (1..12).map(|vertex| (vertex - 1, vertex))).unwrap();
    let upload = &mut |graph: &Graph| Ok(Engine::cpu(&Graph::from_edges(graph.vertex_count(), graph.edges().take(1))?));
    for (recovery, is_proven, retries) in [(Recovery::WhileTriesGain, true, 10), (Recovery::Retries(9), false, 9)] {
        let (ending, report) = with_attempts(&graph, |attempts| {
            attempts.with_recovery(&Settings::default(), recovery, None, upload).unwrap()
        });
        assert_eq!((matches!(ending, Ending::Proven(_)), report.retries), (is_proven, retries));
    }
}
