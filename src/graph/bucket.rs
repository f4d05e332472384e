//! Sorting one bucket of the CSR build into rows, while it sits in the cache.

/// The widest digit of the radix sort. Its counters fit the first-level cache.
const MOST_DIGIT_BITS: u32 = 12;
const DIGITS: usize = 1 << MOST_DIGIT_BITS;
/// A bucket of more arcs than this fits no cache, so the radix sort would gain nothing.
const MOST_ARCS: usize = 1 << 22;

/// The arcs of some consecutive rows, in any order.
pub(super) struct Bucket<'a> {
    pub targets: &'a mut [u32],
    /// Each arc's source, counted from the bucket's first vertex.
    pub rows: &'a mut [u16],
    /// A zero for each row, which becomes its degree.
    pub degrees: &'a mut [u32],
}

/// Room for a copy of a bucket's arcs.
#[derive(Default)]
pub(super) struct Scratch {
    targets: Vec<u32>,
    rows: Vec<u16>,
}

/// Some bits of a target.
#[derive(Clone, Copy)]
struct Digit {
    shift: u32,
    bits: u32,
}

impl Digit {
    fn of(self, target: u32) -> usize {
        // The remainder changes nothing, and spares a bounds check.
        ((target >> self.shift) & ((1 << self.bits) - 1)) as usize % DIGITS
    }
}

impl Bucket<'_> {
    /// Packs the sorted, distinct rows at the bucket's front, and returns how many arcs they hold.
    pub fn sort(mut self, vertices: usize, scratch: &mut Scratch) -> usize {
        scratch.targets.resize(self.targets.len(), 0);
        self.presort(vertices, scratch);
        let row_ends = self.group_by_row(&mut scratch.targets);
        self.pack_rows(&mut scratch.targets, &row_ends)
    }

    /// Orders the arcs by the top two digits of their targets, so that the rows come out sorted or
    /// nearly so. It does nothing where sorting each row by itself costs less.
    fn presort(&mut self, vertices: usize, scratch: &mut Scratch) {
        let target_bits = vertices.ilog2() + 1;
        let bits = target_bits.div_ceil(2).min(MOST_DIGIT_BITS);
        // It takes long rows, and more arcs than counters, to repay two passes.
        let fewest_arcs = (8 * self.degrees.len()).max(2 << bits);
        if !(fewest_arcs..MOST_ARCS).contains(&self.targets.len()) || self.rows_ascend() {
            return;
        }
        let low = Digit { shift: target_bits.saturating_sub(2 * bits), bits };
        let high = Digit { shift: low.shift + bits, bits };
        scratch.rows.resize(self.targets.len(), 0);
        radix_pass(low, (self.targets, self.rows), (&mut scratch.targets, &mut scratch.rows));
        radix_pass(high, (&scratch.targets, &scratch.rows), (self.targets, self.rows));
    }

    /// Whether the arcs of each row come in order already, as those of a sorted file do.
    fn rows_ascend(&self) -> bool {
        let mut last_targets = vec![0; self.degrees.len()];
        for (&target, &row) in self.targets.iter().zip(&*self.rows) {
            if target < last_targets[row as usize] {
                return false;
            }
            last_targets[row as usize] = target;
        }
        true
    }

    /// Copies the targets to `grouped`, row after row and otherwise in their order. Returns where each row ends.
    fn group_by_row(&self, grouped: &mut [u32]) -> Vec<usize> {
        let mut cursors = vec![0; self.degrees.len()];
        for &row in &*self.rows {
            cursors[row as usize] += 1;
        }
        counts_to_starts(&mut cursors);
        for (&target, &row) in self.targets.iter().zip(&*self.rows) {
            grouped[cursors[row as usize]] = target;
            cursors[row as usize] += 1;
        }
        cursors
    }

    /// Sorts each of the `grouped` rows, and copies it back without its duplicates.
    fn pack_rows(&mut self, grouped: &mut [u32], row_ends: &[usize]) -> usize {
        let (mut start, mut kept) = (0, 0);
        for (degree, &end) in self.degrees.iter_mut().zip(row_ends) {
            let row = &mut grouped[start..end];
            row.sort_unstable();
            let (first, mut last) = (kept, u32::MAX);
            for &target in &*row {
                // A duplicate is written too, and then overwritten, which takes no branch.
                self.targets[kept] = target;
                kept += usize::from(target != last);
                last = target;
            }
            *degree = (kept - first) as u32;
            start = end;
        }
        kept
    }
}

/// Copies arcs in the order of one digit of their targets. Arcs with equal digits keep their order.
fn radix_pass(digit: Digit, (targets, rows): (&[u32], &[u16]), (new_targets, new_rows): (&mut [u32], &mut [u16])) {
    let mut cursors = [0u32; DIGITS];
    for &target in targets {
        cursors[digit.of(target)] += 1;
    }
    counts_to_starts(&mut cursors[..1 << digit.bits]);
    for (&target, &row) in targets.iter().zip(rows) {
        let place = cursors[digit.of(target)];
        cursors[digit.of(target)] = place + 1;
        new_targets[place as usize] = target;
        new_rows[place as usize] = row;
    }
}

/// Replaces the size of each group by the place where it starts.
fn counts_to_starts<T: Copy + Default + std::ops::AddAssign>(counts: &mut [T]) {
    let mut start = T::default();
    for count in counts {
        let size = *count;
        *count = start;
        start += size;
    }
}
