// Joins trees along the proposed arcs of pieces, and lists the arcs that joined two.

// #include common/work_list.wgsl
// #include forest/hook.wgsl
// #include forest/pieces.wgsl

@group(0) @binding(7) var<storage, read> proposals: array<u32>;

fn wants(piece: u32) -> bool {
    return proposals[piece] != 0u;
}

fn visit(piece: u32) {
    let vertex = in_range(pieces[piece].x);
    let first = first_arc(piece);
    let all_slots = (1u << arc_count(piece, first)) - 1u;
    for (var slots = proposals[piece] & all_slots; slots != 0u; slots &= slots - 1u) {
        let arc = first + firstTrailingBit(slots);
        if join(vertex, in_range(targets[arc])) {
            let index = atomicAdd(&status.registers[PIECE_WITNESSES], 1u);
            if index < params.vertices {
                witnesses[params.vertices - 1u - index] = params.arc_first + arc;
            }
        }
    }
}
