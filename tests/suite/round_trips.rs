//! Random graphs, written here in every format and spelling, are read back as they were.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::Write;

use proptest::prelude::*;
use proptest::sample::select;
use sscc::{Format, Graph, Reader};

use crate::support::{arcs, by_id, expected, read, seeded};

pub type Edges = Vec<(u32, u32)>;

pub fn graphs() -> impl Strategy<Value = (u32, Edges)> {
    (2u32..25).prop_flat_map(|vertices| (Just(vertices), prop::collection::vec((0..vertices, 0..vertices), 1..40)))
}

pub const CODECS: usize = 5;

/// `bytes` as they are, or compressed in two members.
pub fn compress(codec: usize, bytes: &[u8]) -> Vec<u8> {
    let member = |bytes: &[u8]| -> std::io::Result<Vec<u8>> {
        macro_rules! through {
            ($encoder:expr) => {{
                let mut encoder = $encoder;
                encoder.write_all(bytes)?;
                encoder.finish()
            }};
        }
        match codec {
            0 => Ok(bytes.to_vec()),
            1 => through!(flate2::write::GzEncoder::new(Vec::new(), Default::default())),
            2 => through!(bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast())),
            3 => zstd::encode_all(bytes, 1),
            _ => through!(lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0))?),
        }
    };
    let (first, second) = bytes.split_at(bytes.len() / 3);
    [member(first).unwrap(), member(second).unwrap()].concat()
}

