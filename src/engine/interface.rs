//! The interface between the algorithms and the devices.
//!
//! An algorithm declares a [`Program`]: its arrays, its passes and what it needs uploaded. An engine
//! holds a graph and those arrays, and runs the passes in a [`Session`].

use std::fmt::{self, Debug};

use super::accounts::{PassTally, Phase};
use super::fault::Injector;
use crate::array::WordArray;
use crate::error::Result;
use crate::graph::Graph;

/// An array on the device. Those of one program have distinct names, and those that it declares one word a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Array {
    pub name: &'static str,
    pub initial: Initial,
    /// Whether it can still be read from the engine once its session has finished.
    pub outlasts_session: bool,
    /// What the injector knows it by: a hash of the name, whose lowest bit says whether it is uploaded.
    pub key: u32,
}

impl Array {
    pub const fn new(name: &'static str, initial: Initial) -> Self {
        // FNV-1a.
        let (mut hash, mut index) = (0x811c_9dc5u32, 0);
        while index < name.len() {
            hash = (hash ^ name.as_bytes()[index] as u32).wrapping_mul(0x0100_0193);
            index += 1;
        }
        Self { name, initial, outlasts_session: false, key: hash << 1 | matches!(initial, Initial::Uploaded) as u32 }
    }

    pub fn is_uploaded(self) -> bool {
        self.initial == Initial::Uploaded
    }
}

/// The graph's CSR arrays, for the programs that read them.
pub(crate) const OFFSETS: Array = Array::new("Offsets", Initial::Uploaded);
pub(crate) const TARGETS: Array = Array::new("Targets", Initial::Uploaded);
/// The few words that a program keeps beside its arrays.
pub(crate) const REGISTERS: Array = Array::new("Registers", Initial::Anything);

impl Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// What an array holds when a session begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Initial {
    OwnVertex,
    /// [`ROOT`](crate::graph::ROOT) in every word.
    Root,
    Zero,
    /// What [`Program::uploads`] gives.
    Uploaded,
    /// The array is written before it is read.
    Anything,
}

/// All that a program keeps on one engine, apart from arcs.
#[derive(Clone, Debug)]
pub(crate) struct Needs {
    pub arrays: Vec<Array>,
    /// The words for each vertex that its kernels allocate or upload themselves.
    pub other_words: usize,
}

impl Needs {
    pub fn words_a_vertex(&self) -> usize {
        self.arrays.len() + self.other_words
    }
}

/// What an algorithm asks of every engine. Its kernels add what it asks of each one.
pub(crate) trait Program: 'static {
    /// One step over the whole graph. No state, however corrupt, may make a pass hang or panic.
    type Pass: Copy + Debug;
    /// What the passes collect beside the arrays, such as a list of edges.
    type Found;

    /// The words of every array that is [`Initial::Uploaded`].
    fn uploads(&self, _graph: &Graph) -> Vec<(Array, WordArray)> {
        Vec::new()
    }

    fn phase(pass: Self::Pass) -> Phase;

    /// The arrays that this pass may write, on any engine. The memory fault model strikes them after it.
    fn writes(pass: Self::Pass) -> Vec<Array>;

    /// Lets `faults` strike what the passes have found, as it is read back. Returns how many did.
    fn read_back(_found: &mut Self::Found, _faults: Injector) -> u64 {
        0
    }

    /// The arrays that are the same on every engine after this pass of a synchronous run.
    fn comparable_after(pass: Self::Pass) -> &'static [Array];
}

/// A program on an engine. Passes may be queued; only the tally and the reads wait for the device.
pub(crate) trait Session<P: Program> {
    /// Overwrites an array.
    fn write(&mut self, array: Array, words: &[u32]) -> Result<()>;

    /// Runs or queues a pass, with its loads and stores exposed to `faults`.
    fn run(&mut self, pass: P::Pass, faults: Option<Injector>) -> Result<()>;

    /// Lets faults strike the stored words of an array, if the program has it on this engine.
    fn decay(&mut self, array: Array, faults: Injector) -> Result<()>;

    /// Waits for the queued passes.
    fn tally(&mut self) -> Result<PassTally>;

    /// Reads an array. One that the program does not have on this engine is empty.
    fn peek(&mut self, array: Array) -> Result<WordArray>;

    /// Reads these arrays back, and what the passes have found.
    fn finish(self: Box<Self>, arrays: &[Array]) -> Result<(Vec<WordArray>, P::Found)>;
}

/// The rounds after which steps that each multiply by `radix` have covered any path.
pub(crate) fn rounds_to_cover(vertices: u32, radix: u32) -> u32 {
    vertices.max(1).ilog(radix) + 1
}
