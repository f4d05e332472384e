// What all passes of `forest` know of arcs. `src/algorithms/passes/forest/rows.rs` is its twin.

// #include common/fault.wgsl

// Set in a vertex's first neighbour once the two have been joined.
const JOINED = 0x80000000u;

// The neighbour in a word of `firsts` or `seconds`. It is the vertex itself if its row is too short.
fn head(word: u32) -> u32 {
    return in_range(word & ~JOINED);
}

// What the injector knows an arc by.
fn arc_item(vertex: u32, end: u32) -> u32 {
    return vertex * 0x9e3779b1u + end;
}
