//! The GPU engine on awkward graphs, under tight limits, and on a device that fails.

use std::time::Duration;

use super::{Gpu, GpuEngine, adapter, adapter_from_environment, stream, windows};
use crate::algorithms::{Algorithm, Settings};
use crate::engine::{Array, Engine, Pass, Rows};
use crate::error::Error;
use crate::graph::Graph;
use crate::testing::{GPU, assert_solves, mixed_rows, on_gpu, open_gpu, with_job};

fn all_settings() -> impl Iterator<Item = Settings> {
    let modes =
        |&algorithm| [false, true].map(|synchronous| Settings { algorithm, synchronous, ..Settings::default() });
    Algorithm::ALL.iter().flat_map(modes)
}

fn assert_all_solve(graph: &Graph) {
    let mut engine = on_gpu(graph);
    all_settings().for_each(|settings| _ = assert_solves(&mut *engine, graph, &settings, None));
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
    assert_solves(&mut *on_gpu(&graph), &graph, &Settings::default(), None);
}

#[test]
fn a_join_that_runs_out_of_steps_is_finished_later() {
    let graph = Graph::from_edges(100_000, [(0, 99_999)]).unwrap();
    let mut engine = on_gpu(&graph);
    engine.begin(&[Array::Labels, Array::Proposals, Array::WitnessVertices, Array::WitnessSlots]).unwrap();
    engine
        .write(Array::Labels, &(0..100_000u32).map(|vertex| (vertex.max(2) - 1).min(vertex)).collect::<Vec<_>>())
        .unwrap();
    for pass in [Pass::Propose(Rows::All), Pass::Join(Rows::All), Pass::Flatten] {
        engine.run(pass, None).unwrap();
    }
    assert_eq!(engine.tally().unwrap().accepted, 1);
    assert!(engine.peek(Array::Labels).iter().all(|&label| label == 0));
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
    let mut engine = GpuEngine::new(&gpu, &graph, 8, None).unwrap();
    assert!(engine.windows.list.len() > 2);
    all_settings().for_each(|settings| _ = assert_solves(&mut engine, &graph, &settings, None));

    let refused = GpuEngine::new(&gpu, &Graph::from_edges(6001, []).unwrap(), 1, None);
    assert!(matches!(refused, Err(Error::Device { cause }) if cause.contains("at most 6000 vertices")));
}

#[test]
fn arcs_pass_through_the_least_memory() {
    let graph =
        Graph::from_edges(400, (100..300).map(|leaf| (350, leaf)).chain((0..90).map(|v| (v, 3 * v + 7)))).unwrap();
    for settings in all_settings() {
        let arrays = settings.arrays().len();
        let least =
            4 * 401 * (arrays as u64 + 1) + 4 * (Array::COUNT as u64 + 64) + stream::OWN_BYTES + windows::LEAST_BYTES;
        assert!(matches!(GpuEngine::new(&GPU, &graph, arrays, Some(least - 1)), Err(Error::Device { .. })));
        let mut engine = GpuEngine::new(&GPU, &graph, arrays, Some(least)).unwrap();
        assert!(engine.windows.list.len() > 20);
        assert_solves(&mut engine, &graph, &settings, None);
        let state: u64 = engine.arrays.iter().chain([&engine.samples]).map(wgpu::Buffer::size).sum();
        assert!(state + stream::OWN_BYTES + engine.windows.bytes() <= least);
    }
}

#[test]
fn phases_are_timed_with_timestamps_and_without() {
    let adapter = adapter::find(adapter_from_environment().as_deref(), true).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let (graph, settings) = (mixed_rows(), Settings { algorithm: Algorithm::Sslp, ..Settings::default() });
    for gpu in [&*GPU, &Gpu::adopt(device, queue)] {
        let mut engine = GpuEngine::new(gpu, &graph, 8, None).unwrap();
        engine.time_phases(true).unwrap();
        let [_, phases] =
            [(); 2].map(|()| with_job(&graph, |job| job.attempt(&mut engine, &settings, None).unwrap().1).0);
        assert!(phases.iter().all(|&time| time > Duration::ZERO), "{phases:?}");
    }
}

#[test]
fn a_lost_device_is_an_error() {
    let graph = mixed_rows();
    for adopted in [false, true] {
        let opened = open_gpu();
        let gpu = if adopted { Gpu::adopt(opened.device, opened.queue) } else { opened };
        let mut engine = GpuEngine::new(&gpu, &graph, 8, None).unwrap();
        assert_solves(&mut engine, &graph, &Settings::default(), None);
        gpu.device.destroy();
        let (result, _) = with_job(&graph, |job| job.attempt(&mut engine, &Settings::default(), None));
        assert!(matches!(&result, Err(Error::Device { cause }) if cause.contains("lost")), "{result:?}");
        assert!(matches!(GpuEngine::new(&gpu, &graph, 8, None), Err(Error::Device { .. })));
    }
}

/// An aborted submission can look like one that changed nothing.
#[test]
fn a_pass_that_did_not_run_is_an_error() {
    let mut engine = GpuEngine::new(&GPU, &mixed_rows(), 8, None).unwrap();
    engine.begin(&[Array::Labels]).unwrap();
    engine.stream.workgroups += 1;
    assert!(matches!(engine.tally(), Err(Error::Device { cause }) if cause.contains("reported back")));
}
