//! The interface between the algorithms and the devices.
//!
//! An engine holds a graph and some arrays of one word a vertex, and runs [`Pass`]es over them.
//! Passes may be queued; only [`Engine::tally`] and the reads wait for the device. Each pass is
//! a shader in `shaders/` and a function of the same name under `cpu/`.

use std::time::Duration;

use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::error::Result;
use crate::graph::{Graph, Witness};

/// An array of one word a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Array {
    Labels,
    /// Parent slots, or [`ROOT`](crate::graph::ROOT).
    Parents,
    /// The labels before the last synchronous sweep, or after the last vote.
    Previous,
    SecondLabels,
    ThirdLabels,
    /// What a sweep chose and no reliable pass has yet believed: a parent slot, or for `forest` a
    /// bit for each head of the row.
    Proposals,
    /// Nonzero where a change failed [`Pass::VerifyChanges`].
    Suspects,
    /// Pointer jumping, double-buffered: an ancestor, and the smallest vertex on the way to it.
    PointerEven,
    PointerOdd,
    LowestEven,
    LowestOdd,
    /// The heads of the rows: each row's first two neighbours, or the vertex itself where the row
    /// is shorter. Several passes read them, and would otherwise each fetch a cache line from every row.
    Firsts,
    Seconds,
    /// On a GPU, joins link roots here, and leave the labels to be read plainly.
    Links,
    /// The list of arcs along which trees were joined.
    Witnesses,
}

impl Array {
    pub const COUNT: usize = Self::Witnesses as usize + 1;

    /// The arrays that pointer jumping reads and writes in `round`, each as (pointer, lowest).
    pub fn jumping(round: u32) -> [(Self, Self); 2] {
        let (even, odd) = ((Self::PointerEven, Self::LowestEven), (Self::PointerOdd, Self::LowestOdd));
        if round.is_multiple_of(2) { [even, odd] } else { [odd, even] }
    }

    /// What the array holds when a run begins.
    pub fn initial(self) -> Initial {
        match self {
            Self::Labels | Self::Previous | Self::SecondLabels | Self::ThirdLabels => Initial::OwnVertex,
            Self::Parents => Initial::Root,
            Self::Proposals | Self::Suspects => Initial::Zero,
            Self::Firsts | Self::Seconds => Initial::Head,
            _ => Initial::Anything,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Initial {
    OwnVertex,
    Root,
    Zero,
    Head,
    /// The array is written before it is read.
    Anything,
}

/// Which arcs a `forest` sweep reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slots {
    /// Slot 0 of every row, while each vertex is still its own label.
    First,
    /// After `First`: slot 1 of the rows outside the largest tree.
    Second,
    /// After [`Pass::ListPieces`]: all slots of the rows outside the largest tree. If no tree is
    /// large, all arcs that lead to a smaller vertex.
    All,
}

/// One step over the whole graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Each vertex takes the smallest label around it, and notes in `parents` the lowest slot
    /// that has it. A synchronous sweep leaves the old labels in `Previous`. Counts `changes`.
    Sweep { labels: Array, parents: Option<Array>, synchronous: bool },
    /// Sets all three replicas to their majority, or to the vertex. Counts in `accepted` the
    /// labels that differ from the last vote's.
    Vote,
    /// Checks each changed label against its proposed parent's previous one. Changes that hold
    /// are `accepted`; the others are undone, marked, and counted as `violations`.
    VerifyChanges,
    /// Sweeps the marked vertices again from their previous labels. Counts `accepted`.
    Recompute,
    /// Counts the `violations` of conditions 1 to 4 of Theorem 3, and turns parent slots into
    /// vertices. A slot out of range counts as a root.
    Verify,
    /// After `Verify`: makes roots of the violators and of the members of 2-cycles.
    ResetOffenders,
    /// After `Verify`: finds each vertex's smallest ancestor by pointer jumping.
    Jump,
    /// After `Jump`: takes that ancestor as the label, or makes a root of a vertex not above it.
    ResetLabels,
    /// After `PickLargest`: counts as `changes` the arcs that lead from any label but the largest
    /// to another label. A read that says so is repeated reliably.
    Probe,
    /// After `PickLargest`: lists the rows outside the largest tree, in pieces. No fault is injected.
    ListPieces,
    /// Proposes every slot that seems to lead to another tree. Counts proposals as `changes`.
    Propose(Slots),
    /// Joins trees along the proposals of that sweep, and counts the joins as `accepted`. Their
    /// edges are listed as witnesses, but `Join(First)` only marks its own in `Firsts`.
    Join(Slots),
    /// After a join: points every label at its root.
    Flatten,
    /// Guesses the largest tree, whose rows later passes skip.
    PickLargest,
    /// Lets faults strike the stored words of an array.
    Decay(Array),
}

/// The part of a run that a pass's time belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Sweep,
    Detection,
    Correction,
}

