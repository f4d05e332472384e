//! Some rows' worth of edges, with their ids as they came.

use super::list::{Ids, SMALL};
use super::shard::KeptId;
use super::spelling::Integer;
use crate::graph::scored_edge::Weakness;
use crate::records::block::RowBlock;

/// Set in a word that is not a small integer itself, but says where an id is kept.
pub(crate) const KEYED: u32 = SMALL;
/// The rows after which a reader that works alone hands a batch on.
pub(crate) const BATCH_ROWS: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KeyKind {
    Natural,
    Negative,
    Text,
}

/// An id that is no small integer.
#[derive(Clone, Copy, Debug)]
pub(super) struct IdKey {
    /// An integer's bits, or where text starts in its batch.
    pub bits: u64,
    pub length: u32,
    pub kind: KeyKind,
}

/// An id in a [`Batch`]: a small integer, or [`KEYED`] and the position of its key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handle(u32);

/// Edges between ids. A vertex with no edge is a self-loop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Batch {
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) keys: Vec<IdKey>,
    pub(super) text: Vec<u8>,
    /// The rows of edges that it was made from, whether they linked anything or not.
    pub rows: u64,
    /// The score of each edge, if they have scores. Those of mentions mean nothing, and any at the end may be missing.
    pub scores: Vec<Weakness>,
    /// A mark by which its edges can be told among those that a [collector](super::collector) gives back.
    pub ticket: u32,
    /// What else its rows hold, if they are records.
    pub block: Option<Box<RowBlock>>,
}

impl Batch {
    /// Edges between small integers, a row each.
    pub fn of_numbers(edges: Vec<[u32; 2]>) -> Self {
        Self { rows: edges.len() as u64, edges, ..Self::default() }
    }

    /// A batch with no ids, for what a `block` holds.
    pub fn of_block(block: RowBlock) -> Self {
        Self { block: Some(Box::new(block)), ..Self::default() }
    }

    /// These `edges` between vertices, as edges between their `ids`.
    pub fn between(ids: &Ids, edges: &[[u32; 2]]) -> Self {
        let mut batch = Self::with_capacity(edges.len());
        for &[a, b] in edges {
            let first = batch.kept(ids.get(a));
            let second = if a == b { first } else { batch.kept(ids.get(b)) };
            batch.link(first, second);
        }
        batch
    }

    pub fn with_capacity(edges: usize) -> Self {
        Self { edges: Vec::with_capacity(edges), ..Self::default() }
    }

