// Joins along the proposed first slots. Every vertex is a root and links only itself, so this
// needs no atomic. The witnesses need no list either: a mark in `firsts` stands for each.

// #include common/items.wgsl
// #include forest/arcs.wgsl

@group(0) @binding(4) var<storage, read> proposals: array<u32>;
@group(0) @binding(5) var<storage, read_write> firsts: array<u32>;
@group(0) @binding(6) var<storage, read_write> links: array<u32>;

fn visit(vertex: u32) {
    let first = end_of(vertex, load_firsts(vertex));
    var link = vertex;
    if (load_proposals(vertex) & 1u) != 0u && first < vertex {
        link = first;
        store_firsts(vertex, firsts[vertex] | JOINED);
        tally_checked++;
    }
    store_links(vertex, link);
    tally_accepted += u32(link < vertex);
}
