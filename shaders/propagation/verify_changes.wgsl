// The check of `sclp`: a changed label must be the previous label of the proposed parent.
// A change that holds gets that parent. Any other is undone, and its vertex marked.

// #include common/work_list.wgsl
// #include common/fault.wgsl
// #include propagation/graph.wgsl

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read> previous: array<u32>;
@group(0) @binding(6) var<storage, read> proposals: array<u32>;
@group(0) @binding(7) var<storage, read_write> parents: array<u32>;
@group(0) @binding(8) var<storage, read_write> suspects: array<u32>;

fn wants(vertex: u32) -> bool {
    return labels[vertex] != previous[vertex];
}

fn visit(vertex: u32) {
    let label = labels[vertex];
    let before = previous[vertex];
    let row = row_of(vertex);
    let slot = proposals[vertex];
    if !serves(row, slot) {
        return;
    }
    if slot < degree(row) {
        tally_checked++;
        let parents_label = read_word(vertex, previous[read_id(vertex, neighbour(row.first + slot))]);
        if label < before && label <= vertex && label == parents_label {
            parents[vertex] = slot;
            tally_accepted++;
            return;
        }
    }
    labels[vertex] = before;
    suspects[vertex] = 1u;
    tally_violations++;
}
