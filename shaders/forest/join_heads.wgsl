// Joins trees along the proposed first and second slots, and lists the arcs that joined two.

// #include forest/listing.wgsl
// #include forest/hook.wgsl

@group(0) @binding(2) var<storage, read> firsts: array<u32>;
@group(0) @binding(3) var<storage, read> seconds: array<u32>;

const COUNTER = HEAD_WITNESSES;

fn proposed(vertex: u32) -> u32 {
    worker = vertex;
    return load_proposals(vertex) & 3u;
}

fn join_slots(vertex: u32) -> u32 {
    var joined = 0u;
    for (var slots = proposed(vertex); slots != 0u; slots &= slots - 1u) {
        let slot = firstTrailingBit(slots);
        let end = end_of(vertex, select(load_firsts(vertex), load_seconds(vertex), slot == 1u));
        joined |= u32(end != vertex && join(vertex, end)) << slot;
    }
    return joined;
}

fn list(vertex: u32, slot: u32, place: u32) {
    store_witnesses(place, 2u * vertex + slot);
}
