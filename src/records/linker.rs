//! The sink for a table of records, and the rules by which a value links its holders.

use std::sync::Arc;

use super::codes::Coder;
use super::holdings::{Groups, Holdings};
use super::ignored::Ignored;
use super::key::Key;
use super::links::{Links, MostShared};
use super::{entry, value};
use crate::error::Result;
use crate::ids::batch::Batch;
use crate::ids::sink::Sink;

/// Which values link.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub keys: Vec<Key>,
    /// The same keys, with their columns as the user calls them. Python gives the library a frame's by number.
    pub named_keys: Vec<Key>,
    pub ignored: Vec<String>,
    /// The most records that may share a value.
    pub max_share: Option<u64>,
    /// Whether a value that one record has is kept too, for the records of a later day to meet.
    pub keeps_singles: bool,
}

impl Rules {
    pub fn add_key(&mut self, key: Key) {
        self.keys.push(key.clone());
        self.named_keys.push(key);
    }

    /// Puts all in an order that does not depend on how it was given, and drops what was given twice.
    pub fn sort(&mut self) {
        let mut keys: Vec<(Key, Key)> = self.named_keys.drain(..).zip(self.keys.drain(..)).collect();
        keys.iter_mut().filter(|(named, _)| named.is_pool).for_each(|(pool, _)| pool.columns.sort());
        keys.sort();
        keys.dedup_by(|a, b| a.0 == b.0);
        (self.named_keys, self.keys) = keys.into_iter().unzip();
        self.ignored.sort();
        self.ignored.dedup();
    }
}

pub(crate) struct Linker {
    rules: Rules,
    is_streamed: bool,
    coder: Coder,
    holdings: Holdings,
}

impl Linker {
    /// If it `is_streamed`, its memory follows the distinct records and values, and not the rows.
    pub fn new(rules: Rules, has_ids: bool, is_streamed: bool) -> Self {
        Self { rules, is_streamed, coder: Coder::new(has_ids, is_streamed), holdings: Holdings::new() }
    }

    pub fn finish(mut self) -> Result<Links> {
        // Most values have one holder. They are gone before the ids take their memory to be numbered.
        self.holdings.compact(self.rules.keeps_singles)?;
        let (rules, vertices) = (self.rules, self.coder.finish()?);
        let ignored = Ignored::new(&rules.ignored);
        let digests = self.holdings.digest(|mut groups| {
            vertices.renumber(&mut groups.holders);
            sift(groups, &rules, &ignored)
        });
        let (mut piles, mut most_shared) = (Vec::new(), MostShared::default());
        for (pile, shared) in digests {
            piles.extend((!pile.is_empty()).then_some(pile));
            most_shared.merge(shared);
        }
        let (ids, row_vertices) = vertices.into_ids_and_rows();
        Ok(Links { ids: Arc::new(ids), most_shared: most_shared.named(&rules.named_keys), rules, piles, row_vertices })
    }
}

/// The entries of the values that link, and the most shared of all.
fn sift(mut groups: Groups, rules: &Rules, ignored: &Ignored) -> (Vec<u8>, MostShared) {
    let is_ignored = |value: &[u8]| {
        value::spell(value).is_some_and(|(key, text)| ignored.covers(&text, rules.keys[key].has_parts()))
    };
    let (mut pile, mut most_shared) = (Vec::new(), MostShared::default());
    groups.for_each(|value, records| {
        let is_capped = rules.max_share.is_some_and(|most| records.len() as u64 > most);
        let links = !is_capped && (ignored.is_empty() || !is_ignored(value));
        if links && (records.len() > 1 || rules.keeps_singles) {
            entry::push(&mut pile, value, records);
        }
        if records.len() > 1 {
            most_shared.offer(value, records, links);
        }
    });
    pile.shrink_to_fit();
    (pile, most_shared)
}

impl Sink for Linker {
    fn take(&self, mut batch: Batch) -> Result<()> {
        match batch.block.take() {
            Some(block) if block.rows > 0 => {
                let codes = self.coder.codes(batch, Some(block.place), block.rows)?;
                self.holdings.add(block.values, codes)
            }
            None if batch.len() > 0 => {
                let vertices = batch.len() as u32;
                self.coder.codes(batch, None, vertices).map(drop)
            }
            _ => Ok(()),
        }
    }

    fn is_full(&self) -> bool {
        self.coder.is_full() || (self.is_streamed && self.holdings.is_worth_compacting())
    }

    fn drain(&mut self) -> Result<()> {
        if self.is_streamed { self.holdings.compact(true) } else { self.coder.drain() }
    }
}
