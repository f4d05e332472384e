//! The parallel CSR build.
//!
//! Scattering arcs straight into their rows would miss the cache on every write. So they are
//! first dealt into about a thousand buckets of consecutive rows, and each bucket is then sorted
//! while it sits in the cache. No step needs an atomic. Beside the result, the build holds the
//! edges not yet dealt (8 bytes each) and each arc's row within its bucket (2 bytes).

use std::ops::Range;

use rayon::prelude::*;

use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::limits::MAX_ARCS;
use crate::memory;

/// Edges in the pieces that parallel readers and generators make them in.
pub(crate) type EdgeChunks = Vec<Vec<[u32; 2]>>;

const BUCKET_BITS: u32 = 10;

/// The offsets and targets of the symmetric, sorted, simple graph on these edges.
pub(super) fn csr(vertices: usize, chunks: EdgeChunks) -> Result<(Vec<u32>, WordArray)> {
    let listed: usize = chunks.iter().map(Vec::len).sum();
    memory::require(12 * listed as u64 + 4 * vertices as u64, || {
        format!("a graph of {vertices} vertices and {listed} edges")
    })?;
    let shift = (vertices.max(1).ilog2().saturating_sub(BUCKET_BITS)).clamp(6, u16::BITS);
    let Buckets { mut targets, mut rows, sizes } = deal(chunks, vertices.div_ceil(1 << shift), shift);

    let mut offsets = vec![0; vertices + 1];
    let kept: Vec<usize> = split(&mut targets, sizes.iter().copied())
        .into_par_iter()
        .zip(split(&mut rows, sizes.iter().copied()))
        .zip(offsets[1..].par_chunks_mut(1 << shift))
        .map_init(Scratch::default, |scratch, ((targets, rows), degrees)| {
            presort(targets, rows, degrees, vertices, scratch);
            sort_bucket(targets, rows, degrees, &mut scratch.targets)
        })
        .collect();
    drop(rows);

    let arcs: usize = kept.iter().sum();
    if arcs as u64 > MAX_ARCS {
        return Err(Error::too_large_to_hold(format!(
            "the graph has {} edges; the limit is {}",
            arcs / 2,
            MAX_ARCS / 2
        )));
    }
    for (from, to) in ranges(&sizes).into_iter().zip(ranges(&kept)) {
        if from.start != to.start {
            targets.copy_within(from.start..from.start + to.len(), to.start);
        }
    }
    for vertex in 0..vertices {
        offsets[vertex + 1] += offsets[vertex];
    }
    Ok((offsets, targets.truncated(arcs)))
}

/// All arcs, grouped by bucket.
struct Buckets {
    targets: WordArray,
    /// Each arc's source, counted from its bucket's first vertex.
    rows: Vec<u16>,
    sizes: Vec<usize>,
}

/// Deals both arcs of every edge into buckets of `1 << shift` rows, and drops self-loops.
fn deal(chunks: EdgeChunks, buckets: usize, shift: u32) -> Buckets {
    let workers = rayon::current_num_threads().min(chunks.len()).max(1);
    let mut shares: Vec<EdgeChunks> = vec![Vec::new(); workers];
    // Shares follow each other, so that a sorted file gives sorted rows.
    let a_share = chunks.len().div_ceil(workers);
    for (index, chunk) in chunks.into_iter().enumerate() {
        shares[index / a_share].push(chunk);
    }
    let counts: Vec<Vec<usize>> = shares
        .par_iter()
        .map(|share| {
            let mut counts = vec![0; buckets];
            for &[a, b] in share.iter().flatten().filter(|[a, b]| a != b) {
                counts[(a >> shift) as usize] += 1;
                counts[(b >> shift) as usize] += 1;
            }
            counts
        })
        .collect();
    let sizes: Vec<usize> = (0..buckets).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum()).collect();

    // Each worker gets its own stretch of every bucket.
    let mut targets = WordArray::zeroed(sizes.iter().sum());
    let mut rows = vec![0u16; targets.len()];
    let lengths = || (0..buckets).flat_map(|bucket| counts.iter().map(move |counts| counts[bucket]));
    let mut stretches: Vec<Vec<_>> = (0..workers).map(|_| Vec::with_capacity(buckets)).collect();
    for (index, (targets, rows)) in
        split(&mut targets, lengths()).into_iter().zip(split(&mut rows, lengths())).enumerate()
    {
        stretches[index % workers].push(targets.iter_mut().zip(rows));
    }
    shares.into_par_iter().zip(stretches).for_each(|(share, mut stretches)| {
        for chunk in share {
            for &[a, b] in chunk.iter().filter(|[a, b]| a != b) {
                for (source, target) in [(a, b), (b, a)] {
                    let place = stretches[(source >> shift) as usize].next().expect("counted above");
                    (*place.0, *place.1) = (target, (source & ((1 << shift) - 1)) as u16);
                }
            }
        }
    });
    Buckets { targets, rows, sizes }
}

