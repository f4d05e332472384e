//! What the papers' algorithms declare to every engine. Each picks its arrays from these.

use crate::engine::{Array, Initial, Phase, Program};

pub(crate) const LABELS: Array = Array::new("Labels", Initial::OwnVertex);
/// Parent slots, or [`ROOT`](crate::graph::ROOT).
pub(crate) const PARENTS: Array = Array::new("Parents", Initial::Root);
/// The labels before the last synchronous sweep, or after the last vote.
pub(crate) const PREVIOUS: Array = Array::new("Previous", Initial::OwnVertex);
pub(crate) const SECOND_LABELS: Array = Array::new("SecondLabels", Initial::OwnVertex);
pub(crate) const THIRD_LABELS: Array = Array::new("ThirdLabels", Initial::OwnVertex);
/// The parent slots that a sweep chose, and that no reliable pass has yet believed.
pub(crate) const PROPOSALS: Array = Array::new("Proposals", Initial::Zero);
/// Nonzero where a change failed [`LabelPass::VerifyChanges`].
pub(crate) const SUSPECTS: Array = Array::new("Suspects", Initial::Zero);
/// Pointer jumping, double-buffered: an ancestor, and the smallest vertex on the way to it.
pub(crate) const POINTER_EVEN: Array = Array::new("PointerEven", Initial::Anything);
pub(crate) const POINTER_ODD: Array = Array::new("PointerOdd", Initial::Anything);
pub(crate) const LOWEST_EVEN: Array = Array::new("LowestEven", Initial::Anything);
pub(crate) const LOWEST_ODD: Array = Array::new("LowestOdd", Initial::Anything);

/// Each round of [`LabelPass::Jump`] multiplies the distance that a pointer covers by this.
pub(crate) const JUMP_RADIX: u32 = 4;
/// Set in a pointer by [`LabelPass::Verify`] where a vertex violates a condition.
pub(crate) const VIOLATES: u32 = 1 << 31;

/// The arrays that pointer jumping reads and writes in `round`, each as (pointer, lowest).
pub(super) fn jumping(round: u32) -> [(Array, Array); 2] {
    let (even, odd) = ((POINTER_EVEN, LOWEST_EVEN), (POINTER_ODD, LOWEST_ODD));
    if round.is_multiple_of(2) { [even, odd] } else { [odd, even] }
}

/// Whom the online check resets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// All that repeated checks would, until none finds an offender.
    WholeSubtrees,
    /// Those that one thread would, if it checked and reset the vertices in their order. So a reset runs down only to
    /// larger vertices, and of a 2-cycle only the smaller is an offender.
    InOrder,
    /// The same, but the vertices of a 2-cycle lose their labels and keep their parents. Such a vertex is marked with its
    /// number plus one.
    InOrderKeepingCycles,
    /// The same, with no look at 2-cycles.
    InOrderIgnoringCycles,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelPass {
    /// Each vertex takes the smallest label around it, and notes in `parents` the lowest slot
    /// that has it. A synchronous sweep leaves the old labels in [`PREVIOUS`]. Counts `changes`.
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
    /// After `Verify`: marks the violators, and the members of 2-cycles, and counts them as
    /// `violations`. It notes which vertices would violate a condition once their parent is reset.
    MarkOffenders(Reach),
    /// After `MarkOffenders`: carries each mark down to all that would follow its vertex, by pointer jumping.
    SpreadMarks,
    /// After `SpreadMarks`: makes roots of the marked vertices.
    ResetOffenders,
    /// After `Verify`: finds each vertex's smallest ancestor by pointer jumping.
    Jump,
    /// After `Jump`: takes that ancestor as the label, or makes a root of a vertex not above it.
    ResetLabels,
    /// Guesses the largest tree, whose rows `Probe` skips.
    PickLargest,
    /// After `PickLargest`: counts as `changes` the arcs that lead from any label but the largest
    /// to another label. A read that says so is repeated reliably.
    Probe,
}

pub(crate) struct Propagation {
    pub(super) arrays: Vec<Array>,
}

impl Propagation {
    /// With an algorithm's `arrays`, and the one more that `synchronous` sweeps need.
    pub fn new(arrays: &[Array], synchronous: bool) -> Self {
        let mut arrays = arrays.to_vec();
        if synchronous && !arrays.contains(&PREVIOUS) {
            arrays.push(PREVIOUS);
        }
        Self { arrays }
    }
}

impl Program for Propagation {
    type Pass = LabelPass;
    type Found = ();

    fn phase(pass: LabelPass) -> Phase {
        match pass {
            LabelPass::Sweep { .. } | LabelPass::PickLargest | LabelPass::Probe => Phase::Sweep,
            LabelPass::Vote | LabelPass::VerifyChanges | LabelPass::Verify | LabelPass::Jump => Phase::Detection,
            LabelPass::MarkOffenders(_) | LabelPass::SpreadMarks => Phase::Detection,
            LabelPass::Recompute | LabelPass::ResetOffenders | LabelPass::ResetLabels => Phase::Correction,
        }
    }

    fn writes(pass: LabelPass) -> Vec<Array> {
        match pass {
            LabelPass::Sweep { labels, parents, .. } => [labels].into_iter().chain(parents).collect(),
            LabelPass::Vote => vec![LABELS, SECOND_LABELS, THIRD_LABELS, PREVIOUS],
            LabelPass::VerifyChanges | LabelPass::Recompute => vec![LABELS, PARENTS, SUSPECTS],
            LabelPass::Verify => vec![POINTER_EVEN, LOWEST_EVEN],
            LabelPass::MarkOffenders(_) => vec![POINTER_ODD, LOWEST_ODD],
            LabelPass::Jump | LabelPass::SpreadMarks => vec![LOWEST_EVEN, LOWEST_ODD],
            LabelPass::ResetOffenders | LabelPass::ResetLabels => vec![LABELS, PARENTS],
            LabelPass::PickLargest | LabelPass::Probe => vec![],
        }
    }

    fn comparable_after(_: LabelPass) -> &'static [Array] {
        &[LABELS, PARENTS]
    }
}
