//! Public graphs whose answers were computed with SciPy.

use std::path::Path;

use sscc::{Algorithm, Device, FaultModel, FaultScope, Faults, Graph, Reader};

use crate::support::{SSCC, Scratch, builder, reference_graphs, run};

fn rows(directory: &Path, table: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(directory.join(table)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

fn load(directory: &Path, file: &str) -> Graph {
    Reader::new().read_path(directory.join(file)).unwrap().graph
}

#[test]
#[ignore = "needs the reference graphs"]
fn every_graph_gives_its_answer_on_both_engines() {
    let directory = reference_graphs();
    for row in rows(&directory, "expected.tsv") {
        let (graph, answer) =
            (load(&directory, &row[0]), row[1..5].iter().map(|cell| cell.parse().unwrap()).collect::<Vec<usize>>());
        // Label propagation takes minutes on these where the GPU is software.
        let slow = graph.edge_count() > 400_000 || row[0].contains("luxembourg");
        for device in [Device::Cpu, Device::Gpu] {
            let all = !slow && (device == Device::Cpu || graph.edge_count() < 60_000);
            let wanted = |&&algorithm: &&Algorithm| match algorithm {
                Algorithm::Forest => true,
                Algorithm::Sslp | Algorithm::Lp => device == Device::Cpu || !slow,
                _ => all,
            };
            for &algorithm in Algorithm::ALL.iter().filter(wanted) {
                let components =
                    builder(device).algorithm(algorithm).retries(0).build().unwrap().solve(&graph).unwrap();
                let found = [graph.vertex_count(), graph.edge_count(), components.count(), components.largest()];
                assert_eq!(found, answer[..], "{} by {algorithm} on the {device}", row[0]);
            }
        }
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn forest_ends_within_four_sweeps_at_every_fault_rate() {
    let directory = reference_graphs();
    for row in rows(&directory, "expected.tsv").iter().filter(|row| row[0].starts_with("real/")) {
        let graph = load(&directory, &row[0]);
        for (device, seeds) in [(Device::Cpu, 3), (Device::Gpu, 1)] {
            for rate in [0.0, 1.0 / 32.0, 0.5, 1.0] {
                for seed in 0..seeds {
                    let case = format!("{} at {rate} on the {device}, seed {seed}", row[0]);
                    let builder = builder(device).faults(Faults::at_rate(rate).unwrap().seed(seed)).retries(0);
                    let components = builder.build().unwrap().solve(&graph).expect(&case);
                    assert_eq!([components.count().to_string(), components.largest().to_string()], row[3..5], "{case}");
                    assert_eq!(components.report().sweeps, if rate > 0.0 { 4 } else { 3 }, "{case}");
                    assert_eq!(components.report().faults_injected > 0, rate > 0.0, "{case}");
                }
            }
        }
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn forest_recovers_from_faults_in_every_pass() {
    use FaultModel::{Burst, Lane, Memory, Read, Stuck, Transfer, Write};
    const RATES: [(FaultModel, i32); 7] =
        [(Read, -3), (Burst, -3), (Write, -3), (Memory, -4), (Lane, -5), (Transfer, -6), (Stuck, -8)];
    let directory = reference_graphs();
    for row in rows(&directory, "expected.tsv").iter().filter(|row| row[0].starts_with("real/")) {
        let graph = load(&directory, &row[0]);
        for ((model, exponent), device) in RATES.iter().flat_map(|&rate| [(rate, Device::Cpu), (rate, Device::Gpu)]) {
            let faults = Faults::at_rate(2f64.powi(exponent)).unwrap().model(model).scope(FaultScope::All);
            let case = format!("{} under {model} on the {device}", row[0]);
            let components = builder(device).faults(faults).build().unwrap().solve(&graph).expect(&case);
            assert_eq!([components.count().to_string(), components.largest().to_string()], row[3..5], "{case}");
            assert!(components.report().faults_injected > 0, "{case}");
        }
    }
}

/// The figures are those of the papers' authors.
#[test]
#[ignore = "needs the reference graphs"]
fn fault_free_sweeps_match_the_reference() {
    let directory = reference_graphs();
    for (file, asynchronous, synchronous) in [("real/astro-ph.graph.gz", 5, 10), ("real/cond-mat.graph.gz", 6, 12)] {
        let graph = load(&directory, file);
        let sweeps = |builder: sscc::SolverBuilder| {
            builder.algorithm(Algorithm::Lp).build().unwrap().solve(&graph).unwrap().report().sweeps
        };
        assert_eq!(sweeps(builder(Device::Cpu).threads(1)), asynchronous);
        assert_eq!(
            [Device::Cpu, Device::Gpu].map(|device| sweeps(builder(device).synchronous(true))),
            [synchronous; 2]
        );
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn sslp_survives_faults_that_defeat_lp() {
    let directory = reference_graphs();
    let on_gpu = |options: &str| {
        let (scratch, file) = (Scratch::new(), directory.join("real/astro-ph.graph.gz"));
        run(
            scratch.command(SSCC).arg("run").arg(file).args(["--device", "gpu", "--json"]).args(options.split(' ')),
            b"",
        )
    };
    let summary = on_gpu("--algorithm sslp --fault-rate 2^-12").ok().json();
    assert!(summary["components"] == 1029 && summary["faults_injected"].as_u64() > Some(0));
    let failed = on_gpu("--algorithm lp --fault-rate 2^-9").exits(1, "no proven answer");
    assert!(failed.err.contains("was wrong") || failed.err.contains("unfinished"));
}

#[test]
#[ignore = "needs the reference graphs"]
fn every_broken_file_is_refused_with_its_cause() {
    let directory = reference_graphs();
    let causes = [
        ("rectangular", "rectangular"),
        ("symmetry", "symmetry"),
        ("outside", "outside 1..7"),
        ("declared", "declared"),
        ("size line", "no size line"),
        ("object", "object"),
        ("fmt", "fmt"),
    ];
    for row in rows(&directory, "refused.tsv") {
        let cause = causes.iter().find(|(word, _)| row[1].contains(word)).expect(&row[1]).1;
        let scratch = Scratch::new();
        let ran = run(scratch.command(SSCC).arg("run").arg(directory.join(&row[0])), b"").exits(2, cause);
        assert!(ran.err.contains(&format!("{}, line ", row[0])), "{}", ran.err);
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn graphalytics_answers_match_label_for_label() {
    let directory = reference_graphs();
    for name in ["example-directed", "test-wcc-directed"] {
        let (scratch, stem) = (Scratch::new(), directory.join("formats/graphalytics").join(name).display().to_string());
        let published = std::fs::read_to_string(format!("{stem}-WCC")).unwrap();
        let ran = run(scratch.command(SSCC).args(["run", &format!("{stem}.e"), "--output", "-"]), b"").ok();
        assert!(ran.out.split_whitespace().eq(published.split_whitespace()), "{name}: {}", ran.out);
    }
}

/// The authors' failures in 100 trials, from `failureExp.db` of their repository `ogreen/approxGraphComp`.
#[test]
#[ignore = "needs the reference graphs"]
fn the_authors_protocol_gives_the_authors_failures() {
    let graph = load(&reference_graphs(), "real/cond-mat.graph.gz");
    for (algorithm, theirs) in
        [(Algorithm::Lp, 92), (Algorithm::Sslp, 80), (Algorithm::SslpOc, 4), (Algorithm::Tmr, 57)]
    {
        let fails = |&seed: &u64| {
            let builder = builder(Device::Cpu).threads(1).algorithm(algorithm).protocol(sscc::Protocol::Authors);
            let builder = builder.faults(Faults::at_rate(2f64.powi(-11)).unwrap().seed(seed)).without_recovery();
            builder.build().unwrap().solve(&graph).is_err()
        };
        let ours = (0..100).filter(fails).count();
        assert!(ours.abs_diff(theirs) <= 15, "{algorithm} failed {ours} times");
    }
}
