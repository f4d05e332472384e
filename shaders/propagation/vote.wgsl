// The vote of `tmr`: all replicas take the majority's label, or with no majority the vertex.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read_write> first: array<u32>;
@group(0) @binding(5) var<storage, read_write> second: array<u32>;
@group(0) @binding(6) var<storage, read_write> third: array<u32>;
@group(0) @binding(7) var<storage, read_write> previous: array<u32>;

fn visit(vertex: u32) {
    let a = load_first(vertex);
    let b = load_second(vertex);
    let c = load_third(vertex);
    let label = select(select(vertex, b, b == c), a, a == b || a == c);
    tally_accepted += u32(label != load_previous(vertex));
    tally_repaired += u32(a != b || a != c);
    store_first(vertex, label);
    store_second(vertex, label);
    store_third(vertex, label);
    store_previous(vertex, label);
}
