// The memory fault model, for the proposals of pieces.

// #include common/items.wgsl
// #include forest/pieces.wgsl

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

fn visit(piece: u32) {
    proposals[piece] = decay(take_up(piece), proposals[piece]);
}
