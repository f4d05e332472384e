// Joins trees along the proposed arcs of pieces, and lists the arcs that joined two.

// #include common/work_list.wgsl
// #include forest/hook.wgsl
// #include forest/pieces.wgsl

@group(0) @binding(7) var<storage, read> proposals: array<u32>;

fn proposed(piece: u32) -> u32 {
    return loaded(proposals_key(), take_up(piece), proposals[piece]);
}

fn wants(piece: u32) -> bool {
    return proposed(piece) != 0u;
}

fn visit(piece: u32) {
    let item = take_up(piece);
    let vertex = load_vertex(piece, item);
    let first = first_arc(piece);
    let count = arc_count(piece, first);
    let is_misread = misreads(item, count);
    for (var slots = proposed(piece) & ((1u << count) - 1u); slots != 0u; slots &= slots - 1u) {
        let arc = first + firstTrailingBit(slots);
        if join(vertex, load_end(vertex, arc, is_misread)) {
            let place = next_place(PIECE_WITNESSES);
            if place < params.vertices {
                store_witnesses(params.vertices - 1u - place, params.arc_first + arc);
            }
        }
    }
}
