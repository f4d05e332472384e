//! Keys on the command line.

use serde_json::json;

use crate::support::Scratch;

const CUSTOMERS: &str = "id,email,phone\n1,a@x.org,\n2,a@x.org,555\n3,,555\n4,555,\n";

#[test]
fn every_command_takes_keys() {
    let scratch = Scratch::new();
    scratch.write("t.csv", CUSTOMERS).write("theirs.csv", "id,cluster\n1,a\n2,a\n3,b\n4,c\n");
    for mode in ["", "--stream"] {
        let sscc = |line: &str| scratch.sscc(&format!("{line} --id id --key email --key phone {mode}"));
        let summary = sscc("run t.csv --certificate t.cert --json").ok().json();
        assert_eq!(
            [&summary["vertices"], &summary["components"], &summary["assumed"]],
            [&json!(4), &json!(2), &json!([])]
        );
        assert_eq!(summary["shared"][1], json!({"key": "phone", "value": "555", "records": 2, "linked": true}));
        assert_eq!(sscc("verify t.csv t.cert -o -").ok().out, "1\t1\n2\t1\n3\t1\n4\t4\n");
        sscc("verify t.csv t.cert --ignore 555").exits(1, "refuted");
        assert_eq!(sscc("audit t.csv theirs.csv --json").exits(1, "").json()["false_splits"]["count"], 1);
        assert_eq!(sscc("path t.csv 3 1").ok().out, "3\n2\tphone\t555\n1\temail\ta@x.org\n");
        let found = sscc("path t.csv 1 2 --json").ok().json();
        assert_eq!((&found["path"], &found["steps"][0]["value"]), (&json!(["1", "2"]), &json!("a@x.org")));
        sscc("path t.csv 1 4").exits(1, "no chain");
    }
}

#[test]
fn the_value_that_holds_the_largest_cluster_together_is_named() {
    let scratch = Scratch::new();
    let rows: String =
        (0..40).map(|id| format!("{id},{},{}\n", if id % 2 == 0 { "no@mail" } else { "" }, id / 2)).collect();
    scratch.write("t.csv", format!("id,email,phone\n{rows}"));
    let run = |flags: &str| scratch.sscc(&format!("run t.csv --id id --key email --key phone --strict {flags}"));
    let ran =
        run("").exits(0, "20 of its 40 records have email `no@mail`, and without that its largest piece would have 2");
    assert!(ran.out.contains("shared      20 records have email `no@mail`\n"), "{}", ran.out);
    for flags in ["--ignore no@mail", "--max-share 19"] {
        let ran = run(flags).ok();
        assert!(ran.err.is_empty() && ran.out.contains("components  20,") && ran.out.contains("`no@mail`, not linked"));
    }
    // A chain of many values has no one to blame.
    let chain: String = (0..40).map(|id| format!("{id},{},{}\n", id / 2, (id + 1) / 2)).collect();
    scratch.write("t.csv", format!("id,email,phone\n{chain}"));
    assert!(run("--max-share 20").ok().err.lines().all(|line| !line.contains("would have 2;")));
}

#[test]
fn nothing_about_a_keyed_table_is_guessed() {
    let scratch = Scratch::new();
    for (text, flags, code, words) in [
        (CUSTOMERS, "--id id --key mail", 2, "no column is named `mail`"),
        (CUSTOMERS, "--id id --key mail", 2, "columns  1 `id`, 2 `email`, 3 `phone`"),
        (CUSTOMERS, "--key 2", 2, "need the separator and the header"),
        (CUSTOMERS, "--key 2 --header --separator ,", 0, ""),
        (CUSTOMERS, "--id email --key phone", 2, "line 4: the record has no id in `email`"),
        (CUSTOMERS, "--id id", 2, "--key"),
        ("id,k\n1,a\n2,a,b\n", "--id id --key k", 2, "line 3: the row has 3 fields"),
        ("id,k\n1,NA\n2,NA\n", "--id id --key k", 0, "--ignore NA  lets it link nothing"),
        ("id,k\n1,NA\n2,NA\n", "--id id --key k --strict", 2, "line 2: a key has the value `NA`"),
        ("id,k\n1,NA\n2,\"NULL\"\n", "--id id --key k --no-guess --ignore NA", 0, ""),
        ("id,k\n1,\\N\n2,\\N\n", "--id id --key k --no-guess", 2, "is a missing value"),
        ("id,a,b\n1,7,\n2,,7.0\n", "--id id --pool a,b --strict", 2, "the key `a,b` has values such as `7.0`"),
        ("id,a,b\n1,7,\n2,,7.0\n", "--id id --key a --key b --strict", 0, ""),
        ("id,k\n1,4.15555E+11\n", "--id id --key k --strict", 2, "looks rounded"),
    ] {
        scratch.write("t.csv", text).sscc(&format!("run t.csv {flags}")).on(text).exits(code, words);
    }
}

#[test]
fn without_an_id_even_an_empty_row_has_a_position() {
    let scratch = Scratch::new();
    for text in ["k\na\n\na\n", "k,other\na,1\n,\n\na,2\n"] {
        assert_eq!(
            scratch.write("t.csv", text).sscc("run t.csv --key k -o -").ok().out,
            "0\t0\n1\t1\n2\t0\n",
            "{text}"
        );
    }
}

#[test]
fn a_row_that_fails_a_test_is_a_record_that_links_nothing() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "id,k,ok\n1,a,1\n2,a,0\n3,a,1\n").write("more.csv", "id\n9\n");
    let ran = scratch.sscc("run t.csv --id id --key k --where ok=1 --vertices more.csv -o -").ok();
    assert_eq!(ran.out, "1\t1\n2\t2\n3\t1\n9\t9\n");
}

#[test]
fn a_table_that_is_read_as_pairs_is_offered_keys() {
    let rows: String = (0..40).map(|doc| format!("d{},b{},h{}\n", doc / 2, doc % 7, doc % 11)).collect();
    let ran = Scratch::new().write("t.csv", format!("doc,band,bucket\n{rows}")).sscc("run t.csv");
    assert!(ran.err.contains("--key"), "{}", ran.err);
}

#[test]
fn whole_numbers_in_two_forms_are_in_doubt_across_files_and_formats() {
    let scratch = Scratch::new();
    scratch.write("floats.csv", "id,k,n\n1,7.0,x\n2,,x\n").write("plain.csv", "id,k,n\n3,7,x\n");
    scratch.write("typed.jsonl", "{\"id\":4,\"k\":7.0,\"n\":\"x\"}\n");
    for (other, key) in [("plain.csv", "k"), ("typed.jsonl", "k"), ("plain.csv", "n,k")] {
        let line = format!("run floats.csv {other} --id id --key {key} --strict");
        scratch.sscc(&line).exits(2, &format!("the key `{key}` has values such as `7.0`"));
    }
    assert_eq!(scratch.sscc("run plain.csv typed.jsonl --id id --key k --strict -o -").ok().out, "3\t3\n4\t3\n");

    scratch.write("a.csv", "src,dst\n1.0,2.0\n").write("b.csv", "src,dst\n2,3\n");
    scratch.sscc("run a.csv b.csv").exits(2, "floats such as `2.0` in one file, and integers in another");
}

#[test]
fn a_row_above_the_header_is_refused_even_if_it_lacks_an_end() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "3,\nsrc,dst\n1,2\n").sscc("run t.csv --no-guess").exits(2, "line 1: this line lies above");
    assert_eq!(
        scratch.write("t.csv", "Friends,\nsrc,dst\n1,2\n").sscc("run t.csv --no-guess -o -").ok().out,
        "1\t1\n2\t1\n"
    );
}
