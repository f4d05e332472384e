//! The command's contract: summaries, exit codes, devices and generators.

use sscc::Reader;

use crate::support::{SSCC, Scratch, arcs, by_id, oracle, run};

#[test]
fn the_json_summary_has_its_keys_on_every_device() {
    for device in ["cpu", "gpu"] {
        let summary =
            Scratch::new().sscc(&format!("run islands.mtx --json --fault-rate 1/32 --device {device}")).ok().json();
        let fixed = serde_json::json!({
            "vertices": 2000, "edges": 6272, "components": 11, "largest": 1960, "algorithm": "forest", "device": device,
            "verified": true, "converged": true, "retries": 0,
        });
        for (key, value) in fixed.as_object().unwrap() {
            assert_eq!(&summary[key], value, "{key}");
        }
        for key in [
            "sweeps",
            "reliable_sweeps",
            "corrections",
            "faults_injected",
            "unreliable_arcs_read",
            "reliable_arcs_read",
        ] {
            assert!(summary[key].as_u64() > Some(0), "{key}");
        }
        assert!(["load", "setup", "upload", "solve", "check"].iter().all(|key| summary["seconds"][key].is_f64()));
        assert_eq!(summary["adapter"].is_string(), device == "gpu");
    }
}

#[test]
fn a_small_graph_stays_on_the_cpu_and_says_so() {
    let ran = Scratch::new().sscc("run islands.mtx").ok();
    assert!(
        ran.out.contains("components  11, proven") && ran.out.contains("device      the CPU") && ran.err.is_empty(),
        "{}",
        ran.out
    );
}

#[test]
fn no_proven_answer_exits_1_and_writes_only_the_trace() {
    let cases = [
        ("--algorithm lp --fault-rate 2^-4 --sync", "was wrong", true),
        ("--algorithm sslp --max-sweeps 2", "unfinished", false),
    ];
    for (options, words, converged) in cases {
        let scratch = Scratch::new();
        scratch.write("labels", "kept");
        let line = format!("run islands.mtx --json --output labels --certificate proof --trace trace {options}");
        let summary = scratch.sscc(&line).exits(1, words).json();
        assert!(summary["verified"] == false && summary["converged"] == converged && summary["components"].is_null());
        assert!(scratch.text("labels") == "kept" && !scratch.path("proof").exists());
        assert_eq!(summary["sweeps"], scratch.text("trace").lines().count() - 1);
    }
}

#[test]
fn bad_usage_exits_2() {
    let scratch = Scratch::new();
    scratch.sscc("run islands.mtx --certificate proof").ok();
    let cases = [
        ("run missing.mtx", "missing.mtx"),
        ("run .", "error: ."),
        ("run islands.mtx --fault-rate 3", "between"),
        ("run islands.mtx --algorithm bfs", "forest"),
        ("run islands.mtx --threads 0", "threads"),
        ("run islands.mtx --format metis", "islands.mtx, line 2"),
        ("run islands.mtx --columns 1,2", "edge lists"),
        ("run islands.mtx --algorithm tmr --resume proof", "cannot resume"),
        ("generate kron -n 1000 -o graph.el", "power of two"),
        ("generate path -n 2^31 -o graph.el", "limit"),
        ("generate urand -n 2^28 --edge-factor 64 -o graph.el", "too many"),
    ];
    cases.iter().for_each(|(line, words)| _ = scratch.sscc(line).exits(2, words));
}

#[test]
fn a_device_that_cannot_serve_exits_3() {
    let scratch = Scratch::new();
    let with =
        |name: &str, value: &str, line: &str| run(scratch.command(SSCC).env(name, value).args(line.split(' ')), b"");
    scratch.sscc("run islands.mtx --device gpu --adapter abacus").exits(3, "no adapter's name contains `abacus`");
    scratch.sscc("run islands.mtx --device gpu --gpu-memory 16K").exits(3, "too little");
    with("WGPU_ADAPTER_NAME", "abacus", "run islands.mtx").exits(3, "abacus");
    // sscc is built without OpenGL, so that backend has no adapter.
    with("WGPU_BACKEND", "gl", "run islands.mtx --device gpu").exits(3, "no GPU adapter");
    assert!(with("WGPU_BACKEND", "gl", "devices").ok().out.contains("--device auto  uses the CPU"));
}

#[test]
fn auto_uses_the_cpu_past_the_adapters_limits() {
    let scratch = Scratch::new();
    let line = ["run", "islands.mtx", "--json", "--adapter", "", "--gpu-memory", "16K"];
    assert_eq!(run(scratch.command(SSCC).args(line), b"").exits(0, "using the CPU engine").json()["device"], "cpu");
}

