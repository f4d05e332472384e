//! The devices: one interface, the CPU and GPU engines behind it, and the fault injector.

pub(crate) mod cpu;
pub(crate) mod fault;
pub(crate) mod gpu;
mod interface;
#[cfg(test)]
mod tests;

pub(crate) use interface::*;
