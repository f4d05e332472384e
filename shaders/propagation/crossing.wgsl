// What the two probes share.

// #include propagation/graph.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;

// With this bit of the worker flipped, a load that is repeated meets passing faults of its own.
const AGAIN = 0x80000000u;

// Counts an arc that leads away from the label `own`. A read that says so is repeated before it is believed.
fn count_if_crossing(arc: u32, own: u32, is_misread: bool) {
    let end = neighbour(arc, is_misread);
    tally_swept++;
    if load_labels(end) != own {
        tally_checked++;
        worker ^= AGAIN;
        tally_changes += u32(load_labels(end) != own);
        worker ^= AGAIN;
    }
}
