//! The questions that come after the labels: which clusters, why, and whether another tool is right.

use serde_json::json;

use crate::support::Scratch;

/// A ring of five with a tail, a pair, and a vertex alone.
fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("g.csv", "source,target\na,b\nb,c\nc,d\nd,e\ne,a\ne,f\nx,y\nz,z\n");
    scratch
}

#[test]
fn components_are_picked_by_size_or_by_a_member() {
    let scratch = scratch();
    assert_eq!(scratch.sscc("run g.csv --min-size 2 --sizes -").ok().out, "a\t6\nx\t2\n");
    assert_eq!(scratch.sscc("run g.csv --containing y --containing z -o -").ok().out, "x\tx\ny\tx\nz\tz\n");
    assert_eq!(scratch.sscc("run g.csv --containing y --labels rank -o -").ok().out, "x\t1\ny\t1\n");
    scratch.sscc("run g.csv --containing q -o -").exits(2, "`q`");
    let sizes = &scratch.sscc("run g.csv --json").ok().json()["sizes"];
    assert_eq!(*sizes, json!({"singletons": 1, "median": 2, "largest": [6, 2, 1]}));
}

#[test]
fn a_path_is_a_shortest_one() {
    for mode in ["", "--stream"] {
        let path = |ends: &str| scratch().sscc(&format!("path g.csv {ends} --json {mode}"));
        assert_eq!(path("b f").ok().json()["path"], json!(["b", "a", "e", "f"]));
        assert_eq!(path("z z").ok().json()["path"], json!(["z"]));
        assert!(path("a x").exits(1, "no chain").json()["path"].is_null());
        path("a q").exits(2, "`q`");
    }
}

#[test]
fn an_audit_compares_partitions_and_counts_each_kind_of_error() {
    let right = "a,7\nb,7\nc,7\nd,7\ne,7\nf,7\nx,a\ny,a\nz,0\n";
    let audit =
        |labels: &str| scratch().write("l.csv", format!("id,cluster\n{labels}")).sscc("audit g.csv l.csv --json");
    assert_eq!(audit(right).ok().json()["right"], true);
    let cases = [
        (right.replace("z,0", "z,a"), "false_merges", json!(["x", "z"])),
        (right.replace("y,a", "y,b"), "false_splits", json!(["x", "y"])),
        (right.replace("c,7\n", ""), "missing", json!(["c"])),
        (right.replace("c,7\n", "c,\n"), "missing", json!(["c"])),
        (format!("{right}q,9\n"), "unknown", json!(["q"])),
        (format!("{right}b,7\n"), "repeated", json!(["b"])),
    ];
    for (labels, kind, example) in cases {
        let found = audit(&labels).exits(1, "not the graph's components").json();
        for other in ["false_merges", "false_splits", "missing", "unknown", "repeated"] {
            assert_eq!(found[other]["count"], u32::from(other == kind), "{other} in {labels}");
        }
        assert_eq!(found[kind]["example"], example);
    }
}

#[test]
fn an_audit_takes_its_columns_in_any_order_and_its_own_output() {
    let scratch = scratch();
    let rows = "abcdefxyz".chars().zip("111111223".chars()).map(|(id, label)| format!("{label};0.5;{id}\n"));
    scratch.write("l.csv", format!("component;score;id\n{}", rows.collect::<String>())).sscc("audit g.csv l.csv").ok();
    for file in ["labels", "labels.csv.gz", "labels.parquet"] {
        scratch.sscc(&format!("run g.csv -o {file}")).ok();
        scratch.sscc(&format!("audit g.csv {file} --stream")).ok();
    }
}
