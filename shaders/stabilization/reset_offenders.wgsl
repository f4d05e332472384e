// The online correction of `sslp-oc`: makes roots of violators and of the members of 2-cycles.

// #include common/items.wgsl
// #include common/fault.wgsl
// #include stabilization/pointers.wgsl

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> parents: array<u32>;
@group(0) @binding(6) var<storage, read> pointers: array<u32>;

fn visit(vertex: u32) {
    let pointer = pointers[vertex];
    let parent = pointer & ~VIOLATES;
    let grandparent = read_word(vertex, pointers[in_range(parent)] & ~VIOLATES);
    if pointer != parent || (parent != vertex && grandparent == vertex) {
        labels[vertex] = vertex;
        parents[vertex] = ROOT;
        tally_repaired++;
    }
}
