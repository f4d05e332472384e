//! The solver: it picks an engine, runs an algorithm, and lets out only what the check proves.

pub(crate) mod attempts;
mod builder;
mod choice;
mod contraction;
mod opener;
mod opening;
mod options;
pub(crate) mod pairs;
mod recovery;
mod reducer;
mod reread;
mod self_test;
mod solve;
mod spanning;
mod stream;
#[cfg(test)]
mod tests;
pub(crate) mod trials;

pub use builder::SolverBuilder;
pub use options::Device;
pub use self_test::{FaultPattern, Mismatch, SelfTest, Timing};
pub use solve::{Solve, Solver};
pub use spanning::ThresholdSolve;
pub use stream::Stream;
