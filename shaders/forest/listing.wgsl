// The entry point of the joins that list their witnesses. It is that of `common/work_list.wgsl`, with two steps.
//
// `join_slots` joins along an item's proposals, and returns a bit for each slot that joined two trees. `list` writes
// such a slot to a place in the list. On hardware a workgroup takes all its places with one atomic, between the two
// steps. A software adapter would pay more for the barriers, so there each item takes its own.

// #include common/fault.wgsl

// Those of heads are listed from the front, and those of pieces from the back.
@group(0) @binding(6) var<storage, read_write> witnesses: array<u32>;
// Between the two steps, the upper half of a word has the slots that joined two trees.
@group(0) @binding(7) var<storage, read_write> proposals: array<u32>;

// The registers that count the witnesses listed among the heads of rows, and among their pieces.
const HEAD_WITNESSES = 2u;
const PIECE_WITNESSES = 3u;
const GROUP = 256u;

var<workgroup> group_joins: atomic<u32>;
var<workgroup> group_first_place: u32;

// The first of so many new places in the list.
fn take_places(count: u32) -> u32 {
    return loaded(status_key(), COUNTER, atomicAdd(&status.registers[COUNTER], count));
}

fn list_all(item: u32, joined: u32, first_place: u32) {
    var place = first_place;
    for (var slots = joined; slots != 0u && place < params.vertices; slots &= slots - 1u) {
        list(item, firstTrailingBit(slots), place);
        place++;
    }
}

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if HARDWARE && lane == 0u {
        atomicStore(&group_joins, 0u);
    }
    let first = params.first + group.x * GROUP * params.share + lane;
    // A bit for each item that has proposals, and for each that has witnesses to list.
    var wanted = 0u;
    var unlisted = 0u;
    if begin(lane) {
        for (var index = 0u; index < params.share && first + index * GROUP < params.end; index++) {
            wanted |= u32(proposed(first + index * GROUP) != 0u) << index;
        }
    }
    for (; wanted != 0u; wanted &= wanted - 1u) {
        let item = first + firstTrailingBit(wanted) * GROUP;
        let joined = join_slots(item);
        if joined != 0u && HARDWARE {
            proposals[item] = stored(proposals_key(), item, (proposals[item] & 0xffffu) | (joined << 16u));
            unlisted |= 1u << firstTrailingBit(wanted);
        } else if joined != 0u {
            list_all(item, joined, take_places(countOneBits(joined)));
        }
    }

    if HARDWARE {
        var place = 0u;
        if tally_accepted != 0u {
            place = atomicAdd(&group_joins, tally_accepted);
        }
        workgroupBarrier();
        if lane == 0u && atomicLoad(&group_joins) != 0u {
            group_first_place = take_places(atomicLoad(&group_joins));
        }
        workgroupBarrier();
        for (; unlisted != 0u; unlisted &= unlisted - 1u) {
            let item = first + firstTrailingBit(unlisted) * GROUP;
            let joined = load_proposals(item) >> 16u;
            list_all(item, joined, group_first_place + place);
            place += countOneBits(joined);
        }
    }
    report(group.x, lane);
}
