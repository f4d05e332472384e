//! What the fuzzing targets share. Any bytes must be refused, or read as a sound graph.

use std::sync::Once;

use sscc::{Format, Graph, Reader, Source};

/// Larger graphs are only read. A header may honestly ask for millions of vertices.
const MOST_VERTICES: usize = 10_000;

/// Keeps all work on the fuzzer's thread, and lets through the panics that sscc turns into errors.
pub fn prepare() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
        let abort = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !sscc::is_panic_handled() {
                abort(panic);
            }
        }));
    });
}

/// Reads `bytes` as this format. Their length picks further settings.
pub fn read_as(format: Format, bytes: &[u8]) {
    let reader = Reader::new().format(format);
    match bytes.len() % 8 {
        0 => read(&reader.bipartite(true), bytes),
        1 => read(&reader.filter("value!=0".parse().unwrap()), bytes),
        _ => read(&reader, bytes),
    }
}

/// Reads `bytes` whole and as a stream, which must agree.
pub fn read(reader: &Reader, bytes: &[u8]) {
    prepare();
    let Ok(loaded) = reader.read("", bytes) else { return };
    let graph = loaded.graph;
    if graph.vertex_count() > MOST_VERTICES {
        return;
    }
    assert_sound(&graph);
    let mut solver = sscc::Solver::builder().device(sscc::Device::Cpu).build().unwrap();
    let whole = solver.solve(&graph).unwrap();
    let mut stream = solver.stream();
    stream.read(reader, Source::reader("", bytes)).unwrap();
    assert_eq!(stream.components().unwrap().labels(), whole.labels());
}

/// Asserts that each id finds its vertex, and that each arc has its reverse.
pub fn assert_sound(graph: &Graph) {
    for vertex in 0..graph.vertex_count() as u32 {
        assert_eq!(graph.vertex(&graph.id(vertex)), Some(vertex));
        assert!(graph.neighbours(vertex).iter().all(|&other| graph.neighbours(other).binary_search(&vertex).is_ok()));
    }
}
