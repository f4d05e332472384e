// As `items.wgsl`, for a pass whose invocations each call `prepare` before their first item.

// #include common/pass.wgsl

const GROUP = 256u;

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if begin(lane) {
        prepare();
        let first = params.first + group.x * GROUP * params.share;
        let end = min(params.end, first + GROUP * params.share);
        for (var item = first + lane; item < end; item += GROUP) {
            worker = item;
            visit(item);
        }
    }
    report(group.x, lane);
}
