//! Scripts written against the command of the first release, which every later release must run alike.
//!
//! They pass against that release too, so they share no code with the other tests. If a change breaks them,
//! mend the change.

use std::fs::{self, File};
use std::process::Command;

use serde_json::{Value, json};

/// The lone vertex 1, the path 2-3-4 and the edge 5-6.
const GRAPH: &str = "%%MatrixMarket matrix coordinate pattern general\n6 6 3\n2 3\n3 4\n5 6\n";
const LABELS: &str = "1\t1\n2\t2\n3\t2\n4\t2\n5\t5\n6\t5\n";

/// A directory in which the command runs. It has [`GRAPH`] as `g.mtx`, which is standard input too.
struct Directory(tempfile::TempDir);

struct Ran {
    out: String,
    err: String,
}

impl Directory {
    fn new() -> Self {
        let directory = Self(tempfile::tempdir().unwrap());
        directory.write("g.mtx", GRAPH);
        directory
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap_or_else(|why| panic!("{name}: {why}"))
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Runs the words of `line`, of which the first may set a variable, and asserts the exit code.
    #[track_caller]
    fn exits(&self, code: i32, line: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sscc"));
        let mut words = line.split_whitespace().peekable();
        command.envs(words.next_if(|word| word.starts_with("WGPU_")).and_then(|word| word.split_once('=')));
        command.args(words).current_dir(self.0.path()).stdin(File::open(self.0.path().join("g.mtx")).unwrap());
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "`{line}`: {err}");
        Ran { out, err }
    }

    #[track_caller]
    fn prints(&self, line: &str) -> String {
        self.exits(0, line).out
    }

    /// Asserts that the summary of `line` has the keys and values of `expected`, and its times. Returns it.
    #[track_caller]
    fn summarises(&self, code: i32, line: &str, expected: Value) -> Value {
        let summary: Value = serde_json::from_str(&self.exits(code, &format!("{line} --json")).out).unwrap();
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(summary.get(key), Some(value), "`{key}` of `{line}`");
        }
        for key in ["load", "setup", "upload", "solve", "check"] {
            assert!(summary["seconds"][key].is_f64(), "`seconds.{key}` of `{line}`: {summary}");
        }
        summary
    }

    /// The given columns of each row of a CSV file, joined by spaces.
    fn columns(&self, name: &str, wanted: &str) -> Vec<String> {
        // An adapter's name may have commas, so what stands in quotes is dropped.
        let text: String = self.text(name).split('"').step_by(2).collect();
        let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
        let position = |column| rows[0].iter().position(|&name| name == column).expect(column);
        let cells = |row: &Vec<&str>| wanted.split(' ').map(|name| row[position(name)]).collect::<Vec<_>>().join(" ");
        rows[1..].iter().map(cells).collect()
    }
}

#[test]
fn help_version_and_completions_are_printed() {
    let directory = Directory::new();
    for command in ["run", "verify", "experiment", "generate", "devices", "completions"] {
        for line in [format!("{command} -h"), format!("{command} --help"), format!("help {command}")] {
            assert!(directory.prints(&line).contains(&format!(" {command} ")), "`{line}`");
        }
    }
    let cases = [("-h", "Usage"), ("--help", "Usage"), ("help", "Usage"), ("-V", "sscc "), ("--version", "sscc ")];
    for (line, words) in cases {
        assert!(directory.prints(line).contains(words), "`{line}`");
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(directory.prints(&format!("completions {shell}")).contains("fault-rate"), "{shell}");
    }
}

#[test]
fn every_option_of_a_solve_gives_the_labels() {
    let directory = Directory::new();
    let cases = [
        ("--algorithm", "forest sslp sslp-oc sclp tmr lp"),
        ("--device", "auto cpu"),
        ("--fault-rate", "0 2^-8 1/256 0.0039 1"),
        ("--fault-rate 2^-3 --fault-model", "read memory burst"),
        ("--fault-rate 2^-20 --fault-scope", "sweeps all"),
        ("--fault-rate 2^-3 --seed", "0 18446744073709551615"),
        ("--algorithm sslp --sync --period", "0 9"),
        ("--max-sweeps", "100"),
        ("--retries", "0 5"),
        ("--threads", "1 3"),
        ("--gpu-memory", "65536 64K 256M 256MiB 0.25g 1T"),
        ("--labels", "smallest"),
    ];
    for (option, values) in cases {
        for line in values.split(' ').map(|value| format!("run g.mtx --output - {option} {value}")) {
            assert_eq!(directory.prints(&line), LABELS, "`{line}`");
        }
    }
    assert_eq!(directory.prints("--threads 1 run - -o -"), LABELS);
}

