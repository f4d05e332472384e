//! `sscc update`, and the warnings that lead to it.

use serde_json::json;

use crate::support::Scratch;

const DAY: &str = "id,email,phone\n5,a,\n6,a,7\n8,b,\n9,c,\n";

fn with_a_state(flags: &str) -> (Scratch, Vec<u8>) {
    let scratch = Scratch::new();
    scratch.write("day.csv", DAY).sscc(&format!("update s.state day.csv {flags}")).ok();
    let bytes = std::fs::read(scratch.path("s.state")).unwrap();
    (scratch, bytes)
}

#[test]
fn a_day_is_added_shown_and_annotated() {
    let (scratch, first) = with_a_state("--id id --key email --key phone");
    scratch.write("next.csv", "id,email,phone\n1,b,7\n2,d,\n").write("none.csv", "id,email,phone\n");
    let update = |flags: &str| scratch.sscc(&format!("update s.state --id id --key email --key phone {flags}")).ok();
    let state = || std::fs::read(scratch.path("s.state")).unwrap();

    let changes = "event\tprevious\tcluster\trecords\nadded\t\t1\t1\nadded\t\t4\t1\nmerged\t2\t1\t1\n";
    assert_eq!(update("next.csv --dry-run --changes - -o c.csv").out, changes);
    assert!(state() == first && !scratch.path("c.csv").exists());

    let summary = update("next.csv --annotate a.csv -o c.csv --json").json();
    assert_eq!(
        [&summary["vertices"], &summary["components"], &summary["rows"], &summary["stored"]],
        [&json!(6), &json!(3), &json!(2), &json!(true)]
    );
    assert_eq!(
        summary["changes"],
        json!({"new": 1, "merged": 1, "split": 0, "gone": 0, "added_records": 2, "removed_records": 0})
    );
    assert_eq!(scratch.text("a.csv"), "id,email,phone,component\n1,b,7,1\n2,d,,4\n");
    assert_eq!(scratch.text("c.csv"), "vertex,cluster\r\n1,1\r\n2,4\r\n5,1\r\n6,1\r\n8,1\r\n9,3\r\n");

    let second = state();
    for rows in ["next.csv", "day.csv --stream", "none.csv --no-guess", ""] {
        assert_eq!(update(&format!("{rows} -o - ")).out, "1\t1\n2\t4\n5\t1\n6\t1\n8\t1\n9\t3\n");
        assert!(state() == second, "{rows}");
    }
    let ran = scratch.sscc("update s.state --vertices day.csv --vertex-column id --annotate - --only kept").ok();
    assert_eq!(ran.out, "id,email,phone,component\n5,a,,1\n9,c,,3\n");
}

