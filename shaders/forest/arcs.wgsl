// What all passes of `forest` know of arcs. `src/algorithms/passes/forest/rows.rs` is its twin.

// #include common/fault.wgsl

// Set in a vertex's first neighbour once the two have been joined.
const JOINED = 0x80000000u;

// The far end of an arc of `vertex`, given the word that was loaded for it. It is the vertex itself, which
// means that there is no arc, if the row is too short for a head or the word is no vertex.
fn end_of(vertex: u32, word: u32) -> u32 {
    let end = word & ~JOINED;
    return select(vertex, end, end < params.vertices);
}

// What the injector knows an arc by.
fn arc_item(vertex: u32, end: u32) -> u32 {
    return vertex * 0x9e3779b1u + end;
}
