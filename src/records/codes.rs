//! A code for each row's record while the table is read, and the vertex of each code afterwards.

use std::sync::{Mutex, PoisonError};

use super::block::Place;
use crate::error::{Error, Result};
use crate::ids::batch::Batch;
use crate::ids::collector::Collector;
use crate::ids::dictionary::Dictionary;
use crate::ids::list::Ids;
use crate::ids::numbering::{Numbering, Present};
use crate::ids::sink::Sink;

/// The codes of a block's rows.
pub(super) enum RowCodes {
    From(u32),
    Each(Vec<[u32; 2]>),
}

impl RowCodes {
    #[inline(always)]
    pub fn of(&self, row: u32) -> u32 {
        match self {
            Self::From(first) => first + row,
            Self::Each(codes) => codes.as_flattened()[row as usize],
        }
    }
}

pub(super) enum Coder {
    /// A record is a row. Its code is the row's number in the order in which the threads finish.
    Positions(Arrivals),
    /// The codes are as for positions, and all rows' ids are numbered at the end, which is fastest.
    Collected(Arrivals, Box<Collector>),
    /// Rows with one id get one code at once, so nothing is kept for each row.
    Streamed(Dictionary),
}

/// The blocks in the order in which they came.
#[derive(Default)]
pub(super) struct Arrivals(Mutex<Vec<Arrival>>);

struct Arrival {
    /// It has none if it is no block of records, but of further vertices.
    place: Option<Place>,
    codes: std::ops::Range<u32>,
}

/// The records' ids, and the vertex of each code.
pub(super) struct Vertices {
    by_code: ByCode,
    /// The codes of the records' rows, in the table's order. It is empty unless the ids were collected.
    rows: Vec<std::ops::Range<u32>>,
}

enum ByCode {
    Table(Ids, Vec<u32>),
    Numbering(Numbering),
}

impl Arrivals {
    /// The first of the codes for so many `rows`.
    fn admit(&self, place: Option<Place>, rows: u32) -> Result<u32> {
        let mut arrivals = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let first = arrivals.last().map_or(0, |last| last.codes.end);
        let too_many = || Error::TooLarge { cause: "the table has 2^32 rows or more".into(), stream_may_fit: true };
        arrivals.push(Arrival { place, codes: first..first.checked_add(rows).ok_or_else(too_many)? });
        Ok(first)
    }

    /// The number of codes, and those of the records' rows in the table's order.
    fn in_order(self) -> (usize, Vec<std::ops::Range<u32>>) {
        let mut arrivals = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let count = arrivals.last().map_or(0, |last| last.codes.end as usize);
        arrivals.retain(|arrival| arrival.place.is_some());
        arrivals.sort_by_key(|arrival| arrival.place);
        (count, arrivals.into_iter().map(|arrival| arrival.codes).collect())
    }
}

impl Coder {
    pub fn new(has_ids: bool, is_streamed: bool) -> Self {
        match (has_ids, is_streamed) {
            (false, _) => Self::Positions(Arrivals::default()),
            (true, false) => Self::Collected(Arrivals::default(), Box::new(Collector::new())),
            (true, true) => Self::Streamed(Dictionary::new(0)),
        }
    }

    /// The codes of so many `rows`, whose `ids` the batch mentions.
    pub fn codes(&self, mut ids: Batch, place: Option<Place>, rows: u32) -> Result<RowCodes> {
        ids.pair_up_mentions();
        match self {
            Self::Positions(arrivals) => arrivals.admit(place, rows).map(RowCodes::From),
            Self::Collected(arrivals, collector) => {
                let first = arrivals.admit(place, rows)?;
                ids.ticket = first;
                collector.take(ids).map(|()| RowCodes::From(first))
            }
            Self::Streamed(dictionary) => dictionary.encode(ids).map(RowCodes::Each),
        }
    }

    pub fn is_full(&self) -> bool {
        matches!(self, Self::Collected(_, collector) if collector.is_full())
    }

    pub fn drain(&mut self) -> Result<()> {
        if let Self::Collected(_, collector) = self { collector.drain() } else { Ok(()) }
    }

    pub fn finish(self) -> Result<Vertices> {
        match self {
            Self::Positions(arrivals) => {
                let (count, rows) = arrivals.in_order();
                let (ids, mut table) = (Ids::range(0, count as u64)?, vec![0; count]);
                for (code, position) in rows.into_iter().flatten().zip(0..) {
                    table[code as usize] = position;
                }
                Ok(Vertices { by_code: ByCode::Table(ids, table), rows: Vec::new() })
            }
            Self::Collected(arrivals, collector) => {
                let ((count, rows), (ids, mut chunks)) = (arrivals.in_order(), collector.finish()?);
                chunks.sort_by_key(|chunk| chunk.ticket);
                // An odd number of ids ends with one too many, which the next chunk overwrites.
                let mut table = vec![0; count + 1];
                for chunk in chunks {
                    let vertices = chunk.edges.as_flattened();
                    table[chunk.ticket as usize..][..vertices.len()].copy_from_slice(vertices);
                }
                Ok(Vertices { by_code: ByCode::Table(ids, table), rows })
            }
            Self::Streamed(mut dictionary) => {
                dictionary.close();
                let numbering = Numbering::new(&dictionary, Present::new(std::iter::empty()))?;
                Ok(Vertices { by_code: ByCode::Numbering(numbering), rows: Vec::new() })
            }
        }
    }
}

impl Vertices {
    /// Replaces each code by its vertex.
    pub fn renumber(&self, codes: &mut [u32]) {
        match &self.by_code {
            ByCode::Table(_, table) => codes.iter_mut().for_each(|code| *code = table[*code as usize]),
            ByCode::Numbering(numbering) => numbering.renumber(codes),
        }
    }

    /// The ids and, if they were collected, the vertex of each row.
    pub fn into_ids_and_rows(self) -> (Ids, Option<Vec<u32>>) {
        match self.by_code {
            ByCode::Numbering(numbering) => (numbering.into_ids(), None),
            ByCode::Table(ids, _) if self.rows.is_empty() => (ids, None),
            ByCode::Table(ids, table) => {
                let of_block = |codes: &std::ops::Range<u32>| &table[codes.start as usize..codes.end as usize];
                (ids, Some(self.rows.iter().map(of_block).collect::<Vec<_>>().concat()))
            }
        }
    }
}
