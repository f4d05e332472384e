//! The GPU engine on awkward graphs, under tight limits, and on a device that fails.

use std::time::Duration;

use crate::algorithms::passes::forest::{Forest, ForestPass, LABELS, Slots};
use crate::algorithms::{Algorithm, Settings};
use crate::engine::Engine;
use crate::engine::gpu::{Gpu, GpuEngine, OWN_BYTES, Style, adapter, adapter_from_environment, least_memory};
use crate::error::Error;
use crate::graph::Graph;
use crate::graph::generate::Shape;
use crate::report::Report;
use crate::testing::{GPU, assert_solves, gpu_in, mixed_rows, on_gpu, open_gpu, with_attempts};

fn all_settings() -> impl Iterator<Item = Settings> {
    let modes =
        |&algorithm| [false, true].map(|synchronous| Settings { algorithm, synchronous, ..Settings::default() });
    Algorithm::ALL.iter().flat_map(modes)
}

fn inside(engine: &mut Engine) -> &mut GpuEngine {
    let Engine::Gpu(gpu) = engine else { panic!("no GPU engine") };
    gpu
}

fn assert_all_solve(graph: &Graph) {
    for style in Style::ALL {
        let mut engine = Engine::gpu(&gpu_in(style), graph, 0, None).unwrap();
        // Only asynchronous sweeps tell the last style from the one before.
        for settings in all_settings().filter(|settings| style != Style::Dx12 || !settings.synchronous) {
            assert_solves(&mut engine, graph, &settings, None);
        }
    }
}

/// A hub whose only way to vertex 0 is its last neighbour. lavapipe would cut a plain loop short.
fn hub(leaves: u32) -> Graph {
    Graph::from_edges(leaves as usize + 2, (2..leaves + 2).map(|leaf| (1, leaf)).chain([(leaves + 1, 0)])).unwrap()
}

#[test]
fn a_hub_of_70_000_leaves() {
    assert_all_solve(&hub(70_000));
}

#[test]
fn a_hub_of_a_million_leaves() {
    assert_all_solve(&hub(1_000_000));
}

#[test]
fn graphs_with_no_edges() {
    for (vertices, loops) in [(0, 0), (1, 0), (1, 1), (300, 0), (300, 300)] {
        assert_all_solve(&Graph::from_edges(vertices, (0..loops).map(|vertex| (vertex, vertex))).unwrap());
    }
}

/// Its first join makes one chain, longer than any invocation may walk.
#[test]
fn a_path_in_order() {
    let graph = Graph::from_edges(200_000, (1..200_000).map(|vertex| (vertex - 1, vertex))).unwrap();
    for style in Style::ALL {
        assert_solves(&mut Engine::gpu(&gpu_in(style), &graph, 0, None).unwrap(), &graph, &Settings::default(), None);
    }
}

#[test]
fn a_join_that_runs_out_of_steps_is_finished_later() {
    let graph = Graph::from_edges(100_000, [(0, 99_999)]).unwrap();
    let mut engine = on_gpu(&graph);
    let mut session = engine.begin(&Forest::default()).unwrap();
    // One chain from the last vertex down to 1, which no flattening has shortened.
    session.write(LABELS, &(0..100_000u32).map(|vertex| (vertex.max(2) - 1).min(vertex)).collect::<Vec<_>>()).unwrap();
    for pass in [ForestPass::Propose(Slots::All), ForestPass::Join(Slots::All), ForestPass::Flatten] {
        session.run(pass, None).unwrap();
    }
    assert_eq!(session.tally().unwrap().accepted, 1);
    let (arrays, _) = session.finish(&[LABELS]).unwrap();
    assert!(arrays[0].iter().all(|&label| label == 0));
    // One tally and the reading of the labels would be two.
    assert!(engine.take_costs().round_trips > 2);
}

#[test]
fn forest_uploads_little_of_a_graph_with_a_giant_component() {
    let shapes = [(Shape::Kron { edge_factor: 16 }, 0.2), (Shape::Grid { keep: 0.62 }, 1.25), (Shape::Path, 1.25)];
    for (shape, most) in shapes {
        let graph = Graph::generate(shape, 1 << 16, 1).unwrap();
        let csr = size_of_val(graph.offsets()) + size_of_val(graph.targets());
        for (style, memory) in [(Style::Software, None), (Style::Hardware, Some(3 << 20))] {
            let mut engine = Engine::gpu(&gpu_in(style), &graph, 6, memory).unwrap();
            let Report { bytes_uploaded, round_trips, .. } =
                assert_solves(&mut engine, &graph, &Settings::default(), None);
            assert!(bytes_uploaded as f64 <= most * csr as f64, "{shape:?}: {bytes_uploaded} of {csr} bytes");
            assert!(round_trips <= 10, "{shape:?}: {round_trips} round trips");
        }
    }
}

