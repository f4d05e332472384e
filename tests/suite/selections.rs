//! Choosing rows, vertices and ids.

use sscc::{Reader, Source};

use crate::support::{ById, Scratch, by_id, expected};

fn filtered(table: &str, tests: &[&str]) -> sscc::Result<ById> {
    let reader = tests.iter().fold(Reader::new(), |reader, test| reader.filter(test.parse().unwrap()));
    Ok(by_id(&reader.read("file", table.as_bytes())?.graph))
}

#[test]
fn a_row_that_fails_a_test_links_nothing_but_keeps_its_vertices() {
    let table = "id1,id2,score,kind\n1,2,0.9,same\n3,4,0.5,near\n5,6,,same\n7,8,1e1,\n";
    let cases: [(&[&str], &[u32]); 8] = [
        (&["score>=0.9"], &[1, 7]),
        (&["score>0.9"], &[7]),
        (&["score < 0.9"], &[3]),
        (&["3<=0.9"], &[1, 3]),
        (&["score=0.50"], &[3]),
        (&["score!=10"], &[1, 3]),
        (&["kind!=same"], &[3]),
        (&["kind=same", "score>0"], &[1]),
    ];
    for (tests, linked) in cases {
        let edges = linked.iter().map(|&first| (first, first + 1)).chain((1..=8).map(|vertex| (vertex, vertex)));
        assert_eq!(filtered(table, tests).unwrap(), expected(edges), "{tests:?}");
    }
}

#[test]
fn integers_are_compared_exactly() {
    let table = "src,dst,n\n1,2,9007199254740993\n3,4,9007199254740992\n";
    assert_eq!(filtered(table, &["n>9007199254740992"]).unwrap(), expected([(1, 2), (3, 3), (4, 4)]));
}

#[test]
fn a_value_that_cannot_be_compared_is_an_error_with_its_line() {
    let table = "id1,id2,score\n1,2,0.9\n3,4,high\n";
    let error = filtered(table, &["score>0.5"]).unwrap_err().to_string();
    assert!(error.starts_with("file, line 3:") && error.contains("`high`"), "{error}");
    assert!(filtered(table, &["scor>0.5"]).unwrap_err().to_string().contains("no column is named `scor`"));
    let matrix = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.0\n2 3 -1\n";
    assert_eq!(filtered(matrix, &["value!=0"]).unwrap(), expected([(1, 1), (2, 3)]));
}

#[test]
fn times_and_truth_values_compare_however_they_are_spelled() {
    let table = "src,dst,at,sure\n1,2,2020-01-01 00:00:00,t\n3,4,2020-01-01T15:00:00.50Z,0\n";
    let (first, second) = (expected([(1, 2), (3, 3), (4, 4)]), expected([(1, 1), (2, 2), (3, 4)]));
    for test in ["at=2020-01-01", "at<2020-01-01T12:00", "sure=true", "sure!=FALSE"] {
        assert_eq!(filtered(table, &[test]).unwrap(), first, "{test}");
    }
    for test in ["at>2020-01-01", "at=2020-01-01 15:00:00.5", "sure=false"] {
        assert_eq!(filtered(table, &[test]).unwrap(), second, "{test}");
    }
}

#[test]
fn a_slip_in_a_test_does_not_pass_for_text() {
    let table = "id_l,id_r,score,zip_l,zip_r\n1,2,100,a,a\n4,3,50,b,c\n";
    for (test, words) in [("score>=90%", "is a number"), ("id_l<id_r", "two columns"), ("zip_l=zip_r", "two columns")] {
        assert!(filtered(table, &[test]).unwrap_err().to_string().contains(words), "{test}");
    }
    let loaded = Reader::new().filter("zip_l=z".parse().unwrap()).read("file", table.as_bytes()).unwrap();
    assert!(loaded.notes.concat().contains("no row passes"));
}

#[test]
fn unmatched_records_get_a_label() {
    let scratch = Scratch::new();
    scratch.write("pairs.csv", "id_l,id_r\n7,3\n").write("people.csv", "name,key\nAnn,3\n\"Lee, Bo\",5\nCy,7\n");
    for mode in ["", "--stream"] {
        let ran = scratch.sscc(&format!("run pairs.csv --vertices people.csv --vertex-column key -o - {mode}"));
        assert_eq!(ran.ok().out, "3\t3\n5\t5\n7\t3\n");
    }
    scratch.sscc("run pairs.csv --vertices people.csv -o people.csv").exits(2, "it is an input");
}

#[test]
fn vertices_are_read_as_the_edges_kind_of_id() {
    let load = |vertices: &'static str| {
        let table = Source::reader("vertices", vertices.as_bytes());
        Reader::new().load(Source::reader("edges", &b"7,3\n"[..]).vertices(table)).unwrap()
    };
    assert_eq!(by_id(&load("id\n3.0\n5.0\n").graph), expected([(7, 3), (5, 5)]));
    assert!(load("name,id\noak,3\nelm,5\n").notes.concat().contains("not an integer, among integers"));
}

