//! Certificates: the file format, verifying, and resuming on a graph that has changed.

use proptest::prelude::*;
use proptest::sample::Index;
use sscc::{Algorithm, Certificate, Device, Graph};

use crate::support::{Scratch, arcs, builder, oracle, read, seeded};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// A version-1 file, put together as `docs/storage.md` says.
fn sealed(body: &[u8]) -> Vec<u8> {
    let bytes = [b"SSCCCERT\x01\0\0\0", body].concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

/// Every release must open these. They have one kind of ids each.
#[test]
fn the_version_1_fixtures_open() {
    let scratch = Scratch::new();
    let cases = [
        ("range", "1\t1\n2\t1\n3\t3\n4\t1\n"),
        ("numbers", "5\t5\n300\t5\n70000\t5\n70001\t70001\n"),
        ("words", "Doubs\tDoubs\nElbe\tElbe\nRhône\tDoubs\nSaône\tDoubs\n"),
    ];
    for (name, labels) in cases {
        for extension in ["el", "cert"] {
            std::fs::copy(format!("{FIXTURES}/v1-{name}.{extension}"), scratch.path(&format!("g.{extension}")))
                .unwrap();
        }
        assert_eq!(scratch.sscc("verify g.el g.cert --output -").ok().out, labels);
        assert_eq!(scratch.sscc("run g.el --resume g.cert --output -").ok().out, labels);
    }
}

#[test]
fn the_encoding_is_the_documented_one() {
    let graph = read("", "1 4\n4 2\n3 3\n").unwrap().graph;
    // Four vertices; a range from 1; then each label and parent as zigzag differences.
    let documented = sealed(&[4, 0, 1, 0, 0, 0, 4, 4, 0, 3, 5]);
    assert_eq!(sscc::components(&graph).unwrap().certificate().to_bytes(), documented);
}

#[test]
fn a_refutation_exits_1_and_names_the_fault() {
    let scratch = Scratch::new();
    scratch.write("g.el", "a b\nb c\nd e\n").sscc("run g.el --certificate g.cert").ok();
    let cases = [
        ("a b\nb c\nd e\nc d\n", "between d and c joins two labels"),
        ("a b\na c\nd e\n", "witness between c and b is no edge"),
        ("a b\nb c\n", "vertex d is not in the graph"),
        ("a b\nb c\nd e\nf f\n", "no label for vertex f"),
    ];
    for (other, words) in cases {
        let ran =
            scratch.write("other.el", other).sscc("verify other.el g.cert --output labels --json").exits(1, words);
        assert!(ran.json()["verified"] == false && !scratch.path("labels").exists());
    }
    // A forgery with a right checksum: 2 and 3 are each other's parent, and claim the label 0.
    scratch.write("g.el", "0 1\n2 3\n").write("forged", sealed(&[4, 0, 0, 0, 0, 0, 1, 0, 2, 0, 1]));
    scratch.sscc("verify g.el forged").exits(1, "vertex 2 has the label 0, but no witnesses");
}

#[test]
fn one_edge_may_be_the_witness_of_both_its_ends() {
    let scratch = Scratch::new();
    scratch.write("g.el", "0 1\n").write("mutual", sealed(&[2, 0, 0, 0, 2, 0, 1]));
    for flags in ["", "--stream"] {
        let ran = scratch.sscc(&format!("verify g.el mutual --output - {flags}")).ok();
        assert_eq!(ran.out, "0\t0\n1\t0\n", "{flags}");
    }
}

#[test]
fn a_damaged_or_newer_file_exits_2() {
    let scratch = Scratch::new();
    scratch.write("g.el", "a b\n").sscc("run g.el --certificate g.cert").ok();
    let bytes = std::fs::read(scratch.path("g.cert")).unwrap();
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 0x10;
        assert!(Certificate::from_bytes(&flipped).is_err() && Certificate::from_bytes(&bytes[..at]).is_err());
    }
    scratch.write("cut", &bytes[..bytes.len() - 1]).sscc("verify g.el cut").exits(2, "cut: the certificate is damaged");
    scratch.write("new", [b"SSCCCERT\x02", &bytes[9..]].concat()).sscc("run g.el --resume new").exits(2, "version 2");
}

