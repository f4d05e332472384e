//! One part of the dictionary: a hash table that looks up many ids at a time.
//!
//! A table of millions of ids is far larger than the cache, and one look-up is a chain of misses:
//! the slot, and then the id. So a group of look-ups takes each step together, which lets
//! the processor overlap their misses. A general hash table has no such interface.

use std::hint::{black_box, select_unpredictable};

use super::batch::{IdKey, KeyKind};
use super::spelling::Integer;
use crate::array::WordArray;

/// The look-ups that take each step together.
const GROUP: usize = 128;
/// Nearly every id lies within so many slots of where its search starts.
const NEAR: usize = 4;
/// A record of text starts with its id's index and length, and at a multiple of its alignment.
const RECORD_HEADER: usize = 8;
const RECORD_ALIGNMENT: usize = 4;

/// An id to look up.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// 30 bits of the id's hash, and then its kind.
    pub tag: u32,
    /// The position of its key in the batch.
    pub position: u32,
    pub key: IdKey,
}

/// An id, as a shard holds it.
#[derive(Clone, Copy)]
pub(crate) enum KeptId<'a> {
    Integer(Integer),
    Text(&'a [u8]),
}

#[derive(Default)]
pub(super) struct Shard {
    /// Open addressing by the tag's top bits. A slot is two zeros, or a tag and a place plus one. An
    /// integer's place is its index, and a text's is that of its record.
    slots: WordArray,
    /// Two words for each index: an integer's bits, or the place of a text's record. The rest is room to grow.
    entries: WordArray,
    kinds: Vec<KeyKind>,
    records: Vec<u8>,
}

impl Shard {
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn text_bytes(&self) -> usize {
        self.records.len()
    }

    /// Whether the places of so much more `text`, of so many `ids`, still fit their slots.
    pub fn has_places_for(&self, ids: usize, text: usize) -> bool {
        (self.records.len() + text + (RECORD_HEADER + RECORD_ALIGNMENT) * ids) / RECORD_ALIGNMENT < u32::MAX as usize
    }

    #[inline]
    pub fn entry(&self, index: usize) -> KeptId<'_> {
        let entry = self.entries.as_chunks::<2>().0[index];
        match self.kinds[index] {
            KeyKind::Text => KeptId::Text(self.record(entry[0]).1),
            kind => KeptId::Integer(Integer { bits: bytemuck::cast(entry), negative: kind == KeyKind::Negative }),
        }
    }

    /// The index and the text of the record at `place`.
    #[inline]
    fn record(&self, place: u32) -> (u32, &[u8]) {
        let (header, rest) = self.records[RECORD_ALIGNMENT * place as usize..].split_at(RECORD_HEADER);
        let [index, length]: [u32; 2] = bytemuck::pod_read_unaligned(header);
        (index, &rest[..length as usize])
    }

    fn add_record(&mut self, index: u32, text: &[u8]) -> u32 {
        let place = self.records.len() / RECORD_ALIGNMENT;
        self.records.extend_from_slice(bytemuck::bytes_of(&[index, text.len() as u32]));
        self.records.extend_from_slice(text);
        self.records.resize(self.records.len().next_multiple_of(RECORD_ALIGNMENT), 0);
        place as u32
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
            + 9 * beyond(self.len() + ids, self.entries.len() / 2)
            + beyond(self.records.len() + text, self.records.capacity())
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
        let needed = 2 * (self.len() + probes.len());
        if needed > self.entries.len() {
            let old = std::mem::replace(&mut self.entries, WordArray::zeroed(needed.next_power_of_two()));
            self.entries[..2 * self.kinds.len()].copy_from_slice(&old[..2 * self.kinds.len()]);
        }
        // The loops get plain slices, which the compiler keeps in registers.
        let mut arrays = [&mut self.slots, &mut self.entries].map(std::mem::take);
        let [slots, entries] = arrays.each_mut().map(|words| words.as_chunks_mut::<2>().0);
        for group in probes.chunks(GROUP) {
            self.warm(slots, entries, group);
            for probe in group {
                found(probe.position, self.find_or_add(slots, entries, probe, text));
            }
        }
        [self.slots, self.entries] = arrays;
    }

    /// Brings into the cache what the look-ups of `group` will read. No branch depends on what it loads.
    fn warm(&self, slots: &[[u32; 2]], entries: &[[u32; 2]], group: &[Probe]) {
        let slot_at = |at: usize| slots[at & (slots.len() - 1)];
        let mut touched = 0;
        for probe in group {
            let start = home(probe.tag, slots.len());
            touched ^= slot_at(start)[0] ^ slot_at(start + NEAR - 1)[0];
        }

        // The place of each id that seems to be there, and else the first place.
        let mut places = [0; GROUP];
        for (place, probe) in places.iter_mut().zip(group) {
            let start = home(probe.tag, slots.len());
            for [tag, number] in (start..start + NEAR).map(slot_at) {
                *place = select_unpredictable(tag == probe.tag, number.saturating_sub(1) as usize, *place);
            }
        }

        if self.records.is_empty() {
            for &place in &places[..group.len()] {
                touched ^= entries[place][0];
            }
        } else {
            let byte = |at: usize| self.records.get(at).copied().unwrap_or(0);
            for (&place, probe) in places.iter().zip(group) {
                // A record may well cross into the next cache line.
                let start = RECORD_ALIGNMENT * place;
                touched ^= u32::from(byte(start) ^ byte(start + RECORD_HEADER + probe.key.length as usize - 1));
            }
        }
        black_box(touched);
    }

    /// The index of the probe's id.
    #[inline(always)]
    fn find_or_add(&mut self, slots: &mut [[u32; 2]], entries: &mut [[u32; 2]], probe: &Probe, text: &[u8]) -> u32 {
        let Probe { tag, key, .. } = *probe;
        let mut at = home(tag, slots.len());
        while slots[at][1] != 0 {
            let [other_tag, number] = slots[at];
            // Equal tags have equal kinds.
            if other_tag == tag && key.kind == KeyKind::Text {
                let (index, kept) = self.record(number - 1);
                if kept == key.text(text) {
                    return index;
                }
            } else if other_tag == tag && key.bits == bytemuck::cast::<_, u64>(entries[number as usize - 1]) {
                return number - 1;
            }
            at = (at + 1) & (slots.len() - 1);
        }
        let index = self.len() as u32;
        let place = if key.kind == KeyKind::Text { self.add_record(index, key.text(text)) } else { index };
        entries[index as usize] = if key.kind == KeyKind::Text { [place, 0] } else { bytemuck::cast(key.bits) };
        slots[at] = [tag, place + 1];
        self.kinds.push(key.kind);
        index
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
