//! The host's side of the shaders' structs and constants. A test compares the two sides.

use bytemuck::{Pod, Zeroable};

use crate::engine::fault::Injector;

/// The invocations of a workgroup that takes one item each at a time.
pub(super) const GROUP: u32 = 256;
/// The invocations of a workgroup that reads a segment.
pub(super) const SEGMENT_GROUP: u32 = 64;
pub(super) const SEGMENT_ARCS: u32 = 4096;
/// The most segments of one row in a window, which bounds the loop that merges them.
pub(super) const MOST_SEGMENTS: u32 = 2048;
pub(super) const FLATTEN_HOPS: u32 = 32;
pub(super) const STRIPES: usize = 16;

/// The bits of the sweep shaders' `MODE`.
pub(super) const SYNCHRONOUS: u32 = 1;
pub(super) const KEEPS_PARENTS: u32 = 2;
pub(super) const SUSPECTS_ONLY: u32 = 4;
pub(super) const FROM_SNAPSHOT: u32 = 8;
/// The bits of the `MODE` of `forest`'s sweeps.
pub(super) const BOTH_HEADS: u32 = 1;
pub(super) const DOWNWARD_ONLY: u32 = 2;
/// The `MODE`s of flattening.
pub(super) const FIRST: u32 = 1;
pub(super) const LATE: u32 = 2;

/// See `shaders/common/pass.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Params {
    pub injector: Injector,
    pub padding: [u32; 2],
    pub vertices: u32,
    pub first: u32,
    pub end: u32,
    pub share: u32,
    pub arc_first: u32,
    pub arc_end: u32,
    pub gate: u32,
    pub tick: u32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Stripe {
    pub changes: u32,
    pub accepted: u32,
    pub violations: u32,
    pub repaired: u32,
    pub faults: u32,
    pub swept: u32,
    pub checked: u32,
    pub deferred: u32,
    pub workgroups: u32,
    pub padding: [u32; 7],
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Status {
    pub stripes: [Stripe; STRIPES],
    pub signal: u32,
    pub largest: u32,
    pub largest_samples: u32,
    pub head_witnesses: u32,
    pub piece_witnesses: u32,
}

impl Status {
    /// How much a counter has grown since `before`. Each stripe may have wrapped around once.
    pub fn since(&self, before: &Self, counter: impl Fn(&Stripe) -> u32) -> u64 {
        let pairs = self.stripes.iter().zip(&before.stripes);
        pairs.map(|(now, before)| u64::from(counter(now).wrapping_sub(counter(before)))).sum()
    }
}

/// See `shaders/common/segment.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Segment {
    pub vertex: u32,
    pub first: u32,
    pub end: u32,
    pub siblings: u32,
    pub closes: u32,
    pub label: u32,
    pub slot: u32,
}
