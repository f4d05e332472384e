// The state of a label-propagation sweep, shared by its three stages.

// #include common/pass.wgsl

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
        return suspects[vertex] != 0u;
    }
    return true;
}

// The label that a vertex shows to its neighbours.
fn shown(vertex: u32) -> u32 {
    if mode(SYNCHRONOUS | FROM_SNAPSHOT) {
        return previous[vertex];
    }
    return atomicLoad(&labels[vertex]);
}

// Counts that a vertex has lowered its label from `own`, once however many windows do so.
fn count_change(vertex: u32, own: u32) {
    var first = true;
    if mode(SYNCHRONOUS) {
        first = own == previous[vertex];
    }
    if mode(SUSPECTS_ONLY) {
        tally_accepted += u32(first);
    } else {
        tally_changes += u32(first);
    }
}
