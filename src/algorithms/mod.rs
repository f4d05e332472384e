//! The algorithms: one control loop a file, written once for all engines. `passes/` has what they run.

mod forest;
mod labelling;
mod lp;
mod passes;
mod run;
mod sclp;
mod settings;
mod sslp;
#[cfg(test)]
mod tests;
mod tmr;

pub(crate) use run::{Halt, Observer, Starter};
pub use settings::{Algorithm, DEFAULT_PERIOD, Settings};

use crate::engine::gpu::{GpuKernels, Style};
use crate::engine::{Array, Engine, Kernels, Needs};
use crate::error::Result;
use crate::graph::Graph;
use crate::graph::spanning::State;
use crate::proof::answer::{ClaimedAnswer, WitnessEvidence};
use passes::forest::Forest;
use passes::propagation::Propagation;

impl Settings {
    /// What a run keeps on a GPU of this style.
    pub(crate) fn needs_on_gpu(&self, style: Style) -> Needs {
        fn needs<P: Kernels>(program: &P, style: Style) -> Needs {
            P::OnGpu::needs(program, style)
        }
        let propagation = |arrays: &[Array]| needs(&Propagation::new(arrays, self.synchronous), style);
        match self.algorithm {
            Algorithm::Forest => needs(&Forest, style),
            Algorithm::Sslp | Algorithm::SslpOc => propagation(&sslp::ARRAYS),
            Algorithm::Sclp => propagation(&sclp::ARRAYS),
            Algorithm::Tmr => propagation(&tmr::ARRAYS),
            Algorithm::Lp => propagation(&lp::ARRAYS),
        }
    }

    /// The arrays of the algorithm's state, without those that only some adapters need.
    pub(crate) fn state_arrays(&self) -> usize {
        self.needs_on_gpu(Style::Hardware).arrays.len()
    }
}

/// Runs the algorithm of the `starter`'s settings to its end.
///
/// A self-stabilizing algorithm may `start` from any state, `sclp` from a valid one.
pub(crate) fn solve(starter: Starter, graph: &Graph, start: Option<&State>) -> Result<ClaimedAnswer, Halt> {
    let Settings { algorithm, synchronous, .. } = *starter.settings;
    let propagation = |arrays: &[Array]| Propagation::new(arrays, synchronous);
    match algorithm {
        Algorithm::Forest => forest::solve(starter.begin(&Forest)?, graph, start),
        Algorithm::Sslp => sslp::solve(starter.begin(&propagation(&sslp::ARRAYS))?, start, false),
        Algorithm::SslpOc => sslp::solve(starter.begin(&propagation(&sslp::ARRAYS))?, start, true),
        Algorithm::Sclp => sclp::solve(starter.begin(&propagation(&sclp::ARRAYS))?, start),
        Algorithm::Tmr => tmr::solve(starter.begin(&propagation(&tmr::ARRAYS))?),
        Algorithm::Lp => lp::solve(starter.begin(&propagation(&lp::ARRAYS))?),
    }
}

/// The state that spans those of an engine's witnesses that are edges. The host adds no edge of its own.
pub(crate) fn salvage(engine: &mut Engine, graph: &Graph, rejected: &ClaimedAnswer) -> Result<State> {
    Ok(match &rejected.evidence {
        WitnessEvidence::BesideFirstSlots(listed) => {
            State::spanning(graph, forest::joined_first_slots(engine, graph)?.chain(listed.iter().copied()))
        }
        _ => State::spanning(graph, rejected.witnesses(graph)),
    })
}
