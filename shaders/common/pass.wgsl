// What every pass has: its parameters, and the status that it reports to the host.
// `src/engine/gpu/layout.rs` has the host's structs, and a test compares the two.

struct Injector {
    key_low: u32,
    key_high: u32,
    id_last: u32,
    word_first: u32,
    word_span: u32,
    burst: u32,
}

struct Params {
    @size(32) injector: Injector,
    vertices: u32,
    // The items of this dispatch: vertices, or segments of long rows.
    first: u32,
    end: u32,
    // How many items an invocation takes, or for segments a workgroup.
    share: u32,
    // The arcs that are bound.
    arc_first: u32,
    arc_end: u32,
    // The pass has work only if `status.signal` has reached `gate`. It signals with `tick`.
    gate: u32,
    tick: u32,
}

// Counters only grow, and the host takes differences. A stripe fills one cache line.
struct Stripe {
    changes: atomic<u32>,
    accepted: atomic<u32>,
    violations: atomic<u32>,
    repaired: atomic<u32>,
    faults: atomic<u32>,
    swept: atomic<u32>,
    checked: atomic<u32>,
    deferred: atomic<u32>,
    // The proof that a pass ran: without it, zero changes would mean nothing.
    @size(32) workgroups: atomic<u32>,
}

const STRIPES = 16u;

struct Status {
    stripes: array<Stripe, STRIPES>,
    // The tick of the last pass that left work for the next.
    signal: atomic<u32>,
    // The tick of the last sweep of `forest` that has a long row to read.
    long_rows: atomic<u32>,
    // The label of the tree whose rows `forest` skips, or ROOT once that tree has a new root.
    largest: atomic<u32>,
    witnesses: atomic<u32>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> status: Status;

// The variant of a shader that has several.
override MODE: u32 = 0u;

const ROOT = 0xffffffffu;
// Set in a pointer where a vertex violates a condition of Theorem 3.
const VIOLATES = 0x80000000u;

// What this invocation has counted.
struct Tally {
    changes: u32,
    accepted: u32,
    violations: u32,
    repaired: u32,
    faults: u32,
    swept: u32,
    checked: u32,
    deferred: u32,
    leaves_work: bool,
    hooks_largest: bool,
}

var<private> tally: Tally;
var<private> largest: u32;

// Reads what the invocation needs of the status. False if the pass has no work.
fn begin() -> bool {
    largest = atomicLoad(&status.largest);
    return atomicLoad(&status.signal) >= params.gate;
}

// Keeps a vertex number in range, whatever has corrupted it.
fn in_range(vertex: u32) -> u32 {
    return min(vertex, params.vertices - 1u);
}

// Adds the invocation's tally to the status. Every invocation ends with this.
fn report(group: u32, lane: u32) {
    let stripe = &status.stripes[group % STRIPES];
    if tally.changes != 0u { atomicAdd(&(*stripe).changes, tally.changes); }
    if tally.accepted != 0u { atomicAdd(&(*stripe).accepted, tally.accepted); }
    if tally.violations != 0u { atomicAdd(&(*stripe).violations, tally.violations); }
    if tally.repaired != 0u { atomicAdd(&(*stripe).repaired, tally.repaired); }
    if tally.faults != 0u { atomicAdd(&(*stripe).faults, tally.faults); }
    if tally.swept != 0u { atomicAdd(&(*stripe).swept, tally.swept); }
    if tally.checked != 0u { atomicAdd(&(*stripe).checked, tally.checked); }
    if tally.deferred != 0u { atomicAdd(&(*stripe).deferred, tally.deferred); }
    if tally.leaves_work && atomicLoad(&status.signal) != params.tick { atomicStore(&status.signal, params.tick); }
    if tally.hooks_largest { atomicStore(&status.largest, ROOT); }
    if lane == 0u { atomicAdd(&(*stripe).workgroups, 1u); }
}
