//! Injected faults: what the user asks for, and the injector that each pass gets.
//!
//! A fault is a pure hash of the seed, the moment and the place, so no state is shared between
//! threads and a synchronous run is the same on every engine.

mod injector;

pub(crate) use injector::{Injector, Kind, LANES};
#[cfg(test)]
pub(crate) use injector::{REDRAWS_ENDS, REDRAWS_LABELS};

use crate::error::{Error, Result};
use crate::names::named;

/// What a fault does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultModel {
    /// One bit of a read flips; memory stays as it was. This is the papers' model.
    #[default]
    Read,
    /// One bit of a stored word flips, and stays flipped.
    Memory,
    /// A read comes back with many bits flipped, as all zeros, or as all ones.
    Burst,
    /// A store leaves many bits flipped, all zeros, or all ones.
    Write,
    /// A share of the device's words each have one bit stuck for the whole run, retries included.
    Stuck,
    /// A share of the device's lanes, and at least one, garble all that they read for the whole run.
    Lane,
    /// One bit of a word flips on its way to or from the device.
    Transfer,
}

named!(FaultModel, "fault model", {
    Read => "read", Memory => "memory", Burst => "burst", Write => "write", Stuck => "stuck", Lane => "lane",
    Transfer => "transfer",
});

/// Which passes faults strike. They never strike the final check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultScope {
    /// Only the unreliable sweeps.
    #[default]
    Sweeps,
    /// Every pass, every array on the device, and the transfers.
    All,
}

named!(FaultScope, "fault scope", { Sweeps => "sweeps", All => "all" });

/// The faults to inject into a solve. The default injects none.
///
/// ```
/// use sscc::{FaultModel, Faults, Graph, Solver};
///
/// let faults = Faults::at_rate(0.25)?.model(FaultModel::Burst).seed(7);
/// let path = Graph::from_edges(100, (1..100).map(|v| (v - 1, v)))?;
/// let components = Solver::builder().faults(faults).build()?.solve(&path)?;
/// assert_eq!(components.count(), 1);
/// assert!(components.report().faults_injected > 0);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Faults {
    pub(crate) rate: f64,
    pub(crate) model: FaultModel,
    pub(crate) scope: FaultScope,
    pub(crate) seed: u64,
}

/// The number of values of a 32-bit hash.
const DRAWS: f64 = (1u64 << 32) as f64;

impl Faults {
    /// Faults that strike each exposed word with this probability.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless the rate is 0 or lies between 2^-32 and 1.
    pub fn at_rate(rate: f64) -> Result<Self> {
        if rate != 0.0 && !(1.0 / DRAWS..=1.0).contains(&rate) {
            return Err(Error::invalid(format!("a fault rate is 0, or between 2^-32 and 1, not {rate}")));
        }
        Ok(Self { rate, ..Self::default() })
    }

    /// Sets what a fault does.
    #[must_use]
    pub fn model(self, model: FaultModel) -> Self {
        Self { model, ..self }
    }

    /// Sets which passes faults strike.
    #[must_use]
    pub fn scope(self, scope: FaultScope) -> Self {
        Self { scope, ..self }
    }

    /// Sets the seed, which is 0 otherwise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The faults in the loads and stores of a pass.
    pub(crate) fn in_pass(&self, moment: Moment) -> Option<Injector> {
        if self.rate == 0.0 {
            return None;
        }
        let (whole_run, this_try) = (split_mix(self.seed), self.key(moment.sweeps_before_try, u32::MAX));
        let this_pass = self.key(moment.sweep, moment.stream);
        let reads = if self.scope == FaultScope::All { Kind::Loads } else { Kind::Arcs };
        Some(match self.model {
            FaultModel::Read => Injector::new(reads, self.rate, this_pass),
            FaultModel::Burst => Injector::new(reads, self.rate, this_pass).garbling(),
            FaultModel::Write => Injector::new(Kind::Stores, self.rate, this_pass).garbling(),
            FaultModel::Stuck => Injector::new(Kind::Stuck, self.rate, whole_run),
            FaultModel::Lane => Injector::of_lanes(self.rate, whole_run, this_pass),
            FaultModel::Transfer => Injector::new(Kind::Transferred, self.rate, this_try),
            FaultModel::Memory if self.scope == FaultScope::Sweeps => return None,
            FaultModel::Memory => {
                let age = (moment.sweep.saturating_sub(moment.sweeps_before_try)).max(1);
                Injector::new(Kind::Decayed, 1.0 - (1.0 - self.rate).powf(age as f64), this_try)
            }
        })
    }

    /// The faults in an array that a pass has just written.
    pub(crate) fn in_memory(&self, moment: Moment) -> Option<Injector> {
        let decays = self.rate > 0.0 && self.model == FaultModel::Memory;
        decays.then(|| Injector::new(Kind::Arcs, self.rate, self.key(moment.sweep, moment.stream)))
    }

    /// The faults in what the host sends to the device or reads back.
    pub(crate) fn on_the_bus(&self, moment: Moment) -> Option<Injector> {
        self.in_pass(moment).filter(|_| self.scope == FaultScope::All)
    }

    fn key(&self, sweep: u64, stream: u32) -> u64 {
        split_mix(split_mix(self.seed) ^ sweep) ^ u64::from(stream)
    }
}

/// Where a run has got to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moment {
    /// Sweeps are numbered through all tries, from 1. Each try has a new upload.
    pub sweeps_before_try: u64,
    pub sweep: u64,
    /// Tells apart the replicas and passes of one sweep.
    pub stream: u32,
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
fn split_mix(mut x: u64) -> u64 {
    x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
