// Takes the commonest label of a sample, and of several such the smallest, for the largest tree.

// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read> sample_vertices: array<u32>;

const SAMPLES = 64u;
// The registers for that label, and for how often it was found.
const LARGEST = 0u;
const LARGEST_SAMPLES = 1u;

var<workgroup> most: atomic<u32>;
var<workgroup> winner: atomic<u32>;

fn sampled(index: u32) -> u32 {
    worker = index;
    return load_labels(in_range(load_sample_vertices(index)));
}

@compute @workgroup_size(SAMPLES)
fn main(@builtin(local_invocation_index) lane: u32) {
    _ = begin(lane);
    if lane == 0u {
        atomicStore(&most, 0u);
        atomicStore(&winner, ROOT);
    }
    let label = sampled(lane);
    let own_faults = tally_faults;
    var count = 0u;
    for (var other = 0u; other < SAMPLES; other++) {
        count += u32(sampled(other) == label);
    }
    // The other lanes have counted the faults in their samples.
    tally_faults = own_faults;
    workgroupBarrier();
    atomicMax(&most, count);
    workgroupBarrier();
    if count == atomicLoad(&most) {
        atomicMin(&winner, label);
    }
    workgroupBarrier();
    if lane == 0u {
        worker = 0u;
        atomicStore(&status.registers[LARGEST], stored(status_key(), LARGEST, atomicLoad(&winner)));
        atomicStore(&status.registers[LARGEST_SAMPLES], stored(status_key(), LARGEST_SAMPLES, atomicLoad(&most)));
    }
    report(0u, lane);
}
