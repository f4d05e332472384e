// Verifies conditions 1 to 4 of Theorem 3, and turns parent slots into vertices for `jump`.
// A slot out of range counts as a root.

// #include common/items.wgsl
// #include propagation/graph.wgsl
// #include stabilization/pointers.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read> parents: array<u32>;
@group(0) @binding(6) var<storage, read_write> pointers: array<u32>;
@group(0) @binding(7) var<storage, read_write> lowest: array<u32>;

fn visit(vertex: u32) {
    let row = row_of(vertex);
    let counted = tally_faults;
    let slot = load_parents(vertex);
    if !serves(row, slot) {
        tally_faults = counted;
        return;
    }
    let label = load_labels(vertex);
    var parent = vertex;
    var holds = slot == ROOT && label == vertex;
    if slot < degree(row) {
        tally_checked++;
        parent = neighbour(row.first + slot, misreads(vertex));
        let parents_label = load_labels(parent);
        holds = label < vertex && parents_label <= label;
    }
    store_pointers(vertex, select(parent | VIOLATES, parent, holds));
    store_lowest(vertex, parent);
    tally_violations += u32(!holds);
}
