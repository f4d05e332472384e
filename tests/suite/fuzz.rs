//! Mutated files never make a parser panic. `SSCC_FUZZ_RUNS` sets the runs for each parser.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use sscc::{Certificate, Format, Reader};

use crate::support::{Scratch, arcs, oracle};

const TOKENS: [&[u8]; 24] = [
    b"\n",
    b"\r",
    b"\r\n",
    b" ",
    b"\t",
    b",",
    b";",
    b"|",
    b"\"",
    b"\"\"",
    b"#",
    b"%",
    b"-",
    b"0",
    b"1",
    b"12",
    b"\0",
    b"\xff",
    b"\xc2\xa0",
    b"\xef\xbb\xbf",
    b"18446744073709551616",
    b"source",
    b"NULL",
    b"\n\n",
];

/// Calls `parse` on mutations of `seeds`. It says whether it accepted one, and some must be.
fn fuzz(seeds: &[&[u8]], parse: impl Fn(&[u8], &mut Xoshiro256PlusPlus) -> bool) {
    let runs = std::env::var("SSCC_FUZZ_RUNS").map_or(2000, |runs| runs.parse().unwrap());
    let mut accepted = 0;
    for run in 0..runs {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(run);
        let mut bytes = seeds.choose(rng).unwrap().to_vec();
        for _ in 0..1 << rng.random_range(0..4) {
            let at = rng.random_range(0..=bytes.len());
            let end = bytes.len().min(at + rng.random_range(0..3) * rng.random_range(1..12));
            let other = seeds.choose(rng).unwrap();
            let new = match rng.random_range(0..4) {
                0 => (at..end).map(|_| rng.random_range(0..4)).collect(),
                1 => {
                    other.iter().skip(rng.random_range(0..other.len())).take(rng.random_range(0..20)).copied().collect()
                }
                2 => Vec::new(),
                _ => TOKENS.choose(rng).unwrap().to_vec(),
            };
            bytes.splice(at..end, new);
        }
        // A header may honestly ask for a billion vertices, which would only take time.
        if !bytes.split(|byte| !byte.is_ascii_digit()).any(|digits| (7..=10).contains(&digits.len())) {
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| parse(&bytes, rng)));
            accepted += u64::from(outcome.unwrap_or_else(|_| panic!("run {run}: {}", bytes.escape_ascii())));
        }
    }
    assert!((runs / 20..runs).contains(&accepted), "{accepted} of {runs} mutated files were read");
}

/// Whatever is read must be a sound graph.
fn is_read(loaded: sscc::Result<sscc::Loaded>) -> bool {
    let Ok(sscc::Loaded { graph, .. }) = loaded else { return false };
    assert!((0..graph.vertex_count().min(100) as u32).all(|vertex| graph.vertex(&graph.id(vertex)) == Some(vertex)));
    assert_eq!(sscc::components(&graph).unwrap().labels(), oracle(graph.vertex_count(), arcs(&graph)));
    true
}

fn fuzz_format(format: Format, seeds: &[&[u8]]) {
    fuzz(seeds, |bytes, rng| {
        let reader = match (rng.random_range(0..8), format) {
            (0..3, _) => Reader::new(),
            (3, Format::Edges) => Reader::new().columns("target", "1"),
            (4, Format::Edges) => Reader::new().columns("3", "1").header(rng.random()),
            (5, Format::Edges) => Reader::new().separator(*b",; \t#".choose(rng).unwrap()).comments("s"),
            (6, Format::Edges) => Reader::new().header(rng.random()),
            _ => Reader::new().format(format),
        };
        // Under any settings, a reader that may not guess must refuse as gently.
        _ = is_read(reader.clone().guess(false).read("file", bytes));
        is_read(reader.read("file", bytes))
    });
}

#[test]
fn edge_lists() {
    let seeds: [&[u8]; 6] = [
        b"# x\ty\n1\t2\n20\t3\n4\t500\n6\t7\n8\t9\n",
        b"Title,,\n\nsource,target,w\n\"a,\"\"b\",c,1\n#d,,2\n\"e\nf\",\xe9,3\n",
        b"sep=;\n1;2;0,5\r\n3;-4;1\r\n",
        b"\"a\" \"b\"\n\"1\" x y {}\n\"2\" -> z\n",
        b" id | a | b\n---+---\n 1 | 2 | 3\n(1 row)\n",
        b"\xff\xfe1\0,\x002\0\n\0a\0,\0b\0",
    ];
    fuzz_format(Format::Edges, &seeds);
}

#[test]
fn matrix_market() {
    let coordinate = b"%%MatrixMarket matrix coordinate real general\n% c\n12 12 3\n1 2 .5\n12 3 1\n4 4 0\n";
    fuzz_format(
        Format::Mtx,
        &[coordinate, b"%%MatrixMarket matrix array complex skew-symmetric\n3 3\n1 0\n0 0\n0 1D2\n"],
    );
}

#[test]
fn metis() {
    fuzz_format(Format::Metis, &[b"% c\n4 2\n2 4\n1\n\n1\n", b"3 2 111 2\n1 1 1 2 5\n1 1 1 1 5 3 6\n1 1 1 2 6\n"]);
}

#[test]
fn dimacs() {
    fuzz_format(Format::Dimacs, &[b"c x\np sp 12 3\na 1 2 7\nn 1 1\ne 12 3\n4 5\nc the end\n"]);
}

#[test]
fn binary() {
    let (narrow, wide) =
        ([1u32, 2, 0].map(u32::to_le_bytes).concat(), [3u64, 3, 0, 2, 3, 3].map(u64::to_le_bytes).concat());
    fuzz_format(Format::Sg, &[&[&[0], &wide[..], &narrow].concat()]);
    fuzz_format(Format::Egr, &[&[[3u32, 3, 0, 2, 3, 3].map(u32::to_le_bytes).concat(), narrow].concat()]);
}

#[test]
fn graphalytics() {
    let scratch = Scratch::new();
    fuzz(&[b"1\n2\n12\nx\n/1 2 0.5\n12 x\n"], |bytes, _| {
        let mut files = bytes.splitn(2, |&byte| byte == b'/');
        scratch.write("g.v", files.next().unwrap()).write("g.e", files.next().unwrap_or_default());
        is_read(Reader::new().read_path(scratch.path("g.e")))
    });
}

/// The checksum is made right, so that the mutations reach the decoder and the verifier.
#[test]
fn certificates() {
    let graphs = ["0 1\n1 2\n3 4\n", "5 70\n70 900\n1 1\n", "a b\nb é\n"]
        .map(|text| Reader::new().read("", text.as_bytes()).unwrap().graph);
    let seeds = graphs.each_ref().map(|graph| sscc::components(graph).unwrap().certificate().to_bytes());
    fuzz(&seeds.each_ref().map(|bytes| &bytes[..bytes.len() - 4]), |bytes, _| {
        let Ok(certificate) = Certificate::from_bytes(&[bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()) else {
            return false;
        };
        for graph in &graphs {
            let resumed = sscc::Solver::builder().build().unwrap().prepare(graph).resume(&certificate).run().unwrap();
            for components in certificate.verify(graph).into_iter().chain([resumed]) {
                assert_eq!(components.labels(), oracle(graph.vertex_count(), arcs(graph)));
            }
        }
        true
    });
}
