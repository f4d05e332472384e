//! A value and the records that hold it, as bytes. Entries lie one after the other.
//!
//! An entry is a [varint] of twice the value's length, plus one if it has several holders; the value; the number of
//! holders as a varint, if there are several; and each holder in four bytes.

use crate::varint;

#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub value: &'a [u8],
    holders: &'a [[u8; 4]],
}

impl Entry<'_> {
    pub fn holders(self) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.holders.iter().map(|&bytes| u32::from_le_bytes(bytes))
    }
}

/// The size of an entry with one holder.
#[inline(always)]
pub(super) fn single_size(value: &[u8]) -> usize {
    varint::length(2 * value.len() as u64) + value.len() + 4
}

/// Writes an entry with one holder to the start of `room`, and leaves the rest of that.
#[inline(always)]
pub(super) fn write_single(room: &mut &mut [u8], value: &[u8], holder: u32) {
    let (bytes, mut head, mut at) = (std::mem::take(room), 2 * value.len(), 0);
    while head >= 0x80 {
        bytes[at] = head as u8 | 0x80;
        (head, at) = (head >> 7, at + 1);
    }
    bytes[at] = head as u8;
    let (for_value, rest) = bytes[at + 1..].split_at_mut(value.len());
    let (for_holder, rest) = rest.split_at_mut(4);
    for_value.copy_from_slice(value);
    for_holder.copy_from_slice(&holder.to_le_bytes());
    *room = rest;
}

pub(crate) fn push(bytes: &mut Vec<u8>, value: &[u8], holders: &[u32]) {
    varint::push(bytes, 2 * value.len() as u64 + u64::from(holders.len() != 1));
    bytes.extend_from_slice(value);
    if holders.len() != 1 {
        varint::push(bytes, holders.len() as u64);
    }
    bytes.extend(holders.iter().flat_map(|holder| holder.to_le_bytes()));
}

/// Takes an entry from the front of `bytes`, if they start with a whole one.
#[inline(always)]
pub(crate) fn take<'a>(bytes: &mut &'a [u8]) -> Option<Entry<'a>> {
    let head = varint::take(bytes)?;
    let value = bytes.split_off(..usize::try_from(head / 2).ok()?)?;
    let count = if head % 2 == 1 { usize::try_from(varint::take(bytes)?).ok()? } else { 1 };
    Some(Entry { value, holders: bytes.split_off(..count.checked_mul(4)?)?.as_chunks().0 })
}

#[inline(always)]
pub(crate) fn all(mut bytes: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    std::iter::from_fn(move || take(&mut bytes))
}

/// Replaces each holder of the entries in `bytes` by its place among `places`.
pub(crate) fn renumber(bytes: &mut [u8], places: &[u32]) {
    // All are found first, so that the cache misses among the places overlap.
    let (mut rest, mut holders) = (&*bytes, Vec::new());
    while let Some(entry) = take(&mut rest) {
        let first = bytes.len() - rest.len() - 4 * entry.holders.len();
        holders.extend((first..).step_by(4).zip(entry.holders()));
    }
    holders.iter_mut().for_each(|(_, holder)| *holder = places[*holder as usize]);
    for (offset, holder) in holders {
        bytes[offset..][..4].copy_from_slice(&holder.to_le_bytes());
    }
}
