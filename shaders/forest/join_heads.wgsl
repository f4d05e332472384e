// Joins trees along the proposed first and second slots, and lists the arcs that joined two.

// #include common/work_list.wgsl
// #include forest/hook.wgsl

@group(0) @binding(7) var<storage, read> proposals: array<u32>;
@group(0) @binding(2) var<storage, read> firsts: array<u32>;
@group(0) @binding(3) var<storage, read> seconds: array<u32>;

fn wants(vertex: u32) -> bool {
    return (load_proposals(vertex) & 3u) != 0u;
}

fn visit(vertex: u32) {
    for (var slots = load_proposals(vertex) & 3u; slots != 0u; slots &= slots - 1u) {
        let slot = firstTrailingBit(slots);
        let end = end_of(vertex, select(load_firsts(vertex), load_seconds(vertex), slot == 1u));
        if end != vertex && join(vertex, end) {
            let place = next_place(HEAD_WITNESSES);
            if place < params.vertices {
                store_witnesses(place, 2u * vertex + slot);
            }
        }
    }
}
