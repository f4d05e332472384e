//! From codes to vertex numbers, in the ascending order of their ids.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::batch::KEYED;
use super::collector::Chunk;
use super::dictionary::{Dictionary, Kept, KeptId};
use super::list::Ids;
use super::merging::merge_as_text;
use super::text_order::TextId;
use super::words::Words;
use crate::array::{WordArray, atomics};
use crate::error::Result;
use crate::limits::check_count;
use crate::memory;

fn own_codes(chunk: &Chunk) -> impl Iterator<Item = u32> {
    chunk.edges.as_flattened().iter().copied().filter(|&code| code < KEYED)
}

/// The integers that occur as their own codes.
pub(crate) struct Present {
    /// For each 32 integers: a bit for those that occur, and how many occur before them.
    index: Vec<[u32; 2]>,
    count: usize,
}

impl Present {
    /// Those whose bits are set in `bitmap`.
    pub fn new(bitmap: impl Iterator<Item = u32>) -> Self {
        let (mut index, mut count) = (Vec::new(), 0);
        for bits in bitmap {
            index.push([bits, count as u32]);
            count += bits.count_ones() as usize;
        }
        Self { index, count }
    }

    /// One more than the largest of those in `chunks`.
    pub(super) fn bound(chunks: &[Chunk]) -> u32 {
        let bound = |chunk: &Chunk| own_codes(chunk).fold(0, |bound, code| bound.max(code + 1));
        chunks.par_iter().map(bound).max().unwrap_or(0)
    }

    /// Those that are `declared` or occur in `chunks`. All are below `bound`.
    pub(super) fn in_edges(chunks: &[Chunk], declared: Range<u32>, bound: u32) -> Result<Self> {
        memory::require(u64::from(bound) / 2, || "the table of ids".into())?;
        let mut bitmap = vec![0; bound.div_ceil(32) as usize];
        for number in declared {
            bitmap[number as usize / 32] |= 1 << (number % 32);
        }
        let shared = atomics(&mut bitmap);
        chunks.par_iter().for_each(|chunk| {
            for number in own_codes(chunk) {
                let (word, bit) = (&shared[number as usize / 32], 1 << (number % 32));
                if word.load(Relaxed) & bit == 0 {
                    word.fetch_or(bit, Relaxed);
                }
            }
        });
        Ok(Self::new(bitmap.into_iter()))
    }

