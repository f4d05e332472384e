// Copies a stretch of an array.

// #include common/items.wgsl
// #include common/fault.wgsl

@group(0) @binding(4) var<storage, read> source: array<u32>;
@group(0) @binding(5) var<storage, read_write> copy: array<u32>;

fn visit(vertex: u32) {
    store_copy(vertex, load_source(vertex));
}
