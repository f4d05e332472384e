//! The faults of one pass. `shaders/common/fault.wgsl` is the twin of this file, and must give the same bits.

use bytemuck::{Pod, Zeroable};

use super::{DRAWS, split_mix};
use crate::engine::Array;

/// The lanes of the device that the `lane` model has in mind. Vertex `v` is served by lane `v % LANES`.
pub(crate) const LANES: u32 = 256;

/// The bits of [`Injector::redraws`].
pub(crate) const REDRAWS_ENDS: u32 = 1;
pub(crate) const REDRAWS_LABELS: u32 = 2;

/// What an injector strikes. The kinds from `Stuck` on depend on a word's place alone, so every load sees them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The papers' two reads of an arc: the neighbour's id, and its label.
    Arcs,
    Loads,
    Stores,
    /// All loads of some lanes.
    Lanes,
    Stuck,
    /// The uploaded words that were struck on their way.
    Transferred,
    /// The uploaded words that have been struck since.
    Decayed,
}

/// The faults of one pass, laid out as the shaders' `Injector`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Injector {
    pub key_low: u32,
    pub key_high: u32,
    /// A [`Kind`].
    pub kind: u32,
    /// Whether a fault garbles a word, and does not flip one bit.
    pub garbles: u32,
    /// A draw up to this strikes. For [`Kind::Lanes`], the last rank of a faulty lane.
    pub last: u32,
    /// An arc's label is struck when the draw exceeds this by at most `last`.
    pub label_first: u32,
    /// The rank of lane 0.
    pub first_rank: u32,
    /// Which of an arc's reads have their flipped bit drawn again until the word is plausible.
    pub redraws: u32,
}

impl Injector {
    pub(super) fn new(kind: Kind, rate: f64, key: u64) -> Self {
        // One draw decides both reads of an arc. Their intervals overlap by the square of the
        // rate, which makes the two independent.
        let width = ((rate * DRAWS).round() as u64).max(1);
        let label_first = width - (rate * rate * DRAWS).round() as u64;
        Self { kind: kind as u32, last: (width - 1) as u32, label_first: label_first as u32, ..Self::zeroed() }
            .keyed(key)
    }

    /// With this `share` of faulty lanes. `choice` decides which, and `key` what they read.
    pub(super) fn of_lanes(share: f64, choice: u64, key: u64) -> Self {
        let faulty = ((share * f64::from(LANES)).round() as u32).max(1);
        Self { last: faulty - 1, first_rank: choice as u32, ..Self::new(Kind::Lanes, share, key).garbling() }
    }

    pub(super) fn garbling(self) -> Self {
        Self { garbles: 1, ..self }
    }

    /// As the papers' code: a flipped id is always in range, and if `labels_too`, a flipped label is at most
    /// the id of the neighbour that shows it.
    pub fn redrawing(self, labels_too: bool) -> Self {
        Self { redraws: REDRAWS_ENDS | if labels_too { REDRAWS_LABELS } else { 0 }, ..self }
    }

    pub fn is(&self, kind: Kind) -> bool {
        self.kind == kind as u32
    }

    fn lasts(&self) -> bool {
        self.kind >= Kind::Stuck as u32
    }

    /// The faults of one round of a pass that has several. Those that do not last are drawn anew.
    pub fn round(self, round: u32) -> Self {
        if self.lasts() { self } else { self.keyed(self.key() ^ u64::from(round)) }
    }

    fn key(&self) -> u64 {
        u64::from(self.key_high) << 32 | u64::from(self.key_low)
    }

    fn keyed(self, material: u64) -> Self {
        let key = split_mix(material);
        Self { key_low: key as u32, key_high: (key >> 32) as u32, ..self }
    }

    #[inline(always)]
    fn draw(&self, item: u32) -> u32 {
        let x = (item ^ self.key_low).wrapping_mul(0x7feb_352d);
        let x = (x ^ (x >> 16)).wrapping_add(self.key_high).wrapping_mul(0x846c_a68b);
        (x ^ (x >> 15)).wrapping_mul(0x9e37_79b1)
    }

    /// Corrupts `word` as the random bits of `noise` say.
    #[inline]
    fn strike(&self, word: u32, noise: u32) -> u32 {
        match (self.garbles, (noise >> 16) % 3) {
            (0, _) => word ^ (1 << (noise >> 27)),
            (_, 0) => 0,
            (_, 1) => u32::MAX,
            _ => word ^ self.draw(noise),
        }
    }

    /// A vertex that depends only on `item` and the key.
    pub fn any_vertex(&self, item: u32, vertices: u32) -> u32 {
        (self.draw(!item) >> 1) % vertices
    }

