//! The algorithms: one control loop a file, written once for all engines. `passes/` has what they run.

mod authors;
pub(crate) mod boruvka;
mod forest;
mod labelling;
mod lp;
pub(crate) mod pairs;
mod passes;
mod run;
mod sclp;
mod settings;
mod sslp;
#[cfg(test)]
mod tests;
mod tmr;

pub(crate) use run::{Halt, Observer, Starter};
pub use settings::{Algorithm, DEFAULT_PERIOD, Protocol, Settings};

use crate::array::WordArray;
use crate::engine::gpu::{GpuKernels, Style};
use crate::engine::{Array, Engine, Kernels, Needs};
use crate::error::Result;
use crate::graph::Witness;
use crate::graph::spanning::{State, parent_witnesses};
use crate::proof::answer::{ClaimedAnswer, WitnessEvidence};
use passes::forest::{FIRSTS, Forest};
use passes::propagation::{PARENTS, Propagation};
use sslp::Online;

impl Settings {
    /// What a run keeps on a GPU of this style.
    pub(crate) fn needs_on_gpu(&self, style: Style) -> Needs {
        fn needs<P: Kernels>(program: &P, style: Style) -> Needs {
            P::OnGpu::needs(program, style)
        }
        match self.propagation() {
            Some(program) => needs(&program, style),
            None => needs(&Forest::default(), style),
        }
    }

    /// The program of any algorithm but `forest`.
    fn propagation(&self) -> Option<Propagation> {
        let arrays: &[Array] = match self.algorithm {
            Algorithm::Forest => return None,
            Algorithm::Sslp | Algorithm::SslpOc | Algorithm::SslpPl => &sslp::ARRAYS,
            Algorithm::Lp if self.protocol == Protocol::Authors => &sslp::ARRAYS,
            Algorithm::Lp => &lp::ARRAYS,
            Algorithm::Sclp => &sclp::ARRAYS,
            Algorithm::Tmr => &tmr::ARRAYS,
        };
        Some(Propagation::new(arrays, self.synchronous))
    }

    /// The arrays of the algorithm's state, without those that only some adapters need.
    pub(crate) fn state_arrays(&self) -> usize {
        self.needs_on_gpu(Style::Hardware).arrays.len()
    }
}

/// Runs the algorithm of the `starter`'s settings to its end.
///
/// A self-stabilizing algorithm may `start` from any state, `sclp` from a valid one.
pub(crate) fn solve(starter: Starter, start: Option<&State>) -> Result<ClaimedAnswer, Halt> {
    let settings = *starter.settings;
    let Some(program) = settings.propagation() else {
        return forest::solve(starter, start);
    };
    let run = starter.begin(&program)?;
    match settings.algorithm {
        Algorithm::Lp | Algorithm::Sslp | Algorithm::SslpOc if settings.protocol == Protocol::Authors => {
            authors::solve(run, start)
        }
        Algorithm::Sslp => sslp::solve(run, start, Online::Off),
        Algorithm::SslpOc => sslp::solve(run, start, Online::Reset),
        Algorithm::SslpPl => sslp::solve(run, start, Online::TakeParentsLabel),
        Algorithm::Sclp => sclp::solve(run, start),
        Algorithm::Tmr => tmr::solve(run),
        Algorithm::Lp => lp::solve(run),
        Algorithm::Forest => unreachable!("it propagates no labels"),
    }
}

/// The labels of a run on this `engine` that has reached the sweep cap.
pub(crate) fn unfinished_labels(engine: &mut Engine, settings: &Settings) -> Result<WordArray> {
    engine.peek(if settings.algorithm == Algorithm::Forest {
        passes::forest::LABELS
    } else {
        passes::propagation::LABELS
    })
}

/// The witnesses that an `engine` has offered with its last answer, without those that the check takes for granted.
/// With no answer, they are the parents of its unfinished run. Any array that this takes passes through `read_back`.
pub(crate) fn offered_witnesses(
    engine: &mut Engine,
    answer: Option<&ClaimedAnswer>,
    read_back: impl FnOnce(Array, &mut [u32]),
) -> Result<Vec<Witness>> {
    let read = |array| {
        engine.peek(array).map(|mut words| {
            read_back(array, &mut words);
            words
        })
    };
    Ok(match answer.map(|answer| &answer.evidence) {
        None => parent_witnesses(&read(PARENTS)?).collect(),
        Some(WitnessEvidence::None) => Vec::new(),
        Some(WitnessEvidence::Parents(parents)) => parent_witnesses(parents).collect(),
        Some(WitnessEvidence::Listed(listed)) => listed.clone(),
        Some(WitnessEvidence::BesideFirstSlots(listed, _)) => {
            forest::joined_first_slots(&read(FIRSTS)?).chain(listed.iter().copied()).collect()
        }
    })
}
