//! The shaders of the papers' algorithms, and the host's side of their structs and constants. A test
//! compares the two sides.

use bytemuck::{Pod, Zeroable};

use crate::engine::gpu::Style;
use crate::engine::gpu::shaders::embed;

embed! {
    passes {
        PROBE = "propagation/probe.wgsl",
        PROBE_LONG = "propagation/probe_long.wgsl",
        SWEEP = "propagation/sweep.wgsl",
        SWEEP_LONG = "propagation/sweep_long.wgsl",
        SWEEP_MERGE = "propagation/sweep_merge.wgsl",
        VERIFY_CHANGES = "propagation/verify_changes.wgsl",
        VOTE = "propagation/vote.wgsl",
        JUMP = "stabilization/jump.wgsl",
        MARK_OFFENDERS = "stabilization/mark_offenders.wgsl",
        RESET_LABELS = "stabilization/reset_labels.wgsl",
        RESET_OFFENDERS = "stabilization/reset_offenders.wgsl",
        VERIFY = "stabilization/verify.wgsl",
    }
    included {
        "largest/label.wgsl",
        "propagation/adopt.wgsl",
        "propagation/crossing.wgsl",
        "propagation/graph.wgsl",
        "propagation/segment.wgsl",
        "propagation/state.wgsl",
        "stabilization/pointers.wgsl",
    }
}

/// The bits of the sweep shaders' `MODE`.
pub(crate) const SYNCHRONOUS: u32 = 1;
pub(crate) const KEEPS_PARENTS: u32 = 2;
pub(crate) const SUSPECTS_ONLY: u32 = 4;
pub(crate) const FROM_SNAPSHOT: u32 = 8;

pub(crate) const SEGMENT_ARCS: u32 = 4096;
/// The most segments of one row in a window, which bounds the loop that merges them.
pub(crate) const MOST_SEGMENTS: u32 = 2048;

/// The most arcs of a row that one lane reads alone. `shaders/propagation/graph.wgsl` has the same.
pub(super) fn short_row(style: Style) -> u32 {
    if style.is_hardware() { 16 } else { 64 }
}

/// See `shaders/propagation/segment.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Segment {
    pub vertex: u32,
    pub first: u32,
    pub end: u32,
    pub siblings: u32,
    pub closes: u32,
    pub label: u32,
    pub slot: u32,
}
