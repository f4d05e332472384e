// One round of pointing every vertex at its root, on DX12. It climbs one array and writes
// another, so it needs no atomic load. The host swaps the labels and the links from round to round, and
// each round multiplies the distance covered by FLATTEN_HOPS.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read> climbed: array<u32>;
@group(0) @binding(5) var<storage, read_write> written: array<u32>;

const FLATTEN_HOPS = 32u;
// The MODE after the first join, when there are no labels yet.
const FIRST = 1u;

fn visit(vertex: u32) {
    var before = vertex;
    if MODE != FIRST {
        before = load_written(vertex);
    }
    var root = min(before, vertex);
    var moving = true;
    for (var hop = 0u; hop < FLATTEN_HOPS && moving; hop++) {
        let above = load_climbed(root);
        moving = above < root;
        root = min(root, above);
    }
    leaves_work |= moving;
    if MODE == FIRST || root != before {
        store_written(vertex, root);
    }
}
