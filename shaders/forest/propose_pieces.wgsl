// A sweep over pieces of rows. Each proposes, a bit each, those of its arcs that seem to lead to
// another tree.

// #include common/prepared_items.wgsl
// #include forest/pieces.wgsl
// #include forest/proposal.wgsl

@group(0) @binding(5) var<storage, read_write> proposals: array<u32>;

fn visit(piece: u32) {
    let vertex = in_range(pieces[piece].x);
    let own = labels[vertex];
    var slots = 0u;
    if own != skipped {
        let first = first_arc(piece);
        let count = arc_count(piece, first);
        for (var bit = 0u; bit < count; bit++) {
            slots |= u32(leads_out(vertex, in_range(targets[first + bit]), own)) << bit;
        }
    }
    proposals[piece] = slots;
    count_proposals(slots);
}
