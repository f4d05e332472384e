//! `forest`, with its check, beside peers that check nothing.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use graph::prelude::{Components, CsrLayout, DirectedCsrGraph, GraphBuilder, WccConfig, wcc_afforest};
use petgraph::unionfind::UnionFind;
use sscc::{Device, Graph, GraphFile, Report, Solver};

use crate::Named;
use crate::gap::Gap;
use crate::measure::{Contender, figure, geometric_means, interleave, print_header, print_row, save, warm};

pub fn run(graphs: impl Iterator<Item = Named>, gap: Option<&Gap>, gpu: bool, rounds: usize) -> Result<()> {
    let times = ["CPU ms", "GPU engine ms", "GAP ms", "`graph` ms", "petgraph ms"];
    let over = ["CPU / GAP", "CPU / `graph`", "CPU / petgraph", "GPU engine / GAP"];
    let counts = ["sweeps", "arcs read / arcs", "dispatches", "round trips", "bytes up / CSR", "MB down"];
    print_header(&[&["graph", "arcs"][..], &times, &over, &counts].concat());
    let mut all_ratios = Vec::new();
    for named in graphs {
        let (name, graph) = named?;
        let (times, report) = measure(&graph, gap, gpu, rounds)?;
        let ratios = vec![times[0] / times[2], times[0] / times[3], times[0] / times[4], times[1] / times[2]];
        let arcs = 2 * graph.edge_count();
        let counts = [
            report.sweeps.to_string(),
            figure((report.unreliable_arcs_read + report.reliable_arcs_read) as f64 / arcs as f64, 2),
            report.dispatches.to_string(),
            report.round_trips.to_string(),
            figure(report.bytes_uploaded as f64 / (4 * (arcs + graph.vertex_count() + 1)) as f64, 2),
            figure(report.bytes_downloaded as f64 / 1e6, 1),
        ];
        let figures =
            times.iter().map(|time| figure(1000.0 * time, 1)).chain(ratios.iter().map(|&ratio| figure(ratio, 2)));
        print_row(&name, [format!("{:.1}M", arcs as f64 / 1e6)].into_iter().chain(figures).chain(counts));
        all_ratios.push(ratios);
    }
    let blank = |columns: usize| vec![String::new(); columns];
    let means = geometric_means(&all_ratios).into_iter().map(|mean| figure(mean, 2));
    print_row("geometric mean", blank(1 + times.len()).into_iter().chain(means).chain(blank(counts.len())));
    Ok(())
}

/// The median seconds of each contender, and the report of the GPU engine or else the CPU's.
fn measure(graph: &Graph, gap: Option<&Gap>, gpu: bool, rounds: usize) -> Result<(Vec<f64>, Report)> {
    let vertices = graph.vertex_count() as u32;
    ensure!(vertices > 0, "the graph is empty");
    let arcs = || (0..vertices).flat_map(|a| graph.neighbours(a).iter().map(move |&b| (a, b)));
    let edges: Vec<(u32, u32)> = arcs().filter(|(a, b)| a < b).collect();
    // The loop tells `graph` how many vertices there are.
    let with_last = arcs().chain([(vertices - 1, vertices - 1)]);
    let theirs: DirectedCsrGraph<u32> = GraphBuilder::new().csr_layout(CsrLayout::Sorted).edges(with_last).build();
    let directory = tempfile::tempdir()?;
    let file = directory.path().join("graph.sg");
    save(graph, GraphFile::Sg, &file)?;

    let union_find = || {
        let mut sets = UnionFind::new(vertices as usize);
        edges.iter().for_each(|&(a, b)| _ = sets.union(a, b));
        sets.into_labeling()
    };
    let roots = |labels: Vec<u32>| labels.iter().zip(0..).filter(|&(&label, vertex)| label == vertex).count();
    let count = sscc::components(graph)?.count();
    ensure!(roots(union_find()) == count, "petgraph disagrees");
    ensure!(roots(wcc_afforest(&theirs, WccConfig::default()).to_vec()) == count, "`graph` disagrees");

    let report = RefCell::new(Report::default());
    let forest = |device: Device| -> Result<Contender> {
        let (mut solver, report) = (Solver::builder().device(device).build()?, &report);
        Ok(warm(move || {
            let start = Instant::now();
            let components = solver.solve(graph)?;
            let seconds = start.elapsed() - components.report().setup_time;
            report.replace(components.report().clone());
            Ok(seconds.as_secs_f64())
        }))
    };
    let absent = || Box::new(|| Ok(f64::NAN)) as Contender;
    let mut contenders = [
        forest(Device::Cpu)?,
        if gpu { forest(Device::Gpu)? } else { absent() },
        gap.map_or_else(absent, |gap| Box::new(|| gap.kernel_seconds(&file))),
        warm(|| Ok(seconds(|| wcc_afforest(&theirs, WccConfig::default())))),
        warm(|| Ok(seconds(union_find))),
    ];
    let times = interleave(&mut contenders, rounds)?;
    Ok((times, report.take()))
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_secs_f64()
}
