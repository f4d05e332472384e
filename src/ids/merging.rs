//! One order for ranked ids and those of the dictionary, where any of them is text.
//!
//! A few stray words may stand among millions of ranked ids, so those are merged, and not sorted again.

use rayon::prelude::*;

use super::digit_order;
use super::list::Ids;
use super::spelling::{Integer, compare, is_integer};
use super::text_order::{self, TextId};
use super::words::Words;
use crate::array::WordArray;

/// Returns all ids in ascending order, and tells `assign` the vertex of each rank and of each of the `others`' codes.
pub(super) fn merge_as_text(ranked: &Ids, mut others: Vec<TextId>, assign: impl Fn(u32, usize) + Sync) -> Ids {
    let has_words = ranked.len() > 0 && matches!(ranked, Ids::Words { integers: false, .. });
    let integers = !has_words && others.par_iter().all(|other| is_integer(other.text));
    if integers && !are_padded(others.iter().map(|other| other.text)) {
        others.par_sort_unstable_by(|a, b| compare(a.text, b.text, true));
    } else {
        text_order::sort(&mut others);
    }
    let rank_count = ranked.len();
    let mut order = WordArray::zeroed(rank_count + others.len());
    sort_ranks(ranked, integers, &mut order[..rank_count]);
    interleave(ranked, &others, integers, &mut order);

    let other_at = |position: u32| (position as usize).checked_sub(rank_count).map(|index| &others[index]);
    order.par_iter().enumerate().for_each(|(vertex, &position)| {
        assign(other_at(position).map_or(position, |other| other.code), vertex);
    });
    let length = |&position: &u32| match (other_at(position), ranked) {
        (Some(other), _) => other.text.len(),
        (None, Ids::Words { words, .. }) => words.get(position as usize).len(),
        (None, _) => ranked.integer(position).map_or(0, Integer::spelled_length),
    };
    let write = |&position: &u32, text: &mut [u8]| match other_at(position) {
        Some(other) => text.copy_from_slice(other.text),
        None => text.copy_from_slice(ranked.spell(position, &mut itoa::Buffer::new()).as_bytes()),
    };
    Ids::Words { words: Words::build(&order, length, write), integers }
}

/// Padded to one width, integers have the order of their bytes.
fn are_padded<'a>(mut integers: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut width = None;
    integers.all(|text| text[0].is_ascii_digit() && *width.get_or_insert(text.len()) == text.len())
}

/// Integers were ranked by value, and text by its bytes. Either may now be wanted in the other order.
fn sort_ranks(ranked: &Ids, by_value: bool, ranks: &mut [u32]) {
    if !by_value && !matches!(ranked, Ids::Words { .. }) {
        return digit_order::sort_ranks(ranked, ranks);
    }
    ranks.iter_mut().zip(0..).for_each(|(place, rank)| *place = rank);
    if let Ids::Words { words, .. } = ranked
        && by_value
        && !are_padded(words.iter().map(str::as_bytes))
    {
        let text = |&rank: &u32| words.get(rank as usize).as_bytes();
        ranks.par_sort_unstable_by(|a, b| compare(text(a), text(b), true));
    }
}

/// The `order` starts with the sorted ranks. This puts the sorted `others` among them, as positions that follow the ranks.
fn interleave(ranked: &Ids, others: &[TextId], by_value: bool, order: &mut [u32]) {
    let ranks = &order[..ranked.len()];
    let ranks_before = |other: &TextId| {
        let digits = &mut itoa::Buffer::new();
        ranks.partition_point(|&rank| compare(ranked.spell(rank, digits).as_bytes(), other.text, by_value).is_lt())
            as u32
    };
    let places: Vec<u32> = others.par_iter().map(ranks_before).collect();

    let mut unmoved = ranked.len();
    for (index, place) in places.into_iter().map(|place| place as usize).enumerate().rev() {
        order.copy_within(place..unmoved, place + index + 1);
        order[place + index] = (ranked.len() + index) as u32;
        unmoved = place;
    }
}
