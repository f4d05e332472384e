//! Resuming from a certificate after 0.1% of the edges change, beside a fresh run.

use std::cell::Cell;

use anyhow::{Result, ensure};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use sscc::{Algorithm, Certificate, Device, Graph, Solver};

use crate::Named;
use crate::measure::{Contender, devices, figure, interleave, median, print_header, print_row};

/// Each row is the median over so many different changes.
const SEEDS: u64 = 5;

pub fn run(graphs: impl Iterator<Item = Named>, gpu: bool, rounds: usize) -> Result<()> {
    let columns = ["fresh sweeps", "resumed sweeps", "ratio", "fresh ms", "resumed ms", "ratio"];
    print_header(&[&["graph", "new edges", "algorithm", "engine"][..], &columns].concat());
    for named in graphs {
        let (name, graph) = named?;
        ensure!(graph.edge_count() > 0, "{name} has no edges");
        let certificate = sscc::components(&changed(&graph, 0, 0, false)?)?.certificate();
        for (kind, local) in [("nearby", true), ("anywhere", false)] {
            let count = graph.edge_count().div_ceil(2000);
            let versions = (0..SEEDS).map(|seed| changed(&graph, count, seed, local)).collect::<Result<Vec<_>>>()?;
            for algorithm in [Algorithm::Sslp, Algorithm::Forest] {
                for &device in devices(gpu) {
                    let measure = |graph| compare(graph, &certificate, algorithm, device, rounds);
                    let rows = versions.iter().map(measure).collect::<Result<Vec<_>>>()?;
                    let figures = [0, 0, 2, 1, 1, 2].into_iter().enumerate();
                    let figures = figures.map(|(column, decimals)| {
                        figure(median(rows.iter().map(|row| row[column]).collect()), decimals)
                    });
                    print_row(
                        &name,
                        [kind.into(), algorithm.to_string(), device.to_string()].into_iter().chain(figures),
                    );
                }
            }
        }
    }
    Ok(())
}

/// `graph` without `count` random edges, and with as many new ones: `local` ones between the ends
/// of a short random walk, or else between any two vertices.
fn changed(graph: &Graph, count: usize, seed: u64, local: bool) -> Result<Graph> {
    let (vertices, rng) = (graph.vertex_count() as u32, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let arcs = (0..vertices).flat_map(|a| graph.neighbours(a).iter().map(move |&b| (a, b)));
    let mut edges: Vec<(u32, u32)> = arcs.filter(|(a, b)| a < b).collect();
    edges.shuffle(rng);
    for edge in &mut edges[..count] {
        for _ in 0..100 {
            let start = rng.random_range(0..vertices);
            let walked = (0..16).fold(start, |at, _| graph.neighbours(at).choose(rng).copied().unwrap_or(at));
            *edge = (start, if local { walked } else { rng.random_range(0..vertices) });
            if edge.0 != edge.1 && !graph.neighbours(start).contains(&edge.1) {
                break;
            }
        }
    }
    Ok(Graph::from_edges(vertices as usize, edges)?)
}

fn compare(
    graph: &Graph,
    certificate: &Certificate,
    algorithm: Algorithm,
    device: Device,
    rounds: usize,
) -> Result<[f64; 6]> {
    let sweeps = [Cell::new(0.0), Cell::new(0.0)];
    let contender = |resumes: bool| -> Result<Contender> {
        let (mut solver, sweeps) = (Solver::builder().algorithm(algorithm).device(device).build()?, &sweeps);
        Ok(Box::new(move || {
            let solve = solver.prepare(graph);
            let components = if resumes { solve.resume(certificate) } else { solve }.run()?;
            sweeps[usize::from(resumes)].set(components.report().sweeps as f64);
            Ok(1000.0 * components.report().solve_time.as_secs_f64())
        }))
    };
    let times = interleave(&mut [contender(false)?, contender(true)?], rounds)?;
    let [fresh, resumed] = sweeps.map(Cell::into_inner);
    Ok([fresh, resumed, resumed / fresh, times[0], times[1], times[1] / times[0]])
}
