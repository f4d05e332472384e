// One round of pointing every label at its root. Each multiplies the distance covered by FLATTEN_HOPS.

@group(0) @binding(4) var<storage, read_write> labels: array<atomic<u32>>;

const FLATTEN_HOPS = 128u;
// The MODE of late rounds, when most vertices are in the largest tree and stay as they are.
const LATE = 1u;

fn wants(vertex: u32) -> bool {
    if MODE == LATE {
        return atomicLoad(&labels[vertex]) != largest;
    }
    return true;
}

fn visit(vertex: u32) {
    let before = atomicLoad(&labels[vertex]);
    var root = min(before, vertex);
    var moving = true;
    for (var hop = 1u; hop < FLATTEN_HOPS && moving; hop++) {
        let above = atomicLoad(&labels[root]);
        moving = above < root;
        root = min(root, above);
    }
    tally.leaves_work |= moving;
    let label = read_word(vertex, root);
    if label != before {
        atomicStore(&labels[vertex], label);
    }
}