#[derive(Default)]
struct Scratch {
    targets: Vec<u32>,
    rows: Vec<u16>,
}

/// Orders a bucket's arcs by the top bits of their targets, in two radix passes, so that its rows
/// come out sorted or nearly so. It leaves a bucket alone where sorting each row costs less.
fn presort(targets: &mut [u32], rows: &mut [u16], last: &mut [u32], vertices: usize, scratch: &mut Scratch) {
    const MOST_DIGIT_BITS: u32 = 12;
    const MOST_ARCS: usize = 1 << 22;
    let bits = vertices.ilog2() + 1;
    let digit_bits = bits.div_ceil(2).min(MOST_DIGIT_BITS);
    let pays = (8 * last.len().max(1 << digit_bits >> 2)..MOST_ARCS).contains(&targets.len());
    let ascends = |(&target, &row): (&u32, &u16)| std::mem::replace(&mut last[row as usize], target) <= target;
    if !pays || targets.iter().zip(&*rows).all(ascends) {
        return;
    }
    let pass = |from: (&[u32], &[u16]), to: (&mut [u32], &mut [u16]), shift: u32| {
        let digit = |target: u32| ((target >> shift) & ((1 << digit_bits) - 1)) as usize % (1 << MOST_DIGIT_BITS);
        let mut cursors = [0u32; 1 << MOST_DIGIT_BITS];
        from.0.iter().for_each(|&target| cursors[digit(target)] += 1);
        cursors[..1 << digit_bits].iter_mut().fold(0, |before, cursor| before + std::mem::replace(cursor, before));
        for (&target, &row) in from.0.iter().zip(from.1) {
            let cursor = &mut cursors[digit(target)];
            (to.0[*cursor as usize], to.1[*cursor as usize]) = (target, row);
            *cursor += 1;
        }
    };
    scratch.targets.resize(targets.len(), 0);
    scratch.rows.resize(targets.len(), 0);
    let ignored = bits.saturating_sub(2 * digit_bits);
    pass((targets, rows), (&mut scratch.targets, &mut scratch.rows), ignored);
    pass((&scratch.targets, &scratch.rows), (targets, rows), ignored + digit_bits);
}

/// Packs a bucket's sorted, distinct rows at its front, and returns how many arcs they hold.
fn sort_bucket(targets: &mut [u32], rows: &[u16], degrees: &mut [u32], scratch: &mut Vec<u32>) -> usize {
    let mut cursors = vec![0; degrees.len() + 1];
    for &row in rows {
        cursors[row as usize + 1] += 1;
    }
    for row in 0..degrees.len() {
        cursors[row + 1] += cursors[row];
    }
    scratch.resize(targets.len(), 0);
    for (&target, &row) in targets.iter().zip(rows) {
        scratch[cursors[row as usize]] = target;
        cursors[row as usize] += 1;
    }
    let (mut start, mut kept) = (0, 0);
    for (degree, &end) in degrees.iter_mut().zip(&cursors) {
        let row = &mut scratch[start..end];
        row.sort_unstable();
        let (first, mut last) = (kept, u32::MAX);
        for &target in &*row {
            targets[kept] = target;
            kept += usize::from(target != last);
            last = target;
        }
        *degree = (kept - first) as u32;
        start = end;
    }
    kept
}

fn split<T>(mut slice: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map(|length| slice.split_off_mut(..length).expect("the lengths sum to the slice's")).collect()
}

fn ranges(lengths: &[usize]) -> Vec<Range<usize>> {
    let mut end = 0;
    lengths
        .iter()
        .map(|length| {
            end += length;
            end - length..end
        })
        .collect()
}
