//! Certificates: labels and a witness forest, kept by the graph's own ids.

use std::io::Read;
use std::time::Instant;

use rayon::prelude::*;

use super::answer::{Answer, Evidence};
use super::check::Proven;
use super::components::Components;
use super::encoding::{self, Decoded};
use crate::error::{Error, Result};
use crate::graph::spanning::State;
use crate::graph::{Graph, ROOT};
use crate::ids::list::Ids;
use crate::report::Report;

/// A claim about a graph's components, with the evidence to prove it. Nothing in it is trusted.
///
/// ```
/// use sscc::{Certificate, Error, Graph};
///
/// let graph = Graph::from_edges(3, [(0, 1)])?;
/// let bytes = sscc::components(&graph)?.certificate().to_bytes();
///
/// let certificate = Certificate::from_bytes(&bytes)?;
/// assert_eq!(certificate.verify(&graph)?.labels(), [0, 0, 2]);
/// let other = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// assert!(matches!(certificate.verify(&other), Err(Error::Refuted { .. })));
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certificate {
    ids: Ids,
    /// Labels and parents are positions in `ids`, always in range. A root is its own parent.
    labels: Vec<u32>,
    parents: Vec<u32>,
}

impl Certificate {
    /// The certificate of a valid `state` of `graph`.
    pub(crate) fn new(graph: &Graph, state: State) -> Self {
        let State { labels, mut parents } = state;
        for (parent, vertex) in parents.iter_mut().zip(0..) {
            *parent = graph.neighbours(vertex).get(*parent as usize).copied().unwrap_or(vertex);
        }
        Self { ids: graph.ids().clone(), labels, parents }
    }

    /// Encodes it in the current version of the file format.
    pub fn to_bytes(&self) -> Vec<u8> {
        encoding::encode(&self.ids, &self.labels, &self.parents)
    }

    /// Decodes a certificate of this or any earlier release.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the bytes are no certificate, a damaged one, or one of a newer version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Decoded { ids, labels, parents } = encoding::decode(bytes).map_err(Error::invalid)?;
        Ok(Self { ids, labels, parents })
    }

    /// Reads and decodes a certificate. Anything else is refused by its first bytes.
    ///
    /// # Errors
    ///
    /// As [`from_bytes`](Self::from_bytes), and if `input` fails.
    pub fn read(mut input: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        let mut read = |most: u64| input.by_ref().take(most).read_to_end(&mut bytes).map(|_| bytes == encoding::MAGIC);
        let whole = read(encoding::MAGIC.len() as u64).and_then(|known| read(if known { u64::MAX } else { 0 }));
        whole.map_err(|why| Error::invalid(why.to_string()))?;
        Self::from_bytes(&bytes)
    }

    /// Proves that the labels are the components of `graph`, on the CPU and in near-linear time.
    ///
    /// # Errors
    ///
    /// [`Error::Refuted`], which names the vertex or edge at fault.
    pub fn verify(&self, graph: &Graph) -> Result<Components> {
        let clock = Instant::now();
        let refuted = |cause: String| Error::Refuted { cause };
        let vertices = self.vertices_in(graph);
        let id = |position: u32| self.ids.name(position);
        if let Some(stranger) = vertices.iter().position(Option::is_none) {
            return Err(refuted(format!("its vertex {} is not in the graph", id(stranger as u32))));
        }
        let vertices: Vec<u32> = vertices.into_iter().flatten().collect();

        let mut labels = vec![ROOT; graph.vertex_count()];
        let mut witnesses = Vec::new();
        for (position, &vertex) in vertices.iter().enumerate() {
            labels[vertex as usize] = vertices[self.labels[position] as usize];
            let parent = vertices[self.parents[position] as usize];
            if parent != vertex {
                witnesses.push(graph.witness(vertex, parent).ok_or_else(|| {
                    refuted(format!("its witness between {} and {} is no edge", graph.id(vertex), graph.id(parent)))
                })?);
            }
        }
        if let Some(missing) = labels.iter().position(|&label| label == ROOT) {
            return Err(refuted(format!("it has no label for vertex {}", graph.id(missing as u32))));
        }
        let proven = Proven::check(graph, Answer { labels: labels.into(), evidence: Evidence::Listed(witnesses) })
            .map_err(|(_, flaw)| refuted(flaw.describe(graph)))?;
        Ok(Components::new(graph, proven, Report { converged: true, check_time: clock.elapsed(), ..Report::default() }))
    }

    /// The old state as a state of `graph`, where it may well be invalid. A vertex that is new, or
    /// whose witness is gone, has no parent. Those of the second kind are returned too.
    pub(crate) fn state_for(&self, graph: &Graph) -> (State, Vec<u32>) {
        let (vertices, mut orphans) = (self.vertices_in(graph), Vec::new());
        let mut state = State { labels: graph.vertices().collect(), parents: vec![ROOT; graph.vertex_count()] };
        for (position, vertex) in vertices.iter().enumerate() {
            let Some(vertex) = *vertex else { continue };
            let witness = vertices[self.parents[position] as usize].and_then(|parent| graph.witness(vertex, parent));
            state.labels[vertex as usize] = vertices[self.labels[position] as usize].unwrap_or(vertex);
            state.parents[vertex as usize] = witness.map_or(ROOT, |witness| witness.slot);
            orphans.extend((witness.is_none() && self.parents[position] as usize != position).then_some(vertex));
        }
        (state, orphans)
    }

    /// For each of the certificate's ids, the vertex of `graph` that has it.
    fn vertices_in(&self, graph: &Graph) -> Vec<Option<u32>> {
        if self.ids == *graph.ids() {
            return graph.vertices().map(Some).collect();
        }
        let positions = (0..self.ids.len() as u32).into_par_iter();
        positions.map(|position| graph.vertex(self.ids.spell(position, &mut itoa::Buffer::new()))).collect()
    }
}

impl Components {
    /// The labels with a spanning forest, from which anyone can prove them again.
    pub fn certificate(&self) -> Certificate {
        Certificate::new(&self.graph, State::spanning(&self.graph, self.proven.answer().witnesses(&self.graph)))
    }
}
