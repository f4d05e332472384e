// Marks the vertices outside the largest tree, 32 to a word, so that the host can send their rows.

// #include common/items.wgsl
// #include largest/label.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> marks: array<u32>;

fn visit(word: u32) {
    let first = 32u * word;
    var bits = 0u;
    for (var bit = 0u; bit < min(32u, params.vertices - first); bit++) {
        bits |= u32(load_labels(first + bit) != largest()) << bit;
    }
    store_marks(word, bits);
}
