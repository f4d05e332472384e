//! The state's file, as `docs/storage.md` specifies it.
//!
//! After the magic bytes and the version come sections, each with its length and its CRC-32. A section is parsed only
//! once its checksum has matched, and nothing is allocated for bytes that have not come.

use std::io::{self, Read, Write};
use std::sync::Arc;

use rayon::prelude::*;

use super::holders::PILE_BYTES;
use super::manner::Manner;
use super::numbers::MOST_NUMBER;
use super::state::ClusterState;
use crate::error::{Error, Result};
use crate::graph::pairs::Pairs;
use crate::ids::list::Ids;
use crate::limits::MAX_VERTICES;
use crate::proof::encoding;
use crate::records::entry;
use crate::solver::pairs::labels_of_pairs;
use crate::{memory, sorting, varint};

const MAGIC: &[u8; 8] = b"SSCCSTAT";
const VERSION: u32 = 1;
const ENDS_EARLY: &str = "it ends early";

/// The first section.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Head {
    reading: Manner,
    records: u64,
    next_number: u64,
    values: u64,
    /// If the ids are integers of eight bytes each: how many of them are negative.
    negatives: Option<u64>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the state is damaged: {cause}"))
}

/// The checksum runs over all that comes before it in the file, so no section can be dropped, moved or swapped unnoticed.
struct Sections<Stream> {
    stream: Stream,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Sections<W> {
    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.checksum.update(bytes);
        self.stream.write_all(bytes)
    }

    fn write(&mut self, section: &[u8]) -> io::Result<()> {
        self.put(&(section.len() as u64).to_le_bytes())?;
        self.put(section)?;
        self.stream.write_all(&self.checksum.clone().finalize().to_le_bytes())
    }
}

impl<R: Read> Sections<R> {
    /// Up to so many bytes. Room is made only as fast as they come.
    fn take(&mut self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let step = (length - bytes.len() as u64).min(2 * bytes.len().max(PILE_BYTES) as u64);
            memory::require(step, || "reading the state".into())?;
            bytes.reserve_exact(step as usize);
            let read = self
                .stream
                .by_ref()
                .take(step)
                .read_to_end(&mut bytes)
                .map_err(|why| Error::invalid(why.to_string()))?;
            if step == 0 || (read as u64) < step {
                return Ok(bytes);
            }
        }
    }

    fn fixed<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N as u64)?.try_into().map_err(|_| damaged(ENDS_EARLY))
    }

    fn read(&mut self) -> Result<Vec<u8>> {
        let length = self.fixed()?;
        let section = self.take(u64::from_le_bytes(length))?;
        self.checksum.update(&length);
        self.checksum.update(&section);
        let is_sound = u32::from_le_bytes(self.fixed()?) == self.checksum.clone().finalize();
        // A fuzzer could not guess a checksum, and would never get past it.
        if is_sound || cfg!(fuzzing) { Ok(section) } else { Err(damaged("its checksum does not match")) }
    }
}

impl ClusterState {
    /// Writes it in the current version of the file format. A [`StateFile`](crate::StateFile) does so safely.
    ///
    /// # Errors
    ///
    /// [`Error::Output`] if `out` fails.
    pub fn write(&self, out: impl Write) -> Result<()> {
        self.write_sections(&mut Sections { stream: out, checksum: Default::default() })
            .map_err(|error| Error::Output { error })
    }

    fn write_sections(&self, out: &mut Sections<impl Write>) -> io::Result<()> {
        out.put(&[&MAGIC[..], &VERSION.to_le_bytes()].concat())?;
        let negatives = if let Ids::Wide { negatives, .. } = &*self.ids { Some(*negatives as u64) } else { None };
        let (reading, records) = (self.manner.clone(), self.record_count() as u64);
        out.write(&serde_json::to_vec(&Head {
            reading,
            records,
            next_number: self.next_number,
            values: self.value_count,
            negatives,
        })?)?;

        let mut bytes = Vec::new();
        match &*self.ids {
            Ids::Wide { bits, .. } => bytes.extend(bits.iter().flat_map(|bits| bits.to_le_bytes())),
            ids => encoding::push_ids(&mut bytes, ids),
        }
        out.write(&bytes)?;
        bytes.clear();
        bytes.extend(self.forest.as_flattened().iter().flat_map(|end| end.to_le_bytes()));
        out.write(&bytes)?;
        bytes.clear();
        for (vertex, _) in self.labels.iter().enumerate().filter(|&(vertex, &label)| vertex == label as usize) {
            varint::push(&mut bytes, self.numbers[vertex]);
        }
        out.write(&bytes)?;
        self.holders.iter().filter(|pile| !pile.is_empty()).try_for_each(|pile| out.write(pile))?;
        out.write(&[])
    }