#[test]
fn every_algorithm_certifies_and_a_resumed_run_writes_the_same_bytes() {
    let scratch = Scratch::new();
    let fresh = scratch.sscc("run islands.mtx --output -").ok().out;
    for algorithm in Algorithm::ALL {
        scratch.sscc(&format!("run islands.mtx --algorithm {algorithm} --certificate proof")).ok();
        assert_eq!(scratch.sscc("verify islands.mtx proof --output -").ok().out, fresh);
    }
    assert_eq!(
        scratch.sscc("run islands.mtx --algorithm sslp --resume proof --certificate proof --json").ok().json()["sweeps"],
        1
    );
    scratch.sscc("generate urand -n 3000 --edge-factor 1 -o other.mtx").ok();
    scratch.sscc("run other.mtx --certificate proof").ok();
    assert_eq!(scratch.sscc("run islands.mtx --resume proof --output -").ok().out, fresh);
}

fn edges() -> impl Strategy<Value = Vec<(u32, u32)>> {
    prop::collection::vec((0..60u32, 0..60u32), 1..70)
}

/// Read from a file, so that vertices come and go with their edges, and are renumbered.
fn load(edges: &[(u32, u32)], prefix: &str) -> Graph {
    let text: String = edges.iter().map(|(a, b)| format!("{prefix}{a} {prefix}{b}\n")).collect();
    sscc::Reader::new().header(false).read("a.el", text.as_bytes()).unwrap().graph
}

proptest! {
    #![proptest_config(seeded(120))]

    /// The graphs are sparse, so most deleted edges are bridges and witnesses.
    #[test]
    fn resuming_gives_the_labels_of_a_fresh_run(
        before in edges(), added in edges(), (additions, deletions) in (0..6usize, prop::collection::vec(any::<Index>(), 0..6)),
        (drop_smallest, unrelated) in (any::<bool>(), prop::bool::weighted(0.2)), prefix in prop::sample::select(&["", "v"][..]),
    ) {
        let mut after = if unrelated { added.clone() } else { before.clone() };
        let smallest = after.iter().map(|&(a, b)| a.min(b)).min().unwrap();
        let deleted: Vec<_> = deletions.iter().map(|index| *index.get(&after)).collect();
        after.retain(|edge| !deleted.contains(edge));
        after.retain(|&(a, b)| !drop_smallest || a.min(b) != smallest);
        after.extend(added.iter().take(additions));
        let graph = load(&after, prefix);
        let certificate = Certificate::from_bytes(&sscc::components(&load(&before, prefix)).unwrap().certificate().to_bytes()).unwrap();
        for device in [Device::Cpu, Device::Gpu] {
            for algorithm in [Algorithm::Forest, Algorithm::Sslp, Algorithm::SslpOc] {
                let mut solver = builder(device).algorithm(algorithm).retries(0).build().unwrap();
                let components = solver.prepare(&graph).resume(&certificate).run().unwrap();
                prop_assert_eq!(components.labels(), oracle(graph.vertex_count(), arcs(&graph)));
                prop_assert!(components.certificate().verify(&graph).is_ok());
            }
        }
    }
}

/// A ring loses witnesses, and is held together by the one edge that was none.
#[test]
fn sslp_resumes_in_few_sweeps_where_a_detour_exists() {
    let ring = |cuts: &[u32]| {
        let edges =
            (0..2000).filter(|place| !cuts.contains(place)).map(|place| (place * 777 % 2000, (place + 1) * 777 % 2000));
        Graph::from_edges(2000, edges).unwrap()
    };
    let certificate = sscc::components(&ring(&[1000])).unwrap().certificate();
    for device in [Device::Cpu, Device::Gpu] {
        let mut solver = builder(device).algorithm(Algorithm::Sslp).retries(0).build().unwrap();
        for graph in [ring(&[3]), ring(&[3, 1500, 1998])] {
            let components = solver.prepare(&graph).resume(&certificate).run().unwrap();
            assert_eq!(components.labels(), oracle(2000, arcs(&graph)));
            assert_eq!(components.report().sweeps, 1);
        }
    }
}
