//! Watching two columns that are declared to be separate id spaces, for an id that is in both.

use std::sync::{Mutex, PoisonError};

use crate::error::Result;
use crate::ids::batch::Batch;
use crate::ids::dictionary::Dictionary;
use crate::ids::per_code::PerCode;

/// Stands for the end that a row lacks.
pub(crate) const ABSENT: &[u8] = b"\0absent\0";

/// Remembers at which end each id has been seen.
pub(crate) struct Spaces {
    dictionary: Dictionary,
    /// A bit for each end.
    ends: Mutex<PerCode>,
    absent: u32,
}

impl Spaces {
    pub fn new() -> Result<Self> {
        let (dictionary, mut batch) = (Dictionary::new(0), Batch::default());
        let absent = batch.text(ABSENT);
        batch.mention(absent);
        Ok(Self { absent: dictionary.encode(batch)?[0][0], dictionary, ends: Mutex::default() })
    }

    /// Takes note of some `rows`, and returns an id that has now been seen at both ends.
    pub fn shared_id(&self, rows: Batch) -> Result<Option<String>> {
        let rows = self.dictionary.encode(rows)?;
        let mut ends = self.ends.lock().unwrap_or_else(PoisonError::into_inner);
        ends.cover(rows.as_flattened())?;
        let mut ends = ends.words();
        for (end, code) in rows.into_iter().flat_map(|row| row.into_iter().enumerate()) {
            *ends.at(code) |= 1 << end;
            if *ends.at(code) == 0b11 && code != self.absent {
                return Ok(Some(self.dictionary.name(code)));
            }
        }
        Ok(None)
    }
}
