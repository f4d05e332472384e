//! Certificates: labels and a witness forest, kept by the graph's own ids.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use super::answer::{ClaimedAnswer, WitnessEvidence};
use super::check::Proven;
use super::components::Components;
use super::encoding::{self, Decoded};
use crate::error::{Error, Result};
use crate::graph::spanning::State;
use crate::graph::{Graph, ROOT};
use crate::ids::list::Ids;
use crate::memory;
use crate::printable::printable;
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
    pub(crate) ids: Arc<Ids>,
    /// Labels and parents are positions in `ids`, always in range. A root is its own parent.
    pub(crate) labels: Vec<u32>,
    pub(crate) parents: Vec<u32>,
}

impl Certificate {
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
        Ok(Self { ids: ids.into(), labels, parents })
    }

    /// Reads and decodes a certificate, which may be compressed with gzip. Anything else is refused
    /// by its first bytes.
    ///
    /// # Errors
    ///
    /// As [`from_bytes`](Self::from_bytes), and if `input` fails.
    pub fn read(mut input: impl Read) -> Result<Self> {
        let unreadable = |why: io::Error| Error::invalid(why.to_string());
        let start = first_bytes(&mut input).map_err(unreadable)?;
        let mut content: Box<dyn Read> = Box::new(start.as_slice().chain(&mut input));
        if start.starts_with(&[0x1f, 0x8b]) {
            content = Box::new(flate2::read::MultiGzDecoder::new(content));
        }
        let mut bytes = first_bytes(&mut content).map_err(unreadable)?;
        // Its size is unknown, so ask for memory at each doubling.
        while bytes.starts_with(&encoding::MAGIC[..]) {
            let step = bytes.len() as u64;
            memory::require(step, || "reading the certificate".into())?;
            if content.by_ref().take(step).read_to_end(&mut bytes).map_err(unreadable)? == 0 {
                break;
            }
        }
        Self::from_bytes(&bytes)
    }

    /// Proves that the labels are the components of `graph`, on the CPU and in near-linear time.
    ///
    /// # Errors
    ///
    /// [`Error::Refuted`], which names the vertex or edge at fault, and [`Error::TooLarge`] if memory is short.
    pub fn verify(&self, graph: &Graph) -> Result<Components> {
        let clock = Instant::now();
        memory::require(28 * self.labels.len() as u64, || "verifying the certificate".into())?;
        let refuted = |cause: String| Error::Refuted { cause };
        let vertices = self.vertices_in(graph);
        let id = |vertex: u32| printable(&graph.id(vertex));
        if let Some(stranger) = vertices.iter().position(Option::is_none) {
            return Err(refuted(format!(
                "its vertex {} is not in the graph",
                printable(&self.ids.name(stranger as u32))
            )));
        }
        let vertices: Vec<u32> = vertices.into_iter().flatten().collect();

        let mut labels = vec![ROOT; graph.vertex_count()];
        let mut witnesses = Vec::new();
        for (position, &vertex) in vertices.iter().enumerate() {
            labels[vertex as usize] = vertices[self.labels[position] as usize];
            let parent = vertices[self.parents[position] as usize];
            if parent != vertex {
                witnesses.push(graph.witness(vertex, parent).ok_or_else(|| {
                    refuted(format!("its witness between {} and {} is no edge", id(vertex), id(parent)))
                })?);
            }
        }
        if let Some(missing) = labels.iter().position(|&label| label == ROOT) {
            return Err(refuted(format!("it has no label for vertex {}", id(missing as u32))));
        }
        let proven =
            Proven::check(graph, ClaimedAnswer { labels: labels.into(), evidence: WitnessEvidence::Listed(witnesses) })
                .map_err(|(_, flaw)| refuted(flaw.describe(graph)))?;
        Ok(Components::new(graph, proven, Report { converged: true, check_time: clock.elapsed(), ..Report::default() }))
    }

    /// The number of its vertices.
    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    /// How many of its vertices `graph` lacks. A solve that [resumes](crate::Solve::resume) from it forgets those.
    pub fn vertices_missing_from(&self, graph: &Graph) -> usize {
        self.vertices_in(graph).iter().filter(|vertex| vertex.is_none()).count()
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

/// As many bytes as tell a certificate, or fewer if `input` ends.
fn first_bytes(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(encoding::MAGIC.len() as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Components {
    /// The labels with a spanning forest, from which anyone can prove them again.
    pub fn certificate(&self) -> Certificate {
        Certificate { ids: self.ids().clone(), labels: self.labels().to_vec(), parents: self.parents() }
    }

    /// Writes the [`certificate`](Self::certificate), once there is known to be memory for it.
    ///
    /// # Errors
    ///
    /// [`Error::Output`] if `out` fails, and [`Error::TooLarge`] if memory is short.
    pub fn write_certificate(&self, mut out: impl Write) -> Result<()> {
        let (vertices, ids) = (self.labels().len(), self.ids().bytes());
        memory::require((20 * vertices + 3 * ids) as u64, || format!("a certificate of {vertices} vertices"))?;
        out.write_all(&self.certificate().to_bytes()).map_err(|error| Error::Output { error })
    }
}
