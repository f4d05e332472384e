//! What an engine hands to the check, and the ways in which it can be wrong.

use super::first_links::FirstLinks;
use crate::array::WordArray;
use crate::graph::spanning::parent_witnesses;
use crate::graph::{Graph, Witness};
use crate::printable::printable;

/// Labels, and the evidence for them.
#[derive(Clone, Debug)]
pub(crate) struct ClaimedAnswer {
    pub labels: WordArray,
    pub evidence: WitnessEvidence,
}

#[derive(Clone, Debug)]
pub(crate) enum WitnessEvidence {
    /// None is promised, so the labels are compared with those of a plain union-find.
    None,
    /// Each vertex's parent slot, or [`ROOT`](crate::graph::ROOT).
    Parents(WordArray),
    /// These witnesses.
    Listed(Vec<Witness>),
    /// These, and every vertex's edge to a smaller first neighbour, which needs no storing. The check may have made
    /// its links along those edges already, and takes them back.
    BesideFirstSlots(Vec<Witness>, Option<FirstLinks>),
}

impl ClaimedAnswer {
    /// The witnesses, stored or implied. With no evidence, any edge may serve.
    pub fn witnesses<'a>(&'a self, graph: &'a Graph) -> Box<dyn Iterator<Item = Witness> + 'a> {
        let downward = move |most: usize| {
            graph.vertices().flat_map(move |vertex| {
                let smaller = graph.neighbours(vertex).iter().take(most).take_while(move |&&other| other < vertex);
                smaller.zip(0..).map(move |(_, slot)| Witness { vertex, slot })
            })
        };
        match &self.evidence {
            WitnessEvidence::None => Box::new(downward(usize::MAX)),
            WitnessEvidence::Parents(parents) => Box::new(parent_witnesses(parents)),
            WitnessEvidence::Listed(witnesses) => Box::new(witnesses.iter().copied()),
            WitnessEvidence::BesideFirstSlots(witnesses, _) => Box::new(downward(1).chain(witnesses.iter().copied())),
        }
    }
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

impl Flaw {
    /// The flaw in words, with the graph's own ids.
    pub fn describe(self, graph: &Graph) -> String {
        let id = |vertex: u32| {
            if graph.vertices().contains(&vertex) {
                printable(&graph.id(vertex))
            } else {
                format!("(no vertex: {vertex})")
            }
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
