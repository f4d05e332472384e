//! What is kept of earlier days.

use std::sync::Arc;

use super::manner::Manner;
use crate::ids::list::Ids;

/// Records, their clusters and each cluster's lasting number. [`Update`](crate::Update) makes the next one, and a
/// [`StateFile`](crate::StateFile) keeps it. It has no history of the rows, only a forest that spans each cluster.
#[derive(Clone)]
pub struct ClusterState {
    pub(super) manner: Manner,
    pub(super) ids: Arc<Ids>,
    pub(super) forest: Vec<[u32; 2]>,
    /// The forest's proven components.
    pub(super) labels: Vec<u32>,
    /// The number of each vertex's cluster.
    pub(super) numbers: Arc<[u64]>,
    /// No number from this on has been used.
    pub(super) next_number: u64,
    /// With keys: piles of [entries](crate::records::entry), with one holder for each value that links.
    pub(super) holders: Vec<Vec<u8>>,
    pub(super) value_count: u64,
}

impl ClusterState {
    pub(super) fn empty(manner: Manner) -> Self {
        let (forest, labels, numbers, holders) = Default::default();
        Self {
            manner,
            ids: Arc::new(Ids::numbers(Vec::new())),
            forest,
            labels,
            numbers,
            next_number: 1,
            holders,
            value_count: 0,
        }
    }

    /// The number of records.
    pub fn record_count(&self) -> usize {
        self.labels.len()
    }

    /// The number of clusters.
    pub fn cluster_count(&self) -> usize {
        self.labels.len() - self.forest.len()
    }

    /// The lasting number of the cluster that has the record with this `id`.
    pub fn number(&self, id: &str) -> Option<u64> {
        self.ids.find(id).map(|vertex| self.numbers[vertex as usize])
    }
}

impl std::fmt::Debug for ClusterState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ClusterState")
            .field("records", &self.record_count())
            .field("manner", &self.manner)
            .finish_non_exhaustive()
    }
}
