//! Files of the other formats that are odd or broken.

use sscc::{Error, Format, Reader};

use crate::support::{Scratch, by_id, expected, read};

const BANNER: &str = "%%MatrixMarket matrix coordinate real general\n";

#[test]
fn stored_zeros_are_edges_only_in_coordinate_files() {
    let stored = read("file", format!("{BANNER}3 3 1\n1 2 0\n")).unwrap();
    assert_eq!(by_id(&stored.graph), expected([(1, 2), (3, 3)]));
    let array = read("file", "%%MatrixMarket matrix array real general\n3 3\n0 0.0 1D-400\n-0 5 0e7\n0 0 0\n").unwrap();
    assert_eq!(by_id(&array.graph), expected([(1, 3), (2, 2)]));
}

#[test]
fn metis_survives_an_editor_that_trims_the_last_blank_lines() {
    let loaded = read("file.graph", "4 1\n2\n1").unwrap();
    assert_eq!(by_id(&loaded.graph), expected([(1, 2), (3, 3), (4, 4)]));
    assert!(loaded.notes[0].contains("last 2 vertices"));
}

#[test]
fn a_file_that_is_both_metis_and_an_edge_list_goes_by_its_name() {
    let square = "4 4\n2 4\n1 3\n2 4\n1 3\n";
    assert_eq!(
        ["a.graph", "a.el", "a"].map(|name| read(name, square).unwrap().format),
        [Format::Metis, Format::Edges, Format::Metis]
    );
    assert!(read("a", square).unwrap().reading.doubts[0].cures[0].settings == [sscc::Setting::Format(Format::Edges)]);
}

#[test]
fn broken_text_files_name_their_line_and_cause() {
    let cases = [
        ("a.mtx", format!("{BANNER}3 3 2\n1 2 1\n"), "line 2: 2 entries are declared, but 1"),
        ("a.mtx", format!("{BANNER}3 3 2\n1 2 1\n0 1 1\n"), "line 4: the index `0` is outside 1..3"),
        ("a.mtx", format!("{BANNER}3 3 1\n1 x 1\n"), "line 3: `x` is not a vertex number"),
        ("a.mtx", format!("{BANNER}3 4 0\n"), "line 2: the matrix is rectangular"),
        ("a.mtx", "3 3 2\n1 2\n".into(), "line 1: the %%MatrixMarket banner is missing, and 2 entries"),
        (
            "a.mtx",
            "%%MatrixMarket matrix array real symmetric\n2 2\n1\n1\n".into(),
            "line 2: the array needs 3 numbers",
        ),
        ("a.graph", "3 2\n2\n1 3\n".into(), "line 1: the header declares 3 vertices, but only 2"),
        ("a.graph", "2 1\n2\n1\n1\n".into(), "line 4: the header declares 2 vertices, but more"),
        ("a.graph", "3 1\n3\n1\n".into(), "line 1: the header declares 3 vertices"),
        ("a.graph", "3 1\n2\n\n1\n\n".into(), "line 1: 4 lines follow for 3 vertices"),
        ("a.graph", "2 1 1\n2 7\n1\n".into(), "line 3: the header's fmt declares edge weights"),
        ("a.gr", "p sp 3 2\na 1 2 5\n".into(), "line 1: 2 edges are declared, but 1"),
        ("a.col", "c x\np edge 3 1\ne 1 4\n".into(), "line 3: the index `4`"),
        ("a.col", "e 1 2\n".into(), "line 1: the problem line"),
    ];
    for (name, text, words) in cases {
        let error = read(name, &text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{name}, {words}")), "{error}");
    }
}

#[test]
fn binary_files_are_validated() {
    let egr = |words: &[u32]| read("a.egr", words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>());
    assert_eq!(by_id(&egr(&[3, 2, 0, 2, 2, 2, 2, 1]).unwrap().graph), expected([(0, 1), (0, 2)]));
    let cases: [(&[u32], &str); 6] = [
        (&[3, 2, 0, 2, 2, 2, 2], "truncated"),
        (&[3, 2, 0, 2, 1, 2, 2, 1], "offset of vertex 2"),
        (&[3, 2, 1, 2, 2, 2, 2, 1], "offset of vertex 0"),
        (&[3, 2, 0, 1, 1, 1, 2, 1], "do not end"),
        (&[3, 2, 0, 2, 2, 2, 3, 1], "neighbour 3"),
        (&[3, 2, 0, 2, 2, 2, 2, 1, 0, 0, 0], "more data"),
    ];
    for (words, cause) in cases {
        let error = egr(words).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn graphalytics_takes_its_vertices_from_the_second_file() {
    let scratch = Scratch::new();
    scratch.write("g.v", "5\n9000000000\n7\n").write("g.e", "5 9000000000 0.5\n");
    for name in ["g.v", "g.e"] {
        let graph = Reader::new().read_path(scratch.path(name)).unwrap().graph;
        assert_eq!(by_id(&graph), expected([(5u64, 9_000_000_000u64), (7, 7)]));
    }
    scratch.write("g.e", "5 7\n5 6\n").sscc("run g.e").exits(2, "g.e, line 2: the vertex `6` is not in the .v file");
    scratch.sscc("run g.e --output g.v").exits(2, "it is an input");
    scratch.sscc("run g.e --no-header").exits(2, "not graphalytics");
    scratch.sscc("run islands.mtx --format graphalytics").exits(2, "two files");
}

#[test]
fn a_missing_file_and_a_graph_too_large_are_told_from_a_broken_one() {
    let missing = Reader::new().read_path(Scratch::new().path("missing"));
    assert!(matches!(missing, Err(Error::Input { io: Some(std::io::ErrorKind::NotFound), .. })));
    assert!(matches!(read("a.gr", "p sp 1000000000000 1"), Err(Error::TooLarge { .. })));
    assert!(matches!(read("a.gr", "p sp 1 1"), Err(Error::Input { line: Some(1), io: None, .. })));
}
