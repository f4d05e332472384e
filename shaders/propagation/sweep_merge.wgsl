// Gives each long row the best offer of its segments. One invocation writes both the label and
// the parent, so the two always belong together.

// #include common/items.wgsl
// #include propagation/segment.wgsl
// #include propagation/state.wgsl

@group(0) @binding(7) var<storage, read_write> parents: array<u32>;
@group(0) @binding(8) var<storage, read> segments: array<Segment>;

fn visit(index: u32) {
    let siblings = min(segments[index].siblings, MOST_SEGMENTS);
    let vertex = in_range(segments[index].vertex);
    if siblings == 0u || !is_swept(vertex) {
        return;
    }
    let own = atomicLoad(&labels[vertex]);
    var best_label = own;
    var best_slot = ROOT;
    for (var sibling = index; sibling < index + siblings; sibling++) {
        if segments[sibling].label < best_label {
            best_label = segments[sibling].label;
            best_slot = segments[sibling].slot;
        }
    }
    if best_label < own {
        atomicStore(&labels[vertex], best_label);
        count_change(vertex, own);
        if mode(KEEPS_PARENTS) {
            parents[vertex] = best_slot;
        }
    }
    if mode(SUSPECTS_ONLY) && segments[index].closes != 0u {
        suspects[vertex] = 0u;
    }
}