#[test]
fn every_algorithm_and_device_writes_the_same_labels() {
    let scratch = Scratch::new();
    let text = scratch.text("islands.mtx");
    let edges = text
        .lines()
        .skip(2)
        .map(|line| line.split_once(' ').unwrap())
        .map(|(a, b)| (a.parse().unwrap(), b.parse().unwrap()));
    let right: String =
        oracle(2001, edges).iter().enumerate().skip(1).map(|(vertex, label)| format!("{vertex}\t{label}\n")).collect();
    for algorithm in sscc::Algorithm::ALL {
        for device in ["cpu --threads 1", "cpu --threads 3 --sync", "gpu", "gpu --gpu-memory 90K"] {
            let ran = scratch
                .sscc(&format!("run islands.mtx --output - --algorithm {algorithm} --device {device}"))
                .exits(0, "proven");
            assert!(ran.out == right, "{algorithm} on {device}");
        }
    }
}

#[test]
fn a_trace_adds_up_and_changes_nothing() {
    let scratch = Scratch::new();
    let line = "run islands.mtx --json --algorithm sslp-oc --sync --fault-rate 2^-12 --device gpu";
    let [mut plain, mut traced] =
        ["", "--trace trace.csv"].map(|more| scratch.sscc(&format!("{line} {more}")).ok().json());
    [&mut plain, &mut traced].into_iter().for_each(|summary| _ = summary["seconds"].take());
    assert_eq!(plain, traced);
    let trace = scratch.text("trace.csv");
    let sum = |column: usize| {
        trace.lines().skip(1).map(|row| row.split(',').nth(column).unwrap().parse::<u64>().unwrap()).sum::<u64>()
    };
    assert!(trace.starts_with("sweep,reliable,changes,faults,corrections,vertices_repaired,seconds\n"));
    assert!(plain["faults_injected"] == sum(3) && plain["corrections"] == sum(4) && sum(5) > 0);
}

#[test]
fn generated_graphs_are_seeded_and_the_same_in_every_format() {
    let scratch = Scratch::new();
    // The edges that each kind should have on 4,096 vertices, and how far chance may take it.
    let kinds = [
        ("path", 4095, 0),
        ("star", 4095, 0),
        ("grid --keep 1", 8064, 0),
        ("grid", 5000, 200),
        ("urand", 32_700, 100),
        ("rgg", 25_900, 700),
        ("kron", 48_400, 700),
    ];
    for (kind, edges, slack) in kinds {
        let make = |file: &str, more: &str| {
            scratch.sscc(&format!("generate {kind} --scale 12 --output {file} {more}")).ok();
            Reader::new().read_path(scratch.path(file)).unwrap().graph
        };
        let (mtx, sg, list) = (make("g.mtx", ""), make("g.sg", "--threads 1"), make("g.el.gz", ""));
        assert!(mtx.vertex_count() == 4096 && mtx.edge_count().abs_diff(edges) <= slack, "{kind}: {mtx:?}");
        assert!(arcs(&mtx).eq(arcs(&sg)));
        assert!(by_id(&list).into_iter().eq(by_id(&sg).into_iter().filter(|(_, row)| !row.is_empty())));
        assert_eq!(arcs(&mtx).eq(arcs(&make("other.mtx", "--seed 1"))), matches!(kind, "star" | "grid --keep 1"));
    }
}

#[test]
fn help_has_examples_and_completions_have_the_options() {
    let scratch = Scratch::new();
    for command in ["", "run", "verify", "experiment", "generate", "devices"] {
        assert!(scratch.sscc(&format!("{command} --help")).ok().out.contains("Examples:"));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(scratch.sscc(&format!("completions {shell}")).ok().out.contains("fault-rate"));
    }
}

#[test]
fn the_selftest_passes_and_reports_both_engines_times() {
    let report = Scratch::new().sscc("selftest --json --seed 3").ok().json();
    assert!(report["passed"] == true && report["mismatch"].is_null() && report["runs"].as_u64() > Some(100));
    let timings = report["timings"].as_array().unwrap();
    assert!(timings.len() == 7 && timings.iter().all(|timing| timing["gpu_seconds"].as_f64() > Some(0.0)));
    Scratch::new().sscc("selftest --adapter no-such-adapter").exits(3, "no-such-adapter");
}

#[test]
fn selftest_names_the_pattern_of_injected_faults() {
    for (model, pattern) in [("stuck", "words"), ("lane", "lanes"), ("read", "scattered"), ("transfer", "scattered")] {
        let ran = Scratch::new().sscc(&format!("selftest --fault-rate 2^-7 --fault-model {model} --json"));
        assert_eq!(ran.exits(1, "differs from the CPU").json()["mismatch"]["pattern"], pattern, "{model}");
    }
}
