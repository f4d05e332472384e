//! One part of the dictionary: a hash table that looks up many ids at a time.
//!
//! A table of millions of ids is far larger than the cache, and one look-up is a chain of misses:
//! the slot, the entry, the text. So a group of look-ups takes each step together, which lets
//! the processor overlap their misses. A general hash table has no such interface.

use std::hint::black_box;

use super::batch::{Key, Kind};
use super::spelling::Integer;
use crate::array::WordArray;

/// The look-ups that take each step together.
const GROUP: usize = 128;

/// An id to look up.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// 30 bits of the id's hash, and then its kind.
    pub tag: u32,
    /// The position of its key in the batch.
    pub position: u32,
    pub key: Key,
}

/// An id, as a shard holds it.
#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    Integer(Integer),
    Text(&'a [u8]),
}

#[derive(Default)]
pub(super) struct Shard {
    /// Open addressing by the tag's top bits. A slot is a tag and an index plus one, or two zeros.
    slots: WordArray,
    /// By index: an integer's bits, or where in `text` an id's length and bytes are.
    entries: Vec<u64>,
    kinds: Vec<Kind>,
    text: Vec<u8>,
}

impl Shard {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn text_bytes(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn entry(&self, index: usize) -> Entry<'_> {
        match self.kinds[index] {
            Kind::Text => Entry::Text(self.text_at(self.entries[index])),
            kind => Entry::Integer(Integer { bits: self.entries[index], negative: kind == Kind::Negative }),
        }
    }

    #[inline]
    fn text_at(&self, start: u64) -> &[u8] {
        let (length, rest) = self.text[start as usize..].split_first_chunk().expect("a length leads each text");
        &rest[..u32::from_le_bytes(*length) as usize]
    }

    /// Frees what only look-ups need.
    pub fn close(&mut self) {
        self.slots = WordArray::default();
    }

    /// The memory that it would newly take to hold so many more `ids`, with so much `text`.
    pub fn growth(&self, ids: usize, text: usize) -> usize {
        let beyond =
            |length: usize, capacity: usize| if length > capacity { length.max(2 * capacity) - capacity } else { 0 };
        let slots = self.slots_for(ids).unwrap_or(0);
        8 * slots
            + 9 * beyond(self.len() + ids, self.entries.capacity())
            + beyond(self.text.len() + text, self.text.capacity())
    }

    /// The slots that so many more ids need, if there are too few. At most five in eight are full.
    fn slots_for(&self, more: usize) -> Option<usize> {
        let needed = (self.len() + more) * 8 / 5 + 1;
        (needed > self.slots.len() / 2).then(|| needed.next_power_of_two())
    }

    /// Tells `found` the position and the index of each probe's id, which is added if it is new.
    pub fn resolve(&mut self, probes: &[Probe], text: &[u8], mut found: impl FnMut(u32, u32)) {
        if let Some(slots) = self.slots_for(probes.len()) {
            self.grow(slots);
        }
        let mut table = std::mem::take(&mut self.slots);
        let slots = table.as_chunks_mut::<2>().0;
        for group in probes.chunks(GROUP) {
            self.warm(slots, group);
            for probe in group {
                found(probe.position, self.find_or_add(slots, probe, text));
            }
        }
        self.slots = table;
    }

    /// Brings into the cache what the look-ups of `group` will read.
    fn warm(&self, slots: &[[u32; 2]], group: &[Probe]) {
        let mut homes = [[0; 2]; GROUP];
        for (slot, probe) in homes.iter_mut().zip(group) {
            *slot = slots[home(probe.tag, slots.len())];
        }
        let (mut entries, mut hits) = ([0; GROUP], 0);
        for (&[tag, number], probe) in homes.iter().zip(group) {
            entries[hits % GROUP] = u64::from(number);
            hits += usize::from((tag == probe.tag) & (number != 0));
        }
        for entry in &mut entries[..hits] {
            *entry = self.entries[*entry as usize - 1];
        }
        if !self.text.is_empty() {
            // An id may well cross into the next cache line.
            let byte = |at: u64| self.text.get(at as usize).copied().unwrap_or(0);
            black_box(entries[..hits].iter().fold(0, |sum, &start| sum ^ byte(start) ^ byte(start.wrapping_add(39))));
        }
        black_box(&entries);
    }

    #[inline(always)]
    fn find_or_add(&mut self, slots: &mut [[u32; 2]], probe: &Probe, text: &[u8]) -> u32 {
        let Probe { tag, key, .. } = *probe;
        let mut at = home(tag, slots.len());
        while slots[at][1] != 0 {
            let [other_tag, number] = slots[at];
            if other_tag == tag {
                // Equal tags have equal kinds.
                let entry = self.entries[number as usize - 1];
                let is_same =
                    if key.kind == Kind::Text { self.text_at(entry) == key.text(text) } else { entry == key.bits };
                if is_same {
                    return number - 1;
                }
            }
            at = (at + 1) & (slots.len() - 1);
        }
        if key.kind == Kind::Text {
            self.entries.push(self.text.len() as u64);
            self.text.extend_from_slice(&key.length.to_le_bytes());
            self.text.extend_from_slice(key.text(text));
        } else {
            self.entries.push(key.bits);
        }
        self.kinds.push(key.kind);
        slots[at] = [tag, self.len() as u32];
        self.len() as u32 - 1
    }

    /// Slots are nearly in the order of their tags, so this reads and writes in order.
    fn grow(&mut self, count: usize) {
        let old = std::mem::replace(&mut self.slots, WordArray::zeroed(2 * count));
        let slots = self.slots.as_chunks_mut::<2>().0;
        let mut filled = [[0; 2]; GROUP];
        for stretch in old.as_chunks::<2>().0.chunks(GROUP) {
            // Picking out the full slots first spares a branch that would miss half the time.
            let mut kept = 0;
            for &slot in stretch {
                filled[kept % GROUP] = slot;
                kept += usize::from(slot[1] != 0);
            }
            for &slot in &filled[..kept] {
                let mut at = home(slot[0], count);
                while slots[at][1] != 0 {
                    at = (at + 1) & (count - 1);
                }
                slots[at] = slot;
            }
        }
    }
}

/// The slot at which the search for a tag starts.
#[inline(always)]
fn home(tag: u32, slots: usize) -> usize {
    ((u64::from(tag) * slots as u64) >> 32) as usize
}
