//! A stream gives what a whole load gives.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use sscc::{Algorithm, Components, Device, Error, Faults};

use crate::support::{Scratch, builder, oracle, seeded};

fn spell(kind: usize, vertex: u32) -> String {
    match kind {
        0 => vertex.to_string(),
        1 => (i64::from(vertex) * 70_000_000 - 500_000_000).to_string(),
        _ => format!("id-{vertex:03}"),
    }
}

/// Asserts that each id has the smallest id of its component, and that the forest's edges were given.
fn assert_components(components: &Components, edges: &[(u32, u32)], kind: usize) {
    let (graph, labels) = (components.graph(), oracle(200, edges.iter().copied()));
    let seen = edges.iter().flat_map(|&(a, b)| [a, b]);
    let right: BTreeMap<_, _> =
        seen.map(|vertex| (spell(kind, vertex), spell(kind, labels[vertex as usize]))).collect();
    let found =
        (0..).zip(components.labels()).map(|(vertex, &label)| (graph.id(vertex).into(), graph.id(label).into()));
    assert_eq!(found.collect::<BTreeMap<String, String>>(), right);

    let given: BTreeSet<_> =
        edges.iter().flat_map(|&(a, b)| [[a, b], [b, a]]).map(|edge| edge.map(|end| spell(kind, end))).collect();
    let forest = components.forest();
    assert_eq!(forest.len(), right.len() - components.count());
    assert!(forest.into_iter().all(|(a, b)| given.contains(&[a, b].map(|end| graph.id(end).into()))));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_batches_order_and_threads_give_the_oracles_labels(
        edges in prop::collection::vec((0..200u32, 0..200u32), 1..300),
        (added, solved, threads, kind) in (1..80usize, 1..80usize, 1..5usize, 0..3usize),
        (on_gpu, faulty) in (prop::bool::weighted(0.1), any::<bool>()),
    ) {
        let faults = Faults::at_rate(if faulty { 0.1 } else { 0.0 }).unwrap();
        let device = if on_gpu { Device::Gpu } else { Device::Cpu };
        let mut solver = builder(device).threads(threads).faults(faults).build().unwrap();
        let mut stream = solver.stream().batch_edges(solved);
        for (index, chunk) in edges.chunks(added).enumerate() {
            stream.add(chunk.iter().map(|&(a, b)| (spell(kind, a), spell(kind, b))).collect()).unwrap();
            if index == 2 {
                assert_components(&stream.components().unwrap(), &edges[..2 * added + chunk.len()], kind);
            }
        }
        assert_components(&stream.components().unwrap(), &edges, kind);
    }
}

#[test]
fn a_batch_whose_solve_is_corrupted_ends_the_stream() {
    let faults = Faults::at_rate(0.25).unwrap();
    let mut solver = builder(Device::Cpu).algorithm(Algorithm::Lp).faults(faults).build().unwrap();
    let mut stream = solver.stream().batch_edges(100);
    let added = stream.add((0..500).map(|pair| (2 * pair, 2 * pair + 1)).collect());
    assert!(matches!(added, Err(Error::Unproven { .. })), "{added:?}");
    assert!(stream.components().is_err());
}

#[test]
fn the_command_writes_the_same_bytes_and_each_way_verifies_the_others_certificate() {
    let scratch = Scratch::new();
    scratch.sscc("generate clusters -n 300000 -o numbers.el").ok();
    scratch.sscc("generate kron --scale 12 -o kron.sg").ok();
    scratch.write("text.el", scratch.text("numbers.el").replace('1', "x"));
    for graph in ["numbers.el", "text.el", "kron.sg", "islands.mtx"] {
        let written = |name: &str, flags: &str| {
            scratch
                .sscc(&format!("run {graph} -o labels --sizes sizes --largest core --certificate {name} {flags}"))
                .ok();
            ["labels", "sizes", "core"].map(|file| scratch.text(file))
        };
        let whole = written("whole.cert", "");
        assert!(written("stream.cert", "--stream") == whole, "{graph}");
        assert!(written("faulty.cert", "--stream --fault-rate 2^-6 --device gpu") == whole, "{graph}");
        for flags in ["whole.cert --stream", "stream.cert", "faulty.cert --stream"] {
            scratch.sscc(&format!("verify {graph} {flags} -o again")).ok();
            assert!(scratch.text("again") == whole[0]);
        }
    }
}

#[test]
fn a_streamed_verification_refutes_what_a_whole_one_does() {
    let scratch = Scratch::new();
    scratch.write("g.el", "1 2\n2 3\n5 5\n7 8\n").sscc("run g.el --certificate c").ok();
    let cases = [
        ("1 2\n2 3\n5 5\n7 8\n3 7\n", "joins two labels"),
        ("1 2\n3 3\n5 5\n7 8\n", "witness between 3 and 2 is no edge"),
        ("1 2\n2 3\n5 5\n7 8\n9 9\n", "no label for vertex 9"),
        ("1 2\n2 3\n7 8\n", "vertex 5 is not in the graph"),
        ("1 2\n2 3\n5 5\n", "vertex 7 is not in the graph"),
        ("1 2\n2 3\n5 5\n7 9\n", "vertex 8 is not in the graph"),
    ];
    for (other, words) in cases {
        for flags in ["", "--stream"] {
            scratch.write("other.el", other).sscc(&format!("verify other.el c {flags}")).on(other).exits(1, words);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_second_pass_over_standard_input_is_refused_up_front() {
    let scratch = Scratch::new();
    scratch.shell("yes '1 2' | $SSCC run - --stream --largest core").exits(2, "--largest");
    scratch.shell("yes '1 2' | $SSCC path - 1 2 --stream").exits(2, "second pass");
}

#[test]
fn a_load_tells_its_bytes_and_rows_and_can_be_stopped() {
    use std::ops::ControlFlow;
    use std::sync::{Arc, Mutex};

    let scratch = crate::support::Scratch::new();
    scratch.write("g.el", "10 20\n".repeat(1000));
    let most = Arc::new(Mutex::new((0, 0, None)));
    let seen = most.clone();
    let watching = sscc::Reader::new().on_load(move |progress| {
        let mut most = seen.lock().unwrap();
        *most = (progress.bytes, progress.rows, progress.total_bytes).max(*most);
        ControlFlow::Continue(())
    });
    watching.read_path(scratch.path("g.el")).unwrap();
    assert_eq!(*most.lock().unwrap(), (6000, 1000, Some(6000)));

    let stopping = sscc::Reader::new().on_load(|_| ControlFlow::Break(()));
    assert!(matches!(stopping.read_path(scratch.path("g.el")), Err(sscc::Error::Cancelled)));
}
