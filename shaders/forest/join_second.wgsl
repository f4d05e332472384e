// Joins trees along the proposed second slots.

@group(0) @binding(8) var<storage, read> seconds: array<u32>;

fn wants(vertex: u32) -> bool {
    return proposals[vertex] == 1u;
}

fn visit(vertex: u32) {
    let second = in_range(seconds[vertex]);
    if second != vertex {
        join(vertex, 1u, second);
    }
}
