// Each root takes its proposal if that really leaves its tree, and leads to a tree that ranks before it.
// Trees rank by their proposals and then by their labels, so the choices close no cycle, whatever was proposed.

// #include common/items.wgsl
// #include spanning/edges.wgsl

@group(0) @binding(4) var<storage, read> best: array<u32>;
@group(0) @binding(5) var<storage, read_write> hooks: array<u32>;
@group(0) @binding(6) var<storage, read_write> links: array<u32>;

fn visit(vertex: u32) {
    let rank = load_best(vertex);
    if rank < params.arc_first || rank >= params.arc_end || load_labels(vertex) != vertex {
        return;
    }
    tally_checked += 2u;
    let first = tree_at(rank, 0u);
    let second = tree_at(rank, 1u);
    if (first == vertex) == (second == vertex) {
        return;
    }
    let other = select(first, second, first == vertex);
    let theirs = load_best(other);
    if theirs < rank || (theirs == rank && other < vertex) {
        store_hooks(vertex, other);
        store_links(vertex, rank);
        tally_accepted++;
    }
}
