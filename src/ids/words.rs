//! A list of strings in one allocation.

use rayon::prelude::*;

use crate::prefetch;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Words {
    text: String,
    ends: Vec<usize>,
}

impl Words {
    /// A word for each of `items`, of its `length`. All threads `write` them, and must write UTF-8.
    pub fn build<T: Sync>(
        items: &[T],
        length: impl Fn(&T) -> usize + Sync,
        write: impl Fn(&T, &mut [u8]) + Sync,
    ) -> Self {
        const CHUNK: usize = 1 << 14;
        let mut ends: Vec<usize> = items.par_iter().with_min_len(CHUNK).map(&length).collect();
        let mut total = 0;
        for end in &mut ends {
            total += *end;
            *end = total;
        }
        let mut text = vec![0; total];
        let (mut rest, mut start, mut stretches) = (&mut text[..], 0, Vec::new());
        for chunk in ends.chunks(CHUNK) {
            let end = chunk[chunk.len() - 1];
            stretches.push((start, chunk, rest.split_off_mut(..end - start).expect("the lengths sum to the text's")));
            start = end;
        }
        items.par_chunks(CHUNK).zip(stretches).for_each(|(items, (mut start, ends, mut stretch))| {
            for (item, &end) in items.iter().zip(ends) {
                write(item, stretch.split_off_mut(..end - start).expect("measured above"));
                start = end;
            }
        });
        Self { text: String::from_utf8(text).expect("readers pass on only UTF-8"), ends }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }

    pub fn push(&mut self, word: &str) {
        self.text.push_str(word);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    /// Starts to bring a word's two ends into the cache.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        prefetch::item(self.text.as_bytes(), start);
        prefetch::item(self.text.as_bytes(), self.ends[index]);
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}
