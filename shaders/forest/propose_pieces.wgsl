// A sweep over pieces of rows. Each proposes, a bit each, those of its arcs that seem to lead to
// another tree.

// #include common/prepared_items.wgsl
// #include forest/pieces.wgsl
// #include forest/proposal.wgsl

@group(0) @binding(5) var<storage, read_write> proposals: array<u32>;

fn visit(piece: u32) {
    let item = take_up(piece);
    let vertex = load_vertex(piece, item);
    let own = load_labels(vertex);
    var slots = 0u;
    if !is_skipped(own) {
        let first = first_arc(piece);
        let count = arc_count(piece, first);
        let is_misread = misreads(item, count);
        for (var bit = 0u; bit < count; bit++) {
            slots |= u32(leads_out(vertex, load_end(vertex, first + bit, is_misread), own)) << bit;
        }
    }
    proposals[piece] = stored(proposals_key(), item, slots);
    count_proposals(slots);
}
