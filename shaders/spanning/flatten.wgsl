// One round of pointer jumping, in place. A label that another invocation moves meanwhile only leads further.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(3) var<storage, read_write> labels: array<atomic<u32>>;

const HOPS = 3u;

fn visit(vertex: u32) {
    let before = in_range(load_labels(vertex));
    var label = before;
    var is_root = label == vertex;
    for (var hop = 0u; hop < HOPS && !is_root; hop++) {
        let above = in_range(load_labels(label));
        is_root = above == label;
        label = above;
    }
    if label != before {
        store_labels(vertex, label);
    }
    leaves_work = leaves_work || !is_root;
}
