// Counts the arcs of short rows that lead to another label. `probe_long` reads the long rows.

// #include common/work_list.wgsl
// #include propagation/crossing.wgsl
// #include largest/label.wgsl

fn wants(vertex: u32) -> bool {
    let counted = tally_faults;
    let is_outside = load_labels(vertex) != largest();
    if FAULTS == ON_WORDS && !starts_here(row_of(vertex)) {
        tally_faults = counted;
    }
    return is_outside;
}

fn visit(vertex: u32) {
    let row = row_of(vertex);
    let part = part_of(row);
    var counted = tally_faults;
    let is_misread = degree(row) > 0u && misreads(vertex);
    counted = select(counted, tally_faults, starts_here(row));
    let own = load_labels(vertex);
    tally_faults = counted;
    if degree(part) > SHORT_ROW {
        leaves_work = true;
        return;
    }
    for (var arc = part.first; arc < part.end; arc++) {
        count_if_crossing(arc, own, is_misread);
    }
}
