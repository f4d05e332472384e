// A sweep of `forest` over the segments of those long rows that `propose` has marked.
// A proposal is one word, so the lowest slot wins by an atomic minimum, with no barrier.

@group(0) @binding(5) var<storage, read_write> proposals: array<atomic<u32>>;
@group(0) @binding(6) var<storage, read> segments: array<Segment>;

@compute @workgroup_size(SEGMENT_GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if atomicLoad(&status.long_rows) == params.tick {
        let first = params.first + group.x * params.share;
        for (var index = first; index < min(params.end, first + params.share); index++) {
            read_segment(index, lane);
        }
    }
    report(group.x, lane);
}

fn read_segment(index: u32, lane: u32) {
    let vertex = in_range(segments[index].vertex);
    if atomicLoad(&proposals[vertex]) == ROOT {
        return;
    }
    let first = segments[index].first;
    let length = min(segments[index].end - first, SEGMENT_ARCS);
    let own = labels[vertex];
    var proposal = PENDING;
    for (var at = lane; at < length; at += SEGMENT_GROUP) {
        if leads_out(first + at, neighbour(first + at), own, proposal == PENDING) {
            proposal = first + at - offsets[vertex];
        }
    }
    if proposal != PENDING {
        tally.changes += u32(atomicMin(&proposals[vertex], proposal) == PENDING);
        tally.leaves_work = true;
    }
}
