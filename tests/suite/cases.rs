//! Tables and archives as people's tools write them, each with what must become of it.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::{Ran, SSCC, Scratch, reference_graphs, run};

type Case = BTreeMap<String, String>;

fn numbers(ran: Ran, keys: &[&str]) -> Vec<String> {
    if ran.code != 0 {
        return vec![format!("exit {}: {}", ran.code, ran.err)];
    }
    let summary = ran.json();
    keys.iter().map(|&key| summary[key].to_string()).collect()
}

fn assert_holds(case: &Case, folder: &Path, mode: &[&str]) {
    // A stream does not count distinct edges.
    let keys: &[&str] = if mode.is_empty() {
        &["vertices", "edges", "components", "largest"]
    } else {
        &["vertices", "components", "largest"]
    };
    let (file, right) = (&case["file"], keys.iter().map(|&key| case[key].clone()).collect::<Vec<_>>());
    let with = |flags: &str| {
        run(
            Scratch::new()
                .command(SSCC)
                .current_dir(folder)
                .arg("run")
                .arg(folder.join(file))
                .arg("--json")
                .args(mode)
                .args(flags.split_whitespace()),
            b"",
        )
    };
    if case["must"] != "read" {
        let ran = with("");
        if ran.code == 0 && case["must"] == "either" {
            assert_eq!(numbers(ran, keys), right, "{file} {mode:?}");
        } else {
            assert!(ran.exits(2, file).out.is_empty());
        }
    }
    if case["must"] == "read" || !case["flags"].is_empty() {
        assert_eq!(numbers(with(&case["flags"]), keys), right, "{file} {mode:?}");
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn every_case_holds_whole_and_as_a_stream() {
    let directory = reference_graphs();
    for folder in ["typed", "field"].map(|name| directory.join(name)) {
        let mut table = csv::ReaderBuilder::new().delimiter(b'\t').from_path(folder.join("cases.tsv")).unwrap();
        let cases: Vec<Case> = table.deserialize().map(Result::unwrap).collect();
        assert!(cases.len() > 20);
        for case in cases {
            assert_holds(&case, &folder, &[]);
            assert_holds(&case, &folder, &["--stream"]);
        }
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn the_traps_that_must_be_read_are() {
    let directory = reference_graphs();
    let folder = directory.join("traps");
    let mut table = csv::ReaderBuilder::new().delimiter(b'\t').from_path(folder.join("cases.tsv")).unwrap();
    for case in table.deserialize::<Case>().map(Result::unwrap).filter(|case| case["must"] == "read") {
        assert_holds(&case, &folder, &[]);
        assert_holds(&case, &folder, &["--stream"]);
    }
}

#[test]
fn a_pace_file_keeps_its_isolated_vertices_on_standard_input() {
    for problem in ["ds", "tww", "td"] {
        let text = format!("c made by hand\np {problem} 5 2\n1 2\n2 3\n");
        let ran = run(Scratch::new().command(SSCC).args(["run", "-", "--json"]), text.as_bytes());
        assert_eq!(numbers(ran, &["vertices", "components"]), ["5", "3"]);
    }
}

#[test]
fn a_refusal_shows_the_columns_and_flags_that_settle_it() {
    let scratch = Scratch::new();
    scratch.write("rivers.csv", include_str!("../../graphs/rivers.csv"));
    scratch
        .sscc("run rivers.csv")
        .exits(2, "1 `country`, 2 `tributary`, 3 `river`")
        .exits(2, "--columns tributary,river");
    let summary = scratch.sscc("run rivers.csv --columns tributary,river --json --strict").ok().json();
    assert_eq!(summary["components"], 4);
    assert_eq!(
        summary["layout"],
        serde_json::json!({"separator": ",", "header": true, "ends": ["tributary", "river"]})
    );
    assert!(summary["format"] == "edges" && summary["notes"] == serde_json::json!([]));
}

#[test]
fn strict_turns_a_note_into_a_refusal() {
    let scratch = Scratch::new();
    scratch.write("g.csv", "NA,ZA\nNA,BW\n");
    let summary = scratch.sscc("run g.csv --json").exits(0, "missing value").json();
    assert!(summary["rows"] == 2 && summary["notes"].as_array().unwrap().len() == 1);
    scratch.sscc("run g.csv --strict").exits(2, "g.csv, line 1");
}
