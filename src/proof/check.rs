//! The independent check that every answer must pass. It shares no code with the engines.
//!
//! [`prove`] accepts labels and witnesses when:
//!
//! 1. every witness is an edge of the graph;
//! 2. the smallest vertex of every set that the witnesses connect is labelled with itself;
//! 3. no edge joins two labels.
//!
//! By 3 a component has one label. By 1 the witnesses stay inside components, so a component's
//! smallest vertex is the smallest of its set, and by 2 the label is that vertex.
//!
//! The sets are a union-find whose links always point to a smaller vertex.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use crate::array::WordArray;
use crate::graph::spanning::parent_witnesses;
use crate::graph::{Graph, Witness};

/// Items that one task takes.
const BLOCK: usize = 2048;
/// Witnesses that are fetched together, and then united by one thread.
const BATCH: usize = 1 << 16;

/// Labels, and the evidence for them.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub labels: WordArray,
    pub evidence: Evidence,
}

#[derive(Clone, Debug)]
pub(crate) enum Evidence {
    /// None is promised, so the labels are compared with [`reference`].
    None,
    /// Each vertex's parent slot, or [`ROOT`](crate::graph::ROOT).
    Parents(WordArray),
    /// These witnesses.
    Listed(Vec<Witness>),
    /// These, and every vertex's edge to a smaller first neighbour, which needs no storing.
    BesideFirstSlots(Vec<Witness>),
}

/// The reason that an answer is not proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Length { labels: usize },
    NoEdge(Witness),
    NotSmallest { vertex: u32, label: u32 },
    FalseMerge { vertex: u32, label: u32 },
    FalseSplit { vertex: u32, neighbour: u32 },
    Differs { vertex: u32, label: u32, right: u32 },
}

/// An answer that passed the check. Only [`Proven::check`] makes one.
#[derive(Clone, Debug)]
pub(crate) struct Proven(Answer);

impl Proven {
    pub fn check(graph: &Graph, answer: Answer) -> Result<Self, (Answer, Flaw)> {
        match prove(graph, &answer) {
            Ok(()) => Ok(Self(answer)),
            Err(flaw) => Err((answer, flaw)),
        }
    }

    pub fn answer(&self) -> &Answer {
        &self.0
    }
}

/// Proves that each label is the smallest vertex of its component, or finds a flaw.
pub(crate) fn prove(graph: &Graph, answer: &Answer) -> Result<(), Flaw> {
    let labels = &answer.labels[..];
    if labels.len() != graph.vertex_count() {
        return Err(Flaw::Length { labels: labels.len() });
    }
    let parents_listed: Vec<Witness>;
    let (witnesses, first_slots) = match &answer.evidence {
        Evidence::None => return compare(labels, &reference(graph)),
        Evidence::Parents(parents) => {
            parents_listed = parent_witnesses(parents).collect();
            (&parents_listed, false)
        }
        Evidence::Listed(witnesses) => (witnesses, false),
        Evidence::BesideFirstSlots(witnesses) => (witnesses, true),
    };
    let links = &mut first_links(graph, first_slots)[..];
    for batch in witnesses.chunks(BATCH) {
        // All threads fetch the ends and climb a little, where the cache misses overlap.
        let mut edges = vec![[0; 2]; batch.len()];
        let fetched = edges.par_chunks_mut(BLOCK).zip(batch.par_chunks(BLOCK)).map(|(edges, witnesses)| {
            for (edge, &witness) in edges.iter_mut().zip(witnesses) {
                let row = if (witness.vertex as usize) < labels.len() { graph.neighbours(witness.vertex) } else { &[] };
                *edge = [witness.vertex, *row.get(witness.slot as usize).ok_or(Flaw::NoEdge(witness))?];
            }
            edges.as_flattened_mut().iter_mut().for_each(|end| *end = (0..3).fold(*end, |at, _| links[at as usize]));
            Ok(())
        });
        fetched.find_first(Result::is_err).unwrap_or(Ok(()))?;
        edges.into_iter().for_each(|[a, b]| unite(links, a, b));
    }

    // Rows are symmetric, so an edge that leaves the skipped label is seen from its other end.
    let (skipped, offsets) = (commonest_label(graph, labels), graph.offsets());
    let tested = (0..labels.len().div_ceil(BLOCK)).into_par_iter().map(|block| {
        let block = block * BLOCK..labels.len().min((block + 1) * BLOCK);
        let [labels_here, links, starts, ends] =
            [labels, links, offsets, &offsets[1..]].map(|words| &words[block.clone()]);
        let is_unsupported = |at: usize| (links[at] == (block.start + at) as u32) & (labels_here[at] != links[at]);
        if (0..block.len()).fold(false, |any, at| any | is_unsupported(at)) {
            let at = (0..block.len()).find(|&at| is_unsupported(at)).unwrap_or(0);
            let (vertex, label) = (links[at], labels_here[at]);
            return Err(if label > vertex {
                Flaw::NotSmallest { vertex, label }
            } else {
                Flaw::FalseMerge { vertex, label }
            });
        }
        for at in (0..block.len()).filter(|&at| (labels_here[at] != skipped) & (starts[at] != ends[at])) {
            let vertex = (block.start + at) as u32;
            if let Some(&neighbour) =
                graph.neighbours(vertex).iter().find(|&&other| labels[other as usize] != labels_here[at])
            {
                return Err(Flaw::FalseSplit { vertex, neighbour });
            }
        }
        Ok(())
    });
    tested.find_first(Result::is_err).unwrap_or(Ok(()))
}

