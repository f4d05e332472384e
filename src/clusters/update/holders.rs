//! One holder of each value of the keys, by which a later day's records meet the earlier ones.
//!
//! Any holder will do, as adding rows never splits a cluster.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use crate::records::entry::{self, Entry};
use crate::records::links::Links;

/// Piles are kept near this size, so that threads can share them.
pub(super) const PILE_BYTES: usize = 4 << 20;

fn first_holder(entry: Entry) -> u32 {
    entry.holders().next().expect("every value has a holder")
}

/// A holder for each value of these `links`, and the number of values.
pub(super) fn first(links: Option<&Links>) -> (Vec<Vec<u8>>, u64) {
    let of_pile = |pile: &Vec<u8>| {
        let mut holders = Vec::with_capacity(pile.len());
        let count =
            entry::all(pile).map(|entry| entry::push(&mut holders, entry.value, &[first_holder(entry)])).count();
        (holders, count as u64)
    };
    let (piles, counts): (_, Vec<u64>) = links.map_or(&[][..], |links| &links.piles).par_iter().map(of_pile).unzip();
    (piles, counts.iter().sum())
}

/// Adds the values of `today` that are new to the `piles`. All holders get their places among the merged vertices, from
/// `old` and `new`. Returns an edge for each value that both days have, and the number of all values.
///
/// Only today's values are hashed, and the stored ones are read once, in order.
pub(super) fn merge(piles: &mut Vec<Vec<u8>>, old: &[u32], today: Option<&Links>, new: &[u32]) -> (Vec<[u32; 2]>, u64) {
    let entries = || today.into_iter().flat_map(Links::entries);
    let arrivals: HashMap<&[u8], (u32, AtomicBool), foldhash::fast::RandomState> =
        entries().map(|entry| (entry.value, (new[first_holder(entry) as usize], false.into()))).collect();

    let meet = |pile: &mut Vec<u8>| {
        entry::renumber(pile, old);
        let (mut edges, mut count) = (Vec::new(), 0);
        for entry in entry::all(pile) {
            if let Some((holder, is_known)) = arrivals.get(entry.value) {
                is_known.store(true, Relaxed);
                edges.push([first_holder(entry), *holder]);
            }
            count += 1;
        }
        (edges, count)
    };
    let (edges, counts): (Vec<_>, Vec<u64>) = piles.par_iter_mut().map(meet).unzip();

    let mut count = counts.iter().sum();
    for (value, (holder, _)) in entries()
        .map(|entry| (entry.value, &arrivals[entry.value]))
        .filter(|(_, (_, is_known))| !is_known.load(Relaxed))
    {
        if piles.last().is_none_or(|pile| pile.len() >= PILE_BYTES) {
            piles.push(Vec::new());
        }
        entry::push(piles.last_mut().expect("one was just added"), value, &[*holder]);
        count += 1;
    }
    (edges.concat(), count)
}