    fn ascending(&self) -> Vec<u32> {
        let mut numbers = Vec::with_capacity(self.count);
        for (word, &[mut bits, _]) in self.index.iter().enumerate() {
            while bits != 0 {
                numbers.push(32 * word as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        numbers
    }

    /// How many occur before `number`.
    #[inline(always)]
    fn rank(&self, number: u32) -> u32 {
        let [bits, before] = self.index[number as usize / 32];
        before + (bits & ((1 << (number % 32)) - 1)).count_ones()
    }
}

/// The ids in ascending order, and the vertex of each code.
pub(crate) struct Numbering {
    pub ids: Ids,
    /// The codes below [`KEYED`] are these integers or, with none, ranks.
    present: Option<Present>,
    rank_count: usize,
    /// The vertices of the ranks, and then those of the kept codes. It is empty if the ranks are the vertices.
    vertices: WordArray,
}

impl Numbering {
    /// For the codes of a `dictionary`, of which those that are `present` are their own.
    pub fn new(dictionary: &Dictionary, present: Present) -> Result<Self> {
        memory::require(4 * present.count as u64, || format!("a list of {} ids", present.count))?;
        let numbering = Self::of_ranks(dictionary, Ids::numbers(present.ascending()))?;
        Ok(Self { present: Some(present), ..numbering })
    }

    /// For the ranks among some `ranked` ids, and the codes of a `dictionary` of others.
    pub(super) fn of_ranks(dictionary: &Dictionary, ranked: Ids) -> Result<Self> {
        let (kept, rank_count) = (dictionary.kept(), ranked.len());
        let count = rank_count + kept.len();
        check_count(count as u64)?;
        // Text that all spells integers was ranked by its bytes, and belongs in the order of its values.
        if kept.len() == 0 && !matches!(ranked, Ids::Words { integers: true, .. }) {
            return Ok(Self { ids: ranked, present: None, rank_count, vertices: WordArray::default() });
        }
        let has_text = kept.text_bytes() > 0 || matches!(ranked, Ids::Words { .. });
        let bytes = if has_text { 56 * count + kept.text_bytes() + ranked.bytes() } else { 28 * count };
        memory::require(bytes as u64, || format!("sorting {count} ids"))?;

        let mut vertices = WordArray::zeroed(rank_count + kept.span());
        let table = atomics(&mut vertices);
        let assign = |code: u32, vertex: usize| table[slot(code, rank_count)].store(vertex as u32, Relaxed);
        let ids = if has_text { sort_text(&kept, &ranked, assign) } else { sort_integers(&kept, &ranked, assign) };
        Ok(Self { ids, present: None, rank_count, vertices })
    }

    pub fn into_ids(self) -> Ids {
        self.ids
    }

    /// The ids, and the `chunks` of codes as vertices.
    pub(super) fn apply_to(self, mut chunks: Vec<Chunk>) -> (Ids, Vec<Chunk>) {
        let are_ranks = self.present.is_none() || matches!(self.ids, Ids::Range { first: 0, .. });
        if !(are_ranks && self.vertices.is_empty()) {
            chunks.par_iter_mut().for_each(|chunk| self.renumber(chunk.edges.as_flattened_mut()));
        }
        (self.ids, chunks)
    }

    /// Replaces each code by its vertex.
    pub fn renumber(&self, codes: &mut [u32]) {
        let vertices = &self.vertices[..];
        match (&self.present, &self.ids) {
            (None, _) => {}
            (_, Ids::Range { first, .. }) if vertices.is_empty() => codes.iter_mut().for_each(|code| *code -= first),
            (Some(present), _) => {
                codes.iter_mut().filter(|code| **code < KEYED).for_each(|code| *code = present.rank(*code));
            }
        }
        if !vertices.is_empty() {
            codes.iter_mut().for_each(|code| *code = vertices[slot(*code, self.rank_count)]);
        }
    }
}

/// Where the vertex of a rank, or of a kept code, is noted. There are so many `ranks`.
#[inline(always)]
fn slot(code: u32, ranks: usize) -> usize {
    if code < KEYED { code as usize } else { ranks + (code - KEYED) as usize }
}

/// An item for every kept id, made by all threads, and then the `others`.
fn items<'a, T: Copy + Default + Send>(
    kept: &'a Kept,
    item: impl Fn(KeptId<'a>, u32) -> T + Sync,
    others: impl ExactSizeIterator<Item = T>,
) -> Vec<T> {
    let mut items = Vec::with_capacity(kept.len() + others.len());
    items.par_extend((0..kept.len()).into_par_iter().map(|_| T::default()));
    let mut rest = &mut items[..];
    let length = |shard: usize| kept.entries(shard).len();
    let stretches: Vec<_> = (0..kept.shards()).filter_map(|shard| rest.split_off_mut(..length(shard))).collect();
    stretches.into_par_iter().enumerate().for_each(|(shard, stretch)| {
        for (place, (entry, code)) in stretch.iter_mut().zip(kept.entries(shard)) {
            *place = item(entry, code);
        }
    });
    items.extend(others);
    items
}

fn sort_integers(kept: &Kept, ranked: &Ids, assign: impl Fn(u32, usize) + Sync) -> Ids {
    #[derive(Clone, Copy, Default)]
    struct IntegerId {
        bits: u64,
        negative: bool,
        code: u32,
    }
    let item = |entry, code| match entry {
        KeptId::Integer(integer) => IntegerId { bits: integer.bits, negative: integer.negative, code },
        KeptId::Text(_) => unreachable!("no text is kept"),
    };
    let mut items = items(kept, item, (0..ranked.len() as u32).map(|rank| item(ranked.get(rank), rank)));

    // Among integers of one sign, the order of the bits is the order of the values.
    let mut negatives = 0;
    for index in 0..items.len() {
        let negative = items[index].negative;
        items.swap(negatives, index);
        negatives += usize::from(negative);
    }
    let (below_zero, others) = items.split_at_mut(negatives);
    let sort = |items: &mut [IntegerId]| crate::sorting::sort_by_key(items, &|item| item.bits);
    rayon::join(|| sort(below_zero), || sort(others));

    items.par_iter().enumerate().for_each(|(vertex, item)| assign(item.code, vertex));
    Ids::integers(items.par_iter().map(|item| item.bits).collect::<Vec<_>>().into(), negatives)
}

fn sort_text(kept: &Kept, ranked: &Ids, assign: impl Fn(u32, usize) + Sync) -> Ids {
    let item = |entry, code| match entry {
        KeptId::Text(text) => TextId { key: 0, text, code },
        KeptId::Integer(_) => TextId { key: 1, text: &[], code },
    };
    let mut items = items(kept, item, std::iter::empty());

    // Among text, integers are text too.
    let (mut spelled, mut codes, digits) = (Words::default(), Vec::new(), &mut itoa::Buffer::new());
    if items.par_iter().any(|item| item.key == 1) {
        items.retain(|item| item.key == 0);
        for (entry, code) in (0..kept.shards()).flat_map(|shard| kept.entries(shard)) {
            if let KeptId::Integer(integer) = entry {
                spelled.push(integer.spell(digits));
                codes.push(code);
            }
        }
    }
    items.extend(spelled.iter().zip(codes).map(|(text, code)| TextId { key: 0, text: text.as_bytes(), code }));
    merge_as_text(ranked, items, assign)
}
