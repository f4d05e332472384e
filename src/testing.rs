//! What the unit tests share. They fail, and do not skip, where there is no adapter.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::gpu::{Gpu, Style, adapter_from_environment};
use crate::graph::Graph;
use crate::graph::spanning::State;
use crate::report::Report;
use crate::solver::attempts::{Attempts, Ending};

pub fn open_gpu() -> Gpu {
    Gpu::open(adapter_from_environment().as_deref(), true).expect("the tests need an adapter; lavapipe will do")
}

pub static GPU: LazyLock<Gpu> = LazyLock::new(open_gpu);

/// The shared GPU, with the kernels of another kind of adapter.
pub fn gpu_in(style: Style) -> Gpu {
    let mut gpu = GPU.clone();
    gpu.style = style;
    gpu
}

pub fn on_gpu(graph: &Graph) -> Engine {
    Engine::gpu(&GPU, graph, 8, None).unwrap()
}

pub fn both_engines(graph: &Graph) -> [Engine; 2] {
    [Engine::cpu(graph), on_gpu(graph)]
}

/// The right labels by breadth-first search, which shares nothing with the engines or the check.
pub fn oracle(graph: &Graph) -> Vec<u32> {
    let mut labels = vec![u32::MAX; graph.vertex_count()];
    for root in graph.vertices() {
        let mut queue = std::collections::VecDeque::from([root]);
        while let Some(vertex) = queue.pop_front() {
            if labels[vertex as usize] == u32::MAX {
                labels[vertex as usize] = root;
                queue.extend(graph.neighbours(vertex));
            }
        }
    }
    labels
}

/// Runs `work` on fresh attempts at `graph`, and returns their report too.
pub fn with_attempts<T>(graph: &Graph, work: impl FnOnce(&mut Attempts) -> T) -> (T, Report) {
    let mut attempts = Attempts { graph, report: Report::default(), observer: &mut |_| ControlFlow::Continue(()) };
    (work(&mut attempts), attempts.report)
}

/// Asserts that one try, with no recovery, gives the right labels and proves them.
pub fn assert_solves(engine: &mut Engine, graph: &Graph, settings: &Settings, start: Option<&State>) -> Report {
    let (ending, report) = with_attempts(graph, |attempts| attempts.attempt(engine, settings, start).unwrap().0);
    match ending {
        Ending::Proven(proven) => assert!(*proven.answer().labels == oracle(graph), "{settings:?}"),
        Ending::Rejected { flaw, .. } => panic!("{settings:?} on {graph:?}: {flaw:?}"),
        Ending::SweepCap { .. } => panic!("{settings:?} on {graph:?} reached the cap"),
    }
    report
}

/// Asserts that `count` is within five standard deviations of the binomial mean.
#[track_caller]
pub fn assert_binomial(count: usize, trials: usize, chance: f64) {
    let (mean, deviation) = (trials as f64 * chance, (trials as f64 * chance * (1.0 - chance)).sqrt());
    assert!((count as f64 - mean).abs() <= 5.0 * deviation, "{count} of {trials} at a chance of {chance}");
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2019), failure_persistence: None, ..ProptestConfig::default() }
}

/// Graphs of up to 80 vertices, from scattered to connected.
pub fn small_graphs() -> impl Strategy<Value = Graph> {
    (2u32..80).prop_flat_map(|vertices| {
        let edges = prop::collection::vec((0..vertices, 0..vertices), 0..2 * vertices as usize);
        edges.prop_map(move |edges| Graph::from_edges(vertices as usize, edges).unwrap())
    })
}

/// 6,000 vertices with rows of every kind: empty, short, one segment long and several.
pub fn mixed_rows() -> Graph {
    let scattered = (1..4000u32).map(|step| (step * 7919 % 5000 + 3, step * step % 4999 + 3));
    let hubs = (0..4500).map(|leaf| (4000, 700 + leaf)).chain((0..300).map(|leaf| (5990, 5300 + 2 * leaf)));
    Graph::from_edges(6000, scattered.chain(hubs).chain((0..70).map(|leaf| (9, 40 * leaf + 10)))).unwrap()
}
