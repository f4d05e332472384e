// The online correction: makes roots of the vertices that a mark has reached.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> parents: array<u32>;
@group(0) @binding(6) var<storage, read> lowest_even: array<u32>;
@group(0) @binding(7) var<storage, read> lowest_odd: array<u32>;

fn visit(vertex: u32) {
    // Rounds only lower these words, so the smaller is from the last round.
    let mark = min(load_lowest_even(vertex), load_lowest_odd(vertex));
    if mark == ROOT {
        return;
    }
    store_labels(vertex, vertex);
    if mark != vertex + 1u {
        store_parents(vertex, ROOT);
    }
    tally_repaired++;
}
