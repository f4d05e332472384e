//! How the CPU's kernels expose their loads and stores to faults, as the shaders do.

use std::cell::Cell;

use crate::engine::fault::Injector;
use crate::engine::{Array, PassTally};

/// What faults may strike in a pass. Kernels are generic over this, so the rest is compiled out.
pub(crate) trait Exposure: Copy + Sync {
    #[inline(always)]
    fn on_arcs(&self) -> Option<&Injector> {
        None
    }

    #[inline(always)]
    fn on_words(&self) -> Option<&Injector> {
        None
    }
}

/// Nothing.
#[derive(Clone, Copy)]
pub(crate) struct Exact;

/// The papers' two reads of each arc.
#[derive(Clone, Copy)]
pub(crate) struct OnArcs(pub Injector);

/// Any load or store.
#[derive(Clone, Copy)]
pub(crate) struct OnWords(pub Injector);

impl Exposure for Exact {}

impl Exposure for OnArcs {
    #[inline(always)]
    fn on_arcs(&self) -> Option<&Injector> {
        Some(&self.0)
    }
}

impl Exposure for OnWords {
    #[inline(always)]
    fn on_words(&self) -> Option<&Injector> {
        Some(&self.0)
    }
}

/// One thread's access to the arrays of a graph of so many `vertices`. It counts the faults that strike.
pub(crate) struct Access<E> {
    exposure: E,
    vertices: u32,
    faults: Cell<u64>,
}

impl<E: Exposure> Access<E> {
    pub fn new(exposure: E, vertices: u32) -> Self {
        Self { exposure, vertices, faults: Cell::new(0) }
    }

    /// The lane that serves `vertex`.
    #[inline(always)]
    pub fn lane(&self, vertex: u32) -> Lane<'_, E> {
        Lane { access: self, vertex }
    }

    /// `tally`, with the faults so far.
    pub fn count_in(&self, tally: PassTally) -> PassTally {
        PassTally { faults: self.faults.get(), ..tally }
    }
}

/// The work on one vertex. Each method takes a word as it is, and returns it as faults leave it.
#[derive(Clone, Copy)]
pub(crate) struct Lane<'a, E> {
    access: &'a Access<E>,
    pub vertex: u32,
}

impl<E: Exposure> Lane<'_, E> {
    #[inline(always)]
    fn unless_struck(self, word: u32, struck: Option<u32>) -> u32 {
        let Some(struck) = struck else { return word };
        self.access.faults.set(self.access.faults.get() + 1);
        struck
    }

    /// Whether any word that it loads may be corrupt.
    #[inline(always)]
    pub fn is_exposed(self) -> bool {
        self.access.exposure.on_words().is_some()
    }

    /// Loads the vertex's own word of an array.
    #[inline(always)]
    pub fn load(self, array: Array, word: u32) -> u32 {
        self.load_at(array, self.vertex, word)
    }

    #[inline(always)]
    pub fn load_at(self, array: Array, place: u32, word: u32) -> u32 {
        let injector = self.access.exposure.on_words();
        self.unless_struck(word, injector.and_then(|faults| faults.load(self.vertex, array, place, word)))
    }

    /// Stores the vertex's own word of an array.
    #[inline(always)]
    pub fn store(self, array: Array, word: u32) -> u32 {
        self.store_at(array, self.vertex, word)
    }

    #[inline(always)]
    pub fn store_at(self, array: Array, place: u32, word: u32) -> u32 {
        let injector = self.access.exposure.on_words();
        self.unless_struck(word, injector.and_then(|faults| faults.store(self.vertex, array, place, word)))
    }

    /// The label that is seen through an `arc` with this far `end`. The papers' model strikes these two reads.
    #[inline(always)]
    pub fn see_through(self, arc: u32, end: u32, label_of: impl Fn(u32) -> u32) -> u32 {
        let injector = self.access.exposure.on_arcs();
        let end = self.unless_struck(end, injector.and_then(|faults| faults.read_end(arc, end, self.access.vertices)));
        let label = label_of(end);
        self.unless_struck(label, injector.and_then(|faults| faults.read_label(arc, end, label)))
    }

    /// Keeps a vertex number in range, whatever has corrupted it.
    #[inline(always)]
    pub fn in_range(self, vertex: u32) -> u32 {
        if self.is_exposed() { vertex.min(self.access.vertices - 1) } else { vertex }
    }

    /// What an `arc` seems to lead to in place of its `end`, if the bounds of its row were `misread`.
    #[inline(always)]
    pub fn displaced(self, arc: u32, end: u32, misread: bool) -> u32 {
        match self.access.exposure.on_words() {
            Some(faults) if misread => faults.any_vertex(arc, self.access.vertices),
            _ => end,
        }
    }

    /// The same lane, for loads that it repeats. Passing faults strike those independently.
    pub fn again(self) -> Self {
        Self { vertex: self.vertex ^ 1 << 31, ..self }
    }
}
