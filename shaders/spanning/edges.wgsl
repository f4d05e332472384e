// What the passes that read edges share. An edge is known by its rank: 0 for the strongest.

// #include common/fault.wgsl

// The two ends of each edge of the window in hand, from `params.arc_first` on.
@group(0) @binding(2) var<storage, read> ends: array<u32>;
@group(0) @binding(3) var<storage, read> labels: array<u32>;

// The label of the tree that holds the first end of an edge, or with `side` 1 the second.
fn tree_at(rank: u32, side: u32) -> u32 {
    let arc = 2u * rank + side;
    let end = in_range(read_end(arc, loaded(ends_key(), arc, ends[arc - 2u * params.arc_first])));
    return in_range(read_label(arc, end, load_labels(end)));
}
