// Joins trees along the proposed arcs of pieces, and lists the arcs that joined two.

// #include forest/listing.wgsl
// #include forest/hook.wgsl
// #include forest/pieces.wgsl

const COUNTER = PIECE_WITNESSES;

fn proposed(piece: u32) -> u32 {
    return loaded(proposals_key(), take_up(piece), proposals[piece]) & 0xffffu;
}

fn join_slots(piece: u32) -> u32 {
    let item = take_up(piece);
    let vertex = load_vertex(piece, item);
    let first = first_arc(piece);
    let count = arc_count(piece, first);
    let is_misread = misreads(item, count);
    var joined = 0u;
    for (var slots = proposed(piece) & ((1u << count) - 1u); slots != 0u; slots &= slots - 1u) {
        let slot = firstTrailingBit(slots);
        joined |= u32(join(vertex, load_end(vertex, first + slot, is_misread))) << slot;
    }
    return joined;
}

fn list(piece: u32, slot: u32, place: u32) {
    store_witnesses(params.vertices - 1u - place, params.arc_first + first_arc(piece) + slot);
}
