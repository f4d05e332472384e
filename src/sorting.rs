//! Sorting on all threads.

/// Fewer items are left to one thread.
const LONG: usize = 1 << 14;

/// The items are split at a sampled median until there is a part for every
/// thread and more, and each part goes to the standard library's sort, which outruns rayon's.
pub(crate) fn sort_by_key<T: Copy + Send, K: Ord + Copy>(items: &mut [T], key: &(impl Fn(&T) -> K + Sync)) {
    fn split<T: Copy + Send, K: Ord + Copy>(items: &mut [T], key: &(impl Fn(&T) -> K + Sync), levels: u32) {
        if levels == 0 || items.len() < LONG {
            items.sort_unstable_by_key(key);
            return;
        }
        let mut sample: Vec<K> = items.iter().step_by(items.len() / 255).map(key).collect();
        sample.sort_unstable();
        let (median, mut below) = (sample[sample.len() / 2], 0);
        for index in 0..items.len() {
            let is_below = key(&items[index]) < median;
            items.swap(below, index);
            below += usize::from(is_below);
        }
        let (low, high) = items.split_at_mut(below);
        rayon::join(|| split(low, key, levels - 1), || split(high, key, levels - 1));
    }
    split(items, key, rayon::current_num_threads().ilog2() + 3);
}
