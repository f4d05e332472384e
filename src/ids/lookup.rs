//! From ids to the vertices of a graph that is known, a batch at a time.

use super::batch::Batch;
use super::dictionary::Dictionary;
use super::list::{Ids, SMALL};
use super::per_code::{DIRECT_LIMIT, PerCode};
use crate::error::Result;

pub(crate) struct Lookup {
    dictionary: Dictionary,
    /// Each known code's vertex plus one.
    vertices: PerCode,
}

impl Lookup {
    pub fn new(ids: &Ids) -> Result<Self> {
        // A range of integers that starts low needs no table of ids.
        let limit = match *ids {
            Ids::Range { first, count } => first.saturating_add(count).min(count.saturating_mul(2)),
            _ => 0,
        };
        let (dictionary, mut vertices) = (Dictionary::new(limit.clamp(DIRECT_LIMIT, SMALL)), PerCode::default());
        let codes = dictionary.codes_of(ids)?;
        vertices.cover(&codes)?;
        let mut words = vertices.words();
        for (code, vertex) in codes.into_iter().zip(0..) {
            *words.at(code) = vertex + 1;
        }
        Ok(Self { dictionary, vertices })
    }

    /// The edges of `batch`, between codes.
    pub fn codes(&self, batch: Batch) -> Result<Vec<[u32; 2]>> {
        self.dictionary.encode(batch)
    }

    /// Gives the vertex of a code, if its id is known.
    pub fn reader(&self) -> impl Fn(u32) -> Option<u32> + Copy {
        let word = self.vertices.reader();
        move |code| word(code).checked_sub(1)
    }

    /// The id that has `code`.
    pub fn name(&self, code: u32) -> String {
        self.dictionary.name(code)
    }
}
