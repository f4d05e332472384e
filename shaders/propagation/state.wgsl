// The state of a label-propagation sweep, shared by its three stages.

// #include common/fault.wgsl

// The bits of MODE.
const SYNCHRONOUS = 1u;
const KEEPS_PARENTS = 2u;
const SUSPECTS_ONLY = 4u;
// The sweep is asynchronous, but reads `previous`, which the host renews as the sweep goes.
const FROM_SNAPSHOT = 8u;

@group(0) @binding(4) var<storage, read_write> labels: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read> previous: array<u32>;
@group(0) @binding(6) var<storage, read_write> suspects: array<u32>;

fn mode(bit: u32) -> bool {
    return (MODE & bit) != 0u;
}

fn is_swept(vertex: u32) -> bool {
    if mode(SUSPECTS_ONLY) {
        return load_suspects(vertex) != 0u;
    }
    return true;
}

// The label that a vertex shows to its neighbours.
fn shown(vertex: u32) -> u32 {
    if mode(SYNCHRONOUS | FROM_SNAPSHOT) {
        return load_previous(vertex);
    }
    return load_labels(vertex);
}

// The label that is seen through an arc with this far end.
fn seen_through(arc: u32, end: u32) -> u32 {
    let seen_end = read_end(arc, end);
    return read_label(arc, seen_end, shown(seen_end));
}
