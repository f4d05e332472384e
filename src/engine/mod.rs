//! The devices: one interface, the CPU and GPU engines behind it, and the fault injector.

pub(crate) mod cpu;
pub(crate) mod fault;
pub(crate) mod gpu;
mod interface;
pub(crate) mod rows;
#[cfg(test)]
mod tests;
pub(crate) mod twins;

pub(crate) use interface::*;
