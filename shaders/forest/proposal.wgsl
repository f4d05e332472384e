// What the sweeps after the first share. They only read the labels.

// #include forest/arcs.wgsl
// #include largest/label.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;

// The bit of MODE with which no tree is skipped, and only arcs to smaller vertices are read.
const DOWNWARD_ONLY = 2u;

// The present label of the tree that was picked as the largest. Its rows are skipped.
var<private> skipped: u32;

fn prepare() {
    if FAULTS != ON_WORDS {
        skipped = load_skipped();
    }
}

fn load_skipped() -> u32 {
    if (MODE & DOWNWARD_ONLY) != 0u {
        return ROOT;
    }
    return load_labels(in_range(largest()));
}

fn is_skipped(label: u32) -> bool {
    if FAULTS == ON_WORDS {
        // The faults must not depend on which items share an invocation.
        skipped = load_skipped();
    }
    return label == skipped;
}

// Whether the arc from `vertex` to `end` seems to lead out of the tree labelled `own`.
fn leads_out(vertex: u32, end: u32, own: u32) -> bool {
    let item = arc_item(vertex, end);
    tally_swept++;
    let seen_end = read_end(item, end);
    return read_label(item, seen_end, load_labels(seen_end)) != own;
}

fn count_proposals(slots: u32) {
    tally_changes += countOneBits(slots);
    leaves_work |= slots != 0u;
}
