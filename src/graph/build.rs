//! The parallel CSR build.
//!
//! Scattering arcs straight into their rows would miss the cache on every write. So they are
//! first dealt into about a thousand buckets of consecutive rows, and each bucket is then sorted
//! while it sits in the cache. No step needs an atomic. Beside the result, the build holds the
//! edges not yet dealt (8 bytes each) and each arc's row within its bucket (2 bytes).

use std::ops::Range;

use rayon::prelude::*;

use super::bucket::{Bucket, Scratch};
use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::limits::MAX_ARCS;
use crate::memory;

/// Edges in the pieces that parallel readers and generators make them in.
pub(crate) type EdgeChunks = Vec<Vec<[u32; 2]>>;

const BUCKET_BITS: u32 = 10;

/// The offsets and targets of the symmetric, sorted, simple graph on these edges.
pub(super) fn csr(vertices: usize, chunks: EdgeChunks) -> Result<(WordArray, WordArray)> {
    let listed: usize = chunks.iter().map(Vec::len).sum();
    memory::require(12 * listed as u64 + 4 * vertices as u64, || {
        format!("a graph of {vertices} vertices and {listed} edges")
    })?;
    let shift = (vertices.max(1).ilog2().saturating_sub(BUCKET_BITS)).clamp(6, u16::BITS);
    let Buckets { mut targets, mut rows, sizes } = deal(chunks, vertices.div_ceil(1 << shift), shift);

    // Sort each bucket. Until they are summed below, the offsets hold the degrees.
    let mut offsets = WordArray::zeroed(vertices + 1);
    let mut buckets = Vec::new();
    let (mut free_targets, mut free_rows) = (&mut targets[..], &mut rows[..]);
    for (&size, degrees) in sizes.iter().zip(offsets[1..].chunks_mut(1 << shift)) {
        buckets.push(Bucket { targets: take(&mut free_targets, size), rows: take(&mut free_rows, size), degrees });
    }
    let sort = |scratch: &mut Scratch, bucket: Bucket| bucket.sort(vertices, scratch);
    let kept: Vec<usize> = buckets.into_par_iter().map_init(Scratch::default, sort).collect();
    drop(rows);

    let arcs: usize = kept.iter().sum();
    if arcs as u64 > MAX_ARCS {
        return Err(Error::too_large_to_hold(format!(
            "the graph has {} edges; the limit is {}",
            arcs / 2,
            MAX_ARCS / 2
        )));
    }
    // Close the gaps that duplicates have left between the buckets.
    for (from, to) in ranges(&sizes).into_iter().zip(ranges(&kept)) {
        if from.start != to.start {
            targets.copy_within(from.start..from.start + to.len(), to.start);
        }
    }
    let mut arcs_so_far = 0;
    for offset in &mut offsets[..] {
        arcs_so_far += *offset;
        *offset = arcs_so_far;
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
    let shares = share_out(chunks);
    let counts: Vec<Vec<usize>> = shares.par_iter().map(|share| count_arcs(share, buckets, shift)).collect();
    let sizes: Vec<usize> = (0..buckets).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum()).collect();

    // Each share gets its own stretch of every bucket.
    let mut targets = WordArray::zeroed(sizes.iter().sum());
    // Small pages take memory only as the chunks give it up. Huge ones would all be touched at once.
    let mut rows = vec![0; targets.len()];
    let (mut free_targets, mut free_rows) = (&mut targets[..], &mut rows[..]);
    let mut stretches: Vec<Vec<Stretch>> = shares.iter().map(|_| Vec::with_capacity(buckets)).collect();
    for bucket in 0..buckets {
        for (of_share, counts) in stretches.iter_mut().zip(&counts) {
            let (targets, rows) = (take(&mut free_targets, counts[bucket]), take(&mut free_rows, counts[bucket]));
            of_share.push(Stretch { targets, rows, filled: 0 });
        }
    }
    shares.into_par_iter().zip(stretches).for_each(|(share, stretches)| deal_share(share, stretches, shift));
    Buckets { targets, rows, sizes }
}

/// The part of a bucket that one share fills.
struct Stretch<'a> {
    targets: &'a mut [u32],
    rows: &'a mut [u16],
    filled: usize,
}

/// Deals a share into its stretch of each bucket. Each chunk is freed as soon as it is dealt.
fn deal_share(share: EdgeChunks, mut stretches: Vec<Stretch>, shift: u32) {
    for chunk in share {
        for &[a, b] in chunk.iter().filter(|[a, b]| a != b) {
            for (source, target) in [(a, b), (b, a)] {
                let stretch = &mut stretches[(source >> shift) as usize];
                let place = stretch.filled;
                stretch.filled += 1;
                stretch.targets[place] = target;
                stretch.rows[place] = (source & ((1 << shift) - 1)) as u16;
            }
        }
    }
}

/// A share of the chunks for each thread. Shares follow each other, so that a sorted file gives sorted rows.
fn share_out(chunks: EdgeChunks) -> Vec<EdgeChunks> {
    let threads = rayon::current_num_threads().min(chunks.len()).max(1);
    let (mut shares, a_share) = (vec![Vec::new(); threads], chunks.len().div_ceil(threads));
    for (index, chunk) in chunks.into_iter().enumerate() {
        shares[index / a_share].push(chunk);
    }
    shares
}

/// How many arcs of a share fall into each bucket.
fn count_arcs(share: &EdgeChunks, buckets: usize, shift: u32) -> Vec<usize> {
    let mut counts = vec![0; buckets];
    for &[a, b] in share.iter().flatten().filter(|[a, b]| a != b) {
        counts[(a >> shift) as usize] += 1;
        counts[(b >> shift) as usize] += 1;
    }
    counts
}

/// Takes so many items off the front of what is `free`.
fn take<'a, T>(free: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    free.split_off_mut(..count).expect("the arcs were counted")
}

/// Ranges of these lengths, each starting where the last has ended.
fn ranges(lengths: &[usize]) -> Vec<Range<usize>> {
    let (mut ranges, mut start) = (Vec::new(), 0);
    for length in lengths {
        ranges.push(start..start + length);
        start += length;
    }
    ranges
}