#[test]
fn run_and_verify_read_every_format_and_layout() {
    let sg = [&[0][..], &[2u64, 2, 0, 1, 2].map(u64::to_le_bytes).concat(), &[1, 0, 0, 0, 0, 0, 0, 0]].concat();
    let egr = [2u32, 2, 0, 1, 2, 1, 0].map(u32::to_le_bytes).concat();
    // Each file has one edge, between the two ids given.
    let cases: [(&str, &[u8], [&str; 2]); 17] = [
        ("--format mtx", b"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", ["1", "2"]),
        ("--format metis", b"2 1\n2\n1\n", ["1", "2"]),
        ("--format edges", b"7 10\n", ["7", "10"]),
        ("--format dimacs", b"p edge 2 1\ne 1 2\n", ["1", "2"]),
        ("--format graphalytics", b"3 4\n", ["3", "4"]),
        ("--format sg", &sg, ["0", "1"]),
        ("--format egr", &egr, ["0", "1"]),
        ("--columns b,c", b"a,b,c\n1,2,3\n", ["2", "3"]),
        ("--columns 1,3", b"1 2 3\n", ["1", "3"]),
        ("--header", b"1 2\n3 4\n", ["3", "4"]),
        ("--no-header", b"source,target\n", ["source", "target"]),
        ("--separator :", b"a,b:c\n", ["a,b", "c"]),
        ("--separator tab", b"a b\tc\n", ["a b", "c"]),
        ("--separator \\t", b"a b\tc\n", ["a b", "c"]),
        ("--separator space", b"a,b  c\n", ["a,b", "c"]),
        ("--comments !", b"!1 2\n3 4\n", ["3", "4"]),
        ("--comments=", b"%a b\n", ["%a", "b"]),
    ];
    let directory = Directory::new();
    directory.write("pair.v", "3\n4\n");
    for (options, content, [first, second]) in cases {
        let file = if options.ends_with("graphalytics") { "pair.e" } else { "pair" };
        directory.write(file, content);
        for command in [format!("run {file} --certificate proof"), format!("verify {file} proof")] {
            let line = format!("{command} {options} -o -");
            assert_eq!(directory.prints(&line), format!("{first}\t{first}\n{second}\t{first}\n"), "`{line}`");
        }
    }
}

#[test]
fn run_and_verify_write_the_same_files() {
    let cases = [
        ("--output", "labels.tsv", LABELS),
        ("-o", "labels.csv", "vertex,component\r\n1,1\r\n2,2\r\n3,2\r\n4,2\r\n5,5\r\n6,5\r\n"),
        ("--labels rank -o", "ranks.tsv", "1\t2\n2\t0\n3\t0\n4\t0\n5\t1\n6\t1\n"),
        ("--sizes", "sizes.tsv", "2\t3\n5\t2\n1\t1\n"),
        ("--labels rank --sizes", "sizes.csv", "component,size\r\n0,3\r\n1,2\r\n2,1\r\n"),
        ("--largest", "core.el", "2\t3\n3\t4\n"),
        ("--largest", "core.csv", "source_vertex,target_vertex\r\n2,3\r\n3,4\r\n"),
        ("--largest", "core.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"),
    ];
    for command in ["run g.mtx", "verify g.mtx proof"] {
        let directory = Directory::new();
        directory.exits(0, "run g.mtx --certificate proof");
        for (options, file, content) in cases {
            let line = format!("{command} {options} {file}");
            directory.exits(0, &line);
            assert_eq!(directory.text(file), content, "`{line}`");
        }
        directory.exits(0, &format!("{command} --largest core.sg -o labels.tsv.gz"));
        assert_eq!(directory.prints("run core.sg --format sg -o -"), "0\t0\n1\t0\n2\t0\n", "`{command}`");
        assert!(directory.read("labels.tsv.gz").starts_with(&[0x1f, 0x8b]), "`{command}`");
    }
}

