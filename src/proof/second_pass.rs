//! Holding claimed components against a graph that is read once, and not kept.
//!
//! [`CertificateCheck`] keeps the edges that the certificate names as witnesses, and one edge between
//! two labels if there is any. The [check](super::check) looks for nothing else in a graph, so its
//! verdict on the kept edges is its verdict on all of them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::certificate::Certificate;
use super::components::Components;
use super::edge_filter::{EdgeFilter, EdgeRule, flags, raise};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::id_type::IdType;

/// A sink that verifies a certificate.
pub(crate) type CertificateCheck<'a> = EdgeFilter<WitnessesAndOneSplit<'a>>;

pub(crate) struct WitnessesAndOneSplit<'a> {
    certificate: &'a Certificate,
    /// For each vertex, whether the edge to its parent has been kept.
    has_witness: Vec<AtomicBool>,
    has_split: AtomicBool,
}

impl EdgeRule for WitnessesAndOneSplit<'_> {
    #[inline]
    fn keeps(&self, a: u32, b: u32) -> bool {
        let Certificate { labels, parents, .. } = self.certificate;
        let is_new_witness =
            |child: u32, parent: u32| parents[child as usize] == parent && raise(&self.has_witness[child as usize]);
        let is_first_split = labels[a as usize] != labels[b as usize] && raise(&self.has_split);
        is_new_witness(a, b) | is_new_witness(b, a) | is_first_split
    }
}

impl<'a> CertificateCheck<'a> {
    pub fn new(certificate: &'a Certificate) -> Result<Self> {
        let (has_witness, has_split) = (flags(certificate.ids.len()), false.into());
        Self::with_rule(&certificate.ids, WitnessesAndOneSplit { certificate, has_witness, has_split })
    }

    /// As [`Certificate::verify`], for the graph that was read.
    pub fn verify(self, id_type: IdType) -> Result<Components> {
        let read = self.finish(id_type)?;
        if let Some(id) = read.absent {
            return Err(Error::Refuted { cause: format!("its vertex {id} is not in the graph") });
        }
        if let Some(id) = read.unknown {
            return Err(Error::Refuted { cause: format!("it has no label for vertex {id}") });
        }
        read.rule.certificate.verify(&read.graph)
    }
}

/// A sink that keeps the edges of one component of a stream, which is read again.
pub(crate) type ComponentCheck<'a> = EdgeFilter<OneComponent<'a>>;

pub(crate) struct OneComponent<'a> {
    components: &'a Components,
    labels: &'a [u32],
    wanted: u32,
    has_split: AtomicBool,
}

impl EdgeRule for OneComponent<'_> {
    #[inline]
    fn keeps(&self, a: u32, b: u32) -> bool {
        let label = self.labels[a as usize];
        if label != self.labels[b as usize] {
            self.has_split.store(true, Relaxed);
        }
        label == self.wanted
    }
}

impl<'a> ComponentCheck<'a> {
    /// For the component that holds `vertex`.
    pub fn new(components: &'a Components, vertex: u32) -> Result<Self> {
        let labels = components.labels();
        let rule = OneComponent { components, labels, wanted: labels[vertex as usize], has_split: false.into() };
        Self::with_rule(components.ids(), rule)
    }

    /// All the vertices and the component's edges. There is none if the vertices have changed, an edge
    /// joins two labels, or the component has lost an edge of its proof.
    pub fn graph_if_unchanged(self, id_type: IdType) -> Result<Option<Graph>> {
        let read = self.finish(id_type)?;
        let OneComponent { components, labels, wanted, has_split } = read.rule;
        let is_lost = |(a, b): (u32, u32)| labels[a as usize] == wanted && read.graph.witness(a, b).is_none();
        let has_changed = read.absent.is_some()
            || read.unknown.is_some()
            || has_split.into_inner()
            || components.solved_graph().edges().any(is_lost);
        Ok((!has_changed).then_some(read.graph))
    }
}

#[cfg(test)]
mod tests;