    /// What the read of an `arc`'s far `end` gives, if a fault strikes it. An id that a fault takes out of
    /// range becomes a random id in range.
    #[inline(always)]
    pub fn read_end(&self, arc: u32, end: u32, vertices: u32) -> Option<u32> {
        let chance = self.draw(arc);
        if chance > self.last {
            return None;
        }
        std::hint::cold_path();
        let noise = self.draw(chance ^ 0x68e3_1da4);
        if self.redraws & REDRAWS_ENDS != 0 {
            return flip_within(end, vertices - 1, noise);
        }
        let struck = self.strike(end, noise);
        Some(if struck < vertices { struck } else { self.any_vertex(noise, vertices) })
    }

    /// What the read of the `label` at an `arc`'s far `end` gives, if a fault strikes it.
    #[inline(always)]
    pub fn read_label(&self, arc: u32, end: u32, label: u32) -> Option<u32> {
        let chance = self.draw(arc);
        if chance.wrapping_sub(self.label_first) > self.last {
            return None;
        }
        std::hint::cold_path();
        let noise = self.draw(chance ^ 0xb529_7a4d);
        if self.redraws & REDRAWS_LABELS != 0 {
            flip_within(label, end, noise)
        } else {
            Some(self.strike(label, noise))
        }
    }

    /// What becomes of a stored `word`, if a fault strikes it.
    #[inline(always)]
    pub fn decay(&self, place: u32, word: u32) -> Option<u32> {
        self.read_label(place, place, word)
    }

    /// The draw for a word of an array, as the lane of the vertex `worker` meets it.
    #[inline(always)]
    fn draw_at(&self, worker: u32, array: Array, place: u32) -> u32 {
        let address = place.wrapping_mul(0x9e37_79b1).wrapping_add(array.key);
        self.draw(if self.lasts() { address } else { address ^ worker.wrapping_mul(0x85eb_ca6b).rotate_left(15) })
    }

    /// What a load of this `word` gives, if a fault strikes it.
    #[inline]
    pub fn load(&self, worker: u32, array: Array, place: u32, word: u32) -> Option<u32> {
        let chance = self.draw_at(worker, array, place);
        let is_struck = if self.is(Kind::Lanes) {
            // An odd factor spreads the faulty lanes over a workgroup.
            worker.wrapping_mul(167).wrapping_add(self.first_rank) % LANES <= self.last
        } else if self.is(Kind::Transferred) || self.is(Kind::Decayed) {
            chance <= self.last && array.is_uploaded()
        } else {
            chance <= self.last && !self.is(Kind::Stores)
        };
        if !is_struck {
            return None;
        }
        let noise = self.draw(chance ^ 0xb529_7a4d);
        if !self.is(Kind::Stuck) {
            return Some(self.strike(word, noise));
        }
        let (bit, stuck_at) = (noise >> 27, noise >> 16 & 1);
        (word >> bit & 1 != stuck_at).then_some(word ^ 1 << bit)
    }

    /// What a store of this `word` leaves, if a fault strikes it.
    #[inline]
    pub fn store(&self, worker: u32, array: Array, place: u32, word: u32) -> Option<u32> {
        let chance = self.draw_at(worker, array, place);
        (self.is(Kind::Stores) && chance <= self.last).then(|| self.strike(word, self.draw(chance ^ 0xb529_7a4d)))
    }

    /// Strikes `words` on their way to the device. Returns how many.
    pub fn send(&self, array: Array, words: &mut [u32]) -> u64 {
        self.strike_on_the_way(1, array, words)
    }

    /// Strikes `words` as the host finds them in an array on the device, and on their way back. Returns how many.
    pub fn read_back(&self, array: Array, words: &mut [u32]) -> u64 {
        let on_the_device = if self.lasts() { self.load_all(array, words) } else { 0 };
        on_the_device + self.strike_on_the_way(2, array, words)
    }

    fn strike_on_the_way(&self, direction: u32, array: Array, words: &mut [u32]) -> u64 {
        if !self.is(Kind::Transferred) {
            return 0;
        }
        Self { kind: Kind::Loads as u32, ..*self }.round(direction).load_all(array, words)
    }

    fn load_all(&self, array: Array, words: &mut [u32]) -> u64 {
        let mut count = 0;
        for (place, word) in (0..).zip(words) {
            if let Some(struck) = self.load(0, array, place, *word) {
                *word = struck;
                count += 1;
            }
        }
        count
    }
}

/// Flips one of those bits of `word` that leave it at most `most`, if it has any.
fn flip_within(word: u32, most: u32, noise: u32) -> Option<u32> {
    // Any set bit may be cleared. A clear one may be set if it is worth no more than the room.
    let room = most.checked_sub(word)?;
    let mut bits = word | u32::MAX.checked_shr(room.leading_zeros()).unwrap_or(0);
    for _ in 0..(noise >> 8).checked_rem(bits.count_ones())? {
        bits &= bits - 1;
    }
    Some(word ^ 1 << bits.trailing_zeros())
}
