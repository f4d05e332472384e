// Puts each root that has chosen under the other tree's, and clears the proposals.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(3) var<storage, read_write> labels: array<u32>;
@group(0) @binding(4) var<storage, read_write> best: array<u32>;
@group(0) @binding(5) var<storage, read_write> hooks: array<u32>;

fn visit(vertex: u32) {
    if load_best(vertex) == ROOT {
        return;
    }
    store_best(vertex, ROOT);
    let hook = load_hooks(vertex);
    if hook != ROOT {
        store_labels(vertex, in_range(hook));
        store_hooks(vertex, ROOT);
        leaves_work = true;
    }
}
