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

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::graph::spanning::parent_witnesses;
use crate::graph::{Graph, Witness};

/// Items that one task takes.
const BLOCK: usize = 4096;

/// Labels, and the evidence for them.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub labels: Vec<u32>,
    pub evidence: Evidence,
}

#[derive(Clone, Debug)]
pub(crate) enum Evidence {
    /// None is promised, so the labels are compared with [`reference`].
    None,
    /// Each vertex's parent slot, or [`ROOT`](crate::graph::ROOT).
    Parents(Vec<u32>),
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
    let sets = Sets::new(graph, first_slots);
    first_flaw(witnesses.len(), |index| {
        let witness = witnesses[index];
        let row = if (witness.vertex as usize) < labels.len() { graph.neighbours(witness.vertex) } else { &[] };
        let &neighbour = row.get(witness.slot as usize).ok_or(Flaw::NoEdge(witness))?;
        sets.unite(witness.vertex, neighbour);
        Ok(())
    })?;

    // Rows are symmetric, so an edge that leaves the skipped label is seen from its other end.
    let skipped = commonest_label(graph, labels);
    first_flaw(labels.len(), |index| {
        let (vertex, label) = (index as u32, labels[index]);
        if label != vertex && sets.link(vertex) == vertex {
            return Err(if label > vertex {
                Flaw::NotSmallest { vertex, label }
            } else {
                Flaw::FalseMerge { vertex, label }
            });
        }
        if Some(label) == skipped {
            return Ok(());
        }
        match graph.neighbours(vertex).iter().find(|&&neighbour| labels[neighbour as usize] != label) {
            Some(&neighbour) => Err(Flaw::FalseSplit { vertex, neighbour }),
            None => Ok(()),
        }
    })
}

/// The right labels, by plain union-find over every edge.
pub(crate) fn reference(graph: &Graph) -> Vec<u32> {
    let sets = Sets::new(graph, false);
    graph.vertices().into_par_iter().with_min_len(BLOCK).for_each(|vertex| {
        for &neighbour in graph.neighbours(vertex).iter().take_while(|&&neighbour| neighbour < vertex) {
            sets.unite(vertex, neighbour);
        }
    });
    graph.vertices().into_par_iter().with_min_len(BLOCK).map(|vertex| sets.find(vertex)).collect()
}

fn compare(labels: &[u32], right: &[u32]) -> Result<(), Flaw> {
    first_flaw(labels.len(), |index| match (labels[index], right[index]) {
        (label, right) if label != right => Err(Flaw::Differs { vertex: index as u32, label, right }),
        _ => Ok(()),
    })
}

/// Runs `test` on `0..count` in parallel, and returns the flaw with the lowest index.
fn first_flaw(count: usize, test: impl Fn(usize) -> Result<(), Flaw> + Sync) -> Result<(), Flaw> {
    let block = |block: usize| (block * BLOCK..count.min((block + 1) * BLOCK)).try_for_each(&test).err();
    (0..count.div_ceil(BLOCK)).into_par_iter().find_map_first(block).map_or(Ok(()), Err)
}

/// The label with the most arcs, by a sample. A poor guess costs time, never soundness.
fn commonest_label(graph: &Graph, labels: &[u32]) -> Option<u32> {
    let arcs = graph.targets();
    let mut sample: Vec<u32> = arcs.iter().step_by(arcs.len() / 128 + 1).map(|&end| labels[end as usize]).collect();
    sample.sort_unstable();
    sample.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

/// A concurrent union-find. A vertex links to a smaller one of its set, or to itself.
struct Sets(Vec<AtomicU32>);

impl Sets {
    fn new(graph: &Graph, first_slots: bool) -> Self {
        let link = |vertex: u32| match graph.neighbours(vertex).first() {
            Some(&first) if first_slots => vertex.min(first),
            _ => vertex,
        };
        Self(graph.vertices().into_par_iter().with_min_len(BLOCK).map(|vertex| link(vertex).into()).collect())
    }

    fn link(&self, vertex: u32) -> u32 {
        self.0[vertex as usize].load(Relaxed)
    }

    fn find(&self, mut vertex: u32) -> u32 {
        loop {
            let above = self.link(vertex);
            let next = self.link(above);
            if next == above {
                return above;
            }
            self.0[vertex as usize].store(next, Relaxed);
            vertex = next;
        }
    }

    fn unite(&self, mut a: u32, mut b: u32) {
        loop {
            (a, b) = (self.find(a), self.find(b));
            let (low, high) = (a.min(b), a.max(b));
            if low == high || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }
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
