// Joins trees along proposed edges, and lists as witnesses those that joined two.
//
// Labels are a union-find whose links point to smaller vertices. A word that is not smaller than
// its vertex marks a root, so no corruption can lead a walk out of range.

@group(0) @binding(4) var<storage, read_write> labels: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read> proposals: array<u32>;
@group(0) @binding(6) var<storage, read_write> witness_vertices: array<u32>;
@group(0) @binding(7) var<storage, read_write> witness_slots: array<u32>;

// A join that takes more steps is deferred: the host flattens the trees and runs the pass again.
const JOIN_STEPS = 1024u;

fn join(vertex: u32, slot: u32, end: u32) {
    tally.checked++;
    if hook(vertex, read_id(vertex, end)) {
        tally.accepted++;
        tally.leaves_work = true;
        let index = atomicAdd(&status.witnesses, 1u);
        if index < params.vertices {
            witness_vertices[index] = vertex;
            witness_slots[index] = slot;
        }
    }
}

// Climbs from the larger end until it meets the other or is a root. A root is the smallest vertex
// of its tree, so the smaller end then lies in another tree, and the root is hooked under it.
fn hook(one: u32, other: u32) -> bool {
    var a = min(one, atomicLoad(&labels[one]));
    var b = min(other, atomicLoad(&labels[other]));
    for (var step = 0u; step < JOIN_STEPS; step++) {
        if a == b {
            return false;
        }
        let high = max(a, b);
        b = min(a, b);
        a = high;
        let word = atomicLoad(&labels[high]);
        if word < high {
            a = min(word, atomicLoad(&labels[word]));
            if a < word {
                atomicStore(&labels[high], a);
            }
        } else if atomicCompareExchangeWeak(&labels[high], word, b).exchanged {
            tally.hooks_largest |= high == largest;
            return true;
        }
    }
    tally.deferred++;
    tally.leaves_work = true;
    return false;
}
