//! Scores on the command line.

use serde_json::json;

use crate::support::Scratch;

/// Two groups of three, and the one weak pair that chains them.
const PAIRS: &str = "id_l,id_r,p\na,b,0.95\nb,c,0.9\na,c,0.5\nx,y,0.99\ny,=z,0.9\nc,x,0.6\na,y,0.2\nq,a,\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pairs.csv", PAIRS).write("truth.csv", "id,cluster\na,1\nb,1\nc,1\nx,2\ny,2\n=z,2\nq,3\n");
    scratch
}

#[test]
fn levels_labels_and_links_are_written() {
    let scratch = scratch();
    for mode in ["", "--stream", "--device gpu"] {
        let line = format!(
            "thresholds pairs.csv --score p --at .6,0.90 --truth truth.csv -o l.csv --links k.tsv --json {mode}"
        );
        let summary = scratch.sscc(&line).ok().json();
        let chained = json!({"threshold": 0.6, "components": 2, "largest": 6, "singletons": 1, "precision": 0.4, "recall": 1.0, "f1": 12.0 / 21.0});
        assert_eq!(
            (&summary["levels"][0], &summary["best"]["threshold"], &summary["verified"]),
            (&chained, &json!(0.9), &json!(true))
        );
        let labels =
            "vertex,component_.6,component_0.90\n'=z,'=z,'=z\na,'=z,a\nb,'=z,a\nc,'=z,a\nq,q,q\nx,'=z,'=z\ny,'=z,'=z\n";
        assert_eq!(scratch.text("l.csv"), labels.replace('\n', "\r\n"));
        let links = "source target score source_size target_size\nx y 0.99 1 1\na b 0.95 1 1\n=z y 0.9 1 2\nb c 0.9 2 1\nc x 0.6 3 3\n";
        assert_eq!(scratch.text("k.tsv"), links.replace(' ', "\t"));
    }
    let table = scratch.sscc("thresholds pairs.csv --score p").ok().out;
    assert!(table.ends_with("singletons\n     0.99           6        2           5\n     0.95           5        2           3\n      0.9           3        3           1\n      0.6           2        6           1\n"), "{table}");
}

#[test]
fn a_path_and_a_cap_go_by_the_scores() {
    let scratch = scratch();
    assert_eq!(scratch.sscc("path pairs.csv a y").ok().out, "a\ny\n");
    for mode in ["", "--stream"] {
        let sscc = |line: &str| scratch.sscc(&format!("{line} {mode}"));
        assert_eq!(sscc("path pairs.csv a y --score p").ok().out, "a\nb\t0.95\nc\t0.9\nx\t0.6\ny\t0.99\n");
        assert_eq!(sscc("path pairs.csv a y --distance p --json").ok().json()["scores"], json!([0.2]));
        sscc("path pairs.csv a q --score p").exits(1, "no chain");

        assert_eq!(sscc("run pairs.csv --score p --json").ok().json()["components"], 2);
        let ran = sscc("run pairs.csv --score p --max-size 2 --vertices truth.csv --annotate -").ok();
        assert_eq!(ran.out, "id,cluster,component\na,1,a\nb,1,a\nc,1,c\nx,2,x\ny,2,x\n=z,2,'=z\nq,3,q\n");
        sscc("run pairs.csv --score p --max-size 2 --certificate c.cert").exits(2, "no certificate can prove them");
    }
}

#[test]
fn scores_come_from_every_format_that_has_them() {
    let graphml = r#"<graphml><key id="d" for="edge" attr.name="weight"><default>0.5</default></key><graph>
        <edge source="1" target="2"><data key="d">0.25</data></edge><edge source="2" target="3"/></graph></graphml>"#;
    let gml = "graph [ edge [ source 1 target 2 weight 0.25 ] node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 2 target 3 weight 0.5 ] ]";
    let padding = "1,2,-1\n".repeat(9);
    for (name, text) in [
        ("g.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.25\n3 2 5D-1\n"),
        ("g.graphml", graphml),
        ("g.gml", gml),
        (
            "g.jsonl",
            "{\"src\":1,\"dst\":2,\"weight\":0.25}\n{\"src\":2,\"dst\":3,\"weight\":\"0.5\"}\n{\"src\":1,\"dst\":3,\"weight\":NaN}\n",
        ),
        ("g.csv", "src;dst;weight\n1;2;0,25\n2;3;0,5\n1;3;NA\n"),
        ("h.csv", &format!("src,dst,weight\n1,1,1\n1,2,.25\n1,3,nan\n1,3,\n,3,1\n2,3,5e-1\n{padding}")),
    ] {
        let ran =
            Scratch::new().write(name, text).sscc(&format!("thresholds {name} --score weight --links -")).on(name).ok();
        assert_eq!(ran.out.split_once('\n').unwrap().1, "2\t3\t0.5\t1\t1\n1\t2\t0.25\t1\t2\n", "{name}");
    }
}

#[test]
fn what_has_no_usable_scores_is_refused() {
    let scratch = scratch();
    scratch.write("words.csv", "src,dst,p\n1,2,0.5\n2,3,high\n").write("long.csv", "src,dst,p\n1,2,9007199254740993\n");
    scratch
        .write("g.graph", "2 1\n2\n1\n")
        .write("twice.csv", "id,cluster\na,1\na,2\n")
        .write("others.csv", "id,cluster\nA,1\n");
    for (line, words) in [
        ("words.csv --score p", "words.csv, line 3: the score `high` is not a number"),
        ("long.csv --score p", "line 2: the score 9007199254740993 has more digits"),
        ("pairs.csv --score q", "columns  1 `id_l`, 2 `id_r`, 3 `p`"),
        ("pairs.csv", "give --score"),
        ("pairs.csv --score p --distance p", "cannot be used with"),
        ("pairs.csv --score p --key id_l", "cannot be used with"),
        ("pairs.csv --score p --at nan", "finite numbers"),
        ("pairs.csv --score p --algorithm sslp", "no thresholds"),
        ("pairs.csv --score p --truth twice.csv", "two labels for `a`"),
        ("pairs.csv --score p --truth others.csv", "labels none of the vertices"),
        ("islands.mtx --score value", "they have no value"),
        ("g.graph --score weight", "not metis"),
    ] {
        scratch.sscc(&format!("thresholds {line} -o l.csv")).exits(2, words);
        assert!(!scratch.path("l.csv").exists());
    }
    let unproven = scratch
        .sscc("thresholds pairs.csv --score p --device cpu --max-sweeps 1 -o l.csv --json")
        .exits(1, "no proven answer");
    assert!(unproven.json()["levels"].is_null() && !scratch.path("l.csv").exists());
}

#[test]
fn the_report_is_one_page_in_which_ids_stay_text() {
    let scratch = Scratch::new();
    scratch.write("<i>.csv", "src,dst,p\n<script>alert(1)</script>,\"\"\"><img src=x>\",0.5\nb,c,inf\n");
    scratch.sscc("thresholds <i>.csv --score p --report r.html").ok();
    let page = scratch.text("r.html");
    assert!(
        page.contains("&lt;script&gt;alert(1)")
            && page.contains("Thresholds of &lt;i&gt;.csv")
            && page.contains("<svg")
    );
    assert!(["<script", "<img", "<i>", "http://", "https://", "NaN"].iter().all(|part| !page.contains(part)), "{page}");
}
