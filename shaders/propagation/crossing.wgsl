// What the two probes share.

// #include common/fault.wgsl
// #include propagation/graph.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;

// Counts an arc that leads away from the label `own`. A read that says so is repeated before it is believed.
fn count_if_crossing(arc: u32, own: u32) {
    let end = neighbour(arc);
    tally_swept++;
    if read_word(arc, labels[read_id(arc, end)]) != own {
        tally_checked++;
        tally_changes += u32(labels[end] != own);
    }
}
