// A sweep over the short rows: each vertex takes the smallest label around it, at the lowest slot.
// A long row only gets its starting label here; `sweep_long` and `sweep_merge` do the rest.

// #include common/work_list.wgsl
// #include common/fault.wgsl
// #include propagation/graph.wgsl
// #include propagation/state.wgsl

@group(0) @binding(7) var<storage, read_write> parents: array<u32>;

fn wants(vertex: u32) -> bool {
    return is_swept(vertex);
}

fn visit(vertex: u32) {
    let row = row_of(vertex);
    let part = part_of(row);
    let short = degree(part) <= SHORT_ROW;
    let restarts = mode(SYNCHRONOUS) && starts_here(row);
    var own: u32;
    if mode(SYNCHRONOUS | FROM_SNAPSHOT) && starts_here(row) {
        own = previous[vertex];
    } else {
        own = atomicLoad(&labels[vertex]);
    }

    var best_label = own;
    var best_slot = ROOT;
    if short {
        for (var arc = part.first; arc < part.end; arc++) {
            let seen = read_word(arc, shown(read_id(arc, neighbour(arc))));
            if seen < best_label {
                best_label = seen;
                best_slot = arc - row.first;
            }
        }
    }
    if restarts || best_label < own {
        atomicStore(&labels[vertex], best_label);
    }
    if best_label < own {
        count_change(vertex, own);
        if mode(KEEPS_PARENTS) {
            parents[vertex] = best_slot;
        }
    }
    if mode(SUSPECTS_ONLY) {
        tally_checked += degree(part);
        if short && ends_here(row) {
            suspects[vertex] = 0u;
        }
    }
}