#[test]
fn two_id_spaces_stay_apart() {
    let table = || Source::reader("file", "Person.id|Tag.id\n1|1\n2|1\n".as_bytes());
    assert!(Reader::new().load(table()).unwrap_err().to_string().contains("both have the id `1`"));
    let more = Source::reader("tags", "id\n2\n".as_bytes());
    let graph = Reader::new().bipartite(true).load(table().target_vertices(more)).unwrap().graph;
    assert_eq!(by_id(&graph), expected([("source|1", "target|1"), ("source|2", "target|1"), ("target|2", "target|2")]));
}

#[test]
fn ids_of_several_columns_stay_distinct_in_labels_and_certificates() {
    let scratch = Scratch::new();
    scratch.write("g.csv", "a,b,c,d\nx|y,z,p,1\nx,y|z,p,2\nx\\,y|z,p,3\nx\\|y,z,p,4\n");
    let flags = "--source a,b --target c,d";
    let summary = scratch.sscc(&format!("run g.csv {flags} -o labels.csv --certificate c --json")).ok().json();
    assert!(summary["vertices"] == 8 && summary["components"] == 4);
    scratch.sscc(&format!("verify g.csv c {flags}")).ok();
    scratch.sscc(&format!("audit g.csv labels.csv {flags}")).ok();
}

#[test]
fn an_id_that_recurs_in_another_dataset_is_refused() {
    let table = "weight,dataset_l,dataset_r,id_l,id_r\n0.5,a,b,1,2\n0.5,a,b,2,3\n";
    let error = Reader::new().read("file", table.as_bytes()).unwrap_err().to_string();
    assert!(error.contains("may stand for several records"), "{error}");
}

#[test]
fn a_list_of_vertices_is_not_split_inside_its_ids() {
    for inside in [" ", "|", ";", ",", ", ", " | "] {
        let [ann, bo, cy] = [("Ann", "Lee"), ("17", "Li"), ("Cy", "3")].map(|(a, b)| format!("{a}{inside}{b}"));
        let edge_files = [format!("src\tdst\n{ann}\t{bo}\n"), format!("{{\"src\":\"{ann}\",\"dst\":\"{bo}\"}}\n")];
        let lists = [
            (format!("id\n{ann}\n{bo}\n{cy}\n"), None),
            (format!("id\n{ann}\n{bo}\n{cy}\n"), Some("id")),
            (format!("kunde\n{cy}\n"), Some("kunde")),
            (format!("{cy}\n{bo}\n"), None),
            (format!("{cy}\n{bo}\n"), Some("1")),
            (format!("{cy}\n"), None),
        ];
        for (edges, (list, column)) in edge_files.iter().flat_map(|edges| lists.iter().map(move |list| (edges, list))) {
            let source = Source::reader("edges", edges.as_bytes()).vertices(Source::reader("list", list.as_bytes()));
            let loaded = Reader::new().vertex_columns(*column).load(source).unwrap();
            assert_eq!(
                by_id(&loaded.graph),
                expected([(&ann, &bo), (&cy, &cy)]),
                "{list:?} {column:?} beside {edges:?}"
            );
        }
    }
}

#[test]
fn a_table_of_vertices_is_split_where_its_fields_are_the_ids() {
    for table in ["ann|Ann Lee\ncy|Cy Ng\n", "id name\nann Ann\ncy Cy\n", "Our people\nid,age\nann,31\ncy,45\n"] {
        let source = Source::reader("edges", &b"ann,bo\n"[..]).vertices(Source::reader("table", table.as_bytes()));
        let graph = Reader::new().load(source).unwrap().graph;
        assert_eq!(by_id(&graph), expected([("ann", "bo"), ("cy", "cy")]), "{table:?}");
    }
}

#[test]
fn vertices_that_share_no_id_with_the_edges_get_a_warning_that_strict_lets_pass() {
    let scratch = Scratch::new();
    scratch.write("g.csv", "src,dst\n1,2\n").write("apart.csv", "id\n31\n45\n").write("shared.csv", "id\n2\n45\n");
    for flags in ["--strict", "--strict --stream", "--bipartite"] {
        let ran = scratch.sscc(&format!("run g.csv --vertices apart.csv --json {flags}"));
        let summary = ran.exits(0, "warning: apart.csv: the table of vertices shares no id").json();
        assert!(summary["vertices"] == 4 && summary["warnings"].as_array().unwrap().len() == 1);
    }
    assert_eq!(scratch.sscc("run g.csv --vertices shared.csv").ok().err, "");
    assert_eq!(scratch.sscc("run g.csv --bipartite --target-vertices shared.csv").ok().err, "");
    assert_eq!(scratch.sscc("run islands.mtx --vertices shared.csv").ok().err, "");
}