/// How text is saved: its line ending, its encoding and its compression.
#[derive(Clone, Debug)]
pub struct Saving(&'static str, usize, usize);

pub fn savings() -> impl Strategy<Value = Saving> {
    (select(&["\n", "\r\n", "\r"][..]), 0..4usize, 0..CODECS)
        .prop_map(|(ending, encoding, codec)| Saving(ending, encoding, codec))
}

impl Saving {
    pub fn save(&self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{}", text.replace('\n', self.0));
        let bytes = match self.1 {
            0 => marked.as_bytes()[3..].to_vec(),
            1 => marked.into_bytes(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        compress(self.2, &bytes)
    }
}

fn rows(vertices: u32, edges: &Edges) -> Vec<BTreeSet<u32>> {
    let row = |vertex| {
        edges
            .iter()
            .flat_map(|&(a, b)| [(a, b), (b, a)])
            .filter(|&(a, b)| a == vertex && b != a)
            .map(|(_, b)| b)
            .collect()
    };
    (0..vertices).map(row).collect()
}

#[track_caller]
fn assert_numbered(name: &str, bytes: &[u8], format: Format, first: u32, (vertices, edges): &(u32, Edges)) {
    let right =
        expected(edges.iter().copied().chain((0..*vertices).map(|v| (v, v))).map(|(a, b)| (a + first, b + first)));
    for loaded in [read(name, bytes).unwrap(), Reader::new().format(format).read("misnamed.csv", bytes).unwrap()] {
        assert_eq!((loaded.format, by_id(&loaded.graph)), (format, right.clone()));
    }
}

fn ids() -> impl Strategy<Value = Vec<String>> {
    let kinds =
        ["[1-9][0-9]{0,2}", "[1-9][0-9]{5,9}", "-?[0-9]{1,24}", "[g-m][g-mé_.]{2,6}", "[G-M][g-m ,;|\"'é#]{0,6}[g-m]"];
    select(kinds.to_vec()).prop_flat_map(|kind| prop::collection::vec(kind, 25))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn edge_lists(
        (_, edges) in graphs(), ids in ids(), saving in savings(), separator in select(&[",", ";", "\t", "|", " ", ", ", "   "][..]),
        (header, title, all_quoted, weights, gaps) in any::<(bool, bool, bool, bool, bool)>(),
    ) {
        let cell = |id: &str| if all_quoted || id.contains([' ', ',', ';', '|', '"']) { format!("\"{}\"", id.replace('"', "\"\"")) } else { id.into() };
        let mut text = String::from(if gaps { "# made for a test\n\n" } else { "" });
        if header {
            text += if title { "Links\n" } else { "" };
            text += &if weights { ["weight", "target", "source"].map(cell).join(separator) } else { ["Source", "Target"].map(cell).join(separator) };
            text += "\n";
        }
        for (index, &(a, b)) in edges.iter().enumerate() {
            let mut cells = vec![cell(&ids[a as usize]), cell(&ids[b as usize])];
            if weights {
                cells.insert(if header { 0 } else { 2 }, "0.5".into());
            }
            writeln!(text, "{}{}", cells.join(separator), if gaps && index % 5 == 4 { "\n" } else { "" }).unwrap();
        }
        let loaded = read("file.txt", saving.save(&text)).unwrap();
        prop_assert_eq!(by_id(&loaded.graph), expected(edges.iter().map(|&(a, b)| (&ids[a as usize], &ids[b as usize]))), "{}", text);
    }

    #[test]
    fn matrix_market(
        graph in graphs(), saving in savings(), array: bool,
        (field, zero, value) in select(&[("real", "0.0", "-1e-3"), ("integer", "0", "7"), ("complex", "0 0", "0 2.5"), ("pattern", "", "")][..]),
        symmetry in select(&["general", "symmetric", "skew-symmetric", "Hermitian"][..]),
    ) {
        let (vertices, edges, array) = (graph.0, &graph.1, array && field != "pattern");
        let mut text = format!("%%MatrixMarket matrix {} {field} {symmetry}\n% note\n\n {vertices} {vertices}", if array { "array" } else { "coordinate" });
        if array {
            for column in 0..vertices {
                let top = match symmetry { "general" => 0, "skew-symmetric" => column + 1, _ => column };
                let is_edge = |row| edges.contains(&(row, column)) || (symmetry != "general" && edges.contains(&(column, row)));
                (top..vertices).for_each(|row| write!(text, "\n{}", if is_edge(row) { value } else { zero }).unwrap());
            }
        } else {
            write!(text, " {}", edges.len()).unwrap();
            edges.iter().for_each(|(a, b)| write!(text, "\n{} {} {value}", a + 1, b + 1).unwrap());
        }
        assert_numbered("", &saving.save(&text), Format::Mtx, 1, &graph);
    }

    #[test]
    fn metis(graph in graphs(), saving in savings(), (sizes, weights, edge_weights) in (0..2usize, 0..3usize, 0..2usize)) {
        let rows = rows(graph.0, &graph.1);
        let edges = rows.iter().map(BTreeSet::len).sum::<usize>() / 2;
        let mut text = format!("% note\n{} {edges} {sizes}{}{edge_weights} {}\n", graph.0, weights.min(1), if weights > 1 { "2" } else { "" });
        for row in rows {
            let neighbours: String = row.iter().map(|other| format!("{} {}", other + 1, "99 ".repeat(edge_weights))).collect();
            writeln!(text, "{}{neighbours}", "77 ".repeat(sizes + weights)).unwrap();
        }
        assert_numbered(if edges > 0 { "" } else { "a.graph" }, &saving.save(&text), Format::Metis, 1, &graph);
    }

    #[test]
    fn dimacs(graph in graphs(), saving in savings(), (kind, tag, weight) in select(&[("sp", "a ", " 3"), ("edge", "e ", ""), ("tw", "", "")][..])) {
        let lines: String = graph.1.iter().map(|(a, b)| format!("{tag}{} {}{weight}\n", a + 1, b + 1)).collect();
        let text = format!("c note\np {kind} {} {}\nc more\nn 1 5\n{lines}", graph.0, graph.1.len());
        assert_numbered("", &saving.save(&text), Format::Dimacs, 1, &graph);
    }

    /// Each edge is stored at one end only.
    #[test]
    fn binary(graph in graphs(), codec in 0..CODECS, directed: bool) {
        let (vertices, mut edges) = graph.clone();
        edges.sort_unstable();
        let offsets: Vec<u32> = (0..=vertices).map(|vertex| edges.partition_point(|&(a, _)| a < vertex) as u32).collect();
        let targets: Vec<u32> = edges.iter().map(|&(_, b)| b).collect();
        let narrow = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
        let wide = |words: &[u32]| words.iter().flat_map(|&word| u64::from(word).to_le_bytes()).collect::<Vec<u8>>();
        let egr = narrow(&[&[vertices, edges.len() as u32], &offsets[..], &targets].concat());
        assert_numbered("", &compress(codec, &egr), Format::Egr, 0, &graph);
        let csr = [wide(&offsets), narrow(&targets)].concat().repeat(1 + usize::from(directed));
        let sg = [vec![directed.into()], wide(&[edges.len() as u32, vertices]), csr].concat();
        assert_numbered("", &compress(codec, &sg), Format::Sg, 0, &graph);

        let built = Graph::from_csr(&offsets, &targets).unwrap();
        prop_assert!(rows(vertices, &edges).iter().zip(0..).all(|(row, vertex)| row.iter().eq(built.neighbours(vertex))));
    }

    #[test]
    fn graphalytics((vertices, edges) in graphs(), saving in savings(), step in select(&[1u64, 1000, 1 << 40][..])) {
        let (scratch, id) = (crate::support::Scratch::new(), |vertex: u32| step * u64::from(vertex));
        scratch.write("g.v", saving.save(&(0..vertices).rev().map(|vertex| format!("{}\n", id(vertex))).collect::<String>()));
        scratch.write("g.e", saving.save(&edges.iter().map(|&(a, b)| format!("{} {} 0.5\n", id(a), id(b))).collect::<String>()));
        let right = expected(edges.into_iter().chain((0..vertices).map(|v| (v, v))).map(|(a, b)| (id(a), id(b))));
        prop_assert_eq!(by_id(&Reader::new().read_path(scratch.path("g.e")).unwrap().graph), right);
    }
}

/// Large enough for several buckets, workers and radix passes.
#[test]
fn a_large_build_gives_sorted_symmetric_rows() {
    let edges: Edges =
        (0..700_000u64).map(|step| ((step * step % 9973) as u32, (step * 7919 % 10_007 % 9000) as u32)).collect();
    let right: BTreeSet<_> = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).filter(|(a, b)| a != b).collect();
    assert!(arcs(&Graph::from_edges(10_000, edges).unwrap()).eq(right));
}

#[test]
fn a_truncated_archive_is_refused() {
    let text: String = (0..3000).map(|vertex| format!("{vertex} {}\n", vertex * vertex % 3001)).collect();
    for codec in 1..CODECS {
        let whole = compress(codec, text.as_bytes());
        for kept in [12, whole.len() / 5, whole.len() * 3 / 4, whole.len() - 5, whole.len() - 1] {
            let error = read("file", &whole[..kept]).unwrap_err().to_string();
            assert!(error.contains("truncated"), "codec {codec}, {kept} bytes: {error}");
        }
    }
}
