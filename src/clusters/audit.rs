//! Holding another tool's labels against proven components.

use rayon::prelude::*;

use crate::error::Result;
use crate::ids::list::Ids;
use crate::ids::spelling::{EXACT_DOUBLE, whole_float};
use crate::memory;
use crate::proof::Components;

/// Ids with labels from any tool. [`Reader::read_labels`](crate::Reader::read_labels) reads them.
#[derive(Clone, Debug)]
pub struct Labels {
    /// The ids and the labels alike.
    pub(crate) values: Ids,
    /// Each row's id and label, as positions in `values`.
    pub(crate) rows: Vec<[u32; 2]>,
    /// The positions that stand for a null.
    pub(crate) nulls: Vec<u32>,
}

/// How some labels differ from the components. Only the partition counts, and not the labels' names.
///
/// ```
/// use sscc::{Reader, Source};
///
/// let graph = Reader::new().read("edges", "a b\nc d\n".as_bytes())?.graph;
/// let (labels, _) = Reader::new().read_labels(Source::reader("labels", "a 1\nb 1\nc 1\nd 1\n".as_bytes()))?;
/// let audit = sscc::components(&graph)?.audit(&labels)?;
/// assert!(!audit.is_right());
/// assert_eq!((audit.false_merges.count, audit.false_merges.example), (1, vec!["a".into(), "c".into()]));
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// Labels that span several components. The example is two ids that share one, and have no path.
    pub false_merges: Finding,
    /// Components that have several labels. The example is the ends of an edge that joins two labels
    /// or, if ids that lack a label lie between, of a path.
    pub false_splits: Finding,
    /// Vertices that have no label, or a null.
    pub missing: Finding,
    /// Ids that are no vertices, and rows that have no id.
    pub unknown: Finding,
    /// Ids that have several rows. One of those gives the label.
    pub repeated: Finding,
}

/// One kind of error in an [`Audit`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// How often it occurs.
    pub count: u64,
    /// The one or two ids of an example, if there is any.
    pub example: Vec<String>,
}

impl Finding {
    fn add(&mut self, example: impl FnOnce() -> Vec<String>) {
        self.count += 1;
        if self.count == 1 {
            self.example = example();
        }
    }
}

impl Audit {
    /// Whether the labels are exactly the components.
    pub fn is_right(&self) -> bool {
        *self == Self::default()
    }
}

/// No label, or no vertex.
const NONE: u32 = u32::MAX;

impl Components {
    /// Compares `labels` with these components.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) if memory is short.
    pub fn audit(&self, labels: &Labels) -> Result<Audit> {
        let graph = self.solved_graph();
        let words = 3 * graph.vertex_count() + 2 * labels.values.len() + labels.rows.len();
        memory::require(4 * words as u64, || "the audit".into())?;
        let mut audit = Audit::default();
        let given = self.given_labels(labels, &mut audit);
        let ids = |vertices: &[u32]| vertices.iter().map(|&vertex| graph.id(vertex).into_owned()).collect();

        // Each label, and each component, is held against the first vertex that has it.
        let (mut first_of_label, mut first_of_component) = (vec![NONE; labels.values.len()], vec![NONE; given.len()]);
        let (mut is_merged, mut is_split) = (vec![false; labels.values.len()], vec![false; given.len()]);
        for (vertex, (&label, &component)) in (0..).zip(given.iter().zip(self.labels())) {
            if label == NONE {
                audit.missing.add(|| ids(&[vertex]));
                continue;
            }
            let first = first_of_label[label as usize].min(vertex);
            first_of_label[label as usize] = first;
            if self.labels()[first as usize] != component && !std::mem::replace(&mut is_merged[label as usize], true) {
                audit.false_merges.add(|| ids(&[first, vertex]));
            }
            let first = first_of_component[component as usize].min(vertex);
            first_of_component[component as usize] = first;
            if given[first as usize] != label && !std::mem::replace(&mut is_split[component as usize], true) {
                let joins_two_labels = |&(a, b): &(u32, u32)| {
                    let (a, b) = (given[a as usize], given[b as usize]);
                    a != b && a.max(b) != NONE
                };
                audit
                    .false_splits
                    .add(|| ids(&graph.edges().find(joins_two_labels).map_or([first, vertex], Into::into)));
            }
        }
        Ok(audit)
    }

    /// The label that the rows give each vertex. Rows that give none go into the `audit`.
    fn given_labels(&self, labels: &Labels, audit: &mut Audit) -> Vec<u32> {
        let (graph, values) = (self.solved_graph(), &labels.values);
        let mut is_an_id = vec![false; values.len()];
        for &[id, _] in &labels.rows {
            is_an_id[id as usize] = true;
        }
        // A data frame may have written the id 2 as `2.0`.
        let as_an_integer = |id: &str| {
            let integer = format!("{:.0}", whole_float(id.as_bytes()).filter(|value| value.abs() < EXACT_DOUBLE)?);
            let has_own_row = |position: u32| is_an_id[position as usize];
            graph.vertex(&integer).filter(|_| !values.find(&integer).is_some_and(has_own_row))
        };
        let vertex_of = |&[id, _]: &[u32; 2]| {
            let digits = &mut itoa::Buffer::new();
            let id = values.spell(id, digits);
            graph.vertex(id).or_else(|| as_an_integer(id)).unwrap_or(NONE)
        };
        let vertices: Vec<u32> = labels.rows.par_iter().map(vertex_of).collect();
        let (mut given, mut rows_of_id) = (vec![NONE; graph.vertex_count()], vec![0u8; values.len()]);
        for (&[id, label], vertex) in labels.rows.iter().zip(vertices) {
            let is_null = |value: u32| labels.nulls.contains(&value);
            let name = || vec![if is_null(id) { String::new() } else { values.name(id).into_owned() }];
            let rows_before = &mut rows_of_id[id as usize];
            match *rows_before {
                _ if is_null(id) => audit.unknown.add(name),
                0 if vertex == NONE => audit.unknown.add(name),
                0 if !is_null(label) => given[vertex as usize] = label,
                1 => audit.repeated.add(name),
                _ => {}
            }
            *rows_before = rows_before.saturating_add(1);
        }
        given
    }
}
