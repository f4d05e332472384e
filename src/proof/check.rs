//! The independent check that every answer must pass.
//!
//! [`prove`] accepts labels and witnesses when:
//!
//! 1. every witness is an edge of the graph: [`witnesses_are_edges`];
//! 2. the smallest vertex of every set that the witnesses connect is labelled with itself:
//!    [`smallest_vertices_label_themselves`];
//! 3. no edge joins two labels: [`no_edge_joins_two_labels`].
//!
//! By 3 a component has one label. By 1 the witnesses stay inside components, so a component's
//! smallest vertex is the smallest of its set, and by 2 the label is that vertex.
//!
//! Two kinds of answer take a shorter way. A vertex's edge to its first neighbour is taken from the
//! graph, so as a witness it meets 1 already: [`FirstLinks`]. Labels with no witnesses at all are compared with those
//! of a plain union-find.
//!
//! The check shares no logic with the engines. It shares the graph, and the types of its arrays and
//! witnesses, and may make its first links in step with an engine's first pass.
//! It trusts that the rows are symmetric, which [`Graph`] ensures.

use std::ops::Range;

use rayon::prelude::*;

use super::answer::{ClaimedAnswer, Flaw, WitnessEvidence};
use super::first_links::FirstLinks;
use super::sets::Sets;
use crate::array::WordArray;
use crate::graph::spanning::parent_witnesses;
use crate::graph::{Graph, Witness};

/// The vertices, arcs or witnesses that a thread takes at a time.
const BLOCK: usize = 2048;

/// An answer that passed the check. Only [`Proven::check`] makes one.
#[derive(Clone, Debug)]
pub(crate) struct Proven(ClaimedAnswer);

impl Proven {
    pub fn check(graph: &Graph, mut answer: ClaimedAnswer) -> Result<Self, (ClaimedAnswer, Flaw)> {
        match prove(graph, &mut answer) {
            Ok(()) => Ok(Self(answer)),
            Err(flaw) => Err((answer, flaw)),
        }
    }

    pub fn answer(&self) -> &ClaimedAnswer {
        &self.0
    }
}

/// Proves that each label is the smallest vertex of its component, or finds a flaw.
fn prove(graph: &Graph, answer: &mut ClaimedAnswer) -> Result<(), Flaw> {
    let labels = &answer.labels[..];
    if labels.len() != graph.vertex_count() {
        return Err(Flaw::Length { labels: labels.len() });
    }
    let links = match &mut answer.evidence {
        WitnessEvidence::None => return compare(labels, &reference(graph)),
        WitnessEvidence::Parents(parents) => {
            connect(graph, unlinked(graph), &parent_witnesses(parents).collect::<Vec<_>>())?
        }
        WitnessEvidence::Listed(witnesses) => connect(graph, unlinked(graph), witnesses)?,
        WitnessEvidence::BesideFirstSlots(witnesses, made) => {
            connect(graph, FirstLinks::of(graph, made.take()), witnesses)?
        }
    };
    in_blocks(labels.len(), |vertices| smallest_vertices_label_themselves(&links, labels, vertices))?;
    no_edge_joins_two_labels(graph, labels)
}

/// Unites the [`Sets`] of these `links` along the `witnesses`, which must meet condition 1.
fn connect(graph: &Graph, mut links: WordArray, witnesses: &[Witness]) -> Result<WordArray, Flaw> {
    let sets = Sets::new(&mut links);
    in_blocks(witnesses.len(), |block| {
        let edges = witnesses_are_edges(graph, &witnesses[block])?;
        sets.unite_all(edges);
        Ok(())
    })?;
    Ok(links)
}

/// Condition 1. Returns the two ends of each witness.
fn witnesses_are_edges(graph: &Graph, witnesses: &[Witness]) -> Result<Vec<[u32; 2]>, Flaw> {
    let mut edges = Vec::with_capacity(witnesses.len());
    for &witness in witnesses {
        let row = if graph.vertices().contains(&witness.vertex) { graph.neighbours(witness.vertex) } else { &[] };
        match row.get(witness.slot as usize) {
            Some(&neighbour) => edges.push([witness.vertex, neighbour]),
            None => return Err(Flaw::NoEdge(witness)),
        }
    }
    Ok(edges)
}

/// Condition 2, for some `vertices`. The smallest vertex of a set is the one that links to itself.
pub(super) fn smallest_vertices_label_themselves(
    links: &[u32],
    labels: &[u32],
    vertices: Range<usize>,
) -> Result<(), Flaw> {
    const NOBODY: u32 = u32::MAX;
    // The loop has no early exit, so it runs on vector instructions.
    let mut first_offender = NOBODY;
    let words = links[vertices.clone()].iter().zip(&labels[vertices.clone()]);
    for (vertex, (&link, &label)) in (vertices.start as u32..).zip(words) {
        let offends = (link == vertex) & (label != vertex);
        first_offender = first_offender.min(if offends { vertex } else { NOBODY });
    }
    if first_offender == NOBODY {
        return Ok(());
    }
    let (vertex, label) = (first_offender, labels[first_offender as usize]);
    Err(if label > vertex { Flaw::NotSmallest { vertex, label } } else { Flaw::FalseMerge { vertex, label } })
}

