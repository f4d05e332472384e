// Marks the vertices that the online check resets, and prepares `jump` to carry the marks downwards.
//
// A reset gives a vertex its own number as its label. A child with a smaller label then violates condition 3 in
// turn, so it points to its parent here. Any other vertex points to itself.

// #include common/items.wgsl
// #include common/fault.wgsl
// #include stabilization/pointers.wgsl

@group(0) @binding(4) var<storage, read> labels: array<u32>;
@group(0) @binding(5) var<storage, read> pointers: array<u32>;
@group(0) @binding(6) var<storage, read_write> followed: array<u32>;
// Zero for an offender, and ROOT for a vertex that is none.
@group(0) @binding(7) var<storage, read_write> marks: array<u32>;

// The values of MODE, which `Reach` in `src/algorithms/passes/propagation/program.rs` explains.
const WHOLE_SUBTREES = 0u;
const KEEPING_CYCLES = 2u;
const IGNORING_CYCLES = 3u;

fn visit(vertex: u32) {
    let pointer = load_pointers(vertex);
    let parent = in_range(pointer & ~VIOLATES);
    let label = load_labels(vertex);
    let is_on_cycle = MODE != IGNORING_CYCLES && parent != vertex && (load_pointers(parent) & ~VIOLATES) == vertex;
    let comes_second = MODE != WHOLE_SUBTREES && parent < vertex;
    var mark = select(ROOT, 0u, (pointer & VIOLATES) != 0u);
    if is_on_cycle && MODE == KEEPING_CYCLES {
        let parents_label = load_labels(parent);
        if label == parents_label || (label > parents_label && !comes_second) {
            mark = vertex + 1u;
        }
    } else if is_on_cycle && !comes_second {
        mark = 0u;
    }
    let follows = mark != 0u && label < parent && (comes_second || MODE == WHOLE_SUBTREES);
    store_followed(vertex, select(vertex, parent, follows));
    store_marks(vertex, mark);
    tally_violations += u32(mark != ROOT);
}