    /// Reads a state of this or any earlier release. Its forest's components are found and proven, and must be just as
    /// many as its numbers.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the bytes are no state, a damaged one, or one of a newer version, or if `input` fails.
    pub fn read(input: impl Read) -> Result<Self> {
        let mut input = Sections { stream: input, checksum: Default::default() };
        read_version(&mut input)?;
        let head: Head = serde_json::from_slice(&input.read()?).map_err(damaged)?;
        if head.records > MAX_VERTICES
            || !(1..=MOST_NUMBER).contains(&head.next_number)
            || !head.reading.id_type.is_valid()
        {
            return Err(damaged("a number is out of range"));
        }
        let ids = read_ids(&input.read()?, &head)?;
        let forest = Forest { vertices: ids.len(), edges: words(&input.read()?, |edge: [u8; 8]| edge_of(edge))? };
        let numbers = input.read()?;
        // Consecutive ids take no room, but each record has an edge or a number.
        if forest.vertices > forest.edges.len() + numbers.len() {
            return Err(damaged(ENDS_EARLY));
        }
        let labels = labels_of_pairs(&forest)
            .map_err(|error| if let Error::Invalid { .. } = error { damaged(error) } else { error })?
            .to_vec();
        let numbers = read_numbers(&numbers, &labels, &forest, head.next_number)?;
        let holders = read_holders(&mut input, &head)?;
        if !input.take(1)?.is_empty() {
            return Err(damaged("bytes follow its end"));
        }
        let (manner, next_number, value_count) = (head.reading, head.next_number, head.values);
        Ok(Self {
            manner,
            ids: Arc::new(ids),
            forest: forest.edges,
            labels,
            numbers,
            next_number,
            holders,
            value_count,
        })
    }
}

fn read_version(input: &mut Sections<impl Read>) -> Result<()> {
    if input.take(MAGIC.len() as u64)? != MAGIC {
        return Err(Error::invalid("this is no state of sscc's"));
    }
    let version = input.fixed()?;
    input.checksum.update(&[&MAGIC[..], &version].concat());
    match u32::from_le_bytes(version) {
        VERSION => Ok(()),
        0 => Err(damaged("its version is 0")),
        newer => Err(Error::invalid(format!(
            "the state has version {newer}; this release reads up to version {VERSION}, so upgrade sscc"
        ))),
    }
}

fn words<T>(section: &[u8], word: impl Fn([u8; 8]) -> T) -> Result<Vec<T>> {
    let (words, []) = section.as_chunks() else { return Err(damaged(ENDS_EARLY)) };
    Ok(words.iter().map(|&bytes| word(bytes)).collect())
}

fn edge_of(bytes: [u8; 8]) -> [u32; 2] {
    let both = u64::from_le_bytes(bytes);
    [both as u32, (both >> 32) as u32]
}

fn read_ids(section: &[u8], head: &Head) -> Result<Ids> {
    let Some(negatives) = head.negatives else {
        return encoding::whole_ids(section, head.records as u32).map_err(damaged);
    };
    let bits = words(section, u64::from_le_bytes)?;
    let ascend = |bits: &[u64]| bits.is_sorted_by(|a, b| a < b);
    match bits.split_at_checked(negatives as usize).filter(|_| bits.len() as u64 == head.records) {
        Some((below, others))
            if ascend(below) && ascend(others) && below.first().is_none_or(|&least| (least as i64) < 0) =>
        {
            Ok(Ids::integers(bits.into(), negatives as usize))
        }
        _ => Err(damaged("its ids are not in ascending order")),
    }
}

struct Forest {
    vertices: usize,
    edges: Vec<[u32; 2]>,
}

impl Pairs for Forest {
    fn vertex_count(&self) -> usize {
        self.vertices
    }

    fn edge_count(&self) -> usize {
        self.edges.len()
    }

    fn read(&self, first: usize, edges: &mut [[u32; 2]]) {
        edges.copy_from_slice(&self.edges[first..][..edges.len()]);
    }
}

/// The number of each vertex's cluster.
fn read_numbers(mut section: &[u8], labels: &[u32], forest: &Forest, next_number: u64) -> Result<Arc<[u64]>> {
    let mut numbers: Arc<[u64]> = std::iter::repeat_n(0, labels.len()).collect();
    let (by_vertex, mut all) = (Arc::get_mut(&mut numbers).expect("it is not shared yet"), Vec::new());
    for (vertex, &label) in labels.iter().enumerate() {
        if vertex == label as usize {
            let number = varint::take(&mut section).filter(|number| (1..next_number).contains(number));
            all.push(number.ok_or_else(|| damaged("a cluster has no number, or one that was never given"))?);
            by_vertex[vertex] = all[all.len() - 1];
        }
        by_vertex[vertex] = by_vertex[label as usize];
    }
    if !section.is_empty() || all.len() + forest.edges.len() != labels.len() {
        return Err(damaged("its forest does not span its clusters"));
    }
    sorting::sort_by_key(&mut all, &|&number| number);
    if all.is_sorted_by(|a, b| a < b) { Ok(numbers) } else { Err(damaged("two clusters have one number")) }
}

fn read_holders(input: &mut Sections<impl Read>, head: &Head) -> Result<Vec<Vec<u8>>> {
    let mut piles = Vec::new();
    while let Some(pile) = Some(input.read()?).filter(|pile| !pile.is_empty()) {
        piles.push(pile);
    }
    let count_if_sound = |pile: &Vec<u8>| {
        let (mut rest, mut count) = (&pile[..], 0);
        while !rest.is_empty() {
            let mut holders = entry::take(&mut rest)?.holders();
            count += (holders.len() == 1 && u64::from(holders.next()?) < head.records).then_some(1)?;
        }
        Some(count)
    };
    let count: Option<u64> = piles.par_iter().map(count_if_sound).sum();
    if count == Some(head.values) { Ok(piles) } else { Err(damaged("the values of its keys are not whole")) }
}
