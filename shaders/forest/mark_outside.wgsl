// Marks the vertices outside the largest tree, 32 to a word, so that the host can send their rows.
// The bits are in the order of `src/algorithms/passes/forest/gpu/marks.rs`, in which the reads coalesce.

// #include common/items.wgsl
// #include largest/label.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> marks: array<u32>;

fn visit(word: u32) {
    let first = 1024u * (word / 32u) + word % 32u;
    var bits = 0u;
    for (var bit = 0u; bit < 32u && first + 32u * bit < params.vertices; bit++) {
        bits |= u32(load_labels(first + 32u * bit) != largest()) << bit;
    }
    store_marks(word, bits);
}
