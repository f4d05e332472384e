//! Edges with scores, in one total order.

/// How strongly an edge links. A smaller one is stronger, whether it came from a score or from a distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weakness(u64);

/// Whether a higher number is stronger, or a lower one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Measure {
    #[default]
    Score,
    Distance,
}

impl Measure {
    /// `value` must not be NaN. The two zeros are one.
    #[inline]
    pub fn weakness(self, value: f64) -> Weakness {
        let bits = (if self == Self::Score { -value } else { value } + 0.0).to_bits();
        // With the sign flipped, and all bits of a negative float, the bits are ordered as the values are.
        Weakness(bits ^ ((bits as i64 >> 63) as u64 | 1 << 63))
    }

    #[inline]
    pub fn value(self, Weakness(word): Weakness) -> f64 {
        let value = f64::from_bits(word ^ ((!word as i64 >> 63) as u64 | 1 << 63));
        (if self == Self::Score { -value } else { value }) + 0.0
    }
}

/// An edge between two vertices. Edges are ordered from the strongest down, and then by their ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct ScoredEdge(u128);

impl ScoredEdge {
    #[inline]
    pub fn new([a, b]: [u32; 2], weakness: Weakness) -> Self {
        Self(u128::from(weakness.0) << 64 | u128::from(a.min(b)) << 32 | u128::from(a.max(b)))
    }

    /// The smaller first.
    #[inline(always)]
    pub fn ends(self) -> [u32; 2] {
        [(self.0 >> 32) as u32, self.0 as u32]
    }

    #[inline(always)]
    pub fn weakness(self) -> Weakness {
        Weakness((self.0 >> 64) as u64)
    }
}