/// The right labels, by plain union-find over every edge.
pub(crate) fn reference(graph: &Graph) -> Vec<u32> {
    let mut links: Vec<u32> = graph.vertices().collect();
    graph.edges().for_each(|(a, b)| unite(&mut links, a, b));
    graph.vertices().map(|vertex| find(&mut links, vertex)).collect()
}

fn compare(labels: &[u32], right: &[u32]) -> Result<(), Flaw> {
    match labels.iter().zip(right).position(|(label, right)| label != right) {
        Some(index) => Err(Flaw::Differs { vertex: index as u32, label: labels[index], right: right[index] }),
        None => Ok(()),
    }
}

/// The label with the most arcs, by a sample. A poor guess costs time, never soundness.
fn commonest_label(graph: &Graph, labels: &[u32]) -> u32 {
    let arcs = graph.targets();
    let mut sample: Vec<u32> = arcs.iter().step_by(arcs.len() / 128 + 1).map(|&end| labels[end as usize]).collect();
    sample.sort_unstable();
    sample.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

/// Links each vertex to itself or, with `first_slots`, to its first neighbour if that is smaller.
fn first_links(graph: &Graph, first_slots: bool) -> WordArray {
    let (offsets, targets) = (graph.offsets(), if first_slots { graph.targets() } else { &[] });
    WordArray::filled(graph.vertex_count(), move |vertex| {
        let (end, start) = (offsets[vertex as usize + 1], offsets[vertex as usize]);
        let first = targets.get(start as usize).copied().unwrap_or(vertex);
        select_unpredictable(start < end, first.min(vertex), vertex)
    })
}

/// The smallest vertex of a set. Halves the path on the way.
fn find(links: &mut [u32], mut vertex: u32) -> u32 {
    loop {
        let (above, next) = (links[vertex as usize], links[links[vertex as usize] as usize]);
        if next == above {
            return above;
        }
        links[vertex as usize] = next;
        vertex = next;
    }
}

fn unite(links: &mut [u32], a: u32, b: u32) {
    let (a, b) = (find(links, a), find(links, b));
    links[a.max(b) as usize] = a.min(b);
}

impl Answer {
    /// The witnesses, stored or implied. With no evidence, any edge may serve.
    pub fn witnesses<'a>(&'a self, graph: &'a Graph) -> Box<dyn Iterator<Item = Witness> + 'a> {
        let downward = move |most: usize| {
            graph.vertices().flat_map(move |vertex| {
                let smaller = graph.neighbours(vertex).iter().take(most).take_while(move |&&other| other < vertex);
                smaller.zip(0..).map(move |(_, slot)| Witness { vertex, slot })
            })
        };
        match &self.evidence {
            Evidence::None => Box::new(downward(usize::MAX)),
            Evidence::Parents(parents) => Box::new(parent_witnesses(parents)),
            Evidence::Listed(witnesses) => Box::new(witnesses.iter().copied()),
            Evidence::BesideFirstSlots(witnesses) => Box::new(downward(1).chain(witnesses.iter().copied())),
        }
    }
}

impl Flaw {
    /// The flaw in words, with the graph's own ids.
    pub fn describe(self, graph: &Graph) -> String {
        let id = |vertex: u32| {
            if graph.vertices().contains(&vertex) { graph.id(vertex) } else { format!("(no vertex: {vertex})").into() }
        };
        match self {
            Self::Length { labels } => format!("there are {labels} labels for {} vertices", graph.vertex_count()),
            Self::NoEdge(Witness { vertex, slot }) => {
                format!("the witness in slot {slot} of vertex {} is no edge", id(vertex))
            }
            Self::NotSmallest { vertex, label } => {
                format!("vertex {} has the label {}, which is not the smallest of its component", id(vertex), id(label))
            }
            Self::FalseMerge { vertex, label } => {
                format!("vertex {} has the label {}, but no witnesses connect the two", id(vertex), id(label))
            }
            Self::FalseSplit { vertex, neighbour } => {
                format!("the edge between {} and {} joins two labels", id(vertex), id(neighbour))
            }
            Self::Differs { vertex, label, right } => {
                format!("vertex {} has the label {}, but the right one is {}", id(vertex), id(label), id(right))
            }
        }
    }
}

#[cfg(test)]
mod tests;
