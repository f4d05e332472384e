//! A synchronous run is the same on the GPU and on the CPU, after every pass.

use crate::algorithms::{Algorithm, Protocol, Settings};
use crate::engine::Engine;
use crate::engine::fault::{FaultModel, FaultScope, Faults};
use crate::testing::{GPU, mixed_rows, with_attempts};

/// `room` is the GPU memory beside the state, if it is to be capped.
fn compare_all(room: Option<u64>, rates: &[f64]) {
    let graph = mixed_rows();
    for &algorithm in Algorithm::ALL {
        let plain = Settings { algorithm, synchronous: true, max_sweeps: Some(12), ..Settings::default() };
        let words = plain.needs_on_gpu(GPU.style).words_a_vertex();
        let memory = room.map(|room| room + 4 * (words * graph.vertex_count()) as u64);
        let mut twins = Engine::twins(&GPU, &graph, words, memory).unwrap();
        twins.comparison().unwrap().after_each_pass = room.is_none();
        for (&rate, &model) in rates.iter().flat_map(|rate| FaultModel::ALL.iter().map(move |model| (rate, model))) {
            let scopes = if algorithm == Algorithm::Forest { &[FaultScope::Sweeps] } else { FaultScope::ALL };
            for &scope in scopes {
                let faults = Faults::at_rate(rate).unwrap().model(model).scope(scope).seed(9);
                let settings = Settings { faults, ..plain };
                let (ending, report) = with_attempts(&graph, |attempts| attempts.attempt(&mut twins, &settings, None));
                assert!(ending.is_ok(), "{settings:?}: {ending:?} after {:?}", twins.comparison().unwrap().difference);
                assert!(report.sweeps > 1 && (report.faults_injected > 0) == (rate > 0.0), "{settings:?}");
            }
        }
    }
}

#[test]
fn engines_agree_after_every_pass() {
    compare_all(None, &[0.0, 1.0 / 1024.0, 0.25]);
}

#[test]
fn engines_agree_when_rows_span_windows() {
    compare_all(Some(60_000), &[1.0 / 64.0]);
}

#[test]
fn engines_agree_under_the_authors_protocol() {
    let graph = mixed_rows();
    let mut twins = Engine::twins(&GPU, &graph, 8, None).unwrap();
    for &algorithm in Algorithm::ALL {
        let (faults, protocol) = (Faults::at_rate(1.0 / 16.0).unwrap(), Protocol::Authors);
        let settings = Settings { algorithm, synchronous: true, period: 5, max_sweeps: Some(12), faults, protocol };
        let (ending, report) = with_attempts(&graph, |attempts| attempts.attempt(&mut twins, &settings, None));
        assert!(ending.is_ok() && report.faults_injected > 0, "{settings:?}: {ending:?}");
    }
}
