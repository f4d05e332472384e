//! What all control loops share: which passes faults strike, the sweep cap, and the accounts.

use std::ops::ControlFlow;
use std::time::Instant;

use super::settings::Settings;
use crate::engine::fault::{FaultModel, FaultScope};
use crate::engine::{Array, Engine, Pass, PassTally};
use crate::error::Error;
use crate::graph::spanning::State;
use crate::proof::answer::{Answer, Evidence};
use crate::report::{Progress, Report};

/// Hears of each sweep, and may cancel the run.
pub(crate) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Unreliable,
    Reliable,
}

/// Why a control loop ended with no answer.
#[derive(Debug)]
pub(crate) enum Halt {
    SweepCap,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// One try of an algorithm on an engine.
pub(crate) struct Runner<'a, 'o> {
    pub engine: &'a mut dyn Engine,
    pub settings: &'a Settings,
    cap: u64,
    report: &'a mut Report,
    observer: &'a mut Observer<'o>,
    /// The accounts of the current step.
    step: Progress,
    /// The exposed passes of the current step so far, which gives each its own faults.
    stream: u32,
}

impl<'a, 'o> Runner<'a, 'o> {
    pub fn new(
        engine: &'a mut dyn Engine,
        settings: &'a Settings,
        cap: u64,
        report: &'a mut Report,
        observer: &'a mut Observer<'o>,
    ) -> Self {
        Self { engine, settings, cap, report, observer, step: Progress::default(), stream: 0 }
    }

    /// Sets up the algorithm's `arrays`, and `Previous` for synchronous sweeps.
    pub fn begin(&mut self, arrays: &[Array]) -> Result<(), Halt> {
        Ok(self.engine.begin(&self.settings.with_previous(arrays))?)
    }

    /// One sweep in `mode` with the corrections that go with it. `body` runs the passes, and
    /// returns the number of changes, which this returns too.
    pub fn step(&mut self, mode: Mode, body: impl FnOnce(&mut Self) -> Result<u64, Halt>) -> Result<u64, Halt> {
        if self.report.sweeps >= self.cap {
            return Err(Halt::SweepCap);
        }
        let (start, reliable) = (Instant::now(), mode == Mode::Reliable);
        self.report.sweeps += 1;
        self.report.reliable_sweeps += u64::from(reliable);
        (self.step, self.stream) = (Progress { sweep: self.report.sweeps, reliable, ..Progress::default() }, 0);
        self.step.changes = body(self)?;
        self.step.time = start.elapsed();
        self.report.corrections += self.step.corrections;
        self.report.vertices_repaired += self.step.repaired;
        self.report.faults_injected += self.step.faults;
        match (self.observer)(&self.step) {
            ControlFlow::Continue(()) => Ok(self.step.changes),
            ControlFlow::Break(()) => Err(Error::Cancelled.into()),
        }
    }

    /// Runs a sweep in the step's mode. The memory model strikes the state that it `writes`.
    pub fn sweep(&mut self, pass: Pass, writes: &[Array]) -> Result<(), Halt> {
        self.run(pass, writes, self.step.reliable)
    }

    /// Runs a reliable pass, which faults strike only under [`FaultScope::All`].
    pub fn reliably(&mut self, pass: Pass, writes: &[Array]) -> Result<(), Halt> {
        self.run(pass, writes, true)
    }

    fn run(&mut self, pass: Pass, writes: &[Array], reliable: bool) -> Result<(), Halt> {
        let faults = self.settings.faults;
        if reliable && faults.scope == FaultScope::Sweeps {
            return Ok(self.engine.run(pass, None)?);
        }
        let mut next_injector = || {
            self.stream += 1;
            faults.injector(self.step.sweep, self.stream)
        };
        if faults.model != FaultModel::Memory {
            return Ok(self.engine.run(pass, next_injector())?);
        }
        self.engine.run(pass, None)?;
        for &array in writes {
            if let Some(injector) = next_injector() {
                self.engine.run(Pass::Decay(array), Some(injector))?;
            }
        }
        Ok(())
    }

    /// The reliable sweep that decides convergence. Returns the labels that `sweep` changed.
    ///
    /// If no change is `expected`, it first only looks for an edge between two labels. That needs
    /// no row of the largest component, and if there is none, `sweep` could change nothing.
    pub fn decide(&mut self, sweep: Pass, expected: bool) -> Result<u64, Halt> {
        if !expected {
            self.reliably(Pass::PickLargest, &[])?;
            self.sweep(Pass::Probe, &[])?;
            if self.tally()?.changes == 0 {
                return Ok(0);
            }
        }
        self.sweep(sweep, &[Array::Labels, Array::Parents])?;
        Ok(self.tally()?.changes)
    }

    /// Waits for the passes so far, and returns what they counted.
    pub fn tally(&mut self) -> Result<PassTally, Halt> {
        let tally = self.engine.tally()?;
        self.step.faults += tally.faults;
        self.step.repaired += tally.repaired;
        self.report.reliable_arcs_read += tally.checked;
        if self.step.reliable {
            self.report.reliable_arcs_read += tally.swept;
        } else {
            self.report.unreliable_arcs_read += tally.swept;
        }
        Ok(tally)
    }

    /// Counts a correction step, and `repaired` vertices that no tally has counted as such.
    pub fn count_correction(&mut self, repaired: u64) {
        self.step.corrections += 1;
        self.step.repaired += repaired;
    }

    /// Replaces the labels and parents.
    pub fn load(&mut self, state: &State) -> Result<(), Halt> {
        self.engine.write(Array::Labels, &state.labels)?;
        Ok(self.engine.write(Array::Parents, &state.parents)?)
    }

    /// The labels, with no evidence.
    pub fn bare_answer(&mut self) -> Result<Answer, Halt> {
        let (mut arrays, _) = self.engine.finish(&[Array::Labels])?;
        Ok(Answer { labels: arrays.swap_remove(0), evidence: Evidence::None })
    }

    /// The labels, with the parents as witnesses.
    pub fn answer_with_parents(&mut self) -> Result<Answer, Halt> {
        let (mut arrays, _) = self.engine.finish(&[Array::Labels, Array::Parents])?;
        let parents = arrays.swap_remove(1);
        Ok(Answer { labels: arrays.swap_remove(0), evidence: Evidence::Parents(parents) })
    }
}
