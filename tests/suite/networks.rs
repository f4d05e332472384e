//! GraphML, GML, Pajek, adjacency lists, SIF and JSON Lines.

use proptest::prelude::*;
use sscc::Format;

use crate::round_trips::{Edges, graphs, savings};
use crate::support::{by_id, expected, read, seeded};

const FORMATS: [(Format, &str); 6] = [
    (Format::GraphMl, "file"),
    (Format::Gml, "file"),
    (Format::Pajek, "file"),
    (Format::AdjacencyList, "file.adjlist"),
    (Format::Sif, "file.sif"),
    (Format::JsonLines, "file"),
];

/// The graph in this format, with the ids `v0`, `v1` and so on.
fn write(format: Format, vertices: u32, edges: &Edges) -> String {
    let for_vertices = |line: &dyn Fn(u32) -> String| (0..vertices).map(line).collect::<String>();
    let for_edges = |line: &dyn Fn(u32, u32) -> String| edges.iter().map(|&(a, b)| line(a, b)).collect::<String>();
    match format {
        Format::GraphMl => format!(
            "<?xml version=\"1.0\"?>\n<graphml><graph edgedefault=\"directed\">\n{}{}</graph></graphml>\n",
            for_edges(&|a, b| format!("<edge target='v{b}' source=\"&#118;{a}\"><data key=\"w\">1</data></edge>\n")),
            for_vertices(&|v| format!("<node id=\"v{v}\"/><!-- <node id=\"no\"/> -->\n")),
        ),
        Format::Gml => format!(
            "Creator \"me\"\ngraph [\n{}{}]\n",
            for_vertices(&|v| format!("  node [\n id {} label \"v{v}\" graphics [ id 99 ] ]\n", 3 * v)),
            for_edges(&|a, b| format!("  edge [ source {} target {} note \"]\" ]\n", 3 * a, 3 * b)),
        ),
        Format::Pajek => format!(
            "*Vertices {vertices}\n{}*Arcs\n*Edges\n{}",
            for_vertices(&|v| format!("{} \"v{v}\" 0.1 0.2\n", v + 1)),
            for_edges(&|a, b| format!("{} {} 1.0\n", a + 1, b + 1)),
        ),
        Format::AdjacencyList => for_vertices(&|v| {
            format!("v{v}{}\n", for_edges(&|a, b| if a == v { format!(" v{b}") } else { String::new() }))
        }),
        Format::Sif => for_edges(&|a, b| format!("v{a} pp v{b}\n")) + &for_vertices(&|v| format!("v{v}\n")),
        _ => {
            for_edges(&|a, b| format!("{{\"score\": 0.5, \"dst\": \"\\u0076{b}\", \"src\": \"v{a}\"}}\n"))
                + &for_vertices(&|v| format!("{{\"src\": \"v{v}\", \"dst\": null}}\n"))
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn graphs_are_read_back_with_their_isolated_vertices((vertices, edges) in graphs(), saving in savings()) {
        let all = edges.iter().copied().chain((0..vertices).map(|vertex| (vertex, vertex)));
        let right = expected(all.map(|(a, b)| (format!("v{a}"), format!("v{b}"))));
        for (format, name) in FORMATS {
            let loaded = read(name, saving.save(&write(format, vertices, &edges))).unwrap();
            prop_assert_eq!((loaded.format, by_id(&loaded.graph)), (format, right.clone()));
        }
    }
}

#[test]
fn a_document_that_is_cut_short_is_refused() {
    for format in [Format::GraphMl, Format::Gml] {
        let text = write(format, 3, &vec![(0, 1), (1, 2)]);
        for kept in 0..text.trim_end().len() {
            assert!(
                sscc::Reader::new().format(format).read("file", &text.as_bytes()[..kept]).is_err(),
                "{}",
                &text[..kept]
            );
        }
    }
}

#[test]
fn broken_files_name_their_line_and_cause() {
    let nested = |open: &str| open.repeat(100_000);
    let entity = "<?xml version=\"1.0\"?><!DOCTYPE graphml [<!ENTITY e SYSTEM \"other.txt\">]>\n";
    let cases = [
        ("a.graphml", "<graphml><graph>\n<edge source='a'/></graph></graphml>".into(), "line 2", "target"),
        ("a.graphml", format!("{entity}<graphml><graph><node id='&e;'/></graph></graphml>"), "line 2", "entity"),
        ("a.graphml", format!("<graphml><graph>{}", nested("<x>")), "line 1", "nest"),
        ("a.gml", "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]".into(), "line 2", "`2`"),
        ("a.gml", format!("graph [ {}", nested("x [ ")), "line 1", "nest"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n".into(), "line 3", "outside 1..2"),
        ("a.net", "*Vertices 3\n1 a\n2 b".into(), "line 3", "cut short"),
        ("a.net", "*Vertices 30\n*Edges\n1 2 0.5\n3 2".into(), "line 4", "cut short"),
        ("a.adjlist", "Ann Lee,Bob Ray\nBob Ray\n".into(), "line 1", "the separator is unclear"),
        ("a.sif", "a pp b\na pp\n".into(), "line 2", "target"),
        ("a.jsonl", "{\"src\": 1, \"dst\": 2}\n{\"src\": 1, \"dst\": 2\n".into(), "line 2", "JSON"),
        ("a.jsonl", "{\"src\": 1, \"dst\": 2}\n{\"src\": 1, \"dst\": [2]}\n".into(), "line 2", "`[2]`"),
    ];
    for (name, text, line, words) in cases {
        let error = read(name, text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{name}, {line}:")) && error.contains(words), "{error}");
    }
}

#[test]
fn json_integers_keep_all_their_digits() {
    let text = "{\"a_id\": 9007199254740993, \"b_id\": -9223372036854775808}\n";
    assert_eq!(by_id(&read("file", text).unwrap().graph), expected([("9007199254740993", i64::MIN)]));
}

#[test]
fn the_variants_that_tools_write_are_read() {
    let partition = "*partition kinds\n*vertices 3\n1\n1\n2\n";
    let network = "*vertices 3\n1 a\n2 b\n3 C#\n*arcs\n1 2\n";
    let cases = [
        ("a.paj", format!("% A web\n{partition}*network web\n{network}{partition}")),
        ("a.net", format!("A title\n\n{network}")),
        ("a.adjlist", "a b # and a comment\nC#\n".into()),
        ("a.jsonl", "{\"src\":\"a\",\"dst\":\"b\",\"w\":NaN}\n{\"src\":\"C#\",\"dst\":NaN}\n".into()),
    ];
    for (name, text) in cases {
        assert_eq!(by_id(&read(name, text).unwrap().graph), expected([("a", "b"), ("C#", "C#")]), "{name}");
    }
    let quoted = read("a.jsonl", r#"{"src":"NaN","dst":"\"NaN","w":NaN}"#).unwrap();
    assert_eq!(by_id(&quoted.graph), expected([("NaN", "\"NaN")]));
}

#[test]
fn rows_that_may_mean_something_else_are_not_read_without_a_word() {
    let cases = [
        ("a.sif", "source\tinteraction\ttarget\na\tpp\tb\nb\tpp\tc\n", "a header"),
        ("a.sif", "a pp b 0.9\nb pp c 0.4\n", "a score"),
        ("a.sif", "a pp b GRID\nb pp c GRID\nd pp e GRID\nf pp g GRID\n", "a property"),
        ("a.adjlist", "a b\n#c d\n", "`#`"),
        ("a.jsonl", "{\"id\":7}\n{\"source\":1,\"target\":2}\n", "no ends"),
    ];
    for (name, text, words) in cases {
        let error = sscc::Reader::new().strict(true).read(name, text.as_bytes()).expect_err(text).to_string();
        assert!(error.contains(words), "{text:?}: {error}");
    }
}