#[test]
fn summaries_and_traces_keep_their_keys() {
    let directory = Directory::new();
    let line = "run g.mtx --algorithm sslp --sync --period 1 --trace trace.csv --certificate proof";
    // Vertices 3, 4 and 6 change in the first sweep, and the correction carries label 2 down to 4.
    let expected = json!({
        "vertices": 6, "edges": 3, "components": 3, "largest": 3, "verified": true,
        "algorithm": "sslp", "device": "cpu", "adapter": null, "converged": true,
        "sweeps": 2, "reliable_sweeps": 1, "corrections": 1, "vertices_repaired": 0,
        "faults_injected": 0, "retries": 0, "unreliable_arcs_read": 6,
        "dispatches": 0, "round_trips": 0, "bytes_uploaded": 0, "bytes_downloaded": 0,
    });
    assert!(directory.summarises(0, line, expected)["reliable_arcs_read"].as_u64() >= Some(3));
    let counts = "sweep reliable changes faults corrections vertices_repaired";
    assert!(directory.text("trace.csv").starts_with(&format!("{},seconds", counts.replace(' ', ","))));
    assert_eq!(directory.columns("trace.csv", counts), ["1 false 3 0 0 0", "2 true 0 0 1 0"]);
    assert!(directory.columns("trace.csv", "seconds").iter().all(|seconds| seconds.parse::<f64>().is_ok()));

    let capped = json!({"components": null, "largest": null, "verified": false, "converged": false, "sweeps": 1});
    directory.summarises(1, "run g.mtx --algorithm lp --sync --max-sweeps 1", capped);
    directory.exits(0, "generate path -n 50000 -o path.mtx");
    let line = "run path.mtx --device cpu --fault-rate 1 --fault-model burst --fault-scope all";
    let rejected = directory.summarises(1, &format!("{line} --retries 2"), json!({"verified": false, "retries": 2}));
    assert!(rejected["faults_injected"].as_u64() > Some(0), "{rejected}");
    let proven = json!({"vertices": 6, "edges": 3, "components": 3, "largest": 3, "verified": true});
    directory.summarises(0, "verify g.mtx proof", proven);

    directory.write("joined.mtx", GRAPH.replace("6 6 3\n", "6 6 4\n4 5\n"));
    let refuted = json!({"vertices": 6, "edges": 4, "components": null, "largest": null, "verified": false});
    directory.summarises(1, "verify joined.mtx proof", refuted);
    let resumed = json!({"algorithm": "forest", "components": 2, "largest": 5});
    directory.summarises(0, "run joined.mtx --resume proof --certificate proof", resumed);

    let aside: Value = serde_json::from_str(&directory.exits(0, "run g.mtx --device cpu -o - --json").err).unwrap();
    assert_eq!(aside["components"], 3, "the summary makes way for a file on standard output");
}

#[test]
fn an_adapter_is_listed_and_chosen() {
    let directory = Directory::new();
    let on_gpu = json!({"device": "gpu", "components": 3, "largest": 3, "verified": true});
    let summary = directory.summarises(0, "run g.mtx --device gpu --gpu-memory 64M", on_gpu.clone());
    for key in ["dispatches", "round_trips", "bytes_uploaded", "bytes_downloaded"] {
        assert!(summary[key].as_u64() > Some(0), "`{key}` of {summary}");
    }
    let name = summary["adapter"].as_str().unwrap();
    let part = name.split(' ').next().unwrap().to_uppercase();
    for line in ["devices".into(), format!("devices --adapter {part}"), format!("WGPU_ADAPTER_NAME={part} devices")] {
        assert!(directory.prints(&line).contains(&format!("--device gpu   uses {name}\n")), "`{line}`");
    }
    directory.summarises(0, &format!("WGPU_ADAPTER_NAME=unheard-of run g.mtx --adapter {part}"), on_gpu);
}

#[test]
fn a_machine_with_no_desktop_gets_no_complaint_from_the_driver() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sscc"));
    for variable in ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME", "NODEVICE_SELECT"] {
        command.env_remove(variable);
    }
    let output = command.arg("devices").output().unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && !err.contains("XDG_RUNTIME_DIR"), "{err}");
}

