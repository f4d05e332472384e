//! Proven components.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::check::Proven;
use crate::array::WordArray;
use crate::graph::Graph;
use crate::graph::spanning::{RootedForest, join_trees};
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::report::Report;

/// The connected components of a graph. Only labels that passed the check become this type.
///
/// ```
/// let graph = sscc::Graph::from_edges(6, [(0, 5), (1, 2), (2, 4)])?;
/// let components = sscc::components(&graph)?;
/// assert_eq!(components.labels(), [0, 1, 1, 3, 1, 0]);
/// assert_eq!((components.count(), components.largest()), (3, 3));
/// assert_eq!(components.sizes(), [(1, 3), (0, 2), (3, 1)]);
/// assert_eq!(components.size_counts(), [(1, 1), (2, 1), (3, 1)]);
/// assert_eq!(components.ranks(), [1, 0, 0, 2, 0, 1]);
/// assert_eq!(components.forest(), [(2, 1), (4, 2), (5, 0)]);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Components {
    graph: Graph,
    /// For a stream's first batch, the graph that users see: a spanning forest, made when it is asked for.
    forest: Option<OnceLock<Graph>>,
    proven: Arc<Proven>,
    report: Report,
    /// For each vertex, how many have it as their label.
    members: OnceLock<WordArray>,
    size_counts: OnceLock<Vec<(usize, usize)>>,
    sizes: OnceLock<Vec<(u32, usize)>>,
}

impl Components {
    pub(crate) fn new(graph: &Graph, proven: Proven, report: Report) -> Self {
        Self {
            graph: graph.clone(),
            forest: None,
            proven: Arc::new(proven),
            report,
            members: OnceLock::new(),
            size_counts: OnceLock::new(),
            sizes: OnceLock::new(),
        }
    }

    /// These components as the result of a stream, whose ids have this type.
    pub(crate) fn of_a_stream(&self, id_type: IdType) -> Self {
        Self { graph: self.graph.clone().with_id_type(id_type), forest: Some(OnceLock::new()), ..self.clone() }
    }

    /// The same components, with the `report` of the work that led to their graph.
    pub(crate) fn with_report(self, report: Report) -> Self {
        Self { report, ..self }
    }

    /// The graph, which knows the vertices' ids. For a [`Stream`](crate::Stream), whose edges are
    /// not kept, it has only those of a spanning forest.
    pub fn graph(&self) -> &Graph {
        let make_forest = || {
            let forest = Graph::from_chunks(self.ids().clone(), vec![self.forest_edges()]);
            // Where memory is too short for that, the graph that is at hand has the same components.
            forest.map_or_else(|_| self.graph.clone(), |forest| forest.with_id_type(self.graph.id_type()))
        };
        self.forest.as_ref().map_or(&self.graph, |forest| forest.get_or_init(make_forest))
    }

    /// As [`Graph::id`].
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn id(&self, vertex: u32) -> Cow<'_, str> {
        self.graph.id(vertex)
    }

    /// As [`Graph::vertex`].
    pub fn vertex(&self, id: &str) -> Option<u32> {
        self.graph.vertex(id)
    }

    /// A graph with these vertices and components. It may have more edges than [`graph`](Self::graph), and takes no time.
    pub(crate) fn solved_graph(&self) -> &Graph {
        &self.graph
    }

    pub(crate) fn ids(&self) -> &Arc<Ids> {
        self.graph.ids()
    }

    /// Edges that connect each component. There may be more than a forest has.
    pub(super) fn witness_edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let witnesses = self.proven.answer().witnesses(&self.graph);
        witnesses.map(|witness| [witness.vertex, self.graph.neighbours(witness.vertex)[witness.slot as usize]])
    }

    /// For each vertex, the smallest vertex of its component.
    pub fn labels(&self) -> &[u32] {
        &self.proven.answer().labels
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.labels().iter().zip(0..).filter(|&(&label, vertex)| label == vertex).count()
    }

    /// The number of vertices in the largest component; 0 if the graph has none.
    pub fn largest(&self) -> usize {
        self.size_counts().last().map_or(0, |&(size, _)| size)
    }

    /// The label of the largest component, and of several such the smallest.
    pub fn largest_label(&self) -> Option<u32> {
        let largest = self.largest() as u32;
        self.members().iter().position(|&size| size == largest).map(|label| label as u32)
    }

    /// The number of vertices in the component of `vertex`.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn size_of(&self, vertex: u32) -> usize {
        self.members()[self.labels()[vertex as usize] as usize] as usize
    }

    /// How sizes are spread: each size that occurs, ascending, with the number of components that have it.
    pub fn size_counts(&self) -> &[(usize, usize)] {
        self.size_counts.get_or_init(|| {
            let (mut small, mut large) = ([0; 256], BTreeMap::new());
            for &size in self.members().iter() {
                *small.get_mut(size as usize).unwrap_or_else(|| large.entry(size as usize).or_default()) += 1;
            }
            small.into_iter().enumerate().skip(1).filter(|&(_, count)| count > 0).chain(large).collect()
        })
    }

    /// Each component's label and size, largest first. Of equal sizes, the smaller label leads.
    pub fn sizes(&self) -> &[(u32, usize)] {
        self.sizes.get_or_init(|| self.labels_by_size().into_iter().map(|label| (label, self.size_of(label))).collect())
    }

    /// For each vertex, its component's position in [`sizes`](Self::sizes): 0 for the largest.
    pub fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.labels().len()];
        for (label, rank) in self.labels_by_size().into_iter().zip(0..) {
            ranks[label as usize] = rank;
        }
        for (vertex, &label) in self.labels().iter().enumerate() {
            ranks[vertex] = ranks[label as usize];
        }
        ranks
    }

    /// A spanning forest of the graph: each vertex that is not its own label, with its parent.
    pub fn forest(&self) -> Vec<(u32, u32)> {
        (0..).zip(self.parents()).filter(|(vertex, parent)| vertex != parent).collect()
    }

    /// What the solve did and what it cost.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The edges of [`forest`](Self::forest) in any order and direction, which are found much sooner.
    pub(crate) fn forest_edges(&self) -> Vec<[u32; 2]> {
        let mut edges = Vec::with_capacity(self.labels().len() - self.count());
        let witnesses = self.proven.answer().witnesses(&self.graph);
        join_trees(&self.graph, witnesses, |witness, neighbour| edges.push([witness.vertex, neighbour]));
        edges
    }

    /// Each vertex's parent in a spanning forest. A root is its own.
    pub(crate) fn parents(&self) -> Vec<u32> {
        RootedForest::spanning(&self.graph, self.proven.answer().witnesses(&self.graph)).parents
    }

    /// The labels in the order of [`sizes`](Self::sizes), by a counting sort.
    pub(crate) fn labels_by_size(&self) -> Vec<u32> {
        let counts = self.size_counts();
        let (mut cursors, mut total) = (vec![0; counts.len()], 0);
        for (cursor, &(_, count)) in cursors.iter_mut().zip(counts).rev() {
            *cursor = total;
            total += count;
        }
        let mut labels = vec![0; total];
        for (label, &size) in (0..).zip(self.members()).filter(|&(_, &size)| size > 0) {
            let cursor = &mut cursors[counts.partition_point(|&(other, _)| other < size as usize)];
            labels[*cursor] = label;
            *cursor += 1;
        }
        labels
    }

    fn members(&self) -> &[u32] {
        self.members.get_or_init(|| {
            let mut members = WordArray::zeroed(self.labels().len());
            let counts = &mut members[..];
            for &label in self.labels() {
                counts[label as usize] += 1;
            }
            members
        })
    }
}
