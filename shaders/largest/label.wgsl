// For the passes that skip the largest tree.

// #include common/fault.wgsl

const COPIES_REGISTER = true;

// The label that `pick.wgsl` has left in register 0.
fn largest() -> u32 {
    return loaded(status_key(), 0u, register_copy);
}
