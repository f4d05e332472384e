// Joining two trees.
//
// A join leaves the labels as they are, and links one root to a smaller vertex of the other tree.
// So it reads labels plainly.

// #include forest/arcs.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read_write> links: array<atomic<u32>>;

// The MODE in which a climb loads each link, and exchanges only at the root, as ECL-CC does. Otherwise each step tries
// the exchange at once, which suits devices on which an atomic load costs as much.
const CLIMBS_BY_LOADS = 1u;
// The register with the tick of the last round that deferred a join.
const LAST_DEFERRAL = 4u;

// The steps for all joins of one invocation. A join that finds them spent is deferred: the host
// flattens the trees, and runs the pass again.
const JOIN_STEPS = 2048u;
var<private> steps: u32;

// Joins the trees at the two ends of an arc. False if they are one already.
fn join(vertex: u32, end: u32) -> bool {
    tally_checked++;
    let has_joined = hook(min(vertex, load_labels(vertex)), min(end, load_labels(end)));
    tally_accepted += u32(has_joined);
    leaves_work |= has_joined;
    return has_joined;
}

// Climbs from the larger vertex until it meets the other or is a root. A root is the smallest
// vertex of its tree, so the other then lies in another tree, and the root is linked to it.
fn hook(one: u32, other: u32) -> bool {
    var high = max(one, other);
    var low = min(one, other);
    // The vertex from which the climb came to `high`, if it did.
    var below = ROOT;
    // What the link of `high` holds if that is a root: any word that is not smaller.
    var expected = high;
    for (; high != low && steps < JOIN_STEPS; steps++) {
        var above = high;
        // An exchange would hide its load from the injector.
        if MODE == CLIMBS_BY_LOADS || FAULTS == ON_WORDS {
            expected = atomicLoad(&links[high]);
            above = min(loaded(links_key(), high, expected), high);
        }
        if above == high {
            let exchange = atomicCompareExchangeWeak(&links[high], expected, stored(links_key(), high, low));
            if exchange.exchanged {
                return true;
            }
            expected = exchange.old_value;
            above = min(expected, high);
        }
        if above == high {
            continue;
        }
        if below != ROOT {
            // Shortens the path for later climbs.
            atomicMin(&links[below], stored(links_key(), below, above));
        }
        below = select(ROOT, high, above > low);
        high = max(above, low);
        low = min(above, low);
        expected = high;
    }
    if high != low {
        atomicStore(&status.registers[LAST_DEFERRAL], params.tick);
        leaves_work = true;
    }
    return false;
}
