// The first sweep of `forest`: a vertex proposes its first slot if that neighbour seems smaller.

// #include common/items.wgsl
// #include forest/arcs.wgsl

@group(0) @binding(4) var<storage, read> firsts: array<u32>;
@group(0) @binding(5) var<storage, read_write> proposals: array<u32>;

fn visit(vertex: u32) {
    let first = end_of(vertex, load_firsts(vertex));
    var is_smaller = false;
    if first != vertex {
        // Every vertex is still its own label.
        let item = arc_item(vertex, first);
        let seen_end = read_end(item, first);
        is_smaller = read_label(item, seen_end, seen_end) < vertex;
        tally_swept++;
    }
    store_proposals(vertex, u32(is_smaller));
    tally_changes += u32(is_smaller);
}