/// Condition 3. Rows are symmetric, so each edge needs a look from only one of its ends.
fn no_edge_joins_two_labels(graph: &Graph, labels: &[u32]) -> Result<(), Flaw> {
    match dominant_label(graph, labels) {
        Some(skipped) => in_blocks(labels.len(), |vertices| rows_keep_their_label(graph, labels, skipped, vertices)),
        None => in_blocks(graph.targets().len(), |arcs| downward_arcs_keep_their_label(graph, labels, arcs)),
    }
}

/// Looks at the rows of some `vertices`, but for those with the `skipped` label. An edge that leaves
/// that label is seen from its other end.
fn rows_keep_their_label(graph: &Graph, labels: &[u32], skipped: u32, vertices: Range<usize>) -> Result<(), Flaw> {
    for (vertex, &label) in (vertices.start as u32..).zip(&labels[vertices]) {
        if label == skipped {
            continue;
        }
        for &neighbour in graph.neighbours(vertex) {
            if labels[neighbour as usize] != label {
                return Err(Flaw::FalseSplit { vertex, neighbour });
            }
        }
    }
    Ok(())
}

/// Looks at those of some `arcs` that lead to a smaller vertex, so at each edge from its larger end.
/// One loop over the arcs of many short rows lets their cache misses overlap.
fn downward_arcs_keep_their_label(graph: &Graph, labels: &[u32], arcs: Range<usize>) -> Result<(), Flaw> {
    for (vertex, &neighbour) in starts_of(graph, &arcs).into_iter().zip(&graph.targets()[arcs]) {
        // In place of a larger neighbour the vertex looks at itself, which takes no branch and no cache miss.
        if labels[neighbour.min(vertex) as usize] != labels[vertex as usize] {
            return Err(Flaw::FalseSplit { vertex, neighbour });
        }
    }
    Ok(())
}

/// The vertex at which each of these `arcs` starts, which is the number of rows that have ended before it.
///
/// Under the offsets `[0, 2, 2, 3]`, two rows end just before the last arc, so the starts are `[0, 0, 2]`.
fn starts_of(graph: &Graph, arcs: &Range<usize>) -> Vec<u32> {
    let row_ends = &graph.offsets()[1..];
    let ended_earlier = row_ends.partition_point(|&end| end as usize <= arcs.start);
    let mut ended_here = vec![0; arcs.len()];
    for &end in row_ends[ended_earlier..].iter().take_while(|&end| arcs.contains(&(*end as usize))) {
        ended_here[end as usize - arcs.start] += 1;
    }
    running_totals(ended_earlier as u32, ended_here)
}

/// Replaces each count with the sum of `total`, those before it, and itself.
fn running_totals(mut total: u32, mut counts: Vec<u32>) -> Vec<u32> {
    for count in &mut counts {
        total += *count;
        *count = total;
    }
    counts
}

/// Runs `test` on all of `0..items`, a block at a time on all threads. Returns the first flaw.
fn in_blocks(items: usize, test: impl Fn(Range<usize>) -> Result<(), Flaw> + Sync) -> Result<(), Flaw> {
    let starts = (0..items).into_par_iter().step_by(BLOCK).with_min_len(4);
    let flaw = starts.find_map_first(|start| test(start..items.min(start + BLOCK)).err());
    flaw.map_or(Ok(()), Err)
}

/// The links of sets that have one vertex each.
fn unlinked(graph: &Graph) -> WordArray {
    WordArray::filled(graph.vertex_count(), |vertex| vertex)
}

/// The label with over half of the arcs, by a sample. A poor guess costs time, never soundness.
fn dominant_label(graph: &Graph, labels: &[u32]) -> Option<u32> {
    let arcs = graph.targets();
    let mut sample: Vec<u32> = arcs.iter().step_by(arcs.len() / 128 + 1).map(|&end| labels[end as usize]).collect();
    sample.sort_unstable();
    sample.chunk_by(|a, b| a == b).find(|run| 2 * run.len() > sample.len()).map(|run| run[0])
}

/// The right labels, by plain union-find over every edge.
pub(crate) fn reference(graph: &Graph) -> Vec<u32> {
    let mut links = unlinked(graph);
    let sets = Sets::new(&mut links);
    for (a, b) in graph.edges() {
        sets.unite(a, b);
    }
    graph.vertices().map(|vertex| sets.smallest(vertex)).collect()
}

fn compare(labels: &[u32], right: &[u32]) -> Result<(), Flaw> {
    match labels.iter().zip(right).position(|(label, right)| label != right) {
        Some(index) => Err(Flaw::Differs { vertex: index as u32, label: labels[index], right: right[index] }),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests;
