// The memory fault model, for the proposals of pieces.

// #include common/items.wgsl
// #include forest/arcs.wgsl
// #include forest/pieces.wgsl

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

fn visit(piece: u32) {
    let item = arc_item(pieces[piece].x, targets[first_arc(piece)]);
    proposals[piece] = read_word(item, proposals[piece]);
}