    /// Makes room for so many more `ids` of text, of so many `bytes` in all.
    #[cfg(feature = "arrow")]
    pub fn reserve_words(&mut self, ids: usize, bytes: usize) {
        self.keys.reserve(ids);
        self.text.reserve(bytes);
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn capacity(&self) -> usize {
        self.edges.capacity()
    }

    /// Whether a reader that works alone should hand it on.
    pub fn is_full(&self) -> bool {
        self.edges.len() >= BATCH_ROWS || self.text.len() >= 4 << 20
    }

    /// An id that is known to be a small integer.
    #[inline(always)]
    pub fn number(&self, number: u32) -> Handle {
        debug_assert!(number < SMALL);
        Handle(number)
    }

    #[inline(always)]
    pub fn integer(&mut self, integer: Integer) -> Handle {
        if integer.bits < SMALL.into() {
            return Handle(integer.bits as u32);
        }
        let kind = if integer.negative { KeyKind::Negative } else { KeyKind::Natural };
        self.key(IdKey { bits: integer.bits, length: 0, kind })
    }

    /// An id in UTF-8. One that spells an integer is that integer.
    #[inline]
    pub fn text(&mut self, id: &[u8]) -> Handle {
        if let Some(integer) = Integer::parse(id) {
            return self.integer(integer);
        }
        self.word(id)
    }

    #[inline]
    pub fn kept(&mut self, id: KeptId) -> Handle {
        match id {
            KeptId::Integer(integer) => self.integer(integer),
            KeptId::Text(text) => self.text(text),
        }
    }

    /// An id in UTF-8 that is known to spell no integer of 64 bits.
    #[inline(always)]
    pub fn word(&mut self, id: &[u8]) -> Handle {
        let start = self.text.len() as u64;
        self.text.extend_from_slice(id);
        self.key(IdKey { bits: start, length: id.len() as u32, kind: KeyKind::Text })
    }

    #[inline(always)]
    fn key(&mut self, key: IdKey) -> Handle {
        self.keys.push(key);
        Handle(KEYED | (self.keys.len() as u32 - 1))
    }

    #[inline(always)]
    pub fn link(&mut self, a: Handle, b: Handle) {
        self.edges.push([a.0, b.0]);
    }

    /// Adds a vertex, with no edge.
    #[inline]
    pub fn mention(&mut self, id: Handle) {
        self.link(id, id);
    }

    /// Adds a row. It is an edge if it `links` and has both ends; any end that it has is a vertex.
    #[inline(always)]
    pub fn row(&mut self, ends: [Option<Handle>; 2], links: bool) {
        self.rows += 1;
        match ends {
            [Some(a), Some(b)] if links => self.link(a, b),
            _ => ends.into_iter().flatten().for_each(|end| self.mention(end)),
        }
    }

    /// Gives the edges that have been added since the last call this `score`, if there is one.
    #[inline(always)]
    pub fn score(&mut self, score: Option<Weakness>) {
        if let Some(score) = score {
            self.scores.resize(self.edges.len(), score);
        }
    }

    /// Turns a batch of mentions into half as many edges, whose ends are the same ids in order. An odd one stays doubled.
    pub fn pair_up_mentions(&mut self) {
        self.edges = self.edges.chunks(2).map(|pair| [pair[0][0], pair[pair.len() - 1][0]]).collect();
    }

    /// The same rows, where each id that `is_void` is a missing end.
    pub fn without(self, mut is_void: impl FnMut(KeptId) -> bool) -> Self {
        if !self.edges.as_flattened().iter().any(|&word| is_void(self.id(word))) {
            return self;
        }
        let mut rest = Self::with_capacity(self.len());
        for (index, edge) in self.edges.iter().enumerate() {
            let ends = edge.map(|word| Some(self.id(word)).filter(|&id| !is_void(id)).map(|id| rest.kept(id)));
            rest.row(ends, true);
            rest.score(self.scores.get(index).copied());
        }
        Self { rows: self.rows, ..rest }
    }

    /// The id that a word of its edges stands for.
    #[inline(always)]
    pub(super) fn id(&self, word: u32) -> KeptId<'_> {
        let Some(position) = word.checked_sub(KEYED) else { return KeptId::Integer(u64::from(word).into()) };
        let key = self.keys[position as usize];
        match key.kind {
            KeyKind::Text => KeptId::Text(key.text(&self.text)),
            kind => KeptId::Integer(Integer { bits: key.bits, negative: kind == KeyKind::Negative }),
        }
    }

    /// The largest word among the edges from the `first` on. It is [`KEYED`] or more unless all
    /// their ids are small integers.
    pub fn largest_from(&self, first: usize) -> u32 {
        self.edges.get(first..).unwrap_or_default().as_flattened().iter().copied().fold(0, u32::max)
    }

    /// Gives keys to the small integers from `limit` on.
    pub(super) fn key_numbers_from(&mut self, limit: u32) {
        if limit == SMALL || self.largest_from(0) < limit {
            return;
        }
        for word in self.edges.as_flattened_mut().iter_mut().filter(|word| (limit..SMALL).contains(word)) {
            self.keys.push(IdKey { bits: (*word).into(), length: 0, kind: KeyKind::Natural });
            *word = KEYED | (self.keys.len() as u32 - 1);
        }
    }
}

impl IdKey {
    /// The bytes of a key of text, in its batch's `text`. An integer has none.
    #[inline]
    pub fn text(self, text: &[u8]) -> &[u8] {
        if self.kind == KeyKind::Text { &text[self.bits as usize..][..self.length as usize] } else { &[] }
    }
}
