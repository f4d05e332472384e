//! How well the clusters after each link agree with the true ones, pair by pair.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::clusters::Labels;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::disjoint_sets::DisjointSets;
use crate::memory;
use crate::printable::show;
use crate::proof::spanning::ProvenForest;

const UNKNOWN: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Agreement {
    true_pairs: u64,
    /// After each link: the pairs within clusters, and how many of those are true.
    pairs: Vec<[u64; 2]>,
    /// The vertices that have a true label.
    pub labelled: usize,
}

/// The true labels in one cluster, and how many vertices have each.
#[derive(Default)]
struct Tally {
    vertices: u32,
    /// Most clusters have just one label, which needs no table.
    first: (u32, u32),
    others: Option<Box<Counts>>,
}

#[derive(Default)]
struct Counts(HashMap<u32, u32, foldhash::fast::RandomState>);

impl Agreement {
    pub fn new(vertices: &Graph, forest: &ProvenForest, truth: &Labels) -> Result<Self> {
        memory::require(64 * vertices.vertex_count() as u64, || "holding the clusters against the truth".into())?;
        let (mut label_of, mut sizes) = (vec![UNKNOWN; truth.values.len()], vec![0u64; truth.values.len()]);
        for &[id, label] in truth.rows.iter().filter(|row| !row.iter().any(|cell| truth.nulls.contains(cell))) {
            match std::mem::replace(&mut label_of[id as usize], label) {
                UNKNOWN => sizes[label as usize] += 1,
                earlier if earlier == label => {}
                _ => {
                    return Err(Error::invalid(format!(
                        "the truth has two labels for {}",
                        show(&*truth.values.name(id))
                    )));
                }
            }
        }
        let tally_of = |vertex: u32| match truth.values.find(&vertices.id(vertex)).map(|id| label_of[id as usize]) {
            None | Some(UNKNOWN) => Tally::default(),
            Some(label) => Tally { vertices: 1, first: (label, 1), others: None },
        };
        let mut tallies: Vec<Tally> = vertices.vertices().into_par_iter().map(tally_of).collect();
        let labelled = tallies.iter().filter(|tally| tally.vertices > 0).count();
        if labelled == 0 && !tallies.is_empty() {
            return Err(Error::invalid("the truth labels none of the vertices; are its ids spelled as the graph's?"));
        }

        let (mut sets, mut pairs, mut so_far) = (DisjointSets::new(tallies.len()), Vec::new(), [0, 0]);
        for edge in forest.edges() {
            let roots = edge.ends().map(|end| sets.root(end));
            let [a, b] = roots.map(|root| std::mem::take(&mut tallies[root as usize]));
            let (mut large, small) = if a.vertices < b.vertices { (b, a) } else { (a, b) };
            so_far =
                [so_far[0] + u64::from(large.vertices) * u64::from(small.vertices), so_far[1] + large.absorb(small)];
            tallies[sets.unite(roots[0], roots[1]).expect("a forest has no cycle") as usize] = large;
            pairs.push(so_far);
        }
        Ok(Self { true_pairs: sizes.iter().map(|size| size * size.saturating_sub(1) / 2).sum(), pairs, labelled })
    }

    /// The precision, the recall and the F1 after so many `links`.
    pub fn after(&self, links: usize) -> [f64; 3] {
        let [found, right] = links.checked_sub(1).map_or([0, 0], |last| self.pairs[last]);
        let share = |part: u64, whole: u64| if whole == 0 { 1.0 } else { part as f64 / whole as f64 };
        [share(right, found), share(right, self.true_pairs), share(2 * right, found + self.true_pairs)]
    }
}

impl Tally {
    /// Adds the vertices of a cluster that has no more. Returns the true pairs between the two.
    fn absorb(&mut self, other: Self) -> u64 {
        let mut pairs = 0;
        let counts = other.others.into_iter().flat_map(|others| others.0).chain([other.first]);
        for (label, count) in counts.filter(|&(_, count)| count > 0) {
            let own = match &mut self.first {
                (first, own) if *first == label => own,
                _ => self.others.get_or_insert_default().0.entry(label).or_default(),
            };
            pairs += u64::from(*own) * u64::from(count);
            *own += count;
        }
        self.vertices += other.vertices;
        pairs
    }
}
