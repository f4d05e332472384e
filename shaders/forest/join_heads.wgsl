// Joins trees along the proposed first and second slots, and lists the arcs that joined two.

// #include common/work_list.wgsl
// #include forest/hook.wgsl

@group(0) @binding(7) var<storage, read> proposals: array<u32>;
@group(0) @binding(2) var<storage, read> firsts: array<u32>;
@group(0) @binding(3) var<storage, read> seconds: array<u32>;

fn wants(vertex: u32) -> bool {
    return (proposals[vertex] & 3u) != 0u;
}

fn visit(vertex: u32) {
    for (var slots = proposals[vertex] & 3u; slots != 0u; slots &= slots - 1u) {
        let slot = firstTrailingBit(slots);
        let end = head(select(firsts[vertex], seconds[vertex], slot == 1u));
        if end != vertex && join(vertex, end) {
            let index = atomicAdd(&status.registers[HEAD_WITNESSES], 1u);
            if index < params.vertices {
                witnesses[index] = 2u * vertex + slot;
            }
        }
    }
}
