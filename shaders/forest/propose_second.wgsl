// The second sweep of `forest`: a vertex outside the largest tree proposes its second slot if that
// leads to another tree.

@group(0) @binding(5) var<storage, read_write> proposals: array<u32>;
@group(0) @binding(6) var<storage, read> seconds: array<u32>;
@group(0) @binding(7) var<storage, read> offsets: array<u32>;

fn visit(vertex: u32) {
    let own = labels[vertex];
    let second = in_range(seconds[vertex]);
    // Only the injector needs to know which arc this is.
    var arc = 0u;
    if FAULTS {
        arc = offsets[vertex] + 1u;
    }
    let holds = own != largest && second != vertex && leads_out(arc, second, own, true);
    proposals[vertex] = select(ROOT, 1u, holds);
    tally.changes += u32(holds);
    tally.leaves_work |= holds;
}
