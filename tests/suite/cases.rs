//! Tables and archives as people's tools write them, each with what must become of it.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::{Ran, SSCC, Scratch, reference_graphs, run};

type Case = BTreeMap<String, String>;

fn numbers(ran: &Ran, keys: &[&str]) -> Vec<String> {
    if ran.code != 0 {
        return vec![format!("exit {}: {}", ran.code, ran.err)];
    }
    let summary = ran.json();
    keys.iter().map(|&key| summary[key].to_string()).collect()
}

fn assert_holds(case: &Case, folder: &Path, mode: &str) {
    // A stream does not count distinct edges.
    let is_compared = |key: &&str| !case[*key].is_empty() && (*key != "edges" || mode.is_empty());
    let keys: Vec<&str> = ["vertices", "edges", "components", "largest"].into_iter().filter(is_compared).collect();
    let (file, flags, right) =
        (&case["file"], &case["flags"], keys.iter().map(|&key| case[key].clone()).collect::<Vec<_>>());
    let with = |flags: &str| {
        let words = ["run", file, "--json"].into_iter().chain(mode.split_whitespace()).chain(flags.split_whitespace());
        run(Scratch::new().command(SSCC).current_dir(folder).args(words), b"")
    };
    let is_right = |ran: &Ran| !keys.is_empty() && numbers(ran, &keys) == right;
    let is_refused = |ran: &Ran| ran.code == 2 && ran.err.contains(file) && ran.out.is_empty();

    let plain = with("");
    let holds = match &*case["must"] {
        "read" => !flags.is_empty() || is_right(&plain),
        "either" => is_right(&plain) || is_refused(&plain),
        "refuse" => is_refused(&plain),
        "told" => is_right(&plain) || is_refused(&plain) || plain.err.lines().any(|line| line.starts_with("assumed: ")),
        other => other == "blind",
    };
    assert!(holds, "{file} {mode}: {}{}", plain.out, plain.err);
    let exact = with("--no-guess");
    // Without its flags, a file that needs some may mean another graph.
    let is_another_job = case["must"] == "read" && (flags.contains("--where") || flags.contains("--vertices"));
    assert!(
        is_right(&exact) || is_refused(&exact) || is_another_job,
        "{file} {mode} --no-guess: {}{}",
        exact.out,
        exact.err
    );

    if !flags.is_empty() {
        assert_eq!(numbers(&with(flags), &keys), right, "{file} {mode} {flags}");
        let exact = with(&format!("{} --no-guess", flags.replace("--no-guess", "")));
        assert!(is_right(&exact) || exact.code == 2, "{file} {mode} {flags} --no-guess: {}", exact.out);
    }
}

#[test]
#[ignore = "needs the reference graphs"]
fn every_case_holds_whole_and_as_a_stream() {
    let directory = reference_graphs();
    for folder in ["typed", "field", "traps"].map(|name| directory.join(name)) {
        let mut table = csv::ReaderBuilder::new().delimiter(b'\t').from_path(folder.join("cases.tsv")).unwrap();
        let cases: Vec<Case> = table.deserialize().map(Result::unwrap).collect();
        assert!(cases.len() > 20);
        for case in cases {
            assert_holds(&case, &folder, "");
            assert_holds(&case, &folder, "--stream");
        }
    }
}

#[test]
fn a_pace_file_keeps_its_isolated_vertices_on_standard_input() {
    for problem in ["ds", "tww", "td"] {
        let text = format!("c made by hand\np {problem} 5 2\n1 2\n2 3\n");
        let ran = run(Scratch::new().command(SSCC).args(["run", "-", "--json"]), text.as_bytes());
        assert_eq!(numbers(&ran, &["vertices", "components"]), ["5", "3"]);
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
