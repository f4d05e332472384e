// Gives an array its initial words.

// #include common/items.wgsl

@group(0) @binding(4) var<storage, read_write> words: array<u32>;

// The values of MODE.
const OWN_VERTEX = 0u;
const ALL_ROOTS = 1u;

fn visit(vertex: u32) {
    words[vertex] = select(select(0u, ROOT, MODE == ALL_ROOTS), vertex, MODE == OWN_VERTEX);
}
