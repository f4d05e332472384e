//! Where values wait to be grouped: in runs of [entries](entry), each sorted by partition.
//!
//! The partitions fall into a few sections, each with memory of its own. So one section can be given back as soon as it
//! is grouped, before the groups of the next take theirs.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use foldhash::quality;

use super::block::Values;
use super::codes::RowCodes;
use super::entry;
use crate::array::LargeArray;
use crate::error::Result;
use crate::memory;

const SECTIONS: usize = 8;
pub(super) const SECTION_PARTITIONS: usize = 256;
pub(super) const PARTITIONS: usize = SECTIONS * SECTION_PARTITIONS;
const SLAB_BYTES: usize = 16 << 20;

/// Where each partition of a section starts, and where the last ends.
type Starts = [usize; SECTION_PARTITIONS + 1];

#[derive(Default)]
pub(super) struct Runs {
    /// Randomly keyed, so that no input can be made to fill one partition.
    hasher: quality::RandomState,
    sections: [Section; SECTIONS],
}

#[derive(Default)]
struct Section {
    /// The slabs that have room left. A thread takes one out while it fills it.
    open: Mutex<Vec<Slab>>,
    full: Mutex<Vec<Slab>>,
    bytes: AtomicUsize,
}

/// A section's parts of some runs. They share one array, which is large enough for huge pages.
pub(super) struct Slab {
    bytes: LargeArray<u8>,
    filled: usize,
    runs: Vec<Starts>,
}

impl Runs {
    /// Makes one run of the values of some `blocks`, each with the codes of its rows.
    pub fn deal(&self, blocks: &[(Values, RowCodes)]) -> Result<()> {
        let mut partitions = Vec::with_capacity(blocks.iter().map(|(values, _)| values.len()).sum());
        let mut sizes = [0; PARTITIONS];
        for (values, _) in blocks {
            for (value, _) in values.iter() {
                let partition = self.hasher.hash_one(value) as usize % PARTITIONS;
                sizes[partition] += entry::single_size(value);
                partitions.push(partition as u16);
            }
        }

        let (mut slabs, sizes) = (Vec::with_capacity(SECTIONS), sizes.as_chunks::<SECTION_PARTITIONS>().0);
        for (section, sizes) in self.sections.iter().zip(sizes) {
            slabs.push(section.slab_for(sizes.iter().sum())?);
        }
        let mut rooms = Vec::with_capacity(PARTITIONS);
        for (slab, sizes) in slabs.iter_mut().zip(sizes) {
            slab.lay_out(sizes, &mut rooms);
        }

        let mut partitions = partitions.iter();
        for (values, codes) in blocks {
            for ((value, row), &partition) in values.iter().zip(&mut partitions) {
                entry::write_single(&mut rooms[usize::from(partition)], value, codes.of(row));
            }
        }
        for (section, slab) in self.sections.iter().zip(slabs) {
            section.open.lock().unwrap_or_else(PoisonError::into_inner).push(slab);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.sections.iter().map(|section| section.bytes.load(Relaxed)).sum()
    }

    /// Takes the slabs of each section in turn.
    pub fn take_sections(&mut self) -> impl Iterator<Item = Vec<Slab>> {
        self.sections.iter_mut().map(|section| {
            let Section { open, full, .. } = std::mem::take(section);
            [full, open]
                .into_iter()
                .flat_map(|slabs| slabs.into_inner().unwrap_or_else(PoisonError::into_inner))
                .collect()
        })
    }
}

impl Section {
    /// A slab with room for so many `bytes`. Slabs grow with the runs so far, so a small table takes little memory,
    /// and by powers of two, so a large one wastes no part of a huge page.
    fn slab_for(&self, bytes: usize) -> Result<Slab> {
        let before = self.bytes.fetch_add(bytes, Relaxed);
        let last = self.open.lock().unwrap_or_else(PoisonError::into_inner).pop();
        match last {
            Some(slab) if slab.filled + bytes <= slab.bytes.len() => return Ok(slab),
            last => self.full.lock().unwrap_or_else(PoisonError::into_inner).extend(last),
        }
        let room = bytes.max(before.next_power_of_two().min(SLAB_BYTES));
        memory::require(room as u64, || "keeping the keys' values".into())?;
        Ok(Slab { bytes: LargeArray::zeroed(room), filled: 0, runs: Vec::new() })
    }
}

impl Slab {
    /// Adds a run whose partitions have these `sizes`, and adds the room of each to `rooms`.
    fn lay_out<'a>(&'a mut self, sizes: &[usize; SECTION_PARTITIONS], rooms: &mut Vec<&'a mut [u8]>) {
        let (mut starts, mut rest) = ([self.filled; SECTION_PARTITIONS + 1], &mut self.bytes[self.filled..]);
        for (partition, &size) in sizes.iter().enumerate() {
            starts[partition + 1] = starts[partition] + size;
            rooms.push(rest.split_off_mut(..size).expect("the slab was chosen to hold the run"));
        }
        self.filled = starts[SECTION_PARTITIONS];
        self.runs.push(starts);
    }

    /// The entries that each run has in one `partition` of the section.
    pub fn stretches(&self, partition: usize) -> impl Iterator<Item = &[u8]> {
        let bytes = &self.bytes[..];
        self.runs.iter().map(move |starts| &bytes[starts[partition]..starts[partition + 1]])
    }
}
