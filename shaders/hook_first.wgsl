// The first join of `forest`. Every vertex is a root and hooks only itself, so it needs no atomic.

@group(0) @binding(4) var<storage, read_write> labels: array<u32>;
@group(0) @binding(5) var<storage, read> proposals: array<u32>;

fn visit(vertex: u32) {
    if proposals[vertex] != 0u {
        return;
    }
    let row = row_of(vertex);
    if degree(row) > 0u && serves(row, 0u) {
        let first = read_id(vertex, neighbour(row.first));
        labels[vertex] = min(vertex, first);
        tally.checked++;
        tally.accepted += u32(first < vertex);
        tally.leaves_work |= first < vertex;
    }
}
