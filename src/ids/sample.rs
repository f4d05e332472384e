//! A sample of the edges' ids, against which a table of vertices is held.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::ops::Range;

use super::batch::Batch;
use super::shard::KeptId;
use super::spelling::{Integer, SIDES};

/// Every id is kept until there are so many.
const ALL_UP_TO: usize = 1 << 16;
/// After that, each batch adds the ids of so many rows, up to a total of [`MOST`].
const ROWS_A_BATCH: usize = 64;
const MOST: usize = 1 << 19;

pub(crate) fn hash(id: &[u8]) -> u64 {
    foldhash::quality::FixedState::default().hash_one(id)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct IdSample {
    /// Each id as it is, and also as its cell spells it if it has a side in front.
    hashes: HashSet<u64>,
    /// The integers that a header has declared.
    declared: Range<u32>,
    /// A bit for each ASCII character that some id holds.
    characters: u128,
    /// The rows whose ids were all kept.
    rows: usize,
    /// Whether ids were left out.
    pub is_partial: bool,
}

impl IdSample {
    pub fn add(&mut self, batch: &Batch) {
        self.is_partial |= self.hashes.len() >= ALL_UP_TO || self.rows >= 4 * ALL_UP_TO;
        self.rows += batch.len();
        if self.hashes.len() >= MOST {
            return;
        }
        let step = if self.is_partial { batch.len().div_ceil(ROWS_A_BATCH).max(1) } else { 1 };
        for &word in batch.edges.iter().step_by(step).flatten() {
            let digits = &mut itoa::Buffer::new();
            let id = spell(batch, word, digits);
            self.hashes.insert(hash(id));
            let cell = without_side(id);
            self.hashes.extend(cell.as_deref().map(hash));
            for &byte in cell.as_deref().unwrap_or(id).iter().filter(|byte| byte.is_ascii()) {
                self.characters |= 1 << byte;
            }
        }
    }

    pub fn declare(&mut self, numbers: Range<u32>) {
        self.declared = numbers;
    }

    pub fn is_empty(&self) -> bool {
        self.hashes.is_empty() && self.declared.is_empty()
    }

    pub fn has(&self, id: &[u8]) -> bool {
        let number = Integer::parse(id).and_then(|integer| u32::try_from(integer.value()).ok());
        self.has_hash(hash(id)) || number.is_some_and(|number| self.declared.contains(&number))
    }

    pub fn has_hash(&self, hash: u64) -> bool {
        self.hashes.contains(&hash)
    }

    /// Whether some vertex of `batch` is in the sample.
    pub fn meets(&self, batch: &Batch) -> bool {
        batch.edges.iter().any(|&[word, _]| self.has(spell(batch, word, &mut itoa::Buffer::new())))
    }

    /// Whether some id holds this ASCII `character`.
    pub fn holds(&self, character: u8) -> bool {
        character.is_ascii() && self.characters >> character & 1 == 1
    }
}

fn spell<'a>(batch: &'a Batch, word: u32, digits: &'a mut itoa::Buffer) -> &'a [u8] {
    match batch.id(word) {
        KeptId::Text(text) => text,
        KeptId::Integer(integer) => integer.spell(digits).as_bytes(),
    }
}

/// The cell that an id such as `source|ann` was made from.
fn without_side(id: &[u8]) -> Option<Vec<u8>> {
    let escaped = SIDES.iter().find_map(|side| id.strip_prefix(side.as_bytes())?.strip_prefix(b"|"))?;
    let (mut cell, mut bytes) = (Vec::new(), escaped.iter());
    while let Some(byte) = bytes.next() {
        cell.extend(if *byte == b'\\' { bytes.next() } else { Some(byte) });
    }
    Some(cell)
}
