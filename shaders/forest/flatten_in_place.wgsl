// One round of pointing every label at its root. Each vertex shortens its own link, which the others then climb.
//
// A software adapter visits the vertices nearly in order, so the later ones have almost no way to climb. On hardware
// they climb side by side, so each shortens its link at every hop, and the distance that a hop covers doubles.

// #include common/work_list.wgsl
// #include common/fault.wgsl
// #include largest/label.wgsl

@group(0) @binding(4) var<storage, read_write> links: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read_write> labels: array<u32>;

const FLATTEN_HOPS = 32u;
// The MODE after the first join, when there are no labels yet.
const FIRST = 1u;
// The MODE of late rounds, when most vertices are in the largest tree and stay as they are.
const LATE = 2u;

fn wants(vertex: u32) -> bool {
    if MODE == LATE {
        return load_labels(vertex) != largest() || load_links(in_range(largest())) != largest();
    }
    return true;
}

fn visit(vertex: u32) {
    var before = vertex;
    if MODE != FIRST {
        before = load_labels(vertex);
    }
    var root = min(before, vertex);
    var moving = true;
    for (var hop = 0u; hop < FLATTEN_HOPS && moving; hop++) {
        let above = load_links(root);
        moving = above < root;
        root = min(root, above);
        if HARDWARE && moving && hop > 0u {
            store_links(vertex, root);
        }
    }
    leaves_work |= moving;
    if MODE == FIRST || root != before {
        store_labels(vertex, root);
        store_links(vertex, root);
    }
}
