// Gives each vertex its smallest ancestor as its label. A vertex that is not above that ancestor
// becomes a root, which breaks every cycle.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> parents: array<u32>;
@group(0) @binding(6) var<storage, read> lowest_even: array<u32>;
@group(0) @binding(7) var<storage, read> lowest_odd: array<u32>;

fn visit(vertex: u32) {
    // Rounds only lower these words, so the smaller is from the last round.
    let label = min(vertex, min(load_lowest_even(vertex), load_lowest_odd(vertex)));
    let before = load_labels(vertex);
    let loses_parent = label == vertex && load_parents(vertex) != ROOT;
    if loses_parent {
        store_parents(vertex, ROOT);
    }
    if label != before {
        store_labels(vertex, label);
    }
    tally_repaired += u32(label > before || loses_parent);
}
