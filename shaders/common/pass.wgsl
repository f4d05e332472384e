// What every pass has: its parameters, and the status that it reports to the host.
// `src/engine/gpu/layout.rs` has the host's structs, and a test compares the two.
// `src/engine/gpu/gates.rs` explains gates and ticks.

struct Injector {
    key_low: u32,
    key_high: u32,
    kind: u32,
    garbles: u32,
    last: u32,
    label_first: u32,
    first_rank: u32,
    redraws: u32,
}

struct Params {
    injector: Injector,
    // What the injector knows the array at each binding by.
    keys: array<vec4<u32>, 3>,
    vertices: u32,
    // The items of this dispatch: vertices, pieces of rows, or segments of long rows.
    first: u32,
    end: u32,
    // How many items an invocation takes, or for segments a workgroup.
    share: u32,
    // The arcs that are bound.
    arc_first: u32,
    arc_end: u32,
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
    // The proof that a pass ran: without it, zero changes would mean nothing.
    @size(36) workgroups: atomic<u32>,
}

const STRIPES = 16u;
const REGISTERS = 16u;

struct Status {
    stripes: array<Stripe, STRIPES>,
    // The tick of the last round that left work for a later one.
    signal: atomic<u32>,
    // The program's own counters and results. Its shaders name them, and the host sets them first.
    registers: array<atomic<u32>, REGISTERS>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> status: Status;

// The variant of a shader that has several.
override MODE: u32 = 0u;
// On hardware, one lane speaks to the status for its whole workgroup. A software adapter pays more
// for the barriers that this takes than for the atomics that it saves.
override HARDWARE: bool = false;

const ROOT = 0xffffffffu;

// What this invocation has counted. These form no struct, as naga would give one a layout that
// Vulkan forbids in private memory.
var<private> tally_changes: u32;
var<private> tally_accepted: u32;
var<private> tally_violations: u32;
var<private> tally_repaired: u32;
var<private> tally_faults: u32;
var<private> tally_swept: u32;
var<private> tally_checked: u32;
var<private> leaves_work: bool;
// The vertex that this invocation is working on. It decides the lane that the injector sees.
var<private> worker: u32;
// In a shader that defines `const COPIES_REGISTER = true;`, what register 0 held as the invocation began.
var<private> register_copy: u32;

var<workgroup> group_changes: atomic<u32>;
var<workgroup> group_accepted: atomic<u32>;
var<workgroup> group_violations: atomic<u32>;
var<workgroup> group_repaired: atomic<u32>;
var<workgroup> group_faults: atomic<u32>;
var<workgroup> group_swept: atomic<u32>;
var<workgroup> group_checked: atomic<u32>;
var<workgroup> group_leaves_work: atomic<u32>;
var<workgroup> group_signal: u32;
var<workgroup> group_register: u32;

// Reads what the invocation needs of the status. False if the gate is shut.
// Every invocation starts with this, outside any branch.
fn begin(lane: u32) -> bool {
    var signal: u32;
    if HARDWARE {
        if lane == 0u {
            group_signal = atomicLoad(&status.signal);
            if COPIES_REGISTER { group_register = atomicLoad(&status.registers[0]); }
            clear_group_tally();
        }
        workgroupBarrier();
        signal = group_signal;
        if COPIES_REGISTER { register_copy = group_register; }
    } else {
        signal = atomicLoad(&status.signal);
        if COPIES_REGISTER { register_copy = atomicLoad(&status.registers[0]); }
    }
    return signal >= params.gate;
}

// Adds the tally to the status. Every invocation ends with this, outside any branch.
fn report(group: u32, lane: u32) {
    if HARDWARE {
        add_to_group_tally();
        workgroupBarrier();
        if lane == 0u {
            take_group_tally();
            add_to_status(group, lane);
        }
    } else {
        add_to_status(group, lane);
    }
}

fn clear_group_tally() {
    atomicStore(&group_changes, 0u);
    atomicStore(&group_accepted, 0u);
    atomicStore(&group_violations, 0u);
    atomicStore(&group_repaired, 0u);
    atomicStore(&group_faults, 0u);
    atomicStore(&group_swept, 0u);
    atomicStore(&group_checked, 0u);
    atomicStore(&group_leaves_work, 0u);
}

fn add_to_group_tally() {
    if tally_changes != 0u { atomicAdd(&group_changes, tally_changes); }
    if tally_accepted != 0u { atomicAdd(&group_accepted, tally_accepted); }
    if tally_violations != 0u { atomicAdd(&group_violations, tally_violations); }
    if tally_repaired != 0u { atomicAdd(&group_repaired, tally_repaired); }
    if tally_faults != 0u { atomicAdd(&group_faults, tally_faults); }
    if tally_swept != 0u { atomicAdd(&group_swept, tally_swept); }
    if tally_checked != 0u { atomicAdd(&group_checked, tally_checked); }
    if leaves_work { atomicStore(&group_leaves_work, 1u); }
}

fn take_group_tally() {
    tally_changes = atomicLoad(&group_changes);
    tally_accepted = atomicLoad(&group_accepted);
    tally_violations = atomicLoad(&group_violations);
    tally_repaired = atomicLoad(&group_repaired);
    tally_faults = atomicLoad(&group_faults);
    tally_swept = atomicLoad(&group_swept);
    tally_checked = atomicLoad(&group_checked);
    leaves_work = atomicLoad(&group_leaves_work) != 0u;
}

fn add_to_status(group: u32, lane: u32) {
    let stripe = &status.stripes[group % STRIPES];
    if tally_changes != 0u { atomicAdd(&(*stripe).changes, tally_changes); }
    if tally_accepted != 0u { atomicAdd(&(*stripe).accepted, tally_accepted); }
    if tally_violations != 0u { atomicAdd(&(*stripe).violations, tally_violations); }
    if tally_repaired != 0u { atomicAdd(&(*stripe).repaired, tally_repaired); }
    if tally_faults != 0u { atomicAdd(&(*stripe).faults, tally_faults); }
    if tally_swept != 0u { atomicAdd(&(*stripe).swept, tally_swept); }
    if tally_checked != 0u { atomicAdd(&(*stripe).checked, tally_checked); }
    if leaves_work { atomicStore(&status.signal, params.tick); }
    if lane == 0u { atomicAdd(&(*stripe).workgroups, 1u); }
}

// Keeps a vertex number in range, whatever has corrupted it.
fn in_range(vertex: u32) -> u32 {
    return min(vertex, params.vertices - 1u);
}
