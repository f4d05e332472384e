// A window of the rows outside the largest tree, without their heads, cut into short pieces.
// So several lanes share any row of more than a few arcs.
//
// The injector knows these words by their arcs, so that it strikes alike however the windows are cut.

// #include forest/arcs.wgsl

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

// Makes the piece's vertex the worker. Returns what the injector knows the piece by.
fn take_up(piece: u32) -> u32 {
    if FAULTS == 0u {
        return 0u;
    }
    worker = pieces[piece].x;
    return arc_item(worker, targets[first_arc(piece)]);
}

fn load_vertex(piece: u32, item: u32) -> u32 {
    return in_range(loaded(pieces_key(), item, pieces[piece].x));
}

// Whether a fault strikes the bounds of a piece of so many arcs.
fn misreads(item: u32, count: u32) -> bool {
    return loaded(pieces_key(), ~item, count) != count;
}

fn load_end(vertex: u32, arc: u32, is_misread: bool) -> u32 {
    let word = targets[arc];
    let item = arc_item(worker, word);
    return displaced(item, end_of(vertex, loaded(targets_key(), item, word)), is_misread);
}
