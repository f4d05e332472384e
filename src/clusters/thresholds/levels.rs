//! What the clusters are like at some thresholds.

use super::Thresholds;
use crate::error::Result;

/// The clusters at one threshold.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Level {
    /// The weakest score, or the longest distance, that links.
    pub threshold: f64,
    /// The number of clusters.
    pub components: usize,
    /// The size of the largest.
    pub largest: usize,
    /// The number of those with one vertex.
    pub singletons: usize,
    /// With [a truth](Thresholds::with_truth): the share of the pairs within clusters that are true. With no pairs, it is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<f64>,
    /// With a truth: the share of the true pairs that lie within clusters. With no true pairs, it is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recall: Option<f64>,
    /// With a truth: the harmonic mean of the two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub f1: Option<f64>,
}

impl Level {
    /// Of some `levels`, the first with the best F1, if they have any.
    pub fn best(levels: &[Self]) -> Option<&Self> {
        levels
            .iter()
            .filter(|level| level.f1.is_some())
            .reduce(|best, next| if next.f1 > best.f1 { next } else { best })
    }
}

impl Thresholds {
    /// The level of each of these `thresholds`, in their order. It takes one pass over the links.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) if one is NaN.
    pub fn levels(&self, thresholds: &[f64]) -> Result<Vec<Level>> {
        let counts = thresholds.iter().map(|&threshold| self.links_at(threshold)).collect::<Result<Vec<_>>>()?;
        let mut order = Vec::from_iter(0..counts.len());
        order.sort_by_key(|&index| counts[index]);

        let vertices = self.vertex_count();
        let (mut levels, mut done, mut largest, mut singletons) =
            (vec![None; counts.len()], 0, vertices.min(1), vertices);
        for index in order {
            for &[a, b] in &self.forest.sizes()[done..counts[index]] {
                largest = largest.max((a + b) as usize);
                singletons -= usize::from(a == 1) + usize::from(b == 1);
            }
            done = counts[index];
            let [precision, recall, f1] =
                self.agreement.as_ref().map_or([None; 3], |truth| truth.after(done).map(Some));
            let (threshold, components) = (thresholds[index], vertices - done);
            levels[index] = Some(Level { threshold, components, largest, singletons, precision, recall, f1 });
        }
        Ok(levels.into_iter().flatten().collect())
    }
}
