//! The host's side of the shaders' structs and constants. A test compares the two sides.

use bytemuck::{Pod, Zeroable};

use crate::engine::fault::Injector;

/// The invocations of a workgroup that takes one item each at a time.
pub(crate) const GROUP: u32 = 256;
/// The invocations of a workgroup that shares one item, such as a segment of a long row.
pub(crate) const SEGMENT_GROUP: u32 = 64;
pub(crate) const STRIPES: usize = 16;
/// The most bindings of a shader.
pub(crate) const BINDINGS: usize = 12;
/// The most registers of a program.
pub(crate) const REGISTERS: usize = 16;

/// See `shaders/common/pass.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Params {
    pub injector: Injector,
    pub keys: [u32; BINDINGS],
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
pub(crate) struct Stripe {
    pub changes: u32,
    pub accepted: u32,
    pub violations: u32,
    pub repaired: u32,
    pub faults: u32,
    pub swept: u32,
    pub checked: u32,
    pub workgroups: u32,
    pub padding: [u32; 8],
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Status {
    pub stripes: [Stripe; STRIPES],
    pub signal: u32,
    pub registers: [u32; REGISTERS],
}

impl Status {
    /// The words of a status with so many `registers`. Only those are sent and read.
    pub fn words_with(registers: usize) -> usize {
        size_of::<Self>() / 4 - REGISTERS + registers
    }

    /// The status that starts with these words.
    pub fn from_words(words: &[u32]) -> Self {
        let mut status = Self::zeroed();
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut status))[..words.len()].copy_from_slice(words);
        status
    }

    /// How much a counter has grown since `before`. Each stripe may have wrapped around once.
    pub fn since(&self, before: &Self, counter: impl Fn(&Stripe) -> u32) -> u64 {
        let pairs = self.stripes.iter().zip(&before.stripes);
        pairs.map(|(now, before)| u64::from(counter(now).wrapping_sub(counter(before)))).sum()
    }
}
