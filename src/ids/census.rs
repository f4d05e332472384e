//! Estimating how many distinct ids there are, without numbering them.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use foldhash::fast::FixedState;

use super::batch::Batch;
use super::shard::KeptId;

/// One id in so many is counted. Which ones is decided by a hash, so an id that recurs is counted once.
const ONE_IN: usize = 1024;

#[derive(Default)]
pub(crate) struct Census(Mutex<HashSet<u64>>);

impl Census {
    pub fn add(&self, batch: &Batch) {
        let (hasher, mut picked) = (FixedState::default(), Vec::new());
        for &word in batch.edges.as_flattened() {
            let hash = match batch.id(word) {
                KeptId::Integer(integer) => hasher.hash_one(integer.bits),
                KeptId::Text(text) => hasher.hash_one(text),
            };
            if hash <= u64::MAX / ONE_IN as u64 {
                picked.push(hash);
            }
        }
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(picked);
    }

    pub fn estimate(&self) -> usize {
        ONE_IN * self.0.lock().unwrap_or_else(PoisonError::into_inner).len()
    }
}
