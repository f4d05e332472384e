// Joins along the proposed first slots. Every vertex is a root and hooks only itself, so this
// needs no atomic. The witnesses need no list either: the sorted rows imply them.

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read> proposals: array<u32>;
@group(0) @binding(6) var<storage, read> firsts: array<u32>;

fn visit(vertex: u32) {
    let end = in_range(firsts[vertex]);
    if proposals[vertex] == 0u && end != vertex {
        let first = read_id(vertex, end);
        labels[vertex] = min(vertex, first);
        tally.checked++;
        tally.accepted += u32(first < vertex);
        tally.leaves_work |= first < vertex;
    }
}
