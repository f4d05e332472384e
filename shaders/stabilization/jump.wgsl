// One round of pointer jumping, which finds each vertex's smallest ancestor, in a cycle too.
// A pointer and its minimum advance together from the same round, so both are double-buffered.

// #include common/items.wgsl
// #include common/fault.wgsl
// #include stabilization/pointers.wgsl

@group(0) @binding(4) var<storage, read> pointers: array<u32>;
@group(0) @binding(5) var<storage, read> lowest: array<u32>;
@group(0) @binding(6) var<storage, read_write> next_pointers: array<u32>;
@group(0) @binding(7) var<storage, read_write> next_lowest: array<u32>;

const JUMP_RADIX = 4u;

fn visit(vertex: u32) {
    var pointer = in_range(load_pointers(vertex) & ~VIOLATES);
    var low = load_lowest(vertex);
    var moving = true;
    for (var hop = 1u; hop < JUMP_RADIX && moving; hop++) {
        low = min(low, load_lowest(pointer));
        let next = in_range(load_pointers(pointer) & ~VIOLATES);
        moving = next != pointer;
        pointer = next;
    }
    leaves_work |= moving;
    store_next_pointers(vertex, pointer);
    store_next_lowest(vertex, low);
}
