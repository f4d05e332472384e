// A sweep over the segments of long rows, one workgroup each, with coalesced reads.
// It leaves each segment's best offer for `sweep_merge`, and changes no vertex.

// #include propagation/segment.wgsl
// #include propagation/graph.wgsl
// #include propagation/state.wgsl

@group(0) @binding(7) var<storage, read_write> segments: array<Segment>;

var<workgroup> group_label: atomic<u32>;
var<workgroup> group_slot: atomic<u32>;

@compute @workgroup_size(SEGMENT_GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if lane == 0u {
        atomicStore(&group_label, ROOT);
        atomicStore(&group_slot, ROOT);
    }
    _ = begin(lane);
    workgroupBarrier();
    let index = params.first + group.x;
    let vertex = in_range(segments[index].vertex);
    worker = vertex;
    let is_wanted = is_swept(vertex);
    let is_misread = misreads(vertex);
    tally_faults = 0u;
    var best_label = ROOT;
    var best_slot = ROOT;
    if is_wanted {
        let first = segments[index].first;
        let length = min(segments[index].end - first, SEGMENT_ARCS);
        let first_slot = first - offsets[vertex];
        for (var at = lane; at < length; at += SEGMENT_GROUP) {
            let arc = first + at;
            let seen = seen_through(arc, neighbour(arc, is_misread));
            if seen < best_label {
                best_label = seen;
                best_slot = first_slot + at;
            }
        }
        atomicMin(&group_label, best_label);
    }
    workgroupBarrier();
    if atomicLoad(&group_label) == best_label {
        atomicMin(&group_slot, best_slot);
    }
    workgroupBarrier();
    if lane == 0u {
        segments[index].label = atomicLoad(&group_label);
        segments[index].slot = atomicLoad(&group_slot);
    }
    report(group.x, lane);
}
