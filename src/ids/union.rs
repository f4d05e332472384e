//! The ids of two lists together.

use std::cmp::Ordering;

use super::list::Ids;
use super::spelling::compare;
use super::words::Words;
use crate::error::Result;
use crate::limits::check_count;
use crate::memory;

pub(crate) struct Union {
    pub ids: Ids,
    /// For each list, the place of each of its ids among all.
    pub places: [Vec<u32>; 2],
}

impl Union {
    pub fn of(lists: [&Ids; 2]) -> Result<Self> {
        let bytes: usize = lists.iter().map(|ids| ids.bytes() + 16 * ids.len()).sum();
        memory::require(bytes as u64, || "matching the ids".into())?;
        if lists.iter().all(|ids| !matches!(ids, Ids::Words { .. })) {
            let integer = |list: usize, vertex: u32| lists[list].integer(vertex).expect("these forms hold integers");
            let (mut bits, mut negatives) = (Vec::with_capacity(lists[0].len() + lists[1].len()), 0);
            let orders = lists.map(|ids| 0..ids.len() as u32);
            let places = merge(
                orders,
                |a, b| integer(0, a).value().cmp(&integer(1, b).value()),
                |list, vertex| {
                    bits.push(integer(list, vertex).bits);
                    negatives += usize::from(integer(list, vertex).negative);
                },
            );
            check_count(bits.len() as u64)?;
            return Ok(Self { ids: Ids::integers(bits.into(), negatives), places });
        }

        let integers = lists.iter().all(|ids| !matches!(ids, Ids::Words { integers: false, .. }));
        let order = |a: (usize, u32), b: (usize, u32)| {
            let (first, second) = (&mut itoa::Buffer::new(), &mut itoa::Buffer::new());
            compare(lists[a.0].spell(a.1, first).as_bytes(), lists[b.0].spell(b.1, second).as_bytes(), integers)
        };
        // Beside text, integers are ordered as text too.
        let orders = [0, 1].map(|list| {
            let mut vertices = Vec::from_iter(0..lists[list].len() as u32);
            if !integers && !matches!(lists[list], Ids::Words { integers: false, .. }) {
                vertices.sort_by(|&a, &b| order((list, a), (list, b)));
            }
            vertices.into_iter()
        });
        let (mut words, digits) = (Words::default(), &mut itoa::Buffer::new());
        let places =
            merge(orders, |a, b| order((0, a), (1, b)), |list, vertex| words.push(lists[list].spell(vertex, digits)));
        check_count(words.len() as u64)?;
        Ok(Self { ids: Ids::Words { words, integers }, places })
    }
}

/// Walks the vertices of two lists in their ascending `orders`, and has `keep` take each distinct id once.
fn merge(
    orders: [impl ExactSizeIterator<Item = u32>; 2],
    compare: impl Fn(u32, u32) -> Ordering,
    mut keep: impl FnMut(usize, u32),
) -> [Vec<u32>; 2] {
    let mut places = orders.each_ref().map(|order| vec![0; order.len()]);
    let mut orders = orders.map(Iterator::peekable);
    for place in 0.. {
        let order = match orders.each_mut().map(|order| order.peek().copied()) {
            [Some(a), Some(b)] => compare(a, b),
            [Some(_), None] => Ordering::Less,
            [None, Some(_)] => Ordering::Greater,
            [None, None] => break,
        };
        for (list, is_next) in [order.is_le(), order.is_ge()].into_iter().enumerate() {
            let Some(vertex) = orders[list].next_if(|_| is_next) else { continue };
            places[list][vertex as usize] = place;
            if list == 0 || order.is_gt() {
                keep(list, vertex);
            }
        }
    }
    places
}
