// A sweep over the short rows: each vertex takes the smallest label around it, at the lowest slot.
// A long row only gets its starting label here; `sweep_long` and `sweep_merge` do the rest.

// #include common/work_list.wgsl
// #include propagation/graph.wgsl
// #include propagation/adopt.wgsl

fn wants(vertex: u32) -> bool {
    let counted = tally_faults;
    let is_wanted = is_swept(vertex);
    if FAULTS == ON_WORDS && !starts_here(row_of(vertex)) {
        tally_faults = counted;
    }
    return is_wanted;
}

fn visit(vertex: u32) {
    let row = row_of(vertex);
    let part = part_of(row);
    let short = degree(part) <= SHORT_ROW;
    let counted = tally_faults;
    let is_misread = misreads(vertex);
    var own: u32;
    if starts_here(row) {
        own = shown(vertex);
    } else {
        own = atomicLoad(&labels[vertex]);
        tally_faults = counted;
    }

    var best_label = own;
    var best_slot = ROOT;
    if short {
        for (var arc = part.first; arc < part.end; arc++) {
            let seen = seen_through(arc, neighbour(arc, is_misread));
            if seen < best_label {
                best_label = seen;
                best_slot = arc - row.first;
            }
        }
    }
    if best_label < own {
        adopt(vertex, own, best_label, best_slot);
    } else if mode(SYNCHRONOUS) && starts_here(row) {
        atomicStore(&labels[vertex], own);
    }
    if mode(SUSPECTS_ONLY) {
        tally_checked += degree(part);
    }
    if short && ends_here(row) {
        close_row(vertex, best_label);
    }
}
