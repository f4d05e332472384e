//! `sscc experiment`: its files, replaying a trial, and carrying on after an interruption.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::Scratch;

type Row = BTreeMap<String, String>;

fn trials(scratch: &Scratch, directory: &str) -> Vec<Row> {
    csv::Reader::from_path(scratch.path(directory).join("trials.csv"))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// The trials without their times, and an assertion that none is doubled.
fn outcomes(rows: Vec<Row>) -> BTreeSet<Row> {
    let count = rows.len();
    let timeless: BTreeSet<Row> =
        rows.into_iter().map(|row| row.into_iter().filter(|(key, _)| !key.ends_with("seconds")).collect()).collect();
    assert_eq!(timeless.len(), count);
    timeless
}

#[test]
fn a_quick_run_writes_every_file() {
    let scratch = Scratch::new();
    let ran = scratch.sscc("experiment all islands.mtx --out out --quick --trials 2 --max-sweeps 60").ok();
    assert!(ran.out.contains("wrong/timed out") && ran.out.contains("detection") && ran.out.contains("extra sweeps"));
    let report = scratch.text("out/report.html");
    for kind in ["failure", "overhead", "overhead-by-rate", "extra-sweeps", "histogram", "success"] {
        assert!(report.contains(&scratch.text(&format!("out/{kind}.islands.svg"))), "{kind}");
    }
    let adapter = &sscc::unstable::adapters()[0];
    for words in
        [&adapter.name, &adapter.driver, env!("CARGO_PKG_VERSION"), "sscc experiment all islands.mtx --out out --quick"]
    {
        assert!(report.contains(words), "{words}");
    }
    assert!(!["src=", "href=", "<script", "NaN"].iter().any(|words| report.contains(words)));
}

#[test]
fn a_synchronous_trial_replays_exactly_and_the_table_counts_it() {
    let scratch = Scratch::new();
    let ran = scratch
        .sscc("experiment failure islands.mtx --out out --sync --trials 2 --rates 2^-13,2^-7 --max-sweeps 70 --seed 40")
        .ok();
    let rows = trials(&scratch, "out");
    assert_eq!(rows.len(), 7 * 2 * 2 * 2);
    assert_eq!(
        rows.iter().map(|row| row["outcome"].as_str()).collect::<BTreeSet<_>>(),
        ["right", "timeout", "wrong"].into()
    );
    for row in rows.iter().filter(|row| row["device"] == "cpu" || row["seed"] == "41") {
        let replayed = scratch.sscc(&format!("{} --json", row["replay"].strip_prefix("sscc ").unwrap()));
        assert_eq!(replayed.code == 0, row["outcome"] == "right");
        for key in ["sweeps", "reliable_sweeps", "corrections", "faults_injected"] {
            assert_eq!(replayed.json()[key].to_string(), row[key], "{key} of {row:?}");
        }
    }
    let count = |outcome: &str| {
        let wanted = [("device", "cpu"), ("algorithm", "lp"), ("fault_rate", "0.0078125"), ("outcome", outcome)];
        rows.iter().filter(|row| wanted.iter().all(|(key, value)| row[*key] == *value)).count()
    };
    let line = ran.out.lines().find(|line| line.contains(" cpu ") && line.contains(" lp ")).unwrap();
    assert!(line.ends_with(&format!(" {}/{}", count("wrong"), count("timeout"))), "{line}");
}

/// Replays each trial, which must give its outcome and its counts. Returns the outcomes that occur.
fn replay_all(scratch: &Scratch, rows: &[Row]) -> BTreeSet<String> {
    for row in rows {
        let replayed = scratch.sscc(&format!("{} --json", row["replay"].strip_prefix("sscc ").unwrap()));
        assert_eq!(replayed.code, i32::from(row["outcome"] != "right"), "{row:?}");
        for key in ["sweeps", "faults_injected", "retries", "retried_arcs_read"] {
            assert_eq!(replayed.json()[key].to_string(), row[key], "{key} of {row:?}");
        }
        match row["outcome"].as_str() {
            "right" | "unproven" => assert_eq!(row["wrong_labels"], "0"),
            "wrong" => assert_ne!(row["wrong_labels"].parse::<u32>().unwrap(), 0),
            _ => {}
        }
    }
    rows.iter().map(|row| row["outcome"].clone()).collect()
}

#[test]
fn an_asynchronous_trial_on_the_cpu_replays_in_any_scope_and_protocol() {
    for options in ["--fault-scope all --rates 2^-16,2^-9", "--protocol authors --rates 2^-12,2^-6"] {
        let scratch = Scratch::new();
        scratch.sscc(&format!("experiment failure islands.mtx --out out --devices cpu --trials 3 {options}")).ok();
        let outcomes = replay_all(&scratch, &trials(&scratch, "out"));
        assert!(outcomes.contains("right") && outcomes.len() > 1, "{outcomes:?}");
    }
}

#[test]
fn the_recovery_experiment_runs_every_model_on_both_engines_and_replays() {
    let scratch = Scratch::new();
    let ran = scratch.sscc("experiment recovery islands.mtx --out out --trials 1 --rates 2^-5").ok();
    let rows = trials(&scratch, "out");
    assert_eq!(rows.iter().map(|row| (&row["device"], &row["fault_model"])).collect::<BTreeSet<_>>().len(), 2 * 7);
    assert!(rows.iter().all(|row| row["outcome"] == "right" && row["fault_scope"] == "all"));
    assert!(rows.iter().any(|row| row["retries"] != "0") && ran.out.contains("no trial failed"));
    for kind in ["recovery", "recovery-tries", "recovery-work"] {
        assert!(scratch.text("out/report.html").contains(&scratch.text(&format!("out/{kind}.islands.svg"))), "{kind}");
    }
    replay_all(&scratch, &rows.into_iter().filter(|row| row["device"] == "cpu").collect::<Vec<_>>());

    scratch.sscc("experiment recovery islands.mtx --out out --algorithms lp").exits(2, "keep no witnesses");
    scratch.sscc("experiment recovery islands.mtx --out out --protocol authors").exits(2, "only read faults");
    scratch.sscc("experiment failure islands.mtx --out out --fault-models read,lane").exits(2, "only `recovery`");
}

const CAMPAIGN: &str =
    "experiment failure islands.mtx --devices cpu --sync --algorithms sslp,tmr --trials 25 --rates 2^-12,2^-9";

#[test]
fn a_campaign_that_was_cut_off_in_a_row_resumes() {
    let scratch = Scratch::new();
    let summary = scratch.sscc(&format!("{CAMPAIGN} --out out")).ok().out;
    let (whole, text) = (outcomes(trials(&scratch, "out")), scratch.text("out/trials.csv"));
    let kept: usize = text.split_inclusive('\n').take(31).map(str::len).sum();
    scratch.write("out/trials.csv", &text[..kept + 50]);
    assert_eq!(scratch.sscc(&format!("{CAMPAIGN} --out out")).exits(0, "30 trials were taken").out, summary);
    assert!(scratch.text("out/trials.csv").starts_with(&text[..kept]) && outcomes(trials(&scratch, "out")) == whole);

    // Trials of another graph under the same name are not reused.
    scratch.sscc("generate path -n 20 -o islands.mtx").ok();
    assert!(!scratch.sscc(&format!("{CAMPAIGN} --out out")).ok().err.contains("taken"));
    scratch
        .write("out/trials.csv", "my,own\ndata,here")
        .sscc(&format!("{CAMPAIGN} --out out"))
        .exits(2, "not the header");
    assert_eq!(scratch.text("out/trials.csv"), "my,own\ndata,here");
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_finished_trials() {
    let (scratch, line) = (Scratch::new(), CAMPAIGN.replace("25", "100"));
    let mut child = scratch
        .command(crate::support::SSCC)
        .args(format!("{line} --out cut").split(' '))
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while std::fs::read_to_string(scratch.path("cut/trials.csv")).map_or(0, |text| text.lines().count()) < 4 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let kept = trials(&scratch, "cut").len();
    scratch.sscc(&format!("{line} --out cut")).exits(0, &format!("{kept} trials were taken"));
    scratch.sscc(&format!("{line} --out whole")).ok();
    assert!(kept < 400 && outcomes(trials(&scratch, "cut")) == outcomes(trials(&scratch, "whole")));
}

#[cfg(unix)]
#[test]
fn a_graphs_name_stays_text() {
    let (scratch, name) = (Scratch::new(), "=<b>&'x\",y.el");
    scratch.write(name, "1 2\n").shell("$SSCC experiment all =* --out out --quick --devices cpu").ok();
    for file in ["out/report.html", "out/failure.__b___x__y.svg"] {
        assert!(scratch.text(file).contains("=&lt;b&gt;&amp;") && !scratch.text(file).contains("<b>"), "{file}");
    }
    let row = &trials(&scratch, "out")[0];
    assert_eq!(row["graph"], format!("'{name}"));
    scratch.shell(&row["replay"].replacen("sscc", "$SSCC", 1)).ok();
}
