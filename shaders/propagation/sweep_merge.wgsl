// Gives each long row the best offer of its segments. One invocation writes both the label and
// the parent, so the two always belong together.

// #include common/items.wgsl
// #include propagation/segment.wgsl
// #include propagation/adopt.wgsl

@group(0) @binding(8) var<storage, read> segments: array<Segment>;

fn visit(index: u32) {
    let siblings = min(segments[index].siblings, MOST_SEGMENTS);
    let vertex = in_range(segments[index].vertex);
    worker = vertex;
    let counted = tally_faults;
    let is_wanted = siblings != 0u && is_swept(vertex);
    tally_faults = counted;
    if !is_wanted {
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
        adopt(vertex, own, best_label, best_slot);
    }
    if segments[index].closes != 0u {
        close_row(vertex, best_label);
    }
}
