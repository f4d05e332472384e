//! The algorithms: one control loop a file, written once for all engines.

mod forest;
mod lp;
mod run;
mod sclp;
mod settings;
mod sslp;
#[cfg(test)]
mod tests;
mod tmr;

pub(crate) use run::{Halt, Observer, Runner};
pub use settings::{Algorithm, DEFAULT_PERIOD, Settings};

use crate::engine::Array;
use crate::graph::Graph;
use crate::graph::spanning::State;
use crate::proof::answer::Answer;

impl Settings {
    /// The arrays that a run keeps on its engine.
    pub(crate) fn arrays(&self) -> Vec<Array> {
        match self.algorithm {
            Algorithm::Forest => forest::ARRAYS.to_vec(),
            Algorithm::Sslp | Algorithm::SslpOc => self.with_previous(&sslp::ARRAYS),
            Algorithm::Sclp => self.with_previous(&sclp::ARRAYS),
            Algorithm::Tmr => self.with_previous(&tmr::ARRAYS),
            Algorithm::Lp => self.with_previous(&lp::ARRAYS),
        }
    }
}

/// Runs the algorithm of `run`'s settings to its end.
///
/// A self-stabilizing algorithm may `start` from any state, `sclp` from a valid one.
pub(crate) fn solve(run: &mut Runner, graph: &Graph, start: Option<&State>) -> Result<Answer, Halt> {
    match run.settings.algorithm {
        Algorithm::Forest => forest::solve(run, graph, start),
        Algorithm::Sslp => sslp::solve(run, start, false),
        Algorithm::SslpOc => sslp::solve(run, start, true),
        Algorithm::Sclp => sclp::solve(run, start),
        Algorithm::Tmr => tmr::solve(run),
        Algorithm::Lp => lp::solve(run),
    }
}
