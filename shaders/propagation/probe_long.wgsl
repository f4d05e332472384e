// Counts the arcs of long rows that lead to another label. A workgroup reads a segment together.

// #include propagation/segment.wgsl
// #include propagation/crossing.wgsl
// #include largest/label.wgsl

@group(0) @binding(5) var<storage, read> segments: array<Segment>;

@compute @workgroup_size(SEGMENT_GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if begin(lane) {
        let first = params.first + group.x * params.share;
        for (var index = first; index < min(params.end, first + params.share); index++) {
            read_segment(index, lane);
        }
    }
    report(group.x, lane);
}

fn read_segment(index: u32, lane: u32) {
    worker = in_range(segments[index].vertex);
    let counted = tally_faults;
    let own = load_labels(worker);
    let is_skipped = own == largest();
    let is_misread = misreads(worker);
    tally_faults = counted;
    if is_skipped {
        return;
    }
    let first = segments[index].first;
    let length = min(segments[index].end - first, SEGMENT_ARCS);
    for (var at = lane; at < length; at += SEGMENT_GROUP) {
        count_if_crossing(first + at, own, is_misread);
    }
}
