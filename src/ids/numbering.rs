//! From codes to vertex numbers, in the ascending order of their ids.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::batch::{Batch, IdKey, KEYED, KeyKind};
use super::dictionary::{Dictionary, Kept, KeptId};
use super::list::Ids;
use super::spelling::{compare, is_integer};
use super::text_order::{self, TextId};
use super::words::Words;
use crate::array::{WordArray, atomics};
use crate::error::Result;
use crate::limits::check_count;
use crate::memory;

/// Turns the codes in `chunks` into vertex numbers, and returns the vertices' ids. The `declared`
/// small integers are vertices too.
pub(crate) fn number_edges(
    mut dictionary: Dictionary,
    declared: Range<u32>,
    chunks: &mut [Vec<[u32; 2]>],
) -> Result<Ids> {
    let ends = 2 * chunks.iter().map(Vec::len).sum::<usize>() + declared.len();
    let bound = |chunk: &Vec<[u32; 2]>| own_codes(chunk).fold(0, |bound, code| bound.max(code + 1));
    let mut bound = chunks.par_iter().map(bound).max().unwrap_or(0).max(declared.end);
    if declared.is_empty() && bound as usize / 16 > ends {
        // A bit for each integer below the bound would outweigh the edges.
        dictionary.keep_all();
        chunks.par_iter_mut().try_for_each(|chunk| keep_own_codes(&dictionary, chunk))?;
        bound = 0;
    }
    dictionary.close();
    let numbering = Numbering::new(&dictionary, Present::in_edges(chunks, declared, bound)?)?;
    drop(dictionary);
    if !numbering.changes_nothing() {
        chunks.par_iter_mut().for_each(|chunk| numbering.renumber(chunk.as_flattened_mut()));
    }
    Ok(numbering.ids)
}

fn own_codes(chunk: &[[u32; 2]]) -> impl Iterator<Item = u32> {
    chunk.as_flattened().iter().copied().filter(|&code| code < KEYED)
}

/// Replaces the integers that are their own codes by codes that `dictionary` keeps.
fn keep_own_codes(dictionary: &Dictionary, chunk: &mut [[u32; 2]]) -> Result<()> {
    let mut batch = Batch::default();
    for number in own_codes(chunk) {
        batch.edges.push([KEYED | batch.keys.len() as u32; 2]);
        batch.keys.push(IdKey { bits: number.into(), length: 0, kind: KeyKind::Natural });
    }
    let own = chunk.as_flattened_mut().iter_mut().filter(|code| **code < KEYED);
    for (code, [kept, _]) in own.zip(dictionary.encode(batch)?) {
        *code = kept;
    }
    Ok(())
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

    /// Those that are `declared` or occur in `chunks`. All are below `bound`.
    fn in_edges(chunks: &[Vec<[u32; 2]>], declared: Range<u32>, bound: u32) -> Result<Self> {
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
    present: Present,
    /// The vertices of the own codes by rank, and then those of the kept codes. It is empty if no
    /// code is kept, as the ranks are then the vertices.
    vertices: WordArray,
}

impl Numbering {
    pub fn new(dictionary: &Dictionary, present: Present) -> Result<Self> {
        let kept = dictionary.kept();
        let count = present.count + kept.len();
        check_count(count as u64)?;
        let bytes_an_id = match (kept.len(), kept.text_bytes()) {
            (0, _) => 4,
            (_, 0) => 28,
            _ => 56,
        };
        memory::require((bytes_an_id * count + kept.text_bytes()) as u64, || format!("sorting {count} ids"))?;
        let numbers = present.ascending();
        if kept.len() == 0 {
            return Ok(Self { ids: Ids::numbers(numbers), present, vertices: WordArray::default() });
        }
        // While they are sorted, the own codes go by their ranks.
        let mut vertices = WordArray::zeroed(present.count + kept.span());
        let table = atomics(&mut vertices);
        let assign = |code: u32, vertex: usize| table[slot(code, present.count)].store(vertex as u32, Relaxed);
        let ids = match kept.text_bytes() {
            0 => sort_integers(&kept, &numbers, assign),
            _ => sort_text(&kept, &numbers, assign),
        };
        Ok(Self { ids, present, vertices })
    }

    pub fn into_ids(self) -> Ids {
        self.ids
    }

    fn changes_nothing(&self) -> bool {
        self.vertices.is_empty() && matches!(self.ids, Ids::Range { first: 0, .. })
    }

    /// Replaces each code by its vertex.
    pub fn renumber(&self, codes: &mut [u32]) {
        let vertices = &self.vertices[..];
        match self.ids {
            Ids::Range { first, .. } if vertices.is_empty() => codes.iter_mut().for_each(|code| *code -= first),
            _ if vertices.is_empty() => codes.iter_mut().for_each(|code| *code = self.present.rank(*code)),
            _ => {
                for code in codes {
                    let ranked = if *code < KEYED { self.present.rank(*code) } else { *code };
                    *code = vertices[slot(ranked, self.present.count)];
                }
            }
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

fn sort_integers(kept: &Kept, numbers: &[u32], assign: impl Fn(u32, usize) + Sync) -> Ids {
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
    let own = numbers.iter().enumerate();
    let mut items = items(
        kept,
        item,
        own.map(|(rank, &number)| IntegerId { bits: number.into(), negative: false, code: rank as u32 }),
    );

    // Among integers of one sign, the order of the bits is the order of the values.
    let mut negatives = 0;
    for index in 0..items.len() {
        let negative = items[index].negative;
        items.swap(negatives, index);
        negatives += usize::from(negative);
    }
    let (below_zero, others) = items.split_at_mut(negatives);
    let sort = |items: &mut [IntegerId]| text_order::sort_by_key(items, &|item| item.bits);
    rayon::join(|| sort(below_zero), || sort(others));

    items.par_iter().enumerate().for_each(|(vertex, item)| assign(item.code, vertex));
    Ids::integers(items.par_iter().map(|item| item.bits).collect(), negatives)
}

fn sort_text(kept: &Kept, numbers: &[u32], assign: impl Fn(u32, usize) + Sync) -> Ids {
    // Among text, integers are text too.
    let (mut spelled, mut codes, digits) = (Words::default(), Vec::new(), &mut itoa::Buffer::new());
    for (&number, rank) in numbers.iter().zip(0..) {
        spelled.push(digits.format(number));
        codes.push(rank);
    }
    let item = |entry, code| match entry {
        KeptId::Text(text) => TextId { key: 0, text, code },
        KeptId::Integer(_) => TextId { key: 1, text: &[], code },
    };
    let mut items = items(kept, item, std::iter::empty());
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

    let integers = items.par_iter().all(|item| is_integer(item.text));
    // Padded to one width, integers have the order of their bytes.
    let is_padded = |item: &TextId| item.text.len() == items[0].text.len() && item.text[0].is_ascii_digit();
    if integers && !items.par_iter().all(is_padded) {
        items.par_sort_unstable_by(|a, b| compare(a.text, b.text, true));
    } else {
        text_order::sort(&mut items);
    }
    items.par_iter().enumerate().for_each(|(vertex, item)| assign(item.code, vertex));
    Ids::Words { words: Words::gather(&items, |item| item.text), integers }
}
