// Verifies conditions 1 to 4 of Theorem 3, and turns parent slots into vertices for `jump`.
// A slot out of range counts as a root.

// #include common/items.wgsl
// #include common/fault.wgsl
// #include propagation/graph.wgsl
// #include stabilization/pointers.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read> parents: array<u32>;
@group(0) @binding(6) var<storage, read_write> pointers: array<u32>;
@group(0) @binding(7) var<storage, read_write> lowest: array<u32>;

fn visit(vertex: u32) {
    let row = row_of(vertex);
    let slot = parents[vertex];
    if !serves(row, slot) {
        return;
    }
    let label = labels[vertex];
    var parent = vertex;
    var holds = slot == ROOT && label == vertex;
    if slot < degree(row) {
        tally_checked++;
        parent = read_id(vertex, neighbour(row.first + slot));
        let parents_label = read_word(vertex, labels[parent]);
        holds = label < vertex && parents_label <= label;
    }
    pointers[vertex] = select(parent | VIOLATES, parent, holds);
    lowest[vertex] = parent;
    tally_violations += u32(!holds);
}
