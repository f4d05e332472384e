//! What is given, fixed or assumed, what is told, and cures that work.

use serde_json::json;

use crate::support::{Ran, Scratch};

/// Runs `sscc run g` on the `table`, through a shell so that printed flags can be pasted.
#[cfg(unix)]
fn run(table: &str, flags: &str) -> Ran {
    Scratch::new().write("g", table).shell(&format!("$SSCC run g {flags}"))
}

#[cfg(unix)]
fn labels(table: &str, flags: &str) -> String {
    run(table, &format!("{flags} -o -")).on(table).ok().out.replace('\t', ":").replace('\n', " ")
}

/// The flags of each cure that a refusal or a note prints.
fn cures(ran: &Ran) -> Vec<&str> {
    ran.err
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split("  ").next())
        .filter(|flags| flags.starts_with("--"))
        .collect()
}

#[cfg(unix)]
#[test]
fn the_dangerous_kinds_are_told_in_one_line_and_strict_lets_them_pass() {
    let cases = [
        ("store,payer,payee\n7,1,2\n9,2,3\n", "`payee` could hold ids too; --columns store,payer pins this"),
        ("1 2 7\n2 3 9\n", "--columns 1,2 --no-header --separator space pins this"),
        ("src,dst\nann,bob\n---,---\n", "--no-guess --comments '' reads every line as a row"),
        ("# Format: source target\n1 2 5\n2 3 7\n", "could hold ids too"),
        ("#1,2\n3,4\n5,6\n", "line 1: the line is a comment"),
        ("#gpu,ann\nsrc,dst\nbob,cy\n", "line 1: the line is a comment"),
        ("src\tdst\na\tb\nNew York\nc\td\n", "the fields part at blanks"),
        ("src,dst\n1,2\n#gpu,ann\n", "line 3: the line is a comment"),
        ("src,dst\n1,2\nsrc,dst\n2,3\n", "line 3: the line is a second header"),
        ("day,src,dst,n\n1,1,2,7\n2,3,7\n3,4,5,7\n", "line 3: the line is a row with its ends in place"),
    ];
    for (table, words) in cases {
        let ran = run(table, "--strict --json").on(table).exits(0, words);
        assert!(ran.err.starts_with("assumed: g") && ran.err.lines().count() == 1, "{}", ran.err);
        assert_ne!(ran.json()["assumed"], json!([]));
        run(table, "--no-guess").on(table).exits(2, "error: g");
    }
}

#[cfg(unix)]
#[test]
fn other_assumptions_are_only_listed() {
    for table in ["1 2\n", "user,friend\n1,2\n", "1 2 0.5\n2 3 0.7\n", "src,dst\n1,2.0\n", "src,dst\n1,NA\n1,2\n"] {
        let ran = run(table, "--json").on(table).ok();
        assert!(ran.err.is_empty() && ran.json()["assumed"] != json!([]), "{table:?}: {}", ran.err);
        run(table, "--no-guess").on(table).exits(2, "guessing is off");
    }
}

