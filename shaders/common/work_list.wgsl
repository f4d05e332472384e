// The entry point of a pass that has work for few items. Each invocation first marks those of its
// items that the pass `wants`, and then calls `visit` for them alone. So lanes stay together
// through the cheap test, and enter the costly part together too.

// #include common/pass.wgsl

const GROUP = 256u;

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if begin(lane) {
        let first = params.first + group.x * GROUP * params.share + lane;
        var marks = 0u;
        for (var place = 0u; place < params.share && first + place * GROUP < params.end; place++) {
            worker = first + place * GROUP;
            marks |= u32(wants(worker)) << place;
        }
        for (; marks != 0u; marks &= marks - 1u) {
            worker = first + firstTrailingBit(marks) * GROUP;
            visit(worker);
        }
    }
    report(group.x, lane);
}
