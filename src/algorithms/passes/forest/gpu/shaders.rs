//! The shaders of `forest`, and the host's side of their constants. A test compares the two sides.

use crate::engine::gpu::shaders::embed;

embed! {
    passes {
        DECAY_PIECES = "forest/decay_pieces.wgsl",
        FLATTEN = "forest/flatten.wgsl",
        FLATTEN_IN_PLACE = "forest/flatten_in_place.wgsl",
        JOIN_FIRST = "forest/join_first.wgsl",
        JOIN_HEADS = "forest/join_heads.wgsl",
        JOIN_PIECES = "forest/join_pieces.wgsl",
        MARK_OUTSIDE = "forest/mark_outside.wgsl",
        PROPOSE_FIRST = "forest/propose_first.wgsl",
        PROPOSE_HEADS = "forest/propose_heads.wgsl",
        PROPOSE_PIECES = "forest/propose_pieces.wgsl",
    }
    included {
        "forest/arcs.wgsl",
        "forest/hook.wgsl",
        "forest/listing.wgsl",
        "forest/pieces.wgsl",
        "forest/proposal.wgsl",
        "largest/label.wgsl",
    }
}

/// The registers, after the two of the largest tree. See `listing.wgsl` and `hook.wgsl` in `shaders/forest/`.
pub(crate) const HEAD_WITNESSES: usize = 2;
pub(crate) const PIECE_WITNESSES: usize = 3;
pub(crate) const LAST_DEFERRAL: usize = 4;

pub(crate) const FLATTEN_HOPS: u32 = 32;
/// The bits of the `MODE` of the sweeps.
pub(crate) const BOTH_HEADS: u32 = 1;
pub(crate) const DOWNWARD_ONLY: u32 = 2;
/// A `MODE` of the joins.
pub(crate) const CLIMBS_BY_LOADS: u32 = 1;
/// The `MODE`s of flattening.
pub(crate) const FIRST: u32 = 1;
pub(crate) const LATE: u32 = 2;