#[cfg(unix)]
#[test]
fn names_or_a_fixed_pair_are_enough_with_no_guess() {
    let cases = [
        ("source,target,weight\n1,2,9\n2,3,9\n", ""),
        ("#node1\tnode2\n1\t2\n2\t3\n", ""),
        ("% sym unweighted\n% 2 3 3\n1 2 1\n2 3 1\n", ""),
        ("store,payer,payee\n7,1,2\n9,2,3\n", "--columns payer,payee"),
        ("\u{feff}Payments from payer to payee\n\npayer;payee\n1;2\n\n# checked\n2;3\n", "--columns payer,payee"),
        ("Payments, May\npayer,payee\n1,2\n2,3\n", "--columns payer,payee"),
        ("Payments;;\nExported:;today;\n;;\npayer;payee;eur\n1;2;0,5\n2;3;7\n", "--columns payer,payee"),
        ("# A graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "--columns FromNodeId,ToNodeId"),
        ("From payer to payee\nstore\tpayer\tpayee\tsum\n7\t1\t2\t50\n7\t2\t3\t50\n", "--columns payer,payee"),
        ("Exported,2024-05-01\npayer,payee\n1,2\n2,3\n", "--columns payer,payee"),
        ("sep=:\na:b\n1:2\n2:3\n", "--columns a,b"),
    ];
    for (table, flags) in cases {
        assert_eq!(labels(table, &format!("{flags} --no-guess")), "1:1 2:1 3:1 ", "{table:?}");
        assert_eq!(run(table, &format!("{flags} --json")).ok().json()["assumed"], json!([]), "{table:?}");
    }
}

#[cfg(unix)]
#[test]
fn with_no_guess_what_could_be_a_row_is_refused_or_read_as_one() {
    for row in ["#a,b", "---,---", "(2 rows),(3 rows)", "src,dst", "dst,src", "id_l,id_r", "Total,x"] {
        let table = format!("src,dst\nann,bob\n{row}\n");
        run(&table, "--no-guess").on(row).exits(2, "g, line 3");
        assert_eq!(run(&table, "--no-guess --comments '' --json").on(row).ok().json()["rows"], 2);
    }
    run("1,2\n3,4\nsrc,dst\n5,6\n", "--no-guess").exits(2, "line 1: this line lies above the header");
    let misleading = [
        "# source -> target\n1 2 5\n2 3 7\n",
        "# Format: source target\n1 2 5\n2 3 7\n",
        "Columns: store, src, dst\nstore,src,dst\n1,2,3\n",
        "#gpu,ann\nsrc,dst\nbob,cy\n",
        "Ann Lee,Bob\nsrc,dst\nx,y\n",
        "ann,bob,\nsrc,dst,w\nx,y,1\n",
        "src\tdst\nNew York\nb\tc\n",
        "src,dst\n#a,\"b\nd,e\n",
        "source_vertex,target_vertex\r\n1,2\r\nsource_vertex,target_vertex\r\n3,4\r\n",
        "source_vertex,target_vertex\r\n1,2\r\n3,NULL\r\n",
    ];
    for table in misleading {
        run(table, "--no-guess").on(table).exits(2, "error: g");
    }
    let joined = format!("src,dst,w\n{}day,src,dst\nmon,b,c\n", "a,b,1\n".repeat(300));
    run(&joined, "--no-guess")
        .exits(2, "line 302: `day,src,dst` has the fields of a row, but looks like a second header");
    run("a\n1,2\n", "--no-guess --columns 1,2 --header --separator ,").exits(2, "there is no column 2");
    let numbered =
        run("x,y\na,b\nsource,target\ne,f\n", "--no-guess --columns 1,2 --header --separator , --comments '' --json");
    assert_eq!(numbered.ok().json()["rows"], 3);
    run("src,dst,source,target\n1,2,3,4\n", "--no-guess").exits(2, "guessing is off");
    run("dataset_l,dataset_r,id_l,id_r\na,b,1,2\na,b,2,3\n", "--no-guess").exits(2, "several records");
}

#[cfg(unix)]
#[test]
fn every_cure_that_is_printed_works() {
    let tntp = "<NODES> 3\t\t\n<HEADER>~\tInit\tTerm\n\n~\tinit\tterm\n".to_owned() + &"\t1\t2\n\t2\t3\n".repeat(20);
    let cases = [
        ("1,2,3\n2\n3,1\n", "", "1:1 2:1 3:1 "),
        ("a,b,c,d\nb,c\nc,d\n", "", "a:a b:a c:a d:a "),
        ("1,2,3,4,5,6\n2,3\n3,4\n7,8,9\n", "", "1:1 2:1 3:1 4:1 5:1 6:1 7:7 8:7 9:7 "),
        (&tntp, "--strict", "1:1 2:1 3:1 "),
        ("1 2\n2 3\n", "--no-guess", "1:1 2:1 3:1 "),
        ("# remark\n1 2\n2 3\n", "--no-guess", "1:1 2:1 3:1 "),
        ("1;2\n2;3\n", "--no-guess --columns 1,2", "1:1 2:1 3:1 "),
        ("von,nach\n1,2\n2,3\n", "--no-guess", "1:1 2:1 3:1 "),
        ("{\"von\":1,\"nach\":2}\n", "--no-guess", "1:1 2:1 "),
        ("3 2\n2\n1 3\n2\n", "--no-guess", "1:1 2:1 3:1 "),
    ];
    for (table, flags, right) in cases {
        let refused = run(table, flags).on(table).exits(2, "");
        let cures = cures(&refused);
        assert!(!cures.is_empty(), "{table:?}: {}", refused.err);
        assert_eq!(labels(table, &format!("{flags} {}", cures[0])), right, "{table:?}: {}", refused.err);
        cures.iter().for_each(|cure| _ = run(table, &format!("{flags} {cure}")).on(table).ok());
    }
}

#[cfg(unix)]
#[test]
fn flags_that_would_change_the_reading_are_not_said_to_pin_it() {
    let titled = run("My report\n\npayer payee\n17 12\n10 11\n", "--no-guess --columns 1,2").exits(2, "`payer`");
    assert_eq!(cures(&titled), [""; 0]);
    assert!(!run("src,dst\nc,d\n// x,y\n/usr,/bin\n", "").exits(0, "is a comment").err.contains("pins this"));
}

#[test]
fn ends_within_objects_are_offered_by_their_fields() {
    let export = r#"{"type":"node","id":"0"}
{"type":"node","id":"1"}
{"type":"relationship","id":"0","label":"KNOWS","start":{"id":"0"},"end":{"id":"1"}}"#;
    let scratch = Scratch::new();
    assert_eq!(cures(&scratch.write("g", export).sscc("run g").exits(2, "inside")), ["--columns start.id,end.id"]);
    assert_eq!(scratch.sscc("run g --columns start.id,end.id -o -").ok().out, "0\t0\n1\t0\n");
}

#[test]
fn a_square_table_is_offered_as_a_matrix() {
    let refused = Scratch::new().write("g", "d\tA\tB\nA\t0\t1\nB\t1\t0\n").sscc("run g").exits(2, "adjacency matrix");
    assert_eq!(cures(&refused), ["--format matrix"]);
}

#[test]
fn labels_and_pairs_are_joined_by_their_columns() {
    let scratch = Scratch::new();
    scratch.write("old.csv", "src,dst\n1,2\n5,6\n").write("new.csv", "id_l;id_r;score\n2;5;0.9\n8;9;0.9\n");
    for labels in ["labels.tsv", "labels.csv", "labels.parquet"] {
        scratch.sscc(&format!("run old.csv -o {labels}")).ok();
        for files in [format!("{labels} new.csv"), format!("new.csv {labels}")] {
            let joined = scratch.sscc(&format!("run {files} --columns 1,2 -o -")).ok();
            assert_eq!(joined.out, "1\t1\n2\t1\n5\t1\n6\t1\n8\t8\n9\t8\n", "{files}");
        }
    }
    scratch.sscc("run labels.csv new.csv").exits(2, "--columns 1,2");
}

#[test]
fn the_summary_counts_the_lines_that_were_skipped() {
    let scratch = Scratch::new();
    scratch.write("g", "Routes\n\nsrc,dst,km\n----\n1,2,5\n# a\n# b\nsrc,dst,km\n2,3,5\nTotal,,10\n(2 rows)\n");
    let counts = json!({"blank": 1, "comments": 2, "titles": 1, "headers": 1, "decoration": 2, "totals": 1});
    assert_eq!(scratch.sscc("run g --json").ok().json()["skipped"], counts);
    assert!(scratch.sscc("run g").ok().out.contains("skipped     1 line of title, 2 comments, 1 blank line"));
}

#[test]
fn folders_vertices_and_labels_are_held_to_the_same_rule() {
    let scratch = Scratch::new();
    for (folder, part) in [("t/src=NULL", "dst\nx\n"), ("t/src=a", "dst\nb\nc\n")] {
        std::fs::create_dir_all(scratch.path(folder)).unwrap();
        scratch.write(&format!("{folder}/part.csv"), part);
    }
    scratch.sscc("run t --columns src,dst --strict").exits(0, "the folder `src=NULL` stands for a null");
    scratch.sscc("run t --columns src,dst --no-guess").exits(2, "`src=NULL`");

    scratch.write("g.csv", "src,dst\na,b\n").write("people.csv", "id,age\na,3\nc,4\n").write("list", "a\nc\n");
    scratch.sscc("run g.csv --no-guess --vertices people.csv").exits(2, "--vertex-column id");
    let refused = scratch.sscc("run g.csv --no-guess --vertices list").exits(2, "--vertex-separator");
    for flags in ["people.csv --vertex-column id".to_owned(), format!("list {}", cures(&refused)[0])] {
        assert_eq!(
            scratch.sscc(&format!("run g.csv --no-guess -o - --vertices {flags}")).ok().out,
            "a\ta\nb\ta\nc\tc\n"
        );
    }

    scratch.sscc("run g.csv -o labels.csv").ok();
    scratch.sscc("audit g.csv labels.csv --no-guess").ok();
    scratch.sscc("run g.csv -o labels.tsv").ok();
    let refused = scratch.sscc("audit g.csv labels.tsv --no-guess").exits(2, "guessing is off");
    scratch.sscc(&format!("audit g.csv labels.tsv --no-guess {}", cures(&refused)[0])).ok();
}
