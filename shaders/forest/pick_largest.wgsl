// Takes the commonest label of a sample, and of several such the smallest, for the largest tree.

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read> sample_vertices: array<u32>;

const SAMPLES = 64u;

var<workgroup> sampled: array<u32, SAMPLES>;
var<workgroup> most: atomic<u32>;
// The complement of the winner, so that the initial zero loses to every label.
var<workgroup> winner: atomic<u32>;

@compute @workgroup_size(SAMPLES)
fn main(@builtin(local_invocation_index) lane: u32) {
    let label = labels[in_range(sample_vertices[lane])];
    sampled[lane] = label;
    workgroupBarrier();
    var count = 0u;
    for (var other = 0u; other < SAMPLES; other++) {
        count += u32(sampled[other] == label);
    }
    atomicMax(&most, count);
    workgroupBarrier();
    if count == atomicLoad(&most) {
        atomicMax(&winner, ~label);
    }
    workgroupBarrier();
    if lane == 0u {
        atomicStore(&status.largest, ~atomicLoad(&winner));
    }
    report(0u, lane);
}
