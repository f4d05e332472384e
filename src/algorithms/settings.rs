//! The choice of algorithm, and what else decides how a run goes.

use std::collections::VecDeque;

use crate::engine::fault::Faults;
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
    /// Unreliable sweeps propose edges and reliable passes join trees along them. It takes four
    /// sweeps on any graph, at any fault rate.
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
}

impl Default for Settings {
    fn default() -> Self {
        let (algorithm, faults) = Default::default();
        Self { algorithm, synchronous: false, period: DEFAULT_PERIOD, max_sweeps: None, faults }
    }
}

impl Settings {
    /// The sweep cap: the user's; else none without faults, and with them four times what
    /// fault-free synchronous propagation needs, but at least 1,000.
    pub(crate) fn cap(&self, graph: &Graph) -> u64 {
        const LEAST: u64 = 1000;
        self.max_sweeps.unwrap_or_else(|| match self.algorithm {
            _ if self.faults.rate == 0.0 => u64::MAX,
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
