//! Whether every arc has its reverse, by a randomly keyed fingerprint.
//!
//! An arc between `low` and `high` is the number `low * 2^32 + high`. Arcs are symmetric exactly if
//! those that go up and those that go down are the same multiset of numbers, and so if the two
//! products of `x - number` are the same polynomial. They are compared at one random `x` of nearly
//! 2^63, modulo a prime. Polynomials of degree `m` that differ agree at no more than `m` points, so
//! rows of `m` edges that are not symmetric pass with a chance of about `m / 2^63`: under 2^-32
//! for the largest graph. The point is drawn anew each time, so no file can be made to pass.

use std::hash::{BuildHasher, RandomState};

/// The modulus is the prime 2^64 - 59.
const FOLD: u64 = 59;
const PRIME: u64 = FOLD.wrapping_neg();
/// The factors that are gathered before they are multiplied.
const GATHERED: usize = 512;

/// The fingerprint of some arcs. Self-loops are only counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Balance {
    point: u64,
    /// The products over the arcs that go up, and over those that go down.
    products: [u64; 2],
    pub loops: u64,
}

impl Balance {
    /// The fingerprint of no arcs, at a new random point. Its copies can be joined.
    pub fn new() -> Self {
        let random = RandomState::new().hash_one(0);
        Self { point: (1 << 63) + random % (PRIME - (1 << 63)), products: [1; 2], loops: 0 }
    }

    /// This fingerprint with the arcs of some `rows`, each a vertex and its neighbours.
    pub fn with_rows<'a>(mut self, rows: impl Iterator<Item = (u32, &'a [u32])>) -> Self {
        let (mut up, mut down, mut ups, mut downs) = ([0; GATHERED], [0; GATHERED], 0, 0);
        for (vertex, row) in rows {
            for stretch in row.chunks(GATHERED / 2) {
                if ups.max(downs) > GATHERED / 2 {
                    self.multiply([&up[..ups], &down[..downs]]);
                    (ups, downs) = (0, 0);
                }
                let before = ups + downs;
                // Each factor is written to both lists and counted in one, which needs no branch.
                for &neighbour in stretch {
                    let factor =
                        self.point - (u64::from(vertex.min(neighbour)) << 32 | u64::from(vertex.max(neighbour)));
                    (up[ups % GATHERED], down[downs % GATHERED]) = (factor, factor);
                    ups += usize::from(vertex < neighbour);
                    downs += usize::from(vertex > neighbour);
                }
                self.loops += (before + stretch.len() - ups - downs) as u64;
            }
        }
        self.multiply([&up[..ups], &down[..downs]]);
        self
    }

    pub fn with_arcs(self, arcs: &[[u32; 2]]) -> Self {
        self.with_rows(arcs.iter().map(|arc| (arc[0], &arc[1..])))
    }

    pub fn joined(mut self, other: Self) -> Self {
        self.multiply([&other.products[..1], &other.products[1..]]);
        self.loops += other.loops;
        self
    }

    pub fn is_symmetric(self) -> bool {
        self.products[0] % PRIME == self.products[1] % PRIME
    }

    fn multiply(&mut self, factors: [&[u64]; 2]) {
        for (product, factors) in self.products.iter_mut().zip(factors) {
            // Four products in turn keep the multiplier busy.
            let (fours, rest) = factors.as_chunks::<4>();
            let mut lanes = [*product, 1, 1, 1];
            for four in fours {
                for (lane, &factor) in lanes.iter_mut().zip(four) {
                    *lane = times(*lane, factor);
                }
            }
            *product = lanes.iter().chain(rest).copied().fold(1, times);
        }
    }
}

/// A number of 64 bits that is congruent to `a * b`. As 2^64 is congruent to [`FOLD`], the high
/// word is folded into the low one until none is left.
#[inline(always)]
fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    let once = u128::from(product as u64) + (product >> 64) * u128::from(FOLD);
    let (twice, carry) = (once as u64).overflowing_add((once >> 64) as u64 * FOLD);
    twice + FOLD * u64::from(carry)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_are_those_of_plain_modular_arithmetic() {
        let awkward = [0, 1, 58, 59, 1 << 32, 1 << 63, PRIME - 1, PRIME, PRIME + 1, u64::MAX, 0x9e37_79b9_7f4a_7c15];
        for (a, b) in awkward.into_iter().flat_map(|a| awkward.map(|b| (a, b))) {
            assert_eq!(u128::from(times(a, b) % PRIME), u128::from(a) * u128::from(b) % u128::from(PRIME), "{a} * {b}");
        }
    }
}
