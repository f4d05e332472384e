// The first sweep of `forest`: a vertex proposes its first slot if that neighbour is smaller.
// It also copies out the first two neighbours, so that the next passes read them coalesced.

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;
@group(0) @binding(5) var<storage, read_write> firsts: array<u32>;
@group(0) @binding(6) var<storage, read_write> seconds: array<u32>;

// The neighbour in a slot, or the vertex itself if its row is too short.
fn head(vertex: u32, row: Span, slot: u32) -> u32 {
    if slot < degree(row) {
        return neighbour(row.first + slot);
    }
    return vertex;
}

fn visit(vertex: u32) {
    let row = row_of(vertex);
    if serves(row, 1u) {
        seconds[vertex] = head(vertex, row, 1u);
    }
    if !serves(row, 0u) {
        return;
    }
    let first = head(vertex, row, 0u);
    var holds = false;
    if first != vertex {
        // Every vertex is still its own label. A read that would propose is repeated reliably.
        let repeats = read_word(row.first, read_id(row.first, first)) < vertex;
        holds = repeats && first < vertex;
        tally.swept++;
        tally.checked += u32(repeats);
    }
    firsts[vertex] = first;
    proposals[vertex] = select(ROOT, 0u, holds);
    tally.changes += u32(holds);
    tally.leaves_work |= holds;
}
