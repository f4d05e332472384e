//! Integers in the order of their spellings, in which 10 comes before 9.
//!
//! Ascending integers of one sign and one length are in that order already, or in its reverse. So at most 39 runs
//! are merged. They are first cut at the same bounds, which gives parts that threads merge within their caches.

use std::ops::Range;

use rayon::prelude::*;

use super::list::Ids;

/// The most integers that one run gives to a part.
const STEP: usize = 1 << 12;

/// Sorts as a spelling does. From the top, it holds whether there is no minus, the digits with zeros added up to 20,
/// how many digits there are, and in the lowest 32 bits the integer's rank.
type SortKey = u128;

/// The ranks of the integers that have one sign and one length.
struct Run {
    ranks: Range<usize>,
    negative: bool,
    digits: u32,
    /// The power of ten that fills its integers up to 20 digits.
    padding: u64,
}

impl Run {
    /// The key of the integer at this `place` of the run, by ascending magnitude.
    #[inline(always)]
    fn key(&self, integers: &Ids, place: usize) -> SortKey {
        let rank = if self.negative { self.ranks.end - 1 - place } else { self.ranks.start + place };
        let padded = u128::from(magnitude(integers, rank)) * u128::from(self.padding);
        u128::from(!self.negative) << 127 | padded << 40 | u128::from(self.digits) << 32 | rank as u128
    }
}

/// Fills `order` with the ranks of the ascending `integers`, in the order of their spellings.
pub(super) fn sort_ranks(integers: &Ids, mut order: &mut [u32]) {
    let runs = runs_of(integers);
    let mut bounds = vec![SortKey::MAX];
    for run in &runs {
        bounds.extend((STEP..run.ranks.len()).step_by(STEP).map(|place| run.key(integers, place)));
    }
    bounds.sort_unstable();

    // A part has the next few places of each run, and its own stretch of the order.
    let (mut parts, mut taken) = (Vec::new(), vec![0; runs.len()]);
    for bound in bounds {
        let mut places = Vec::new();
        for (run, taken) in runs.iter().zip(&mut taken) {
            let end = first_where(*taken..run.ranks.len().min(*taken + STEP), |at| run.key(integers, at) >= bound);
            places.push(*taken..end);
            *taken = end;
        }
        let count: usize = places.iter().map(Range::len).sum();
        parts.push((places, order.split_off_mut(..count).expect("the order has room for every rank")));
    }
    assert!(order.is_empty(), "the parts hold every rank");

    parts.into_par_iter().for_each_init(Vec::new, |keys, (places, stretch)| {
        keys.clear();
        for (run, places) in runs.iter().zip(places) {
            keys.extend(places.map(|place| run.key(integers, place)));
        }
        // The stable sort finds the runs, and only merges them.
        keys.sort();
        for (rank, &key) in stretch.iter_mut().zip(keys.iter()) {
            *rank = key as u32;
        }
    });
}

fn runs_of(integers: &Ids) -> Vec<Run> {
    let form = |rank: usize| {
        let negative = integers.integer(rank as u32).is_some_and(|integer| integer.negative);
        (negative, magnitude(integers, rank).max(1).ilog10() + 1)
    };
    let (mut runs, mut start) = (Vec::new(), 0);
    while start < integers.len() {
        let (negative, digits) = form(start);
        let end = first_where(start..integers.len(), |rank| form(rank) != (negative, digits));
        runs.push(Run { ranks: start..end, negative, digits, padding: 10u64.pow(20 - digits) });
        start = end;
    }
    runs
}

#[inline(always)]
fn magnitude(integers: &Ids, rank: usize) -> u64 {
    integers.integer(rank as u32).expect("these forms hold integers").magnitude()
}

/// The first of these `numbers` that passes `test`, or their end. All later ones must pass too.
fn first_where(mut numbers: Range<usize>, test: impl Fn(usize) -> bool) -> usize {
    while !numbers.is_empty() {
        let middle = numbers.start.midpoint(numbers.end);
        if test(middle) {
            numbers.end = middle;
        } else {
            numbers.start = middle + 1;
        }
    }
    numbers.start
}
