// The vote of `tmr`: all replicas take the majority's label, or with no majority the vertex.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read_write> first: array<u32>;
@group(0) @binding(5) var<storage, read_write> second: array<u32>;
@group(0) @binding(6) var<storage, read_write> third: array<u32>;
@group(0) @binding(7) var<storage, read_write> previous: array<u32>;

fn visit(vertex: u32) {
    let a = first[vertex];
    let b = second[vertex];
    let c = third[vertex];
    let label = read_word(vertex, select(select(vertex, b, b == c), a, a == b || a == c));
    tally_accepted += u32(label != previous[vertex]);
    tally_repaired += u32(a != b || a != c);
    first[vertex] = label;
    second[vertex] = label;
    third[vertex] = label;
    previous[vertex] = label;
}
