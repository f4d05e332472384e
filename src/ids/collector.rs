//! Keeping all edges of a source, and numbering their ids at the end.
//!
//! | ids | how they are numbered |
//! | --- | --- |
//! | small integers that lie close together | by a bitmap |
//! | other integers, and text that fits a [packing](super::packing) | on a [shelf](super::shelf), one range at a time |
//! | any others | by the [dictionary](super::dictionary), and then sorted |

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::batch::{BATCH_ROWS, Batch};
use super::dictionary::Dictionary;
use super::list::{Ids, SMALL};
use super::numbering::{Numbering, Present};
use super::shelf::{self, Shelf};
use super::sink::{Sink, mention_all};
use crate::error::Result;
use crate::memory;

/// Memory is checked after so many edges, for room for several times as many.
const EDGES_A_CHECK: usize = 1 << 21;
/// A shelf is not weighed against the memory until it holds so many bytes.
const SMALL_SHELF: usize = 32 << 20;

/// The edges of one batch, and its ticket.
pub(crate) struct Chunk {
    pub ticket: u32,
    pub edges: Vec<[u32; 2]>,
}

type Chunks = Vec<Chunk>;

pub(crate) struct Collector {
    /// It is chosen by the first batch that has more than small integers.
    shelf: OnceLock<Option<Box<dyn Shelf>>>,
    /// The most bytes of the shelf, which keeps every end whole. Past that, the dictionary takes over.
    shelf_limit: OnceLock<u64>,
    /// Small integers are never their own codes in it, as ranks on a shelf have those codes.
    beside_shelf: Dictionary,
    /// With no shelf, they are.
    dictionary: Dictionary,
    /// The batches that are not on the shelf, between the codes of `dictionary`.
    chunks: Mutex<Chunks>,
    edge_count: Mutex<usize>,
    declared: Range<u32>,
}

impl Collector {
    pub fn new() -> Self {
        Self {
            shelf: OnceLock::new(),
            shelf_limit: OnceLock::new(),
            beside_shelf: Dictionary::new(0),
            dictionary: Dictionary::new(SMALL),
            chunks: Mutex::default(),
            edge_count: Mutex::default(),
            declared: 0..0,
        }
    }

    /// The ids in ascending order, and the edges of each batch between their positions.
    pub fn finish(mut self) -> Result<(Ids, Chunks)> {
        let chunks = std::mem::take(self.chunks.get_mut().unwrap_or_else(PoisonError::into_inner));
        if let Some(shelf) = self.shelf.take().flatten() {
            return self.finish_on(shelf, chunks);
        }
        let ends = 2 * chunks.iter().map(|chunk| chunk.edges.len()).sum::<usize>() + self.declared.len();
        let bound = Present::bound(&chunks).max(self.declared.end);
        // A bit for each integer below the bound would outweigh the edges.
        let are_sparse = self.declared.is_empty() && bound as usize / 16 > ends;
        if are_sparse {
            // The dictionary has no small integers, and the shelf will have nothing else.
            let shelf = shelf::for_integers(false);
            chunks.into_par_iter().try_for_each(|chunk| shelf.take_coded(&chunk))?;
            return number(shelf, self.dictionary);
        }
        self.dictionary.close();
        let numbering = Numbering::new(&self.dictionary, Present::in_edges(&chunks, self.declared, bound)?)?;
        drop(self.dictionary);
        Ok(numbering.apply_to(chunks))
    }

    /// The `chunks` have only small integers.
    fn finish_on(self, shelf: Box<dyn Shelf>, mut chunks: Chunks) -> Result<(Ids, Chunks)> {
        let declared = self.declared.clone().step_by(BATCH_ROWS);
        for first in declared {
            let edges = (first..self.declared.end).take(BATCH_ROWS).map(|number| [number; 2]).collect();
            chunks.push(Chunk { ticket: 0, edges });
        }
        chunks.into_par_iter().try_for_each(|Chunk { ticket, edges }| {
            shelf.take(Batch { ticket, ..Batch::of_numbers(edges) }, &self.beside_shelf)
        })?;
        number(shelf, self.beside_shelf)
    }

    /// Now and then it asks for enough that the system is consulted. A cap is heeded at every batch.
    fn require_room_after(&self, edges: usize) -> Result<()> {
        let mut count = self.edge_count.lock().unwrap_or_else(PoisonError::into_inner);
        let before = *count;
        *count += edges;
        let edges_ahead = if before / EDGES_A_CHECK == *count / EDGES_A_CHECK { BATCH_ROWS } else { EDGES_A_CHECK };
        let edges_ahead = if *count < BATCH_ROWS { 0 } else { edges_ahead };
        memory::require(32 * edges_ahead as u64, || format!("reading on after {count} edges"))
    }
}

/// Numbers the ids on a `shelf` together with those of the `dictionary` beside it. No id may be in both.
fn number(shelf: Box<dyn Shelf>, mut dictionary: Dictionary) -> Result<(Ids, Chunks)> {
    dictionary.close();
    let (packed, chunks) = shelf.rank()?;
    let numbering = Numbering::of_ranks(&dictionary, packed)?;
    drop(dictionary);
    Ok(numbering.apply_to(chunks))
}

impl Sink for Collector {
    fn take(&self, batch: Batch) -> Result<()> {
        let (count, ticket) = (batch.len(), batch.ticket);
        let shelf = if batch.keys.is_empty() { &None } else { self.shelf.get_or_init(|| shelf::for_ids_like(&batch)) };
        match shelf {
            Some(shelf) => shelf.take(batch, &self.beside_shelf)?,
            None => {
                let mut edges = self.dictionary.encode(batch)?;
                edges.shrink_to_fit();
                self.chunks.lock().unwrap_or_else(PoisonError::into_inner).push(Chunk { ticket, edges });
            }
        }
        self.require_room_after(count)
    }

    fn is_full(&self) -> bool {
        let bytes = self.shelf.get().and_then(Option::as_ref).map_or(0, |shelf| shelf.bytes());
        bytes > SMALL_SHELF && bytes as u64 > *self.shelf_limit.get_or_init(|| memory::available() / 3)
    }

    /// Numbers what is on the shelf, and hands its ids to the dictionary, which keeps each only once.
    fn drain(&mut self) -> Result<()> {
        let Some(shelf) = self.shelf.get_mut().and_then(Option::take) else { return Ok(()) };
        let (ids, mut chunks) = number(shelf, std::mem::replace(&mut self.beside_shelf, Dictionary::new(0)))?;
        let codes = self.dictionary.codes_of(&ids)?;
        for chunk in &mut chunks {
            chunk.edges.as_flattened_mut().iter_mut().for_each(|end| *end = codes[*end as usize]);
        }
        self.chunks.get_mut().unwrap_or_else(PoisonError::into_inner).extend(chunks);
        Ok(())
    }

    fn declare(&mut self, numbers: Range<u32>) -> Result<()> {
        Ids::range(numbers.start, numbers.len() as u64)?;
        if !self.declared.is_empty() {
            return mention_all(self, numbers);
        }
        self.declared = numbers;
        Ok(())
    }
}
