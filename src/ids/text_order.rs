//! Sorting text by its bytes, seven at a time.
//!
//! Comparing two strings costs two cache misses. So each item carries a key of its next bytes, and
//! only items with equal keys go back to their text. Bytes that a whole run shares are skipped,
//! so ids with a long common prefix sort as fast as random ones.

use crate::sorting::sort_by_key;
use rayon::prelude::*;

/// Runs this short are sorted by plain comparison.
const SHORT: usize = 8;
/// Runs this long are sorted by all threads.
const LONG: usize = 1 << 14;
/// Each level of recursion takes at least seven bytes. Deeper runs are sorted by comparison.
const MOST_LEVELS: usize = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct TextId<'a> {
    pub key: u64,
    pub text: &'a [u8],
    pub code: u32,
}

/// Sorts items whose texts all differ.
pub(super) fn sort(items: &mut [TextId]) {
    sort_after(items, 0, 0);
}

/// Sorts items that agree in their first `depth` bytes.
fn sort_after(items: &mut [TextId], depth: usize, level: usize) {
    if items.len() <= SHORT || level == MOST_LEVELS {
        items.sort_unstable_by_key(|item| &item.text[depth..]);
        return;
    }
    let depth = depth + shared_bytes(items, depth);
    let set_key = |item: &mut TextId| item.key = key(&item.text[depth..]);
    let have_equal_keys = |a: &TextId, b: &TextId| a.key == b.key;
    let sort_ties = |run: &mut [TextId]| {
        if run.len() > 1 {
            sort_after(run, depth + 7, level + 1);
        }
    };
    if items.len() < LONG {
        items.iter_mut().for_each(set_key);
        items.sort_unstable_by_key(|item| item.key);
        items.chunk_by_mut(have_equal_keys).for_each(sort_ties);
    } else {
        items.par_iter_mut().for_each(set_key);
        sort_by_key(items, &|item| item.key);
        items.par_chunk_by_mut(have_equal_keys).for_each(sort_ties);
    }
}

/// How many bytes from `depth` on all items share.
fn shared_bytes(items: &[TextId], depth: usize) -> usize {
    let mut shared = &items[0].text[depth..];
    // The last items are the likeliest to differ from the first.
    for item in items.iter().rev() {
        let text = &item.text[depth..];
        if !text.starts_with(shared) {
            shared = &shared[..shared.iter().zip(text).take_while(|(a, b)| a == b).count()];
        }
        if shared.is_empty() {
            break;
        }
    }
    shared.len()
}

/// The first seven bytes, and then the length up to eight, so that a prefix comes first.
/// Different texts have equal keys only if both are longer than seven bytes.
fn key(text: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    match text.first_chunk() {
        Some(first) => bytes = *first,
        None => bytes[..text.len()].copy_from_slice(text),
    }
    bytes[7] = text.len().min(8) as u8;
    u64::from_be_bytes(bytes)
}
