//! Gates and ticks: how the device skips work without asking the host.
//!
//! The host queues passes before it knows whether they will have work. A round of pointer jumping,
//! for one, has none if the round before moved nothing.
//!
//! A *round* here is one step of a pass: most passes have one, and those that jump pointers several.
//!
//! 1. Every round gets a *tick*, one more than the round before it. Ticks and the signal start at
//!    zero in each session.
//! 2. An invocation that leaves work for a later round writes its tick to the status's `signal`.
//!    Rounds run in order, so the signal only grows.
//! 3. Every round has a *gate*: the tick of the round whose work it takes up. It runs only if the
//!    signal has reached its gate, that is, if that round or a later one has left work.
//! 4. A round whose gate is shut still reports each workgroup, which proves that it was dispatched.
//!
//! A round is [`OPEN`] unless its program's kernels put it behind a gate.
//!
//! A gate that opens needlessly costs time and nothing else.

use crate::engine::Phase;
use crate::engine::fault::Injector;

/// The gate of a round that always has work.
pub(crate) const OPEN: u32 = 0;
/// The gate of a round that has none.
pub(crate) const SHUT: u32 = u32::MAX;

/// What all dispatches of a pass, or of one of its rounds, have in common.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    /// The shader's variant.
    pub mode: u32,
    pub faults: Option<Injector>,
    pub gate: u32,
    pub tick: u32,
    pub phase: Phase,
}

impl Round {
    pub fn in_mode(self, mode: u32) -> Self {
        Self { mode, ..self }
    }

    pub fn behind(self, gate: u32) -> Self {
        Self { gate, ..self }
    }

    /// With the faults of its pass. `number` counts the rounds of that pass from 0.
    pub fn under(self, faults: Option<Injector>, number: u32) -> Self {
        Self { faults: faults.map(|faults| faults.round(number)), ..self }
    }
}

/// Hands out rounds in order.
#[derive(Default)]
pub(super) struct Ticker(u32);

impl Ticker {
    /// An ungated round with no faults.
    pub fn next(&mut self, phase: Phase) -> Round {
        self.0 = self.0.wrapping_add(1);
        Round { mode: 0, faults: None, gate: OPEN, tick: self.0, phase }
    }
}