#[test]
fn bindings_and_dispatches_are_split_to_fit_the_limits() {
    let required_limits = wgpu::Limits {
        max_storage_buffer_binding_size: 24_004,
        max_compute_workgroups_per_dimension: 3,
        ..wgpu::Limits::defaults()
    };
    let adapter = adapter::find(adapter_from_environment().as_deref(), true).unwrap();
    let (device, queue) =
        pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }))
            .unwrap();
    let (gpu, graph) = (Gpu::adopt(device, queue), mixed_rows());
    let mut engine = Engine::gpu(&gpu, &graph, 8, None).unwrap();
    all_settings().for_each(|settings| _ = assert_solves(&mut engine, &graph, &settings, None));
    assert!(inside(&mut engine).submitter.windows > 2);

    let refused = Engine::gpu(&gpu, &Graph::from_edges(6001, []).unwrap(), 1, None);
    assert!(matches!(refused, Err(Error::Device { cause }) if cause.contains("at most 6000 vertices")));
}

#[test]
fn arcs_pass_through_the_least_memory() {
    let stars = (100..300).flat_map(|leaf| [(350 + leaf % 2, leaf), (352 + leaf % 2, leaf)]);
    let graph = Graph::from_edges(400, stars.chain((0..30).map(|vertex| (vertex, 3 * vertex + 7)))).unwrap();
    for (style, settings) in
        Style::ALL.into_iter().flat_map(|style| all_settings().map(move |settings| (style, settings)))
    {
        let gpu = gpu_in(style);
        let words = settings.needs_on_gpu(style).words_a_vertex();
        let least = least_memory(400, words);
        assert!(matches!(Engine::gpu(&gpu, &graph, words, Some(least - 1)), Err(Error::Device { .. })));
        let mut engine = Engine::gpu(&gpu, &graph, words, Some(least)).unwrap();
        assert_solves(&mut engine, &graph, &settings, None);

        let submitter = &inside(&mut engine).submitter;
        assert!(submitter.windows > 10, "{settings:?}");
        assert!(submitter.storage_bytes + OWN_BYTES <= least, "{settings:?}");
    }
}

#[test]
fn phases_are_timed_with_timestamps_and_without() {
    let adapter = adapter::find(adapter_from_environment().as_deref(), true).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let (graph, settings) = (mixed_rows(), Settings { algorithm: Algorithm::Sslp, ..Settings::default() });
    for gpu in [&*GPU, &Gpu::adopt(device, queue)] {
        let mut engine = Engine::gpu(gpu, &graph, 8, None).unwrap();
        engine.time_phases(true).unwrap();
        let [_, phases] = [(); 2]
            .map(|()| with_attempts(&graph, |attempts| attempts.attempt(&mut engine, &settings, None).unwrap().1).0);
        assert!(phases.iter().all(|&time| time > Duration::ZERO), "{phases:?}");
    }
}

#[test]
fn a_lost_device_is_an_error() {
    let graph = mixed_rows();
    for adopted in [false, true] {
        let opened = open_gpu();
        let gpu = if adopted { Gpu::adopt(opened.device, opened.queue) } else { opened };
        let mut engine = Engine::gpu(&gpu, &graph, 8, None).unwrap();
        assert_solves(&mut engine, &graph, &Settings::default(), None);
        gpu.device.destroy();
        let (result, _) = with_attempts(&graph, |attempts| attempts.attempt(&mut engine, &Settings::default(), None));
        assert!(matches!(&result, Err(Error::Device { cause }) if cause.contains("lost")), "{result:?}");
        let again =
            Engine::gpu(&gpu, &graph, 8, None).and_then(|mut engine| engine.begin(&Forest::default()).map(drop));
        assert!(matches!(again, Err(Error::Device { .. })));
    }
}

/// An aborted submission can look like one that changed nothing.
#[test]
fn a_pass_that_did_not_run_is_an_error() {
    let mut engine = on_gpu(&mixed_rows());
    engine.begin(&Forest::default()).unwrap();
    let engine = inside(&mut engine);
    engine.submitter.workgroups += 1;
    assert!(matches!(engine.read_status(), Err(Error::Device { cause }) if cause.contains("reported back")));
}
