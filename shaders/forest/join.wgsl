// Joins trees along the edges that a sweep over whole rows has proposed.

fn wants(vertex: u32) -> bool {
    return proposals[vertex] < params.vertices;
}

fn visit(vertex: u32) {
    let slot = proposals[vertex];
    let row = row_of(vertex);
    if slot < degree(row) && serves(row, slot) {
        join(vertex, slot, neighbour(row.first + slot));
    }
}
