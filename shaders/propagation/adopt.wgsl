// How a sweep gives a vertex the best label that it has seen in a part of its row.
//
// Between the parts of a row, the vertex's words stand in for the registers of one lane that reads it all.
// So faults strike only the stores that such a lane would make.

// #include propagation/state.wgsl

@group(0) @binding(7) var<storage, read_write> parents: array<u32>;

// Lowers the label from `own`, and counts that once however many parts do so.
fn adopt(vertex: u32, own: u32, label: u32, slot: u32) {
    var is_first = true;
    if mode(SYNCHRONOUS) {
        is_first = own == starting_label(vertex);
        atomicStore(&labels[vertex], label);
        if mode(KEEPS_PARENTS) {
            parents[vertex] = slot;
        }
    } else {
        store_labels(vertex, label);
        if mode(KEEPS_PARENTS) {
            store_parents(vertex, slot);
        }
    }
    if mode(SUSPECTS_ONLY) {
        tally_accepted += u32(is_first);
    } else {
        tally_changes += u32(is_first);
    }
}

// The label with which a synchronous sweep began. Its faults have been counted.
fn starting_label(vertex: u32) -> u32 {
    let counted = tally_faults;
    let label = load_previous(vertex);
    tally_faults = counted;
    return label;
}

// Ends the sweep of a row that has come to this label.
fn close_row(vertex: u32, label: u32) {
    if FAULTS == ON_WORDS && mode(SYNCHRONOUS) {
        store_labels(vertex, label);
        if mode(KEEPS_PARENTS) && label < starting_label(vertex) {
            store_parents(vertex, parents[vertex]);
        }
    }
    if mode(SUSPECTS_ONLY) {
        store_suspects(vertex, 0u);
    }
}
