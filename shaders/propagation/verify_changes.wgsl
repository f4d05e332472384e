// The check of `sclp`: a changed label must be the previous label of the proposed parent.
// A change that holds gets that parent. Any other is undone, and its vertex marked.

// #include common/work_list.wgsl
// #include propagation/graph.wgsl

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read> previous: array<u32>;
@group(0) @binding(6) var<storage, read> proposals: array<u32>;
@group(0) @binding(7) var<storage, read_write> parents: array<u32>;
@group(0) @binding(8) var<storage, read_write> suspects: array<u32>;

fn wants(vertex: u32) -> bool {
    let counted = tally_faults;
    let has_changed = load_labels(vertex) != load_previous(vertex);
    if FAULTS == ON_WORDS && !starts_here(row_of(vertex)) {
        tally_faults = counted;
    }
    return has_changed;
}

fn visit(vertex: u32) {
    let counted = tally_faults;
    let label = load_labels(vertex);
    let before = load_previous(vertex);
    tally_faults = counted;
    let row = row_of(vertex);
    let slot = load_proposals(vertex);
    if !serves(row, slot) {
        tally_faults = counted;
        return;
    }
    if slot < degree(row) {
        tally_checked++;
        let parents_label = load_previous(neighbour(row.first + slot, misreads(vertex)));
        if label < before && label <= vertex && label == parents_label {
            store_parents(vertex, slot);
            tally_accepted++;
            return;
        }
    }
    store_labels(vertex, before);
    store_suspects(vertex, 1u);
    tally_violations++;
}
