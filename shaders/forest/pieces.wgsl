// A window of the rows outside the largest tree, without their heads, cut into short pieces.
// So several lanes share any row of more than a few arcs.

// #include common/pass.wgsl

const PIECE_ARCS = 16u;

// For each piece, its vertex and where its arcs end in `targets`.
@group(0) @binding(2) var<storage, read> pieces: array<vec2<u32>>;
@group(0) @binding(3) var<storage, read> targets: array<u32>;

fn first_arc(piece: u32) -> u32 {
    return select(pieces[max(piece, 1u) - 1u].y, 0u, piece == 0u);
}

fn arc_count(piece: u32, first: u32) -> u32 {
    return min(pieces[piece].y - first, PIECE_ARCS);
}
