//! What passes count, and what they cost.

use std::time::Duration;

/// The part of a run that a pass's time belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Sweep,
    Detection,
    Correction,
}

/// Seconds in each [`Phase`].
pub(crate) type PhaseTimes = [Duration; 3];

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
    /// Arcs read by sweeps, in whichever mode those ran.
    pub swept: u64,
    /// Arcs read reliably by other passes, and reads that a sweep repeated reliably.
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
    /// Filled in only after [`Engine::time_phases`](super::Engine::time_phases).
    pub phases: PhaseTimes,
}