#[test]
fn failures_keep_their_exit_codes() {
    let directory = Directory::new();
    directory.write("short.el", "1 2\n2 3\n4\n");
    let cases = [
        (1, "run g.mtx --algorithm lp --max-sweeps 1"),
        (2, "unheard-of"),
        (2, "run"),
        (2, "run missing.mtx"),
        (2, "run short.el"),
        (2, "run g.mtx --fault-rate 2"),
        (2, "run g.mtx --header --no-header"),
        (2, "run g.mtx --output g.mtx"),
        (2, "run g.mtx --output missing/labels.tsv"),
        (2, "verify g.mtx short.el"),
        (2, "generate star --scale 31 -o -"),
        (2, "generate star -n 3 --keep 1 -o -"),
        (3, "run g.mtx --adapter unheard-of"),
        (3, "devices --adapter unheard-of"),
        (3, "experiment failure g.mtx --out out --adapter unheard-of"),
        (3, "WGPU_ADAPTER_NAME=unheard-of run g.mtx"),
        // The command is built without this backend.
        (3, "WGPU_BACKEND=gl run g.mtx --device gpu"),
    ];
    for (code, line) in cases {
        assert!(directory.exits(code, line).err.contains("error: "), "`{line}`");
    }
}

#[test]
fn every_kind_of_graph_is_generated() {
    let directory = Directory::new();
    // The last three are complete graphs: far more edges are drawn than there are pairs, or all points are close.
    let cases = [
        ("star --vertices 3", "0\t2\n1\t2\n"),
        ("star -n 3 --format edges", "0\t2\n1\t2\n"),
        ("star -n 3 --format mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n3 1\n3 2\n"),
        ("grid --scale 2 --keep 1", "0\t1\n0\t2\n1\t3\n2\t3\n"),
        ("path -n 2^1 --seed 7", "0\t1\n"),
        ("kron --scale 1 --edge-factor 100", "0\t1\n"),
        ("urand -n 3 --edge-factor 100", "0\t1\n0\t2\n1\t2\n"),
        ("rgg -n 3 --degree 100", "0\t1\n0\t2\n1\t2\n"),
    ];
    for (options, expected) in cases {
        assert_eq!(directory.prints(&format!("generate {options} --output -")), expected, "`{options}`");
    }
    directory.exits(0, "generate path -n 1K --format sg -o path");
    directory.summarises(0, "run path --format sg", json!({"vertices": 1000, "edges": 999, "components": 1}));
}

#[test]
fn experiments_take_their_options() {
    let directory = Directory::new();
    let charts = [
        ("failure", "failure"),
        ("overhead", "overhead overhead-by-rate"),
        ("convergence", "extra-sweeps histogram success"),
        ("all", "failure overhead overhead-by-rate extra-sweeps histogram success"),
    ];
    for (kind, charts) in charts {
        directory.exits(0, &format!("experiment {kind} g.mtx --out {kind} --quick --devices cpu --timed-trials 1"));
        assert!(directory.text(&format!("{kind}/report.html")).contains("<svg"), "{kind}");
        for chart in charts.split(' ').map(|chart| format!("{kind}/{chart}.g.svg")) {
            assert!(directory.text(&chart).contains("<svg"), "{chart}");
        }
    }

    directory.write("a.txt", "!remark\n1:2:3\n");
    directory.write("b.txt", "1:2:3\n4:5:6\n");
    // The options, some columns of `trials.csv`, and their rows.
    let cases: [(&str, &str, &[&str]); 4] = [
        (
            "g.mtx --algorithms sslp,lp --devices cpu --rates 0,1/4 --trials 1",
            "algorithm fault_rate",
            &["sslp 0", "lp 0", "sslp 0.25", "lp 0.25"],
        ),
        (
            "g.mtx --algorithm sslp --device cpu --fault-rate 2^-3 --trials 2 --sync --period 2 --fault-model burst \
             --fault-scope all --max-sweeps 9 --seed 5 --threads 1",
            "sync period fault_model fault_scope fault_rate max_sweeps seed threads",
            &["true 2 burst all 0.125 9 5 1", "true 2 burst all 0.125 9 6 1"],
        ),
        (
            "g.mtx --algorithm lp --devices cpu,gpu --fault-rates 0 --trials 2 --gpu-trials 1 --gpu-memory 64M",
            "device outcome",
            &["cpu right", "cpu right", "gpu right"],
        ),
        (
            "a.txt b.txt --algorithm lp --device cpu --rates 0 --trials 1 --format edges --separator : --comments ! \
             --no-header --columns 1,3",
            "graph state_bytes",
            &["a.txt 8", "b.txt 16"],
        ),
    ];
    for (case, (options, columns, rows)) in cases.into_iter().enumerate() {
        directory.exits(0, &format!("experiment failure --out {case} {options}"));
        assert_eq!(directory.columns(&format!("{case}/trials.csv"), columns), rows, "`{options}`");
    }
    let options = "--algorithm lp --device cpu --rates 0 --timed-trials 2 --header --separator :";
    directory.exits(0, &format!("experiment overhead b.txt --out h {options}"));
    assert_eq!(directory.columns("h/trials.csv", "timed state_bytes"), ["true 8"; 2]);
}

