// The sweep: each edge between two trees offers itself to both, and each tree keeps the strongest.

// #include common/items.wgsl
// #include spanning/edges.wgsl

@group(0) @binding(4) var<storage, read_write> best: array<atomic<u32>>;
// A bit for each edge of the window that has been found within one tree.
@group(0) @binding(5) var<storage, read_write> retired: array<atomic<u32>>;

// The value of MODE with which those bits are used.
const RETIRES = 1u;

fn offer(tree: u32, rank: u32) {
    let word = stored(best_key(), tree, rank);
    // Most offers lose, and a load costs less than an atomic minimum on a contended word.
    if word < atomicLoad(&best[tree]) {
        atomicMin(&best[tree], word);
    }
}

fn visit(rank: u32) {
    let place = rank - params.arc_first;
    let bit = 1u << (place % 32u);
    if MODE == RETIRES && (atomicLoad(&retired[place / 32u]) & bit) != 0u {
        return;
    }
    tally_swept += 2u;
    let first = tree_at(rank, 0u);
    let second = tree_at(rank, 1u);
    if first != second {
        tally_changes++;
        offer(first, rank);
        offer(second, rank);
    } else if MODE == RETIRES {
        atomicOr(&retired[place / 32u], bit);
    }
}
