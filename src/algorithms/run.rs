//! What all control loops share: which passes faults strike, the sweep cap, and the accounts.

use std::ops::ControlFlow;
use std::time::Instant;

use super::settings::Settings;
use crate::array::WordArray;
use crate::engine::fault::{FaultModel, FaultScope, Moment};
use crate::engine::{Array, Engine, Kernels, PassTally, Program, Session};
use crate::error::Error;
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

/// One try of an algorithm on an engine, which has not yet begun.
pub(crate) struct Starter<'a, 'o> {
    pub engine: &'a mut Engine,
    pub settings: &'a Settings,
    /// The most sweeps that the `report` may count.
    pub cap: u64,
    pub report: &'a mut Report,
    pub observer: &'a mut Observer<'o>,
}

impl<'a, 'o> Starter<'a, 'o> {
    pub(super) fn begin<P: Kernels>(self, program: &P) -> Result<Runner<'a, 'o, P>, Halt> {
        let Self { engine, settings, cap, report, observer } = self;
        let session = engine.begin(program)?;
        let moment = Moment { sweeps_before_try: report.sweeps, sweep: report.sweeps, stream: 0 };
        Ok(Runner { session, settings, cap, report, observer, step: Progress::default(), moment })
    }
}

/// Runs the passes of one try.
pub(super) struct Runner<'a, 'o, P: Program> {
    pub session: Box<dyn Session<P> + 'a>,
    pub settings: &'a Settings,
    cap: u64,
    report: &'a mut Report,
    observer: &'a mut Observer<'o>,
    /// The accounts of the current step.
    step: Progress,
    /// It moves on with each exposed pass, which gives each its own faults.
    moment: Moment,
}

impl<P: Program> Runner<'_, '_, P> {
    /// One sweep in `mode` with the corrections that go with it. `body` runs the passes, and
    /// returns the number of changes, which this returns too.
    pub fn step(&mut self, mode: Mode, body: impl FnOnce(&mut Self) -> Result<u64, Halt>) -> Result<u64, Halt> {
        if self.report.sweeps >= self.cap {
            return Err(Halt::SweepCap);
        }
        let (start, reliable) = (Instant::now(), mode == Mode::Reliable);
        self.report.sweeps += 1;
        self.report.reliable_sweeps += u64::from(reliable);
        self.step = Progress { sweep: self.report.sweeps, reliable, ..Progress::default() };
        self.moment = Moment { sweep: self.report.sweeps, stream: 0, ..self.moment };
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

    /// Runs a sweep in the step's mode.
    pub fn sweep(&mut self, pass: P::Pass) -> Result<(), Halt> {
        if self.step.reliable { self.reliably(pass) } else { self.exposed(pass) }
    }

    /// Runs a reliable pass, which faults strike only under [`FaultScope::All`].
    pub fn reliably(&mut self, pass: P::Pass) -> Result<(), Halt> {
        match self.settings.faults.scope {
            FaultScope::Sweeps => Ok(self.session.run(pass, None)?),
            FaultScope::All => self.exposed(pass),
        }
    }

    fn exposed(&mut self, pass: P::Pass) -> Result<(), Halt> {
        let faults = self.settings.faults;
        if faults.model != FaultModel::Memory {
            self.moment.stream += 1;
            return Ok(self.session.run(pass, self.settings.faults_in_pass(self.moment))?);
        }
        self.session.run(pass, self.settings.faults_in_pass(self.moment))?;
        for array in P::writes(pass) {
            self.moment.stream += 1;
            if let Some(injector) = faults.in_memory(self.moment) {
                self.session.decay(array, injector)?;
            }
        }
        Ok(())
    }

    /// Overwrites an array.
    pub fn write(&mut self, array: Array, words: &[u32]) -> Result<(), Halt> {
        let Some(faults) = self.settings.faults.on_the_bus(self.moment) else {
            return Ok(self.session.write(array, words)?);
        };
        let mut words = words.to_vec();
        self.report.faults_injected += faults.send(array, &mut words);
        Ok(self.session.write(array, &words)?)
    }

    /// Waits for the passes so far, and returns what they counted.
    pub fn tally(&mut self) -> Result<PassTally, Halt> {
        let tally = self.session.tally()?;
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

    /// Ends the run. Returns these arrays, and what the passes have found.
    pub fn finish<const N: usize>(self, arrays: [Array; N]) -> Result<([WordArray; N], P::Found), Halt> {
        let (mut contents, mut found) = self.session.finish(&arrays)?;
        if let Some(faults) = self.settings.faults.on_the_bus(self.moment) {
            for (&array, words) in arrays.iter().zip(&mut contents) {
                self.report.faults_injected += faults.read_back(array, words);
            }
            self.report.faults_injected += P::read_back(&mut found, faults);
        }
        Ok((std::array::from_fn(|index| std::mem::take(&mut contents[index])), found))
    }
}
