//! The choice of algorithm, and what else decides how a run goes.

use std::collections::VecDeque;

use crate::engine::fault::{FaultModel, FaultScope, Faults, Injector, Moment};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::names::named;

/// An algorithm for connected components. The answers of all pass the same check.
///
/// ```
/// use sscc::Algorithm;
///
/// assert_eq!("sslp-oc".parse::<Algorithm>()?, Algorithm::SslpOc);
/// assert_eq!(Algorithm::default().name(), "forest");
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Unreliable sweeps propose edges and reliable passes join trees along them. It takes three
    /// sweeps on any graph, and four at any rate of injected faults.
    #[default]
    Forest,
    /// Self-stabilizing label propagation (Sao et al., 2019).
    Sslp,
    /// [`Sslp`](Self::Sslp) with online corrections after every sweep.
    SslpOc,
    /// Self-correcting label propagation (Sao et al., 2016). Always synchronous.
    Sclp,
    /// Three copies of label propagation and a vote.
    Tmr,
    /// Plain label propagation, with no protection.
    Lp,
    /// As [`SslpOc`](Self::SslpOc), but an offender keeps its parent and takes its label. This is not from the papers.
    SslpPl,
}

named!(Algorithm, "algorithm", {
    Forest => "forest", Sslp => "sslp", SslpOc => "sslp-oc", Sclp => "sclp", Tmr => "tmr", Lp => "lp",
    SslpPl => "sslp-pl",
});

impl Algorithm {
    /// Whether it keeps witnesses, and so can recover from a failed check.
    pub(crate) fn is_protected(self) -> bool {
        !matches!(self, Self::Tmr | Self::Lp)
    }

    /// Whether it reaches the right answer from any state.
    pub(crate) fn is_self_stabilizing(self) -> bool {
        matches!(self, Self::Forest | Self::Sslp | Self::SslpOc | Self::SslpPl)
    }
}

/// The unreliable sweeps between two corrections of `sslp`, unless the user says otherwise.
/// `docs/performance.md` has the measurement behind it.
pub const DEFAULT_PERIOD: u32 = 4;

/// Whose rules a run follows. `docs/experiments.md` compares them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Protocol {
    /// A fault rate is that of each read, and a run must end by itself, on a reliable sweep if it has one.
    #[default]
    Sscc,
    /// Those of the code behind the papers' results. A fault rate is that of an arc, a correction comes every
    /// 50 sweeps, no sweep is reliable, and labels that are right at the cap of 100 sweeps count.
    Authors,
}

named!(Protocol, "protocol", { Sscc => "sscc", Authors => "authors" });

impl Protocol {
    /// The unreliable sweeps between two corrections, unless the user says otherwise.
    pub fn period(self) -> u32 {
        match self {
            Self::Sscc => DEFAULT_PERIOD,
            Self::Authors => 50,
        }
    }
}

/// Everything but the graph and the engine that decides how a run goes.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// Whether sweeps read the labels of the sweep before.
    pub synchronous: bool,
    /// The paper's F. With 0, corrections wait for apparent convergence.
    pub period: u32,
    /// The sweep cap, if the user gave one.
    pub max_sweeps: Option<u64>,
    /// The faults to inject.
    pub faults: Faults,
    /// Whose rules it follows.
    pub protocol: Protocol,
}

impl Default for Settings {
    fn default() -> Self {
        let (algorithm, faults, protocol) = Default::default();
        Self { algorithm, synchronous: false, period: DEFAULT_PERIOD, max_sweeps: None, faults, protocol }
    }
}

impl Settings {
    /// Refuses settings that make no sense together.
    pub fn validate(&self) -> Result<()> {
        let Faults { model, scope, .. } = self.faults;
        if self.protocol == Protocol::Authors && (model, scope) != (FaultModel::Read, FaultScope::Sweeps) {
            let cause = format!(
                "the authors' protocol has only read faults in scope sweeps, not {model} faults in scope {scope}"
            );
            return Err(Error::invalid(cause));
        }
        Ok(())
    }

    /// A number that rises whenever a release changes how a run with these settings goes. A stored trial of
    /// another revision measured something else.
    pub fn revision(&self) -> u32 {
        let resets_whole_subtrees = self.algorithm == Algorithm::SslpOc;
        let exposes_every_word = self.faults.rate > 0.0 && self.faults.scope == FaultScope::All;
        let ends_on_the_check = self.algorithm == Algorithm::Forest && self.faults.rate == 0.0;
        1 + u32::from(resets_whole_subtrees || exposes_every_word || ends_on_the_check)
    }

    /// The faults in the loads and stores of a pass.
    pub(crate) fn faults_in_pass(&self, moment: Moment) -> Option<Injector> {
        if self.protocol == Protocol::Sscc {
            return self.faults.in_pass(moment);
        }
        // Each of an arc's two reads has half of its rate.
        let injector = Faults { rate: self.faults.rate / 2.0, ..self.faults }.in_pass(moment)?;
        Some(injector.redrawing(!matches!(self.algorithm, Algorithm::SslpOc | Algorithm::SslpPl)))
    }

    /// The sweep cap: the user's; else none without faults, and with them four times what
    /// fault-free synchronous propagation needs, but at least 1,000. The authors' is 100.
    pub(crate) fn cap(&self, graph: &Graph) -> u64 {
        const LEAST: u64 = 1000;
        self.max_sweeps.unwrap_or_else(|| match self.algorithm {
            _ if self.faults.rate == 0.0 => u64::MAX,
            _ if self.protocol == Protocol::Authors => 100,
            Algorithm::Forest => LEAST,
            _ => LEAST.max(4 * depth(graph)),
        })
    }
}

/// The greatest distance of a vertex from the smallest vertex of its component.
fn depth(graph: &Graph) -> u64 {
    let mut seen = vec![false; graph.vertex_count()];
    let (mut queue, mut deepest) = (VecDeque::new(), 0);
    for root in graph.vertices() {
        queue.push_back((root, 0));
        while let Some((vertex, depth)) = queue.pop_front() {
            deepest = deepest.max(depth);
            seen[vertex as usize] = true;
            for &neighbour in graph.neighbours(vertex) {
                if !std::mem::replace(&mut seen[neighbour as usize], true) {
                    queue.push_back((neighbour, depth + 1));
                }
            }
        }
    }
    deepest
}