/// Seconds in each [`Phase`].
pub(crate) type PhaseTimes = [Duration; 3];

impl Pass {
    pub fn phase(self) -> Phase {
        match self {
            Self::Sweep { .. } | Self::Probe | Self::Decay(_) => Phase::Sweep,
            Self::PickLargest | Self::ListPieces | Self::Propose(_) => Phase::Sweep,
            Self::Vote | Self::VerifyChanges | Self::Verify | Self::Jump => Phase::Detection,
            _ => Phase::Correction,
        }
    }
}

/// Each round of [`Pass::Jump`] multiplies the distance that a pointer covers by this.
pub(crate) const JUMP_RADIX: u32 = 4;
/// Set in a pointer by [`Pass::Verify`] where a vertex violates a condition.
pub(crate) const VIOLATES: u32 = 1 << 31;
/// The number of labels from which the largest tree is guessed.
pub(crate) const SAMPLES: usize = 64;

/// The rounds after which steps that each multiply by `radix` have covered any path.
pub(crate) fn rounds_to_cover(vertices: u32, radix: u32) -> u32 {
    vertices.max(1).ilog(radix) + 1
}

/// The vertices whose commonest label is taken for the largest tree. They are the ends of evenly
/// spaced arcs, so the tree with the most arcs wins.
pub(crate) fn sample_vertices(graph: &Graph) -> [u32; SAMPLES] {
    let arcs = graph.targets();
    std::array::from_fn(|index| arcs.get(index * (arcs.len() / SAMPLES)).copied().unwrap_or(0))
}

/// What the passes since the last tally counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PassTally {
    /// Labels that sweeps changed, or proposals that they made.
    pub changes: u64,
    /// Changes that a reliable pass made or confirmed.
    pub accepted: u64,
    pub violations: u64,
    /// Vertices whose label was raised or whose parent was taken away.
    pub repaired: u64,
    pub faults: u64,
    /// Arcs read by `Sweep`, `Probe` and `Propose`, in whichever mode those ran.
    pub swept: u64,
    /// Arcs read reliably by other passes, and by the repeated reads of `Probe`.
    pub checked: u64,
}

impl std::iter::Sum for PassTally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), std::ops::Add::add)
    }
}

impl std::ops::Add for PassTally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            changes: self.changes + other.changes,
            accepted: self.accepted + other.accepted,
            violations: self.violations + other.violations,
            repaired: self.repaired + other.repaired,
            faults: self.faults + other.faults,
            swept: self.swept + other.swept,
            checked: self.checked + other.checked,
        }
    }
}

/// What an engine has spent since it was last asked.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Costs {
    pub dispatches: u64,
    pub round_trips: u64,
    pub bytes_uploaded: u64,
    pub bytes_downloaded: u64,
    /// Time spent compiling shaders.
    pub compiling: Duration,
    /// Time spent preparing the graph for the device, and sending it.
    pub uploading: Duration,
    /// Filled in only after [`Engine::time_phases`].
    pub phases: PhaseTimes,
}

/// A device with a graph on it. No state, however corrupt, may make a pass hang or panic.
pub(crate) trait Engine: Send {
    /// Begins a run that uses these arrays, each in its [`Array::initial`] state.
    fn begin(&mut self, arrays: &[Array]) -> Result<()>;

    /// Overwrites an array.
    fn write(&mut self, array: Array, words: &[u32]) -> Result<()>;

    /// Runs or queues a pass, with its reads exposed to `faults`.
    fn run(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()>;

    /// Waits for the queued passes.
    fn tally(&mut self) -> Result<PassTally>;

    /// Reads arrays back, and the witnesses of all joins. The run is over after this.
    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)>;

    /// Turns the timing of phases on or off. It may slow a run a little.
    fn time_phases(&mut self, on: bool) -> Result<()>;

    fn take_costs(&mut self) -> Costs;

    /// Reads an array in the middle of a run, or `Firsts` after it. One that the run does not use is empty.
    fn peek(&mut self, array: Array) -> Result<WordArray>;
}
