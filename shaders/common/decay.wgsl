// The memory fault model: faults strike the stored words of an array, and stay.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read_write> words: array<u32>;

fn visit(vertex: u32) {
    words[vertex] = decay(vertex, words[vertex]);
}
