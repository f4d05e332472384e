//! Whether every arc has its reverse, by a randomly keyed fingerprint.
//!
//! Each vertex has two random weights, `f` and `g`. An arc from `a` to `b` adds `f(a) g(b) - g(a) f(b)`
//! to a sum modulo 2^64, so an arc and its reverse cancel. A weight is the product of two keys, which
//! the low and the high bits of the vertex pick from small tables.
//!
//! If some arc lacks its reverse, the sum is a polynomial in the keys that has an odd coefficient, and
//! each of whose terms has one key from each of four tables. Each table in turn adds `k` more factors of
//! two with a chance of at most 2^-k, so all four add the 64 that make it zero with a chance of under
//! 2^-51. (An arc that is listed 2^t times more often than its reverse starts with `t` of them.) The keys
//! are drawn anew each time, so no file can be made to pass.

use std::hash::{BuildHasher, RandomState};
use std::num::Wrapping;

/// The arcs whose running sums are kept at a time.
const STRETCH: usize = 512;

/// The `f` and the `g` of a vertex, or sums of them.
type Weights = [Wrapping<u64>; 2];

pub(crate) struct Keys {
    low: Vec<Weights>,
    high: Vec<Weights>,
    bits: u32,
}

/// The fingerprint of some arcs. Those that were made with the same keys can be joined.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Balance {
    sum: Wrapping<u64>,
    pub loops: u64,
}

impl Keys {
    /// New random keys for the vertices up to `largest`.
    pub fn new(largest: u32) -> Self {
        let (random, bits) = (RandomState::new(), (largest.max(1).ilog2() + 1).div_ceil(2));
        let table = |half: u8| {
            let weights = |index: u32| [0u8, 1].map(|weight| Wrapping(random.hash_one((half, index, weight))));
            (0..1 << bits).map(weights).collect()
        };
        Self { low: table(0), high: table(1), bits }
    }

    pub fn of_arcs(&self, arcs: &[[u32; 2]]) -> Balance {
        let mut balance = Balance::default();
        for &[start, end] in arcs {
            balance.sum += term(self.weights(start), self.weights(end));
            balance.loops += u64::from(start == end);
        }
        balance
    }

    /// The fingerprint of the rows of the vertices from `first` on, which end at these `offsets` after
    /// the first. It counts no self-loops.
    ///
    /// A row's terms add up to one term, of its vertex and the sum of its neighbours' weights. That sum is
    /// the difference of two running sums, so no loop depends on the length of a row.
    pub fn of_rows(&self, first: u32, offsets: &[u32], targets: &[u32]) -> Balance {
        let (mut running_sums, mut running) = ([Weights::default(); STRETCH], Weights::default());
        let (mut sum, mut at_row_start) = (Wrapping(0), running);
        // Empty rows at the start have no place among the running sums.
        let mut row = offsets[1..].partition_point(|&end| end == offsets[0]);
        let arcs = offsets[0] as usize..offsets[offsets.len() - 1] as usize;
        for start in arcs.clone().step_by(STRETCH) {
            let end = arcs.end.min(start + STRETCH);
            for (after_arc, &target) in running_sums.iter_mut().zip(&targets[start..end]) {
                let [f, g] = self.weights(target);
                running = [running[0] + f, running[1] + g];
                *after_arc = running;
            }
            while let Some(&row_end) = offsets.get(row + 1).filter(|&&row_end| row_end as usize <= end) {
                let at_row_end = running_sums[row_end as usize - 1 - start];
                let neighbours = [at_row_end[0] - at_row_start[0], at_row_end[1] - at_row_start[1]];
                sum += term(self.weights(first + row as u32), neighbours);
                (row, at_row_start) = (row + 1, at_row_end);
            }
        }
        Balance { sum, loops: 0 }
    }

    #[inline(always)]
    fn weights(&self, vertex: u32) -> Weights {
        let (low, high) = (self.low[vertex as usize & (self.low.len() - 1)], self.high[(vertex >> self.bits) as usize]);
        [low[0] * high[0], low[1] * high[1]]
    }
}

#[inline(always)]
fn term(start: Weights, end: Weights) -> Wrapping<u64> {
    start[0] * end[1] - start[1] * end[0]
}

impl Balance {
    pub fn joined(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, loops: self.loops + other.loops }
    }

    pub fn is_symmetric(self) -> bool {
        self.sum.0 == 0
    }
}