#[test]
fn an_update_that_disagrees_with_the_state_is_refused_with_the_difference() {
    for (made, now, words) in [
        ("--id id --key email", "day.csv --id id --key phone", "keys: `email` in the state, `phone` now"),
        ("--id id --key email,phone", "day.csv --id id --pool email,phone", "the pool `email,phone` now"),
        ("--id id --key email", "day.csv --columns id,phone", "keys: `email` in the state, none now"),
        (
            "--id id --key email --ignore a",
            "day.csv --id id --key email --replace",
            "ignored values: `a` in the state, none now",
        ),
        (
            "--id id --key email --max-share 2",
            "day.csv --id id --key email --max-share 3 --replace",
            "cap on shares: 2 in the state, 3 now",
        ),
        (
            "--id id --key email --max-share 2",
            "day.csv --id id --key email --max-share 2",
            "--replace  counts the shares anew",
        ),
        ("--id id --key email", "day.csv --id id,email --key email", "columns of an id: 1 in the state, 2 now"),
        ("--id id --key email", "day.csv --id email --key email", "ids: integers in the state, text now"),
        ("--id id --key email", "other.csv --id row --key email", "columns: `id` in the state, `row` now"),
        (
            "--id id --key 2 --header --separator ,",
            "other.csv --id id --key 2 --header --separator ,",
            "`id`, `email` in",
        ),
        ("--id id --key phone", "other.csv --id id --key phone", "whole numbers in `phone`"),
        ("--columns id,phone --bipartite", "day.csv --columns phone,id --bipartite", "`phone`, `id` now"),
        (
            "--columns id,phone --bipartite",
            "day.csv --columns id,email --bipartite",
            "ids: integers in the state, text",
        ),
        ("--id id --key email", "other.csv --id id --key email --only kept --annotate -", "among one day's rows"),
        ("--id id --key email", "day.csv --key email", "needs their id"),
        ("--id id --key email", "day.csv --id id --key phone --new-rules", "keys: "),
        ("--columns id,phone", "day.csv --columns id,phone --bipartite", "id spaces: 1 in the state, 2 now"),
        ("--columns id,phone", "few.csv --columns id,phone --replace", "would drop 4 of the state's 5 records"),
        ("--columns id,phone", "day.csv --columns id,phone -o s.state", "two outputs"),
    ] {
        let (scratch, before) = with_a_state(made);
        scratch
            .write("few.csv", "id,phone\n5,5\n")
            .write("other.csv", "id,phone,email,row\n1,7.0,a,0\n")
            .sscc(&format!("update s.state {now} --changes c.csv"))
            .exits(2, words);
        assert!(std::fs::read(scratch.path("s.state")).unwrap() == before && !scratch.path("c.csv").exists(), "{now}");
    }
    Scratch::new().sscc("update s.state -o -").exits(2, "a first state needs rows");
    Scratch::new().write("day.csv", DAY).sscc("update day.csv s.state").exits(2, "the state, which comes first");
}

#[test]
fn flags_say_that_a_change_of_rules_or_a_large_deletion_is_meant() {
    let (scratch, _) = with_a_state("--id id --key email");
    let ran =
        scratch.sscc("update s.state day.csv --id id --key email --ignore a --replace --new-rules --changes -").ok();
    assert!(
        ran.out.ends_with("records\nsplit\t1\t4\t1\n") && ran.err.contains("1 new, 0 merged, 1 split, 0 gone"),
        "{}",
        ran.err
    );
    let line = "update s.state few.csv --id id --key email --ignore a --replace --drop-most -o -";
    assert_eq!(scratch.write("few.csv", "id,email\n9,c\n").sscc(line).ok().out, "9\t3\n");
}

#[test]
fn a_state_with_two_id_spaces_is_written_with_no_flag() {
    let scratch = Scratch::new();
    scratch.write("day.csv", "a,b\n1,1\n").sscc("update s.state day.csv --columns a,b --bipartite").ok();
    let ran = scratch.sscc("update s.state -o -").ok();
    assert!(ran.out == "source|1\t1\ntarget|1\t1\n" && !ran.err.contains("0 rows"), "{}", ran.err);
}

#[test]
fn an_unproven_update_stores_nothing() {
    let (scratch, before) = with_a_state("--columns id,phone");
    let line = "update s.state next.csv --device cpu --max-sweeps 1 -o c.csv --json";
    assert_eq!(
        scratch.write("next.csv", "src,dst\n1,2\n").sscc(line).exits(1, "no proven answer").json()["stored"],
        false
    );
    assert!(std::fs::read(scratch.path("s.state")).unwrap() == before && !scratch.path("c.csv").exists());
}

#[test]
fn resuming_with_one_day_s_rows_gets_a_warning_that_strict_lets_pass() {
    let scratch = Scratch::new();
    scratch.write("day.csv", "src,dst\n1,2\n").sscc("run islands.mtx --certificate c.cert").ok();
    let summary = scratch.sscc("run day.csv --resume c.cert --strict --json").exits(0, "use `sscc update`").json();
    assert!(summary["warnings"][0].as_str().unwrap().contains("are not in the graph") && summary["notes"] == json!([]));
    scratch.sscc("run islands.mtx --resume c.cert --strict --stream").exits(0, "--resume is not used under --stream");
    assert_eq!(scratch.sscc("run islands.mtx --resume c.cert --strict").ok().err, "");
}
