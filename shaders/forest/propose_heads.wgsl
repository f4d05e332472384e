// A sweep over the heads of the rows outside the largest tree. A vertex proposes, a bit each, those
// of its first two slots that seem to lead to another tree.

// #include common/prepared_items.wgsl
// #include forest/proposal.wgsl

@group(0) @binding(5) var<storage, read> firsts: array<u32>;
@group(0) @binding(6) var<storage, read> seconds: array<u32>;
@group(0) @binding(7) var<storage, read_write> proposals: array<u32>;

// The bit of MODE with which the first slot is read too.
const BOTH_HEADS = 1u;

fn is_read(vertex: u32, end: u32) -> bool {
    return end < vertex || (end > vertex && (MODE & DOWNWARD_ONLY) == 0u);
}

fn visit(vertex: u32) {
    let own = load_labels(vertex);
    var slots = 0u;
    if !is_skipped(own) {
        if (MODE & BOTH_HEADS) != 0u {
            let first = end_of(vertex, load_firsts(vertex));
            slots = u32(is_read(vertex, first) && leads_out(vertex, first, own));
        }
        let second = end_of(vertex, load_seconds(vertex));
        slots |= u32(is_read(vertex, second) && leads_out(vertex, second, own)) << 1u;
    }
    store_proposals(vertex, slots);
    count_proposals(slots);
}
