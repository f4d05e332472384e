//! Thousands of small runs under every kind of fault: none may pass off wrong labels, hang or panic.

use std::collections::HashMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use sscc::{Algorithm, Device, Error, FaultModel, FaultScope, Faults, Graph, Shape};

use crate::support::{arcs, builder, oracle};

fn campaign(device: Device, runs: u64) {
    let (mut recovered, mut withheld) = (0, 0);
    // For each algorithm and scope, the runs that were proven though faults had struck.
    let mut survived = HashMap::new();
    for seed in 0..runs {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let vertices = rng.random_range(1..100u32);
        let hub = rng.random_bool(0.2);
        let edge = |rng: &mut Xoshiro256PlusPlus| {
            (
                rng.random_range(0..vertices),
                if hub && rng.random() { vertices / 2 } else { rng.random_range(0..vertices) },
            )
        };
        let edges: Vec<_> = (0..rng.random_range(0..vertices * if hub { 5 } else { 2 })).map(|_| edge(rng)).collect();
        let graph = Graph::from_edges(vertices as usize, edges.iter().copied()).unwrap();

        let (algorithm, scope) = (*Algorithm::ALL.choose(rng).unwrap(), *FaultScope::ALL.choose(rng).unwrap());
        let faults = Faults::at_rate(0.5f64.powi(rng.random_range(0..13))).unwrap();
        let faults = faults.model(*FaultModel::ALL.choose(rng).unwrap()).scope(scope).seed(seed);
        let builder = builder(device)
            .algorithm(algorithm)
            .faults(faults)
            .synchronous(rng.random())
            .period(rng.random_range(0..6));
        let builder = if algorithm == Algorithm::Forest { builder } else { builder.max_sweeps(30) };
        match builder.build().unwrap().solve(&graph) {
            Ok(components) => {
                assert_eq!(components.labels(), oracle(vertices as usize, edges), "seed {seed}");
                *survived.entry((algorithm, scope)).or_insert(0) += u64::from(components.report().faults_injected > 0);
                recovered += u32::from(components.report().retries > 0);
            }
            Err(Error::Unproven { .. }) if algorithm != Algorithm::Forest || scope == FaultScope::All => withheld += 1,
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(recovered >= 10 && withheld > 0, "{recovered} proven after a retry, {withheld} withheld");
    // Each pair has a fourteenth of the runs. Unprotected `lp` survives only by luck.
    for &algorithm in Algorithm::ALL.iter().filter(|&&algorithm| algorithm != Algorithm::Lp) {
        for &scope in FaultScope::ALL {
            let count = survived.get(&(algorithm, scope)).copied().unwrap_or(0);
            assert!(count > runs / 14 / 10, "{algorithm} under {scope} survived faults in only {count} runs");
        }
    }
}

#[test]
fn ten_thousand_runs_on_the_cpu() {
    campaign(Device::Cpu, 10_000);
}

#[test]
fn ten_thousand_runs_on_the_gpu() {
    campaign(Device::Gpu, 10_000);
}

#[test]
fn forest_crosses_a_shuffled_path_in_few_sweeps() {
    let graph = Graph::generate(Shape::Path, 1 << 20, 5).unwrap();
    for device in [Device::Cpu, Device::Gpu] {
        let components = builder(device).max_sweeps(4).retries(0).build().unwrap().solve(&graph).unwrap();
        assert!(components.labels().iter().all(|&label| label == 0));
    }
}

#[test]
fn auto_finishes_on_the_cpu_when_the_device_looks_faulty() {
    let graph = Graph::generate(Shape::Grid { keep: 0.5 }, 900, 1).unwrap();
    let faults = Faults::at_rate(1.0).unwrap().model(FaultModel::Burst).scope(FaultScope::All);
    let builder = builder(Device::Cpu).adapter("").faults(faults).retries(3);
    let solve = |device| builder.clone().device(device).build().unwrap().solve(&graph);

    let components = solve(Device::Auto).unwrap();
    assert_eq!(components.labels(), oracle(900, arcs(&graph)));
    let report = components.report();
    assert!(report.retries == 4 && report.adapter.is_none() && report.dispatches > 0, "{report:?}");
    assert!(report.notes[0].contains("looks faulty"));
    assert!(matches!(solve(Device::Gpu), Err(Error::Unproven { report, .. }) if report.retries == 3));
}

#[test]
fn every_protected_algorithm_recovers_under_every_model() {
    let graph = Graph::generate(Shape::Grid { keep: 0.5 }, 900, 1).unwrap();
    let expected = oracle(900, arcs(&graph));
    for algorithm in [Algorithm::Forest, Algorithm::Sslp, Algorithm::SslpOc, Algorithm::SslpPl, Algorithm::Sclp] {
        for &model in FaultModel::ALL {
            let faults = Faults::at_rate(1.0 / 256.0).unwrap().model(model).scope(FaultScope::All);
            let solved = builder(Device::Cpu).algorithm(algorithm).faults(faults).build().unwrap().solve(&graph);
            assert_eq!(solved.unwrap_or_else(|why| panic!("{algorithm} under {model}: {why}")).labels(), expected);
        }
    }
}
