//! The devices: one interface, the CPU and GPU engines behind it, and the fault injector.
//!
//! Nothing here knows an algorithm. Each brings its own [`Program`] and [`Kernels`].

mod accounts;
mod any;
pub(crate) mod cpu;
pub(crate) mod fault;
pub(crate) mod gpu;
mod interface;
#[cfg(test)]
mod tests;
pub(crate) mod twins;

pub(crate) use accounts::{Costs, PassTally, Phase, PhaseTimes};
pub(crate) use any::{Engine, Kernels};
pub(crate) use interface::{Array, Initial, Needs, OFFSETS, Program, REGISTERS, Session, TARGETS, rounds_to_cover};
