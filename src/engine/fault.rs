//! The fault injector. `shaders/common/fault.wgsl` is its twin, and must give the same bits.
//!
//! A fault is a pure hash of (seed, sweep, stream, item, which read), so no state is shared
//! between threads and a synchronous run is the same on every engine.

use bytemuck::{Pod, Zeroable};

use crate::error::{Error, Result};
use crate::names::named;

/// What a fault does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultModel {
    /// One bit of a read flips; memory stays as it was. This is the papers' model.
    #[default]
    Read,
    /// One bit of a stored label or parent flips, and stays flipped.
    Memory,
    /// A read comes back with many bits flipped, as all zeros, or as all ones.
    Burst,
}

named!(FaultModel, "fault model", { Read => "read", Memory => "memory", Burst => "burst" });

/// Which passes faults strike. They never strike the final check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultScope {
    /// Only the unreliable sweeps.
    #[default]
    Sweeps,
    /// The engine's reliable passes too.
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

    /// The injector for one pass. `stream` tells apart the replicas and passes of one sweep.
    pub(crate) fn injector(&self, sweep: u64, stream: u32) -> Option<Injector> {
        if self.rate == 0.0 {
            return None;
        }
        // One draw decides both reads of an item. Their intervals overlap by the square of the
        // rate, which makes the two independent.
        let width = (self.rate * DRAWS).round() as u64;
        let word_first = width - (self.rate * self.rate * DRAWS).round() as u64;
        Some(Injector {
            id_last: (width - 1) as u32,
            word_first: word_first as u32,
            word_span: (width - 1) as u32,
            burst: u32::from(self.model == FaultModel::Burst),
            ..Injector::zeroed().keyed(split_mix(split_mix(self.seed) ^ sweep) ^ u64::from(stream))
        })
    }
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
fn split_mix(mut x: u64) -> u64 {
    x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// How a pass reads. Kernels are generic over this, so that [`Exact`] compiles the injector out.
///
/// An item (an arc or a vertex) has two exposed reads: a vertex id, and a word found through it.
pub(crate) trait Reads: Copy + Sync {
    /// Whether no fault can strike, so that a read whose result is known may be left out.
    const EXACT: bool = false;

    /// Reads a vertex id. One that lands outside `0..vertices` becomes a random id inside.
    fn id(&self, item: u32, id: u32, vertices: u32, faults: &mut u64) -> u32;
    /// Reads any other word.
    fn word(&self, item: u32, word: u32, faults: &mut u64) -> u32;
}

/// Reads that no fault strikes.
#[derive(Clone, Copy)]
pub(crate) struct Exact;

impl Reads for Exact {
    const EXACT: bool = true;

    #[inline(always)]
    fn id(&self, _: u32, id: u32, _: u32, _: &mut u64) -> u32 {
        id
    }

    #[inline(always)]
    fn word(&self, _: u32, word: u32, _: &mut u64) -> u32 {
        word
    }
}

/// The faults of one pass, laid out as the shaders' `Injector`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Injector {
    pub key_low: u32,
    pub key_high: u32,
    /// The id is struck when the draw is at most this.
    pub id_last: u32,
    /// The word is struck when the draw exceeds this by at most `word_span`.
    pub word_first: u32,
    pub word_span: u32,
    pub burst: u32,
}

impl Injector {
    /// The same kind of faults, independent of these, for one round of a pass that has several.
    pub fn round(self, round: u32) -> Self {
        self.keyed((u64::from(self.key_high) << 32 | u64::from(self.key_low)) ^ u64::from(round))
    }

    fn keyed(self, material: u64) -> Self {
        let key = split_mix(material);
        Self { key_low: key as u32, key_high: (key >> 32) as u32, ..self }
    }

    #[inline(always)]
    fn draw(&self, item: u32) -> u32 {
        let x = (item ^ self.key_low).wrapping_mul(0x7feb_352d);
        let x = (x ^ (x >> 16)).wrapping_add(self.key_high).wrapping_mul(0x846c_a68b);
        (x ^ (x >> 15)).wrapping_mul(0x9e37_79b1)
    }

    /// Corrupts `word` as the random bits of `noise` say.
    #[inline]
    fn strike(&self, word: u32, noise: u32) -> u32 {
        match (self.burst, (noise >> 16) % 3) {
            (0, _) => word ^ (1 << (noise >> 27)),
            (_, 0) => 0,
            (_, 1) => u32::MAX,
            _ => word ^ self.draw(noise),
        }
    }
}

impl Reads for Injector {
    #[inline(always)]
    fn id(&self, item: u32, id: u32, vertices: u32, faults: &mut u64) -> u32 {
        let draw = self.draw(item);
        if draw > self.id_last {
            return id;
        }
        std::hint::cold_path();
        *faults += 1;
        let noise = self.draw(draw ^ 0x68e3_1da4);
        let struck = self.strike(id, noise);
        if struck < vertices { struck } else { (self.draw(!noise) >> 1) % vertices }
    }

    #[inline(always)]
    fn word(&self, item: u32, word: u32, faults: &mut u64) -> u32 {
        let draw = self.draw(item);
        if draw.wrapping_sub(self.word_first) > self.word_span {
            return word;
        }
        std::hint::cold_path();
        *faults += 1;
        self.strike(word, self.draw(draw ^ 0xb529_7a4d))
    }
}
