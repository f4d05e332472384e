// Counts the arcs of short rows that lead to another label. `probe_long` reads the long rows.

// #include common/work_list.wgsl
// #include propagation/crossing.wgsl
// #include largest/label.wgsl

fn wants(vertex: u32) -> bool {
    return labels[vertex] != largest();
}

fn visit(vertex: u32) {
    let own = labels[vertex];
    let part = part_of(row_of(vertex));
    if degree(part) > SHORT_ROW {
        leaves_work = true;
        return;
    }
    for (var arc = part.first; arc < part.end; arc++) {
        count_if_crossing(arc, own);
    }
}
