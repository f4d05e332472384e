//! One order for ranked ids and those of the dictionary, where any of them is text.
//!
//! A few stray words may stand among millions of ranked ids, so those are merged, and not sorted again.

use rayon::prelude::*;

use super::list::Ids;
use super::spelling::{Integer, compare, is_integer};
use super::text_order::{self, TextId};
use super::words::Words;

/// Returns all ids in ascending order, and tells `assign` the vertex of each rank and of each of the `others`' codes.
pub(super) fn merge_as_text(ranked: &Ids, mut others: Vec<TextId>, assign: impl Fn(u32, usize) + Sync) -> Ids {
    let has_words = ranked.len() > 0 && matches!(ranked, Ids::Words { integers: false, .. });
    let integers = !has_words && others.par_iter().all(|other| is_integer(other.text));
    if integers && !are_padded(others.iter().map(|other| other.text)) {
        others.par_sort_unstable_by(|a, b| compare(a.text, b.text, true));
    } else {
        text_order::sort(&mut others);
    }
    let order = interleave(ranked, ranks_in_order(ranked, integers), &others, integers);

    let other_at = |position: u32| (position as usize).checked_sub(ranked.len()).map(|index| &others[index]);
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
fn ranks_in_order(ranked: &Ids, by_value: bool) -> Vec<u32> {
    let mut ranks: Vec<u32> = (0..ranked.len() as u32).collect();
    match ranked {
        Ids::Words { words, .. } if by_value && !are_padded(words.iter().map(str::as_bytes)) => {
            let text = |&rank: &u32| words.get(rank as usize).as_bytes();
            ranks.par_sort_unstable_by(|a, b| compare(text(a), text(b), true));
        }
        Ids::Words { .. } => {}
        _ if by_value => {}
        _ => {
            // Integers of one sign and length are in order already, and a stable sort only merges such runs.
            let integer = |&rank: &u32| ranked.integer(rank).expect("these forms hold integers");
            let sort = |ranks: &mut [u32]| ranks.sort_by_key(|rank| order_of_digits(integer(rank)));
            let negatives = ranks.partition_point(|rank| integer(rank).negative);
            let (with_minus, without) = ranks.split_at_mut(negatives);
            rayon::join(|| sort(with_minus), || sort(without));
        }
    }
    ranks
}

/// Sorts as the digits of `integer` do as text: by its magnitude with zeros added up to 20 digits, then by its length.
#[inline(always)]
fn order_of_digits(integer: Integer) -> (u128, u32) {
    const POWERS: [u64; 20] = {
        let (mut powers, mut exponent) = ([1; 20], 1);
        while exponent < powers.len() {
            powers[exponent] = 10 * powers[exponent - 1];
            exponent += 1;
        }
        powers
    };
    let magnitude = integer.value().unsigned_abs() as u64;
    let exponent = magnitude.checked_ilog10().unwrap_or(0);
    (u128::from(magnitude) * u128::from(POWERS[19 - exponent as usize]), exponent)
}

/// Merges the `ranks` with the `others`, whose positions follow the ranks'. Both are in order.
fn interleave(ranked: &Ids, ranks: Vec<u32>, others: &[TextId], by_value: bool) -> Vec<u32> {
    let ranks_before = |other: &TextId| {
        let digits = &mut itoa::Buffer::new();
        ranks.partition_point(|&rank| compare(ranked.spell(rank, digits).as_bytes(), other.text, by_value).is_lt())
            as u32
    };
    let places: Vec<u32> = others.par_iter().map(ranks_before).collect();

    let (mut order, mut taken) = (Vec::with_capacity(ranks.len() + others.len()), 0);
    for (position, place) in (ranks.len() as u32..).zip(places) {
        order.extend_from_slice(&ranks[taken..place as usize]);
        order.push(position);
        taken = place as usize;
    }
    order.extend_from_slice(&ranks[taken..]);
    order
}
