// Joins along the proposed first slots. Every vertex is a root and hooks only itself, so this
// needs no atomic. The witnesses need no list either: the sorted rows imply them.

// On entry, each vertex's first neighbour.
@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read> proposals: array<u32>;

fn visit(vertex: u32) {
    let end = in_range(labels[vertex]);
    var label = vertex;
    if proposals[vertex] == 0u && end != vertex {
        label = min(vertex, read_id(vertex, end));
        tally.checked++;
    }
    labels[vertex] = label;
    tally.accepted += u32(label < vertex);
    tally.leaves_work |= label < vertex;
}
