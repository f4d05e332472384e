//! Sharing the vertices of a pass among threads, a block at a time.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use rayon::prelude::*;

use crate::array::atomics;
use crate::engine::PassTally;

/// The vertices that a thread takes at a time.
pub(crate) const BLOCK: usize = 1024;

/// An array that all threads of a pass may read and write.
#[derive(Clone, Copy)]
pub(crate) struct SharedWords<'a>(pub &'a [AtomicU32]);

impl<'a> SharedWords<'a> {
    pub fn new(words: &'a mut [u32]) -> Self {
        Self(atomics(words))
    }

    #[inline(always)]
    pub fn get(self, vertex: u32) -> u32 {
        self.0[vertex as usize].load(Relaxed)
    }

    #[inline(always)]
    pub fn set(self, vertex: u32, word: u32) {
        self.0[vertex as usize].store(word, Relaxed);
    }

    pub fn len(self) -> u32 {
        self.0.len() as u32
    }
}

/// Runs `work` on every block of `0..vertices`, and sums what it counts.
///
/// Threads take blocks in ascending order, so one thread visits the vertices in order, and
/// several stay close to that order. Asynchronous sweeps and flattening both gain from it.
pub(crate) fn in_blocks(vertices: u32, work: impl Fn(Range<u32>) -> PassTally + Sync) -> PassTally {
    let (vertices, threads) = (vertices as usize, rayon::current_num_threads());
    // Cores that meet at the counter for every block would spend much of a light pass there.
    let batch = BLOCK * (vertices / BLOCK / (32 * threads)).clamp(1, 8);
    let next = AtomicUsize::new(0);
    let drain = |_| {
        let batches = std::iter::repeat_with(|| next.fetch_add(batch, Relaxed)).take_while(|&start| start < vertices);
        let starts = batches.flat_map(|start| (start..vertices.min(start + batch)).step_by(BLOCK));
        starts.map(|start| work(start as u32..vertices.min(start + BLOCK) as u32)).sum::<PassTally>()
    };
    (0..threads.min(vertices.div_ceil(BLOCK))).into_par_iter().map(drain).sum()
}

/// Runs `work` on every block with its own part of `arrays`, in any order, and sums what it counts.
/// Unlike [`SharedWords`], these let the compiler use vector instructions.
pub(crate) fn in_slices<const N: usize>(
    arrays: [&mut [u32]; N],
    work: impl Fn(Range<u32>, [&mut [u32]; N]) -> PassTally + Sync,
) -> PassTally {
    let blocks = arrays[0].len().div_ceil(BLOCK);
    let mut chunks = arrays.map(|array| array.chunks_mut(BLOCK));
    let parts: Vec<_> =
        (0..blocks).map(|_| chunks.each_mut().map(|chunks| chunks.next().unwrap_or_default())).collect();
    let work = |(block, parts): (usize, [&mut [u32]; N])| {
        work((block * BLOCK) as u32..(block * BLOCK + parts[0].len()) as u32, parts)
    };
    parts.into_par_iter().enumerate().map(work).sum()
}

/// A work list: the vertices of a block that, with their words, pass `test`. Each of `arrays` starts at the
/// block's first vertex. Stretches with no such vertex are skipped by vector instructions, and
/// the others are searched with no branch to mispredict.
#[inline(always)]
pub(crate) fn select<'a, const N: usize>(
    block: &Range<u32>,
    arrays: [&[u32]; N],
    list: &'a mut [u32; BLOCK],
    test: impl Fn(u32, [u32; N]) -> bool,
) -> &'a [u32] {
    const STRETCH: usize = 16;
    let (mut count, whole) = (0, block.len() / STRETCH);
    // Every vertex is written, and the next overwrites it unless it passes. The remainder spares a bounds check.
    let mut offer = |index: usize, passes: bool| {
        list[count % BLOCK] = block.start + index as u32;
        count += usize::from(passes);
    };
    let stretches = arrays.map(|words| &words.as_chunks::<STRETCH>().0[..whole]);
    for stretch in 0..whole {
        let first = block.start + (stretch * STRETCH) as u32;
        let passes: [u8; STRETCH] = std::array::from_fn(|index| {
            test(first + index as u32, stretches.map(|words| words[stretch][index])).into()
        });
        if passes != [0; STRETCH] {
            for (index, &passed) in passes.iter().enumerate() {
                offer(stretch * STRETCH + index, passed != 0);
            }
        }
    }
    for index in whole * STRETCH..block.len() {
        offer(index, test(block.start + index as u32, arrays.map(|words| words[index])));
    }
    &list[..count]
}
