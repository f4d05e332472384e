//! Whatever sscc writes, it reads back as it was.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use sscc::{Certificate, Graph, GraphBuilder, GraphFile, Reader, Source, TableFormat};

use crate::support::{by_id, expected, read, seeded};

const TABLES: [TableFormat; 3] = [TableFormat::Tsv, TableFormat::Csv, TableFormat::Parquet];

/// Ids that pass for missing values, numbers, comments, decoration, formulas and other formats.
const AWKWARD: [&str; 30] = [
    "NA",
    "NULL",
    "nan",
    "None",
    "\\N",
    "#N/A",
    "7.0",
    "-3.00",
    "2e+05",
    "1.0E7",
    "007",
    "#tag",
    "# c",
    "%x",
    "//y",
    "---",
    "(2 rows)",
    "Total",
    "=1+1",
    "'=1",
    "a,b",
    "a b",
    "a\tb",
    "a|b",
    "a;b",
    "\"q\"",
    " padded ",
    "two\nlines",
    "é",
    "{x}",
];
/// Ids that pass for the names of columns.
const NAMES: [&str; 8] = ["vertex", "component", "id", "cluster", "source", "target", "source_vertex", "label"];

/// Edges between `words` and integers, of which either may be nearly all.
fn edges(words: Vec<&'static str>) -> impl Strategy<Value = Vec<(String, String)>> {
    (select(&[0u32, 1, 30][..]), select(&[2usize, 4, 60][..])).prop_flat_map(move |(integers, most)| {
        let word = select(words.clone()).prop_map(str::to_owned);
        let id = prop_oneof![1 => word, integers => (0..40u32).prop_map(|number| (100 + number).to_string())];
        prop::collection::vec((id.clone(), id), 1..most)
    })
}

fn build(edges: &[(String, String)]) -> Graph {
    let builder = GraphBuilder::new();
    builder.add(edges.iter().map(|(a, b)| (a, b)).collect()).unwrap();
    builder.build().unwrap()
}

/// The ids that `--bipartite` gives to the ends.
fn on_two_sides(edges: &[(String, String)]) -> Vec<(String, String)> {
    let escaped = |id: &str| id.replace('\\', "\\\\").replace('|', "\\|");
    edges.iter().map(|(a, b)| (format!("source|{}", escaped(a)), format!("target|{}", escaped(b)))).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn labels_and_certificates_pass_their_own_checks(edges in edges([&AWKWARD[..], &NAMES].concat()), bipartite: bool) {
        let graph = build(&if bipartite { on_two_sides(&edges) } else { edges });
        let components = sscc::components(&graph).unwrap();
        for (format, by_rank) in TABLES.into_iter().flat_map(|format| [(format, false), (format, true)]) {
            let mut bytes = Vec::new();
            components.export().by_rank(by_rank).write_labels(&mut bytes, format).unwrap();
            let case = format!("{format:?}: {:?}", String::from_utf8_lossy(&bytes));
            let (labels, _) = Reader::new().strict(true).read_labels(Source::reader("labels", &bytes[..])).expect(&case);
            let audit = components.audit(&labels).unwrap();
            prop_assert!(audit.is_right(), "{}: {:?}", case, audit);
        }
        let certificate = Certificate::from_bytes(&components.certificate().to_bytes()).unwrap();
        let verified = certificate.verify(&graph).unwrap();
        prop_assert_eq!(verified.labels(), components.labels());
    }

    /// With no header, the first edge of a TSV file may itself be a header's names, so those are left out.
    #[test]
    fn an_edge_list_gives_its_graph(edges in edges(AWKWARD.to_vec()), bipartite: bool) {
        // The largest component is connected.
        let bridges: Vec<_> = edges.windows(2).map(|two| (two[1].0.clone(), two[0].1.clone())).collect();
        let edges = [edges, bridges].concat();
        let mut edges = if bipartite { on_two_sides(&edges) } else { edges };
        edges.retain(|(a, b)| a != b);
        prop_assume!(!edges.is_empty());
        for format in TABLES {
            let mut bytes = Vec::new();
            build(&edges).write(&mut bytes, GraphFile::Edges(format)).unwrap();
            let case = format!("{format:?}: {:?}", String::from_utf8_lossy(&bytes));
            let reader = if format == TableFormat::Tsv && !bipartite { Reader::new().header(false) } else { Reader::new() };
            let loaded = reader.read("core.tsv", &bytes[..]).expect(&case);
            prop_assert_eq!(by_id(&loaded.graph), expected(edges.iter().cloned()), "{}", case);
        }
    }

    #[test]
    fn a_numbered_graph_keeps_its_degrees(edges in edges(AWKWARD.to_vec())) {
        let degrees = |graph: &Graph| {
            let mut counts = BTreeMap::new();
            by_id(graph).values().for_each(|row| *counts.entry(row.len()).or_insert(0) += 1);
            counts
        };
        let graph = build(&edges);
        for (name, kind) in [("core.mtx", GraphFile::Mtx), ("core.sg", GraphFile::Sg)] {
            let mut bytes = Vec::new();
            graph.write(&mut bytes, kind).unwrap();
            prop_assert_eq!(degrees(&read(name, bytes).unwrap().graph), degrees(&graph));
        }
    }
}

#[test]
fn another_tools_floats_and_missing_labels_keep_their_meaning() {
    let components = sscc::components(&read("g", "1 2\n3 3\n").unwrap().graph).unwrap();
    let (labels, _) = Reader::new().read_labels(Source::reader("labels", &b"1\t1\n2\t1\n3\tNA\n"[..])).unwrap();
    assert_eq!(components.audit(&labels).unwrap().missing.example, ["3"]);
    let (labels, _) = Reader::new().read_labels(Source::reader("labels", &b"1.0\t0\n2.0\t0\n3.0\t1\n"[..])).unwrap();
    assert!(components.audit(&labels).unwrap().is_right());
}