/// What the first release wrote for the experiment below, with two trials.
const TRIALS: &str = "\
graph,fingerprint,device,adapter,threads,algorithm,sync,period,fault_model,fault_scope,fault_rate,max_sweeps,\
seed,timed,outcome,sweeps,reliable_sweeps,corrections,faults_injected,unreliable_arcs_read,reliable_arcs_read,\
state_bytes,solve_seconds,sweep_seconds,detection_seconds,correction_seconds,check_seconds,replay
g.mtx,v6-e3-6124663d,cpu,,1,sslp,false,4,read,sweeps,0.25,100,0,false,right,5,1,1,14,24,11,168,0.000022894,\
5.968e-6,5.519e-6,7.71e-7,5.178e-6,sscc run g.mtx --algorithm sslp --device cpu --threads 1 --period 4 \
--fault-rate 0.25 --fault-model read --fault-scope sweeps --seed 0 --retries 0 --max-sweeps 100
g.mtx,v6-e3-6124663d,cpu,,1,sslp,false,4,read,sweeps,0.25,100,1,false,right,7,2,2,18,30,18,168,0.000014832,\
0.000010055,9.92e-7,3.9e-7,1.051e-6,sscc run g.mtx --algorithm sslp --device cpu --threads 1 --period 4 \
--fault-rate 0.25 --fault-model read --fault-scope sweeps --seed 1 --retries 0 --max-sweeps 100
";

#[test]
fn an_experiment_carries_on_from_the_first_releases_trials() {
    let directory = Directory::new();
    directory.write("trials.csv", TRIALS);
    let line = "experiment failure g.mtx --out . --algorithms sslp --devices cpu --rates 1/4 --threads 1 --trials 3";
    let notes = directory.exits(0, line).err;
    assert!(notes.contains("2 trials were taken"), "{notes}");
    // Every stored cell stays as it was, and where it was. The later columns follow.
    for (now, stored) in directory.text("trials.csv").lines().zip(TRIALS.lines()) {
        assert!(now.starts_with(&format!("{stored},")), "{now}");
    }
    assert_eq!(directory.columns("trials.csv", "seed"), ["0", "1", "2"]);
    assert!(directory.exits(0, line).err.contains("3 trials were taken"));
}

#[test]
fn stored_trials_of_an_algorithm_or_a_scope_that_has_changed_are_kept_and_not_reused() {
    for ([before, after], options) in [
        ([",sslp,", ",sslp-oc,"], "--algorithms sslp-oc"),
        ([",sweeps,0", ",all,0"], "--algorithms sslp --fault-scope all"),
    ] {
        let directory = Directory::new();
        directory.write("trials.csv", TRIALS.replace(before, after));
        let line =
            format!("experiment failure g.mtx --out . --devices cpu --rates 1/4 --threads 1 --trials 2 {options}");
        assert!(!directory.exits(0, &line).err.contains("taken"));
        assert_eq!(directory.columns("trials.csv", "seed revision"), ["0 1", "1 1", "0 2", "1 2"]);
    }
}
