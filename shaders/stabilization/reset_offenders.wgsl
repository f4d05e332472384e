// The online correction of `sslp-oc`: makes roots of violators and of the members of 2-cycles.

// #include common/items.wgsl
// #include common/fault.wgsl
// #include stabilization/pointers.wgsl

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> parents: array<u32>;
@group(0) @binding(6) var<storage, read> pointers: array<u32>;

fn visit(vertex: u32) {
    let pointer = load_pointers(vertex);
    let parent = in_range(pointer & ~VIOLATES);
    let grandparent = load_pointers(parent) & ~VIOLATES;
    if (pointer & VIOLATES) != 0u || (parent != vertex && grandparent == vertex) {
        store_labels(vertex, vertex);
        store_parents(vertex, ROOT);
        tally_repaired++;
    }
}
